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

/// A constraint as a measurement, whose value is 0.
pub struct Imposed<'a> {
    pub constraint: &'a dyn Constraint,
    pub epoch: Tdb,
}

impl Measurement for Imposed<'_> {
    fn time(&self) -> Tdb {
        self.epoch
    }

    fn freedom(&self) -> usize {
        1
    }

    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let (state, miss) = (path.at(self.epoch)?, |state| self.constraint.miss(&state));
        let slopes = Vector6::from(
            state
                .slopes(NUDGE, |state| [miss(state)])
                .map(|[slope]| slope),
        );
        let partial = |change: State| Vector1::new(slopes.dot(&Vector6::from(change.to_array())));
        rows.push(
            Vector1::new(-miss(state)),
            path.point(self.epoch)?.state_partials().map(partial),
            1.0,
        );
        Ok(())
    }
}
