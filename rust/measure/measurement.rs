//! What a fit needs of any kind of measurement.

use crate::least_squares::Rows;
use crate::motion::{Termination, Trajectory};
use crate::time::Tdb;

/// One record of an observer's, such as a pair of angles, a delay or a Doppler shift. It is weighed,
/// kept and rejected as a whole.
pub trait Measurement: Send + Sync {
    fn time(&self) -> Tdb;

    /// How many numbers it holds: its degrees of freedom.
    fn freedom(&self) -> usize;

    /// Pushes one record of that many equations, unless the path ends too soon.
    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination>;

    /// What its squares are multiplied by, for errors that it shares with others.
    fn weight(&self) -> f64 {
        1.0
    }
}

/// Adds the record of `measurement`: one that pulls on nothing, if the path does not reach it.
#[inline(always)]
pub fn add_record(
    measurement: &(impl Measurement + ?Sized),
    path: &mut Trajectory,
    rows: &mut Rows,
) {
    if measurement.compare(path, rows).is_err() {
        rows.push_missing(measurement.freedom(), measurement.weight());
    }
}
