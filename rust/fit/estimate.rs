//! A fitted orbit as it is handed over: at its epoch, with a covariance or with samples.

use nalgebra::DMatrix;

use super::comet;
use super::control::NonGravityRule;
use super::cross_check::CrossCheck;
use super::crossings::meeting;
use super::offsets::Response;
use super::problem::Problem;
use super::profile::Node;
use super::refusal::Refusal;
use super::reject::Cleaned;
use super::remark::Remark;
use super::solution::PINNED;
use crate::forces::{Law, Role};
use crate::motion::Orbit;
use crate::orbit::{Covariance, Estimate, Sample, quantile_place};
use crate::time::Tdb;

/// The orbit after its last small step, at `epoch`, with its covariance.
pub fn linear(
    problem: &mut Problem,
    fit: &Cleaned,
    check: &CrossCheck,
    epoch: Tdb,
) -> Result<Estimate, Refusal> {
    let lost = || vec![Remark::Unfollowable];
    let plain = &fit.solution.chart.orbit;
    let may_outgas = problem.control.non_gravity != NonGravityRule::Off
        && Law::declared(&plain.forces).is_none();
    let considered = (problem.comet && may_outgas).then(|| comet::with_outgassing(problem, fit));
    let fit = considered.as_ref().unwrap_or(fit);
    let (chart, response) = (&fit.solution.chart, Response::new(problem, fit));
    let shared = match problem.comet {
        true => comet::coma(&response),
        false => check.widened(response.site_errors()),
    };
    let Response { mut step, root, .. } = response;
    for (k, parameter) in (6..).zip(chart.orbit.forces.varied()) {
        step[k] *= f64::from(!matches!(parameter.role, Role::Considered { .. }));
    }
    // A straight step would leave the curve on which the held elements lie.
    step *= f64::from(problem.held.is_empty());
    let orbit = chart.orbit_at(step.as_slice());

    let (integrator, variations) = (&mut problem.integrator, chart.variations());
    let mut path = integrator.varied(&orbit, Some(&variations), f64::INFINITY);
    let root = Estimate::transition(&path.point(epoch).map_err(|_| lost())?) * root;
    let mut covariance = &root
        * (shared + DMatrix::identity(step.len(), step.len()) * fit.variance())
        * root.transpose();
    // How the rest move with a parameter is how an error of it that the fit cannot see moves them.
    for (k, parameter) in (6..).zip(orbit.forces.varied()) {
        let own = root.row(k).norm();
        let sigma = match parameter.role {
            Role::Considered { .. } => own / PINNED,
            _ if problem.comet => comet::unsteadiness(&orbit.forces, parameter.name),
            _ => continue,
        };
        let moves = &root * (root.row(k).transpose() / own) * (sigma / own);
        covariance += &moves * moves.transpose();
    }
    let moved = orbit.with_state(epoch, path.at(epoch).map_err(|_| lost())?);
    let mut estimate = Estimate::new(moved, problem.integrator.model);
    if !Covariance::new(orbit.unknowns(), |i, j| covariance[(i, j)]).is_sound() {
        return Err(lost());
    }
    estimate.covariance = Some(Covariance::symmetric(orbit.unknowns(), &covariance));
    Ok(estimate)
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
    let mut start = Orbit::new(chart.orbit.epoch, middle[quantile(&middle, 0.5)?].state);
    // A sample meets radar only as well as a straight step can.
    if problem.has_more() {
        let met = Node::fit(problem, &start, &problem.whole(), Some(&fit.used));
        start = met.map_or(start, |node| node.chart.orbit);
    }
    let solution = problem.unheld(|problem| problem.evaluate(&start, problem.whole()));
    let condition = problem.held.first().map(|held| held.condition);
    let best = meeting(
        &Node::at(&solution, Some(&fit.used)),
        condition,
        0.0,
        [0.0; 4],
    );
    Some(Orbit::new(start.epoch, best.unwrap_or(start.state)))
}
