//! The orbits that an estimate allows, as a smooth function of standard normal numbers.

use nalgebra::{DMatrix, DVector, Matrix3xX, Matrix6, Vector4, Vector6};

use super::plane::Pass;
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::forces::Role;
use crate::motion::{Integrator, Orbit, Trajectory, Variations};
use crate::orbit::{Estimate, covariance_root};
use crate::random::{Random, normal_quantile};
use crate::time::Tdb;
use crate::{State, twobody};

/// Errors lie along the orbit if all else is less than this share of them, and they exceed this share
/// of the distance from the Sun.
const ASIDE: f64 = 0.03;
const BENDING: f64 = 1e-5;
/// A curve is fitted to samples only if they count as so many of equal weight.
const FEWEST_SAMPLES: f64 = 100.0;
/// Beyond so many sigmas few samples are left, and the curve goes straight on.
const CURVED_WITHIN: f64 = 2.5;
/// About their curve the samples must be nearly Gaussian: the mean fourth power of their distance
/// from it, in sigmas, is at most so many times a Gaussian's.
const MOST_KURTOSIS: f64 = 2.0;

/// A place in a cloud. Each number is in sigmas, and independent of the others.
pub type Place = DVector<f64>;

pub struct Cloud {
    /// The orbit at the origin. The parameters that have errors are varied.
    pub centre: Orbit,
    /// How the unknowns move with each number.
    root: DMatrix<f64>,
    bend: Bend,
}

enum Bend {
    None,
    /// The days by which each number moves the body along its orbit. A covariance far from the
    /// observations is long and thin, and a straight line would leave the orbit.
    AlongOrbit(Place),
    /// Two cubics: how far along the curve the first number leads, and the state there.
    Curve(DMatrix<f64>, DMatrix<f64>),
}

impl Cloud {
    /// `None` unless a covariance describes the errors.
    pub fn gaussian(estimate: &Estimate) -> Option<Self> {
        let (covariance, mut centre) = (estimate.linear_covariance()?, estimate.orbit.clone());
        for parameter in centre.forces.parameters_mut() {
            parameter.role = match covariance.sigma(parameter.name) {
                sigma if sigma > 0.0 => Role::Considered { sigma },
                _ => Role::Fixed,
            };
        }
        let mut root = covariance_root(&covariance.of(centre.unknowns()));
        let (flow, scale) = (flow(&centre.state), scale(&centre.state));
        let (way, mut moves) = (
            flow.component_div(&scale),
            root.fixed_rows::<6>(0).into_owned(),
        );
        moves
            .column_iter_mut()
            .for_each(|mut one| one.component_div_assign(&scale));
        let days = moves.tr_mul(&way) / way.norm_squared();
        let aside = (&moves - way * days.transpose()).norm();
        let mut bend = Bend::None;
        if moves.norm() > BENDING && aside < ASIDE * moves.norm() {
            root.fixed_rows_mut::<6>(0).ger(-1.0, &flow, &days, 1.0);
            bend = Bend::AlongOrbit(days);
        }
        Some(Self { centre, root, bend })
    }

    /// A cubic curve through the samples, with a Gaussian across it. `None` if they are not like that.
    pub fn through_samples(estimate: &Estimate) -> Option<Self> {
        let (samples, mut centre) = (&estimate.samples, estimate.orbit.clone());
        let (scale, total) = (
            scale(&centre.state),
            samples.iter().map(|one| one.weight).sum::<f64>(),
        );
        let offset =
            |state: State| Vector6::from((state - centre.state).to_array()).component_div(&scale);
        let each = samples
            .iter()
            .map(|one| (offset(one.state), one.weight / total));
        let mut cloud = Vec::from_iter(each.filter(|one| one.1 > 0.0));
        let squares: f64 = cloud.iter().map(|one| one.1 * one.1).sum();
        (squares > 0.0 && squares * FEWEST_SAMPLES < 1.0).then_some(())?;

        let (axes, lengths) = principal(&cloud);
        let along = |one: &Vector6<f64>| one.dot(&axes[0]) / lengths[0];
        cloud.sort_by(|a, b| along(&a.0).total_cmp(&along(&b.0)));
        let (mut below, weights) = (0.0, Vec::from_iter(cloud.iter().map(|one| one.1)));
        let scores = Vec::from_iter(weights.iter().map(|weight| {
            below += weight;
            normal_quantile(below - 0.5 * weight)
        }));
        let places = Vec::from_iter(cloud.iter().map(|one| along(&one.0)));
        let pace = cubic(&scores, &weights, 1, |row, _| places[row])?;
        let shape = cubic(&places, &weights, 6, |row, k| cloud[row].0[k])?;

        for (one, &place) in cloud.iter_mut().zip(&places) {
            one.0 -= &shape * powers(place).0;
        }
        // Nothing is left along the curve, so the last axis has no length.
        let (axes, lengths) = principal(&cloud);
        let size = |one: &Vector6<f64>| {
            (0..5)
                .map(|k| (one.dot(&axes[k]) / lengths[k]).powi(2))
                .sum::<f64>()
        };
        let fourth: f64 = cloud
            .iter()
            .map(|(one, weight)| weight * size(one).powi(2))
            .sum();
        let across = |i: usize, j: usize| j.checked_sub(1).map_or(0.0, |k| axes[k][i] * lengths[k]);
        (centre.forces.parameters_mut()).for_each(|parameter| parameter.role = Role::Fixed);
        (fourth < MOST_KURTOSIS * 5.0 * 7.0).then(|| Self {
            centre,
            root: DMatrix::from_fn(6, 6, |i, j| scale[i] * across(i, j)),
            bend: Bend::Curve(
                pace,
                DMatrix::from_fn(6, 4, |i, j| scale[i] * shape[(i, j)]),
            ),
        })
    }

