//! What a failed fit can still say of its rows.

use super::correct::correct;
use super::outcome::Outcome;
use super::problem::Problem;
use super::remark::Remark;
use super::solution::Solution;
use crate::astrometry::{Observation, Unusable};
use crate::least_squares::Loss;
use crate::measure::{Angles, Residual};

/// A position resists if it is missed by this χ²: four of its sigmas.
const RESISTS: f64 = 16.0;
/// A record may take this many lines.
const LINES_A_RECORD: i64 = 2;
/// The loss is narrowed by this factor at a time, and each minimum is found to within this χ².
const NARROWING: f64 = 8.0;
const TOLERANCE: f64 = 0.3;

/// The residuals against the best attempt, if one was made.
///
/// The search's own is often a compromise that misses every position. As the loss narrows to the
/// stated errors it settles on those that agree, and leaves the others far off.
pub fn residuals(problem: &mut Problem, angles: &[Angles]) -> Vec<Residual> {
    // Only the outcome of a whole search is shown.
    let (orbits, is_shown) = (problem.nearest.clone(), problem.effort == 1.0);
    let mut tried = Vec::new();
    problem.joined = false;
    for orbit in orbits.iter().flatten().filter(|_| is_shown) {
        problem.allow_work();
        let mut solution = problem.evaluate(orbit, problem.whole());
        let mut variance = solution.variance_factor();
        tried.push(solution.clone());
        while variance > 1.0 {
            variance = (variance / NARROWING).max(1.0);
            solution = correct(problem, solution, Loss::Robust(variance), TOLERANCE);
        }
        tried.push(solution);
    }
    let met = |one: &&Solution| one.records().iter().filter(|r| r.chi2 <= RESISTS).count();
    match tried.iter().max_by_key(met) {
        Some(best) => problem.missed(angles, &best.chart.orbit),
        None => angles.iter().map(Some).map(Residual::none).collect(),
    }
}

/// Names the rows that could not be used, and those that the best attempt misses by far.
pub fn describe(outcome: &mut Outcome, optical: &[Observation], angles: &[Angles]) {
    let usable = Vec::from_iter((0..angles.len()).filter(|&row| angles[row].usable));
    let is_news = |one: &&(usize, Unusable)| one.1 != Unusable::NotWanted || usable.len() < 2;
    let mut faults = outcome.unusable.iter().filter(is_news);
    if let Some((row, reason)) = faults.next() {
        outcome.remarks.push(Remark::UnusableRows {
            count: [1 + faults.count(), angles.len()],
            line: optical[*row].line,
            reason: reason.clone(),
        });
    }
    let resists = |row: &&usize| outcome.residuals[**row].chi2 > RESISTS;
    outcome.resisting = usable.iter().filter(resists).copied().collect();
    let line = |row: usize| optical[row].line;
    let follows =
        |&a: &usize, &b: &usize| b == a + 1 && (1..=LINES_A_RECORD).contains(&(line(b) - line(a)));
    let runs = outcome.resisting.chunk_by(follows);
    let lines = Vec::from_iter(runs.map(|run| [run[0], run[run.len() - 1]].map(line)));
    let count = [outcome.resisting.len(), usable.len()];
    let remark = (count[0] > 0).then_some(Remark::Resisting { count, lines });
    outcome.remarks.extend(remark);
}
