//! Elements that an orbit is made to have, and the equations that say so.

use std::fmt;

use nalgebra::{DMatrix, DVector};

use super::constraint::{Constraint, slopes};
use crate::State;
use crate::constants::GM_SUN;
use crate::orbit::{Covariance, Estimate};
use crate::twobody::{ecliptic_elements, inverse_axis};

/// What is left of a held element's error. A covariance with none could not be inverted.
const LEFT: f64 = 1e-8;
const MOST_STEPS: usize = 12;

/// An osculating heliocentric element on the ecliptic of J2000, with the value that it must have.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Held {
    AxisAu(f64),
    PerihelionAu(f64),
    Eccentricity(f64),
    InclinationDeg(f64),
}

/// One smooth equation on the state, whose miss is a share or an angle in radians.
#[derive(Clone, Copy)]
pub enum Condition {
    Of(Held),
    /// A circle takes two: no radial velocity, and the circular speed.
    Level,
    Round,
}

/// A condition as a row of a fit.
#[derive(Clone, Copy)]
pub struct Tolerated {
    pub condition: Condition,
    pub tolerance: f64,
}

impl Condition {
    pub fn all(held: &[Held]) -> Vec<Self> {
        let own = |&one: &Held| match one {
            Held::Eccentricity(0.0) => vec![Self::Level, Self::Round],
            _ => vec![Self::Of(one)],
        };
        held.iter().flat_map(own).collect()
    }

    pub fn miss(self, state: &State) -> f64 {
        let (r, inverse) = (state.position.norm(), inverse_axis(state, GM_SUN));
        let elements = || ecliptic_elements(state, GM_SUN);
        match self {
            Self::Of(Held::AxisAu(a)) => (inverse - 1.0 / a) * r.min(a.abs()),
            Self::Of(Held::PerihelionAu(q)) => elements()[1] / q - 1.0,
            // A straight fall has e = 1 too, whatever its energy.
            Self::Of(Held::Eccentricity(e)) => (inverse - (1.0 - e) / elements()[1]) * r,
            Self::Of(Held::InclinationDeg(i)) => (elements()[3] - i).to_radians(),
            Self::Level => state.position.dot(&state.velocity) / (GM_SUN * r).sqrt(),
            Self::Round => inverse * r - 1.0,
        }
    }
}

/// Moves `estimate`, which all but meets the `conditions`, the least that its errors allow to meet
/// them wholly, and takes their errors out of its own.
pub fn enforce(conditions: &[Condition], estimate: &mut Estimate) -> Option<()> {
    let own = estimate.linear_covariance()?;
    let (names, count) = (own.names().to_vec(), conditions.len());
    let covariance = own.of(names.iter().copied());
    let of_state = |one: &Condition| slopes(&estimate.orbit.state, |state| one.miss(state));
    let of_state = Vec::from_iter(conditions.iter().map(of_state));
    let slope = |i: usize, j: usize| of_state[j].get(i).copied().unwrap_or(0.0);
    let slopes = DMatrix::from_fn(names.len(), count, slope);
    let along = &covariance * &slopes;
    let left = DMatrix::identity(count, count) * (LEFT * LEFT);
    let own_errors = slopes.tr_mul(&along);
    let gain = &along * own_errors.clone().try_inverse()?;
    let misses = |state: &State| DVector::from_fn(count, |k, _| conditions[k].miss(state));
    for _ in 0..MOST_STEPS {
        let (state, step) = (estimate.orbit.state, &gain * misses(&estimate.orbit.state));
        let moved = state - State::from(std::array::from_fn(|k| step[k]));
        if misses(&moved).norm() < misses(&state).norm() {
            estimate.orbit.state = moved;
        }
    }
    let left = covariance - &along * (own_errors + left).try_inverse()? * along.transpose();
    let left = Covariance::symmetric(names, &left);
    estimate.covariance = Some(Some(left).filter(Covariance::is_sound)?);
    Some(())
}

impl Constraint for Tolerated {
    fn miss(&self, state: &State) -> f64 {
        self.condition.miss(state) / self.tolerance
    }
}

impl fmt::Display for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AxisAu(a) => write!(f, "a = {a} au"),
            Self::PerihelionAu(q) => write!(f, "q = {q} au"),
            Self::Eccentricity(e) => write!(f, "e = {e}"),
            Self::InclinationDeg(i) => write!(f, "i = {i} deg"),
        }
    }
}
