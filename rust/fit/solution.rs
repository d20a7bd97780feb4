//! An orbit with its residuals, and the measures by which it is judged.

use std::ops::Range;

use super::chart::{Chart, DISTANCE, RADIAL_RATE};
use crate::forces::{Parameter, Role};
use crate::least_squares::{Loss, Record, Root, Rows, Triangle, doubt, variance_factor};

/// A covariance serves up to these errors: of the distance as a share of itself, and of the radial
/// velocity as a share of the circular speed.
const LOOSE_DISTANCE: f64 = 0.05;
const LOOSE_VELOCITY: f64 = 0.1;
/// A record is far from an orbit beyond this χ².
pub const FAR: f64 = 100.0;
/// A considered parameter is held where it is by a prior of this share of its sigma.
pub const PINNED: f64 = 1e-6;

/// Consecutive lines of sight.
pub type Span = Range<usize>;

/// An orbit against the lines of a span, and then against whatever else has joined.
#[derive(Clone)]
pub struct Solution {
    pub chart: Chart,
    pub span: Span,
    pub rows: Rows,
    /// Whether the last correction reached a minimum.
    pub converged: bool,
}

impl Solution {
    pub fn records(&self) -> &[Record] {
        &self.rows.records
    }

    pub fn cost(&self, loss: Loss) -> f64 {
        let priors = self.priors().map(|(miss, sigma)| (miss / sigma).powi(2));
        priors.sum::<f64>() + loss.cost(self.records())
    }

    /// For each record, whether it is within five sigmas.
    pub fn near(&self) -> Vec<bool> {
        let limit = 25.0 * self.variance_factor();
        Vec::from_iter(self.records().iter().map(|record| record.chi2 < limit))
    }

    /// Whether none of the records that follow the lines' is far off.
    pub fn meets_the_rest(&self) -> bool {
        let rest = &self.records()[self.span.len()..];
        rest.iter().all(|record| record.chi2 < FAR)
    }

    /// The linear problem in the chart's coordinates. The priors are more rows.
    pub fn triangle(&self, loss: Loss) -> Triangle {
        let mut triangle = Triangle::new(&self.rows, self.rows.unknowns, loss);
        for (k, (change, sigma)) in (6..).zip(self.priors()) {
            triangle.constrain(k, change, sigma);
        }
        triangle
    }

    /// For each parameter that is varied, the change that its prior asks for, and the prior's width.
    fn priors(&self) -> impl Iterator<Item = (f64, f64)> {
        let varied = self.chart.orbit.forces.varied();
        varied.map(|&Parameter { value, role, .. }| match role {
            Role::Solved { mean, sigma } => (mean - value, sigma),
            Role::Considered { sigma } => (0.0, (PINNED * sigma).max(1e-100)),
            Role::Fixed => (0.0, 1e-100),
        })
    }

    /// How many times larger the variances are than stated, as far as the residuals prove it.
    pub fn variance_factor(&self) -> f64 {
        variance_factor(self.records(), 0.5)
    }

    /// `variance_factor` without its doubt, once it is well above 1: the likeliest, not the least.
    pub fn likely_variance_factor(&self) -> f64 {
        let least = self.variance_factor();
        least * least.min(doubt(self.records()))
    }

    /// The root of the covariance in the chart, under the robust loss and that factor.
    pub fn robust_root(&self) -> Root {
        let variance = self.variance_factor();
        self.triangle(Loss::Robust(variance)).root() * variance.sqrt()
    }

    /// The orbit's errors over the most that a covariance can describe. Infinite if it has none.
    pub fn looseness(&self, loss: Loss, variance: f64) -> f64 {
        let root = self.triangle(loss).root() * variance.sqrt();
        let speed = root.row(RADIAL_RATE).norm() * self.chart.rate_scale();
        let distance = root.row(DISTANCE).norm();
        match (speed + distance).is_finite() {
            true => (distance / LOOSE_DISTANCE).max(speed / LOOSE_VELOCITY),
            false => f64::INFINITY,
        }
    }
}
