//! A fitted orbit as it is handed over: at its epoch, with a covariance or with samples.

use super::problem::Problem;
use super::profile::Node;
use super::reject::Cleaned;
use super::solution::PINNED;
use crate::forces::Role;
use crate::motion::Orbit;
use crate::orbit::{Covariance, Estimate, Sample, quantile_place};
use crate::time::Tdb;

/// The orbit after its last small step, at `epoch`, with its covariance.
pub fn linear(problem: &mut Problem, fit: &Cleaned, epoch: Tdb) -> Option<Estimate> {
    let (chart, triangle) = (&fit.solution.chart, fit.solution.triangle(fit.loss()));
    let (orbit, root) = (chart.orbit_at(triangle.step().as_slice()), triangle.root());
    let (integrator, variations) = (&mut problem.integrator, chart.variations());
    let mut path = integrator.varied(&orbit, Some(&variations), f64::INFINITY);
    let root = Estimate::transition(&path.point(epoch).ok()?) * root;
    let mut covariance = &root * root.transpose() * fit.variance();
    // How the rest move with a pinned parameter is how its real error moves them.
    for (k, parameter) in (6..).zip(orbit.forces.varied()) {
        if let Role::Considered { .. } = parameter.role {
            let moves = &root * root.row(k).transpose().normalize() / PINNED;
            covariance += &moves * moves.transpose();
        }
    }
    let moved = orbit.with_state(epoch, path.at(epoch).ok()?);
    let mut estimate = Estimate::new(moved, problem.control.model);
    let covariance = Covariance::new(orbit.unknowns(), |i, j| covariance[(i, j)]);
    estimate.covariance = Some(Some(covariance).filter(Covariance::is_sound)?);
    Some(estimate)
}

/// The place in `samples` at which their running weight reaches `share` of the whole.
pub fn quantile(samples: &[Sample], share: f64) -> Option<usize> {
    quantile_place(samples.iter().map(|sample| sample.weight), share)
}

/// A typical orbit: the best-fitting one at the samples' median distance and radial velocity.
pub fn central(problem: &mut Problem, fit: &Cleaned, samples: &[Sample]) -> Option<Orbit> {
    let chart = &fit.solution.chart;
    let mut middle = samples[quantile(samples, 0.45)?..=quantile(samples, 0.55)?].to_vec();
    let receding = |sample: &Sample| sample.state.velocity.dot(&chart.axes[2]);
    middle.sort_by(|a, b| receding(a).total_cmp(&receding(b)));
    let start = Orbit::new(chart.orbit.epoch, middle[quantile(&middle, 0.5)?].state);
    let node = Node::at(&problem.evaluate(&start, problem.whole()), Some(&fit.used));
    Some(node.chart.orbit_at(&node.step(0.0, [0.0; 4])))
}
