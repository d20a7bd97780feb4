//! Kepler's equation on every conic.
//!
//! The mean anomaly M is E − e sin E on an ellipse, e sinh H − H on a hyperbola and D + D³/3 on a
//! parabola. A function of one value gives NaN outside its domain; a function of slices does the
//! same and also reports the first such row.

// A stage of a kernel indexes several columns at once.
#![allow(clippy::needless_range_loop)]

mod anomalies;
mod batch;
mod elliptic;
mod hyperbolic;
pub(crate) mod lanes;
mod root;
pub(crate) mod starters;
mod stumpff;
#[cfg(test)]
pub(crate) mod tests;
mod universal;

pub use anomalies::{Anomaly, convert, parabolic_anomaly};
pub use batch::{convert_all, eccentric_anomalies, hyperbolic_anomalies, true_anomalies_sin_cos};
pub(crate) use root::bracketed;
pub use stumpff::stumpff;
pub(crate) use stumpff::{doubled, series};
pub(crate) use universal::{Conic, Sweep};

/// The index of the first row that lies outside a function's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refused(pub usize);

/// Whether every row of a batch lay in the domain. Rows with a NaN in them always pass.
pub type Checked = Result<(), Refused>;

/// A function of mean anomalies and eccentricities that fills a third slice of the same length.
type Solver = fn(&[f64], &[f64], &mut [f64]) -> Checked;

fn one(solver: Solver, mean: f64, e: f64) -> f64 {
    let mut out = [0.0];
    solver(&[mean], &[e], &mut out).map_or(f64::NAN, |()| out[0])
}

/// The root E of M = E − e sin E, in the same turn as M, for 0 ≤ e < 1.
pub fn eccentric_anomaly(mean: f64, e: f64) -> f64 {
    one(eccentric_anomalies, mean, e)
}

/// The root H of M = e sinh H − H, for e > 1.
pub fn hyperbolic_anomaly(mean: f64, e: f64) -> f64 {
    one(hyperbolic_anomalies, mean, e)
}
