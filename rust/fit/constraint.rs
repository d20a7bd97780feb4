//! What is required of an orbit, whatever was seen. It is one more row of the fit.

use nalgebra::{Vector1, Vector6};

use crate::State;
use crate::least_squares::Rows;
use crate::measure::Measurement;
use crate::motion::{Termination, Trajectory};
use crate::time::Tdb;

/// A derivative is found by moving the position or the velocity by this share of its size.
const NUDGE: f64 = 1e-7;

/// A condition on the heliocentric state at the fit's epoch. A closure is one.
pub trait Constraint: Send + Sync {
    /// How far `state` is from meeting it, with its sign, in units of what can be tolerated.
    fn miss(&self, state: &State) -> f64;
}

impl<F: Fn(&State) -> f64 + Send + Sync> Constraint for F {
    fn miss(&self, state: &State) -> f64 {
        self(state)
    }
}

/// A constraint as a measurement at an epoch, whose value is 0.
pub struct Imposed<'a>(pub &'a dyn Constraint, pub Tdb);

impl Measurement for Imposed<'_> {
    fn time(&self) -> Tdb {
        self.1
    }

    fn freedom(&self) -> usize {
        1
    }

    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let Self(constraint, epoch) = *self;
        let state = path.at(epoch)?;
        let slopes = slopes(&state, |state| constraint.miss(state));
        let partial = |change: State| Vector1::new(slopes.dot(&Vector6::from(change.to_array())));
        let point = path.point(epoch)?;
        let partials = point.state_partials().map(partial);
        rows.push(Vector1::new(-constraint.miss(&state)), partials, 1.0);
        Ok(())
    }
}

/// The derivatives of `miss` with the state.
pub fn slopes(state: &State, miss: impl Fn(&State) -> f64) -> Vector6<f64> {
    Vector6::from(state.slopes(NUDGE, |state| [miss(&state)]).map(|[s]| s))
}
