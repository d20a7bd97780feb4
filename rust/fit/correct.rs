//! Differential correction: Gauss-Newton steps inside a trust region.

use super::problem::Problem;
use super::solution::Solution;
use crate::least_squares::{Loss, Step};

const MOST_ITERATIONS: usize = 40;
/// The longest step, in the chart's scales.
const WIDEST: f64 = 0.6;
/// A search needs a minimum only to within this much χ².
const ROUGH: f64 = 0.3;
/// Where rounding stops the descent, a minimum this close, in χ², has been reached.
const REACHED: f64 = 1.0;
/// How fast a robust fit narrows its loss.
const COOLING: f64 = 30.0;

/// Lowers the cost until a full step would gain less than `tolerance`.
pub fn correct(
    problem: &mut Problem,
    mut solution: Solution,
    loss: Loss,
    tolerance: f64,
) -> Solution {
    let (mut cost, mut radius) = (solution.cost(loss), WIDEST);
    let mut triangle = solution.triangle(loss);
    for _ in 0..MOST_ITERATIONS {
        if triangle.gain() < tolerance || problem.exhausted() {
            break;
        }
        let scales = solution.chart.scales();
        let step = triangle.step_within(&scales, radius);
        let promised = triangle.gain_of(step.as_slice());
        let length = step.component_mul(&scales).norm();
        if promised.is_nan() || promised < 0.1 * tolerance {
            break;
        }
        match descend(problem, &solution, &step, loss, cost) {
            Some((better, lower)) => {
                if cost - lower > 0.5 * promised {
                    radius = radius.max(3.0 * length).min(WIDEST);
                }
                (solution, cost) = (better, lower);
                triangle = solution.triangle(loss);
            }
            None if triangle.gain() < 0.1 * REACHED => break,
            None => radius = 0.25 * length,
        }
    }
    solution.converged = triangle.gain() < REACHED.max(3.0 * tolerance);
    solution
}

/// The solution at `step` and its cost, if that is below `cost`. A step along a curved valley
/// climbs its wall, so a shorter second step may bring it back down.
fn descend(
    problem: &mut Problem,
    from: &Solution,
    step: &Step,
    loss: Loss,
    cost: f64,
) -> Option<(Solution, f64)> {
    let mut go = |from: &Solution, step: &Step| {
        let orbit = from.chart.orbit_at(step.as_slice());
        problem.chart(&orbit).is_possible().then(|| {
            let trial = problem.evaluate(&orbit, from.span.clone());
            let cost = trial.cost(loss);
            (trial, cost)
        })
    };
    let first = go(from, step)?;
    if first.1 < cost {
        return Some(first);
    }
    let scales = first.0.chart.scales();
    let radius = 0.3 * step.component_mul(&scales).norm();
    let back = first.0.triangle(loss).step_within(&scales, radius);
    go(&first.0, &back).filter(|second| second.1 < cost)
}

/// Corrects under the robust loss, narrowing it from `variance` to what the residuals show.
pub fn correct_robustly(
    problem: &mut Problem,
    mut solution: Solution,
    mut variance: f64,
) -> Solution {
    loop {
        let rough = ROUGH * solution.variance_factor().min(variance);
        solution = correct(problem, solution, Loss::Robust(variance), rough);
        let shown = solution.variance_factor();
        if shown > 0.5 * variance {
            return solution;
        }
        variance = shown.max(variance / COOLING);
    }
}
