//! Bringing the orbits that were found to the elements that are held.

use super::correct::correct_robustly;
use super::held::{Condition, Tolerated};
use super::join::seeds;
use super::problem::Problem;
use super::remark::Remark;
use super::rivals::{KEPT, MARGIN, rank};
use super::solution::Solution;
use crate::least_squares::Loss;
use crate::motion::Orbit;

/// A condition is met to this share of the error that the observations alone leave it, or to the
/// second figure if that is less. Any tighter, and no step could follow its curve.
const OF_ERROR: f64 = 0.01;
const LOOSEST: f64 = 1e-3;
/// That is multiplied by each of these in turn. Only several conditions need the last two: where their
/// surfaces all but touch, no straight step at the end could meet them all.
const SLACKS: [f64; 4] = [1e2, 1.0, 1e-2, 1e-4];
/// The observations dispute the held elements if those cost this much χ².
const DISPUTED: f64 = 16.0;

/// The orbits that have the held elements, best first, and what is to be said of that.
pub fn impose(problem: &mut Problem, found: Vec<Solution>) -> (Vec<Solution>, Vec<Remark>) {
    let held = &problem.control.held;
    let Some(free) = found.first().filter(|_| !held.is_empty()) else {
        return (found, Vec::new());
    };
    problem.allow_work();
    problem.joined = true;
    let tolerated = |condition| Tolerated {
        condition,
        tolerance: 1.0,
    };
    problem.held = Condition::all(held).into_iter().map(tolerated).collect();
    let (variance, root) = (free.variance_factor(), free.robust_root());
    let mut rows = problem.evaluate(&free.chart.orbit, problem.whole()).rows;
    let first = rows.records.len() - problem.held.len();
    rows.keep(first..rows.records.len());
    let error = |k: usize| (rows.partials(k) * &root).norm();
    let tolerances =
        Vec::from_iter((0..problem.held.len()).map(|k| LOOSEST.min(OF_ERROR * error(k))));

    let mut seeds = seeds(problem, &found);
    let mut met = Vec::new();
    for slack in &SLACKS[..if tolerances.len() > 1 { 4 } else { 2 }] {
        for (one, tolerance) in problem.held.iter_mut().zip(&tolerances) {
            one.tolerance = slack * tolerance;
        }
        problem.allow_work();
        let corrected = |seed: &Orbit| {
            let start = problem.evaluate(seed, problem.whole());
            correct_robustly(problem, start, variance)
        };
        met = seeds.iter().map(corrected).collect();
        seeds = Vec::from_iter(met.iter().map(|one: &Solution| one.chart.orbit.clone()));
    }
    met.retain(|one| one.records()[first..].iter().all(|row| row.chi2 < DISPUTED));
    let met = rank(problem, met, MARGIN, KEPT);
    let loss = Loss::Robust(variance);
    let price = met.first().map_or(f64::INFINITY, |best| {
        (best.cost(loss) - free.cost(loss)) / variance
    });
    let mut remarks = vec![Remark::Held(held.clone())];
    remarks.extend((price > DISPUTED).then_some(Remark::HeldDisputed));
    (met, remarks)
}
