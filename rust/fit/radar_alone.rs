//! Correcting a known orbit by radar, where there are too few positions to find one.

use nalgebra::{DMatrix, DVector, Vector1};

use super::cross_check::CrossCheck;
use super::join::meet;
use super::outcome::Status;
use super::problem::Problem;
use super::refusal::{LEAST_SHARE, Refusal};
use super::reject::Cleaned;
use super::remark::Remark;
use super::verdict::{FIRM, Judged, judged, looseness};
use super::{asteroids, estimate, non_gravity, size};
use crate::forces::Parameter;
use crate::least_squares::Rows;
use crate::measure::Measurement;
use crate::motion::{Orbit, Termination, Trajectory};
use crate::orbit::Estimate;
use crate::time::Tdb;

/// Without a prior, so many more records than unknowns must check the orbit.
const SPARE: usize = 4;
/// The echoes are missed if their variance is this many times the stated one.
const MISSED: f64 = 9.0;
/// No combination of a prior's unknowns has less than this share of their own variances.
const THINNEST: f64 = 1e-14;

/// An orbit's errors, as a record for each unknown.
struct Prior {
    epoch: Tdb,
    mean: DVector<f64>,
    /// What turns a change of the unknowns into independent sigmas.
    whitening: DMatrix<f64>,
}

/// The verdict on the control's known orbit, once it is corrected.
pub fn fit(problem: &mut Problem) -> Result<Judged, Refusal> {
    let (known, start) = (&problem.control.known, &problem.control.start);
    let start = known.as_ref().map(|known| &known.orbit).or(start.as_ref());
    let start = start.ok_or_else(|| vec![Remark::RadarAlone])?;
    let forces = non_gravity::starting_forces(problem, Some(start));
    let start = start.clone().with_forces(forces);
    let prior = known.as_ref().and_then(|known| Prior::new(known, &start));
    let has_prior = prior.is_some();
    problem.prior = prior.map(|prior| Box::new(prior) as _);

    asteroids::if_allowed(problem);
    problem.allow_work();
    problem.joined = true;
    size::centre_echoes(problem, &start);
    let epoch = problem.usual_epoch(&vec![true; problem.lines.len()]);
    let orbit = problem.moved(&start, epoch);
    let orbit = orbit.ok_or_else(|| vec![Remark::Unfollowable])?;
    let first = problem.evaluate(&orbit, problem.whole());
    let solution = meet(problem, first, 1.0);
    let best = Cleaned::new(problem, solution);

    let (kept, count) = (best.echoes(problem), problem.echoes.count());
    let is_checked = kept >= orbit.unknowns().count() + SPARE && looseness(&best) < FIRM;
    if (kept as f64) < LEAST_SHARE * count as f64 || best.variance() > MISSED {
        return Err(vec![Remark::RadarMissed]);
    } else if !has_prior && !is_checked {
        return Err(vec![Remark::RadarTooFew]);
    } else if !best.solution.converged {
        return Err(vec![Remark::NotConverged]);
    }
    let check = CrossCheck::new(problem, &best);
    let orbit = estimate::linear(problem, &best, &check, epoch)?;
    let opening = match has_prior {
        true => vec![Remark::OneOrbit, Remark::StartIsPrior],
        false => vec![Remark::OneOrbit],
    };
    Ok(judged(
        problem,
        (best, check),
        Status::Ok,
        opening,
        vec![orbit],
    ))
}

impl Prior {
    /// The covariance of `known`, if it has one, on those of the unknowns of `orbit` that it covers.
    fn new(known: &Estimate, orbit: &Orbit) -> Option<Self> {
        let covariance = known.linear_covariance()?.of(orbit.unknowns());
        let (count, sigmas) = (covariance.nrows(), covariance.diagonal().map(f64::sqrt));
        let inverse = sigmas.map(|sigma| if sigma > 0.0 { 1.0 / sigma } else { 0.0 });
        let correlation = |i: usize, j: usize| match i == j {
            true => 1.0 + THINNEST,
            false => covariance[(i, j)] * inverse[i] * inverse[j],
        };
        let axes = DMatrix::from_fn(count, count, correlation).symmetric_eigen();
        let whitening = |i: usize, j: usize| {
            axes.eigenvectors[(j, i)] * inverse[j] / axes.eigenvalues[i].max(THINNEST).sqrt()
        };
        Some(Self {
            epoch: orbit.epoch,
            mean: values(orbit.state.to_array(), orbit.forces.varied()),
            whitening: DMatrix::from_fn(count, count, whitening),
        })
    }
}

fn values<'p>(state: [f64; 6], varied: impl Iterator<Item = &'p Parameter>) -> DVector<f64> {
    DVector::from_vec(
        state
            .into_iter()
            .chain(varied.map(|one| one.value))
            .collect(),
    )
}

impl Measurement for Prior {
    fn time(&self) -> Tdb {
        self.epoch
    }

    fn freedom(&self) -> usize {
        self.mean.len()
    }

    /// Parameters that are added later come last, and it says nothing of them.
    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let count = self.mean.len();
        let own = values(path.at(self.epoch)?.to_array(), path.forces().varied());
        let misses = &self.whitening * (&self.mean - own.rows(0, count));
        let transition = Estimate::transition(&path.point(self.epoch)?);
        let partials = &self.whitening * transition.resize_vertically(count, 0.0);
        for (miss, row) in misses.iter().zip(partials.row_iter()) {
            rows.push(
                Vector1::new(*miss),
                row.iter().map(|&one| Vector1::new(one)),
                1.0,
            );
        }
        Ok(())
    }
}
