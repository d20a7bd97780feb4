//! Positions against an orbit that stays as it is, and what its own errors allow.

use nalgebra::{DMatrix, Matrix2, Vector2};

use crate::Result;
use crate::astrometry::{Almanac, Observation, reduce};
use crate::least_squares::Rows;
use crate::measure::{LineOfSight, add_record};
use crate::motion::{Integrator, Orbit, Variations};
use crate::orbit::{Estimate, covariance_root};
use crate::threads::Cancel;

pub struct Comparison<'a> {
    almanac: &'a Almanac,
    estimate: &'a Estimate,
    integrator: Integrator<'a>,
    debias: bool,
}

/// One position's two equations, in units of its errors.
pub struct Equations {
    pub line: LineOfSight,
    /// Observed minus computed.
    pub miss: Vector2<f64>,
    /// How the computed place moves with each of the orbit's independent errors, by one sigma.
    pub moves: DMatrix<f64>,
}

/// One for each observation, unless it is incomplete or the path does not reach it.
type Each = Vec<Option<Equations>>;

impl<'a> Comparison<'a> {
    pub fn new(
        almanac: &'a Almanac,
        estimate: &'a Estimate,
        debias: bool,
        cancel: Cancel<'a>,
    ) -> Result<Self> {
        Ok(Self {
            almanac,
            estimate,
            integrator: Integrator::new(&almanac.system, estimate.model)?.until(cancel),
            debias,
        })
    }

    pub fn is_of_comet(&self) -> bool {
        self.estimate.brightness.comet_slope.is_some()
    }

    /// The equations of `observations`. Samples stand as their second moments.
    pub fn equations(&mut self, observations: &[Observation]) -> Result<Each> {
        Ok(self.nominal(&self.lines(observations)?))
    }

    /// Each one's χ², with the orbit's errors added to its own. NaN if it has none.
    pub fn chi2(&mut self, observations: &[Observation]) -> Result<Vec<f64>> {
        let lines = self.lines(observations)?;
        let nominal = self.nominal(&lines);
        let is_linear = self.estimate.samples.is_empty();
        let mut spreads = vec![Matrix2::identity(); nominal.len()];
        for (orbit, weight) in self.estimate.sample_orbits() {
            let pairs = nominal.iter().zip(self.against(&orbit, &lines, None));
            for (spread, (one, other)) in spreads.iter_mut().zip(pairs) {
                if let (Some(one), Some(other)) = (one, other) {
                    let apart = other.miss - one.miss;
                    *spread += apart * apart.transpose() * weight;
                }
            }
        }
        let chi2 = |(one, mut spread): (&Option<Equations>, Matrix2<f64>)| {
            let Equations { miss, moves, .. } = one.as_ref()?;
            if is_linear {
                spread += moves * moves.transpose();
            }
            Some(miss.dot(&spread.cholesky()?.solve(miss)))
        };
        let each = nominal.iter().zip(spreads).map(chi2);
        Ok(each.map(|chi2| chi2.unwrap_or(f64::NAN)).collect())
    }

    fn lines(&self, observations: &[Observation]) -> Result<Vec<Option<LineOfSight>>> {
        let reduced = reduce(self.almanac, observations, self.debias)?;
        let each = reduced.iter().map(|one| &one.angles);
        Ok(Vec::from_iter(
            each.map(|angles| LineOfSight::new(angles, &self.integrator)),
        ))
    }

    fn nominal(&mut self, lines: &[Option<LineOfSight>]) -> Each {
        let mut orbit = self.estimate.orbit.clone();
        orbit.forces.vary_all();
        let covariance = self.estimate.covariance.as_ref();
        let root = covariance.map(|all| covariance_root(&all.of(orbit.unknowns())));
        self.against(&orbit, lines, root.as_ref())
    }

    fn against(
        &mut self,
        orbit: &Orbit,
        lines: &[Option<LineOfSight>],
        root: Option<&DMatrix<f64>>,
    ) -> Each {
        let variations = root.map(|_| Variations::identity());
        let mut path = (self.integrator).varied(orbit, variations.as_ref(), f64::INFINITY);
        let equations = |line: &Option<LineOfSight>| {
            let (line, mut rows) = ((*line)?, Rows::new(root.map_or(0, DMatrix::nrows), 1));
            add_record(&line, &mut path, &mut rows);
            let record = rows.records.first().filter(|one| !one.is_missing())?;
            Some(Equations {
                line,
                miss: Vector2::from_iterator(rows.equations(record).map(|one| one.1)),
                moves: root.map_or(DMatrix::zeros(2, 0), |root| rows.partials(0) * root),
            })
        };
        lines.iter().map(equations).collect()
    }
}
