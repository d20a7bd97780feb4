//! Telling distinct orbits from one that was reached twice.

use super::problem::Problem;
use super::solution::Solution;
use crate::least_squares::Loss;

/// The orbits that a search keeps, and how much more than the best they may cost.
pub const KEPT: usize = 6;
pub const MARGIN: f64 = 30.0;
/// Orbits this many standard deviations apart in some coordinate are different ones.
const DISTINCT: f64 = 3.0;

/// Whether these are different minima, rather than one reached twice.
pub fn differ(problem: &mut Problem, one: &Solution, other: &Solution) -> bool {
    let Some(moved) = problem.moved(&other.chart.orbit, one.chart.orbit.epoch) else {
        return true;
    };
    let (step, root) = (one.chart.step_to(&moved.state), one.robust_root());
    (0..6).any(|k| step[k].is_nan() || step[k].abs() > DISTINCT * root.row(k).norm())
}

/// Sorts solutions on one span, best first, and keeps at most `most` distinct ones that cost no
/// more than `margin` above the best.
pub fn rank(
    problem: &mut Problem,
    solutions: Vec<Solution>,
    margin: f64,
    most: usize,
) -> Vec<Solution> {
    if solutions.len() < 2 {
        return solutions;
    }
    let variance = solutions
        .iter()
        .map(Solution::variance_factor)
        .fold(f64::MAX, f64::min);
    let costed = |solution: Solution| (solution.cost(Loss::Robust(variance)), solution);
    let mut sorted: Vec<_> = solutions.into_iter().map(costed).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limit = sorted[0].0 + margin * variance;
    let mut kept: Vec<Solution> = Vec::new();
    for (cost, solution) in sorted {
        if cost <= limit
            && kept.len() < most
            && kept.iter().all(|one| differ(problem, one, &solution))
        {
            kept.push(solution);
        }
    }
    kept
}
