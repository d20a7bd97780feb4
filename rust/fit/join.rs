//! Letting in radar, any other measurement and the constraints, once the positions have given an orbit.

use super::correct::correct_robustly;
use super::offsets::Response;
use super::problem::Problem;
use super::ranging;
use super::reject::Cleaned;
use super::rivals::{KEPT, MARGIN, rank};
use super::size::centre_echoes;
use super::solution::Solution;
use crate::least_squares::{Loss, variance_factor};
use crate::motion::Orbit;

/// From this looseness on, what is still to be met may be far from the orbits that were found, or be
/// met in several places. So many sample orbits are then tried too.
const WANDERS: f64 = 0.1;
const SEEDS: usize = 16;
/// They are brought to the echoes with the sigmas multiplied by each of these in turn.
const BLURS: [f64; 4] = [1e8, 1e6, 1e4, 1e2];

/// Lessens the weights of the sites that stand apart from the `best` orbit. Among positions alone it
/// is enough to widen the errors for them, but their numbers must not outvote the radar.
pub fn humble_sites(problem: &mut Problem, best: &Solution) {
    let (solution, used) = (best.clone(), best.near());
    for (line, share) in Response::new(problem, &Cleaned { solution, used }).site_shares() {
        problem.lines[line].weight *= share;
    }
}

/// The orbits `found`, corrected to meet the rest too; best first.
pub fn join(problem: &mut Problem, found: &[Solution]) -> Vec<Solution> {
    let Some(best) = found.first() else {
        return Vec::new();
    };
    problem.allow_work();
    centre_echoes(problem, &best.chart.orbit);
    let (mut seeds, variance) = (seeds(problem, found), best.variance_factor());
    problem.joined = true;
    let is_far = seeds.len() > found.len() && problem.has_more();
    for blur in BLURS.into_iter().filter(|_| is_far) {
        problem.echoes.blur = blur;
        for seed in &mut seeds {
            let start = problem.evaluate(seed, problem.whole());
            *seed = correct_robustly(problem, start, variance).chart.orbit;
        }
    }
    problem.echoes.blur = 1.0;
    problem.allow_work();
    let joined = |seed: &Orbit| {
        let start = problem.evaluate(seed, problem.whole());
        meet(problem, start, variance)
    };
    let joined = seeds.iter().map(joined).collect();
    rank(problem, joined, MARGIN, KEPT)
}

/// The orbits `found` and, if they are loose, some of the others that the problem allows.
pub fn seeds(problem: &mut Problem, found: &[Solution]) -> Vec<Orbit> {
    let mut seeds = Vec::from_iter(found.iter().map(|one| one.chart.orbit.clone()));
    let (own, variance) = (&found[0].chart.orbit, found[0].variance_factor());
    if found[0].looseness(Loss::Robust(variance), variance) > WANDERS {
        let again = |problem: &mut Problem| {
            Vec::from_iter(
                seeds
                    .iter()
                    .map(|orbit| problem.evaluate(orbit, problem.whole())),
            )
        };
        let minima = problem.unheld(again);
        let samples = ranging::sample(problem, &minima, &minima[0].near());
        let some = samples.iter().step_by(samples.len().div_ceil(SEEDS).max(1));
        seeds.extend(some.map(|sample| own.with_state(own.epoch, sample.state)));
    }
    seeds
}

/// The robust fit from `start`, whose positions have this `variance` factor.
///
/// Its other records may be far finer, so the loss starts as wide as they are missed. But then a
/// blunder among them can lead it astray, so if any is left far off, the narrow loss is tried too.
pub fn meet(problem: &mut Problem, start: Solution, variance: f64) -> Solution {
    let lines = start.span.len();
    if start.records().len() == lines {
        return correct_robustly(problem, start, variance);
    }
    let wide = variance_factor(&start.records()[lines..], 0.8).max(variance);
    let bold = correct_robustly(problem, start.clone(), wide);
    if bold.meets_the_rest() && bold.variance_factor() < 2.0 * variance {
        return bold;
    }
    let (wary, loss) = (
        correct_robustly(problem, start, variance),
        Loss::Robust(variance),
    );
    if wary.cost(loss) < bold.cost(loss) {
        wary
    } else {
        bold
    }
}
