//! The best orbit at each distance: systematic ranging, after Farnocchia, Chesley and Micheli
//! (Systematic ranging and late warning asteroid impacts).

use super::chart::{Chart, DISTANCE, FARTHEST, NEAREST, RADIAL_RATE};
use super::prior;
use super::problem::Problem;
use super::solution::{Solution, Span};
use crate::constants::{GM_SUN, LIGHT_SPEED};
use crate::least_squares::{Loss, Triangle, variance_factor};
use crate::motion::Orbit;
use crate::time::Tdb;
use crate::{State, twobody};

/// The coarse grid's step in ln ρ.
const SPACING: f64 = 0.35;
/// Beside the Sun it shrinks to this share.
const FINEST: f64 = 0.02;
const MOST_ITERATIONS: usize = 8;
/// A node is settled when a step would gain less than this χ².
const SETTLED: f64 = 0.5;
const MOST_SEEDS: usize = 4;
/// Inside a distance that fits, a scan ends after this many that do not: parallax only grows.
pub const LAST_MISSES: usize = 3;
/// The robust cost a line of a distance that fits, and of one that does not.
const FITS: f64 = 3.0;
const MISSES: f64 = 25.0;

/// The problem at one distance, linearised about its best orbit.
pub struct Node {
    pub chart: Chart,
    /// Its last equation is for the radial rate alone.
    pub triangle: Triangle,
    /// The cost at the chart's own orbit.
    pub cost: f64,
}

impl Node {
    /// Fits all but the distance, from `start`. With `used` absent, the loss is robust.
    pub fn fit(
        problem: &mut Problem,
        start: &Orbit,
        span: &Span,
        used: Option<&[bool]>,
    ) -> Option<Self> {
        let (mut orbit, mut best) = (start.clone(), None::<Self>);
        for _ in 0..MOST_ITERATIONS {
            if !problem.chart(&orbit).is_possible() {
                break;
            }
            let solution = problem.evaluate(&orbit, span.clone());
            let node = Self::at(&solution, used);
            let step = node.step(node.likely_rate(), [0.0; 4]);
            let gain = node.triangle.gain_of(&step).abs();
            if !step.iter().sum::<f64>().is_finite() {
                break;
            }
            orbit = node.chart.orbit_at(&step);
            let settled = gain < SETTLED + 0.01 * node.cost;
            best = Some(node);
            if settled {
                break;
            }
        }
        best
    }

    pub fn at(solution: &Solution, used: Option<&[bool]>) -> Self {
        let robust = || Loss::Robust(variance_factor(solution.records(), 0.8));
        let loss = used.map_or_else(robust, Loss::Squares);
        Self {
            chart: solution.chart.clone(),
            triangle: Triangle::new(&solution.rows, DISTANCE, loss),
            cost: solution.cost(used.map_or(Loss::Robust(1.0), Loss::Squares)),
        }
    }

    /// The change of radial rate that brings the object to rest along the sight line, seen from the
    /// Sun, and the rate that matches the speed of escape.
    pub fn rest_and_escape(&self) -> (f64, f64) {
        let chart = &self.chart;
        let rest = -chart.orbit.state.velocity.dot(&chart.axes[2]) / chart.distance;
        (
            rest,
            2.0_f64.sqrt() * chart.circular_speed() / chart.distance,
        )
    }

    /// The best change of radial rate, held near bound orbits where the positions say nothing.
    fn likely_rate(&self) -> f64 {
        let ((slope, pull), (rest, escape)) =
            (self.triangle.pivot(RADIAL_RATE), self.rest_and_escape());
        let hold = (0.5 * escape).powi(-2);
        (slope * pull + hold * rest) / (slope * slope + hold)
    }

    /// The step with this change of radial rate, and the angles `noise` sigmas from their best.
    pub fn step(&self, rate: f64, noise: [f64; 4]) -> [f64; 6] {
        let mut step = [0.0, 0.0, 0.0, 0.0, rate, 0.0];
        self.triangle
            .solve(&mut step, RADIAL_RATE, |k, z| z + noise[k]);
        step
    }

    /// The state that `step` leads to.
    pub fn state(&self, rate: f64, noise: [f64; 4]) -> State {
        self.chart.state_at(&self.step(rate, noise))
    }

    /// The cost with this change of radial rate and the best angles.
    pub fn cost_at(&self, rate: f64) -> f64 {
        let (slope, pull) = self.triangle.pivot(RADIAL_RATE);
        self.least_cost() + (slope * rate - pull).powi(2)
    }

    pub fn least_cost(&self) -> f64 {
        (self.cost - self.triangle.gain()).max(0.0)
    }
}

/// The ends of the range of ln ρ.
pub fn limits() -> [f64; 2] {
    [(2.0 * NEAREST).ln(), (0.25 * FARTHEST).ln()]
}

/// The coarse grid of ln ρ, from far to near. It is finer where the line of sight passes near the
/// Sun, since an orbit there changes wholly within its distance from the Sun.
pub fn grid(problem: &Problem, span: &Span) -> impl Iterator<Item = f64> + use<> {
    let ([near, far], line) = (limits(), problem.lines[span.start.midpoint(span.end)]);
    let nearer = move |&point: &f64| {
        let (distance, from_sun) = (point.exp(), line.at(point.exp()).norm());
        Some(point - SPACING * (from_sun / distance).clamp(FINEST, 1.0)).filter(|&next| next > near)
    };
    std::iter::successors(Some(far - SPACING), nearer)
}

/// The orbit at `epoch` that meets the first and last lines of `span` at one `distance`.
pub fn joining(problem: &Problem, span: &Span, epoch: Tdb, distance: f64) -> Option<Orbit> {
    let [first, last] = [span.start, span.end - 1].map(|i| &problem.lines[i]);
    let [from, to] = [first, last].map(|line| line.at(distance));
    let (velocity, _) = twobody::lambert(&from, &to, last.time - first.time, GM_SUN, false)?;
    let elapsed = epoch - first.time + distance / LIGHT_SPEED;
    Some(Orbit::new(
        epoch,
        twobody::propagate(&State::new(from, velocity), elapsed, GM_SUN),
    ))
}

/// Orbits from which to fit `window`: the best at each distance that beats its neighbours.
pub fn seeds(problem: &mut Problem, window: &Span) -> Vec<Orbit> {
    let epoch = problem.lines[window.start.midpoint(window.end)].time;
    let (mut scored, mut fitted, mut misses) = (Vec::new(), false, 0);
    for log_distance in grid(problem, window) {
        let start =
            joining(problem, window, epoch, log_distance.exp()).filter(|_| !problem.exhausted());
        let Some(node) = start.and_then(|start| Node::fit(problem, &start, window, None)) else {
            continue;
        };
        let odds = prior::density(&node.chart.orbit.state, node.chart.distance, problem.comet);
        scored.push((node.cost - 2.0 * odds.ln(), node.chart.orbit.clone()));
        let cost = node.cost / window.len() as f64;
        fitted |= cost < FITS;
        misses = if fitted && cost > MISSES {
            misses + 1
        } else {
            0
        };
        if misses == LAST_MISSES {
            break;
        }
    }
    let dips = |&i: &usize| {
        let near = &scored[i.saturating_sub(1)..scored.len().min(i + 2)];
        near.iter().all(|other| scored[i].0 <= other.0)
    };
    let mut best: Vec<_> = (0..scored.len()).filter(dips).map(|i| &scored[i]).collect();
    best.sort_by(|a, b| a.0.total_cmp(&b.0));
    best.iter()
        .take(MOST_SEEDS)
        .map(|seed| seed.1.clone())
        .collect()
}