    pub fn origin(&self) -> Place {
        Place::zeros(self.root.ncols())
    }

    pub fn draw(&self, random: &mut Random) -> Place {
        self.origin().map(|_| random.normal_pair()[0])
    }

    pub fn orbit(&self, place: &Place) -> Orbit {
        self.orbit_and_slopes(place).0
    }

    /// The path of the orbit at `place` with its derivatives, and those of its unknowns with the place.
    pub fn varied<'p, 'a>(
        &self,
        integrator: &'p mut Integrator<'a>,
        place: &Place,
    ) -> (Trajectory<'p, 'a>, DMatrix<f64>) {
        let (orbit, slopes) = self.orbit_and_slopes(place);
        let path = integrator.varied(&orbit, Some(&Variations::identity()), f64::INFINITY);
        (path, slopes)
    }

    /// The pass of the orbit at `place` within so many `days` of `time`, and its slopes with the place.
    pub fn pass(
        &self,
        integrator: &mut Integrator,
        place: &Place,
        body: Body,
        time: Tdb,
        days: f64,
    ) -> Option<(Pass, Matrix3xX<f64>)> {
        let (epoch, (mut path, root)) = (self.centre.epoch, self.varied(integrator, place));
        let pass = Pass::nearest(&mut path, epoch, body, time, days)?;
        Some((pass, pass.slopes(&mut path, epoch).ok()? * root))
    }

    fn orbit_and_slopes(&self, place: &Place) -> (Orbit, DMatrix<f64>) {
        let (change, mut slopes) = (&self.root * place, self.root.clone());
        let mut orbit = self.centre.shifted(change.as_slice());
        match &self.bend {
            Bend::None => {}
            Bend::AlongOrbit(days) => {
                let (state, transition) =
                    twobody::transition(&orbit.state, days.dot(place), GM_SUN);
                let moves =
                    transition * slopes.fixed_rows::<6>(0) + flow(&state) * days.transpose();
                slopes.fixed_rows_mut::<6>(0).copy_from(&moves);
                orbit.state = state;
            }
            Bend::Curve(pace, shape) => {
                let (far, speed) = powers(place[0]);
                let (values, rates) = powers((pace * far)[0]);
                orbit = orbit.shifted((shape * values).as_slice());
                slopes.set_column(0, &(shape * rates * (pace * speed)[0]));
            }
        }
        (orbit, slopes)
    }
}

/// Weighted orbits that stand for an estimate: its samples, or so many draws from its covariance.
/// None if it has no errors.
pub fn stand_ins(estimate: &Estimate, count: usize) -> Vec<(Orbit, f64)> {
    let Some(cloud) = Cloud::gaussian(estimate) else {
        return estimate.sample_orbits().collect();
    };
    let mut random = Random::default();
    Vec::from_iter((0..count).map(|_| (cloud.orbit(&cloud.draw(&mut random)), 1.0 / count as f64)))
}

/// How a state changes in a day.
fn flow(State { position, velocity }: &State) -> Vector6<f64> {
    let pull = position * (-GM_SUN / position.norm().powi(3));
    State::new(*velocity, pull).to_array().into()
}

/// The distance from the Sun and the circular speed there, which make a state's numbers alike.
fn scale(state: &State) -> Vector6<f64> {
    let r = state.position.norm();
    Vector6::from_fn(|k, _| if k < 3 { r } else { (GM_SUN / r).sqrt() })
}

/// The axes of weighted offsets, the longest first, and their lengths.
fn principal(cloud: &[(Vector6<f64>, f64)]) -> ([Vector6<f64>; 6], [f64; 6]) {
    let moments = cloud
        .iter()
        .map(|(one, weight)| one * one.transpose() * *weight);
    let found = moments.sum::<Matrix6<f64>>().symmetric_eigen();
    let mut order = [0, 1, 2, 3, 4, 5];
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    (
        order.map(|k| found.eigenvectors.column(k).into()),
        order.map(|k| found.eigenvalues[k].sqrt()),
    )
}

/// The terms of so many cubics in `x`, one to a row, by weighted least squares.
fn cubic(
    x: &[f64],
    weights: &[f64],
    count: usize,
    y: impl Fn(usize, usize) -> f64,
) -> Option<DMatrix<f64>> {
    let design = DMatrix::from_fn(x.len(), 4, |i, j| powers(x[i]).0[j] * weights[i].sqrt());
    let values = DMatrix::from_fn(x.len(), count, |i, j| y(i, j) * weights[i].sqrt());
    Some(
        design
            .tr_mul(&design)
            .cholesky()?
            .solve(&design.tr_mul(&values))
            .transpose(),
    )
}

/// The powers of `z` up to the third, and their derivatives.
fn powers(z: f64) -> (Vector4<f64>, Vector4<f64>) {
    let c = z.clamp(-CURVED_WITHIN, CURVED_WITHIN);
    let rates = Vector4::new(0.0, 1.0, 2.0 * c, 3.0 * c * c);
    (
        Vector4::new(1.0, c, c * c, c * c * c) + rates * (z - c),
        rates,
    )
}
