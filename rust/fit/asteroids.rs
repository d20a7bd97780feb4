//! Whether the observations can feel the sixteen heavy asteroids.

use super::correct::correct_robustly;
use super::problem::Problem;
use super::solution::Solution;
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::forces::Model;
use crate::measure::LineOfSight;
use crate::motion::Integrator;
use crate::time::Tdb;
use crate::twobody;

/// They are felt if they move the computed values by this much χ², all told. The orbit then differs
/// by about as much in its squared Mahalanobis distance.
const FELT: f64 = 0.25;

/// On an arc of up to so many days, their pull is first looked at this often, with this margin for
/// what happens between two looks.
const LONGEST_DAYS: f64 = 400.0;
const LOOK_DAYS: f64 = 20.0;
const MARGIN_AU: f64 = 0.3;

/// The orbits `found`, corrected under the full model if that is allowed and makes a difference.
pub fn if_felt(problem: &mut Problem, found: Vec<Solution>) -> Vec<Solution> {
    let Some(best) = found
        .first()
        .filter(|best| is_open(problem) && may_be_felt(problem, best))
    else {
        return found;
    };
    let trial = full(problem).uncached();
    let planets = std::mem::replace(&mut problem.integrator, trial);
    let rows = problem.rows(&best.chart.orbit, best.span.clone(), None);
    if rows.apart(&best.rows) < FELT {
        problem.integrator = planets;
        return found;
    }
    problem.integrator = full(problem);
    problem.allow_work();
    let corrected = |plain: &Solution| {
        let start = problem.evaluate(&plain.chart.orbit, plain.span.clone());
        let wide = start.variance_factor();
        correct_robustly(problem, start, wide)
    };
    found.iter().map(corrected).collect()
}

/// Goes on with the full model, if that is allowed. Radar is fine enough to feel it on most arcs.
pub fn if_allowed(problem: &mut Problem) {
    if is_open(problem) {
        problem.integrator = full(problem);
    }
}

fn is_open(problem: &Problem) -> bool {
    problem.control.asteroids_if_felt && problem.integrator.model == Model::Planets
}

fn full<'a>(problem: &Problem<'a>) -> Integrator<'a> {
    let Integrator { system, cancel, .. } = problem.integrator;
    Integrator::of(system, Model::Full).until(cancel)
}

/// Whether the most that they could pull would show. It spares a short arc the trial.
fn may_be_felt(problem: &Problem, best: &Solution) -> bool {
    let (orbit, system) = (&best.chart.orbit, problem.integrator.system);
    let (first, days) = (problem.lines[0].time, problem.days(&best.span));
    if days > LONGEST_DAYS {
        return true;
    }
    let pull = |time: Tdb| {
        let own = twobody::propagate(&orbit.state, time - orbit.epoch, GM_SUN);
        let place = own.position + system.barycentric(Body::SUN, time).position;
        let nearest = |body| (place - system.barycentric(body, time).position).norm() - MARGIN_AU;
        Body::asteroids()
            .map(|body| body.gm() / nearest(body).max(0.0).powi(2))
            .sum::<f64>()
    };
    let looks = (days / LOOK_DAYS).ceil();
    let times = (0..looks as u32).map(|k| first + days * (f64::from(k) + 0.5) / looks);
    let shift = times.map(pull).sum::<f64>() / looks * days * days;
    let felt =
        |line: &LineOfSight| line.weight * (shift / (best.chart.distance * line.sigma())).powi(2);
    // A close approach within the arc may bring it ten times nearer than it is at the epoch.
    100.0 * problem.lines.iter().map(felt).sum::<f64>() > FELT
}
