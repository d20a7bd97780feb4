//! Weighted sample orbits for an arc too short for a covariance.
//!
//! The posterior is tabulated over ln ρ, finely where it has weight, and over the radial rate at
//! each distance. The four angular coordinates are Gaussian given those two. If an element is held,
//! only the rates that give it are left at each distance.

use super::chart::RADIAL_RATE;
use super::crossings::{Crossings, meeting};
use super::held::Condition;
use super::prior;
use super::problem::Problem;
use super::profile::{self, Node};
use super::solution::{Solution, Span};
use crate::least_squares::Loss;
use crate::motion::Orbit;
use crate::orbit::Sample;
use crate::random::Random;
use crate::time::Tdb;

/// Where the angles' errors blur the velocity by this share of the circular speed, the prior is
/// averaged over this many draws of them.
const BLURRED: f64 = 0.05;
const TRIES: usize = 6;
const SAMPLES: usize = 500;
const MOST_SLICES: usize = 220;
/// The distances that meet a condition are closed in on by this many halvings.
const CLOSINGS: usize = 8;
/// An interval of ln ρ is halved while it may hold more than this share of the posterior.
const LARGEST_SHARE: f64 = 1.0 / 50.0;
/// The cells of radial rate at one distance, and the sigmas that they span on each side.
const CELLS: usize = 32;
const SIGMAS: f64 = 4.5;
/// Over more days than this, only distances near the known minima can be reached.
const LONGEST_SCAN: f64 = 100.0;
/// The stated errors count as much as this many residuals do in fixing the true ones.
const TRUST: f64 = 10.0;
/// A distance is out of the question if its χ² is this many times the best.
const HOPELESS: f64 = 100.0;
/// Within this χ² of their best, one linear step puts the angles there.
const NEARLY_BEST: f64 = 1e3;

/// The posterior at one distance.
struct Slice {
    log_distance: f64,
    node: Option<Node>,
    /// The cells' middles and their width, in radial rate.
    rates: [f64; CELLS],
    width: f64,
    masses: [f64; CELLS],
    total: f64,
    /// How far it is from meeting the condition. Infinite if there is none, or no hope.
    gap: f64,
}

struct Posterior<'r, 'a> {
    problem: &'r mut Problem<'a>,
    span: Span,
    used: &'r [bool],
    epoch: Tdb,
    /// The least χ² known, and the degrees of freedom that it is taken to have.
    least: f64,
    freedom: f64,
    /// The largest change of radial rate over which the residuals are linear in it.
    linear_rate: f64,
    condition: Option<Condition>,
    slices: Vec<Slice>,
    random: Random,
}

/// Samples in order of distance, at the epoch of the first of `minima`, whose span they fit.
/// Their weights are relative. There are none if no distance is possible.
pub fn sample(problem: &mut Problem, minima: &[Solution], used: &[bool]) -> Vec<Sample> {
    problem.unheld(|problem| unheld_sample(problem, minima, used))
}

fn unheld_sample(problem: &mut Problem, minima: &[Solution], used: &[bool]) -> Vec<Sample> {
    let least = minima[0].cost(Loss::Squares(used));
    let equations = minima[0].rows.freedom(used);
    let span = &minima[0].span;
    let (first, last) = (&problem.lines[span.start], &problem.lines[span.end - 1]);
    // The track is foreshortened by 1 / (1 + rate × time), whose square term must stay unseen.
    let track = (last.direction - first.direction).norm() / first.sigma().min(last.sigma());
    let mut posterior = Posterior {
        linear_rate: 0.5 / ((1.0 + track).sqrt() * problem.days(span)),
        condition: problem.held.first().map(|held| held.condition),
        problem,
        span: minima[0].span.clone(),
        used,
        epoch: minima[0].chart.orbit.epoch,
        least,
        freedom: (equations as f64 - 4.0).clamp(0.0, least + 2.0),
        slices: Vec::new(),
        random: Random::default(),
    };
    posterior.outline(minima);
    let outlined = posterior.slices.len();
    (0..CLOSINGS).for_each(|_| posterior.close_in());
    let most = MOST_SLICES + posterior.slices.len() - outlined;
    while posterior.slices.len() < most && posterior.refine() {}
    posterior.draw()
}

impl Posterior<'_, '_> {
    /// Student's likelihood, so that errors stated too small cannot force a strange orbit.
    fn likelihood(&self, chi2: f64) -> f64 {
        ((TRUST + chi2) / (TRUST + self.least)).powf(-0.5 * (TRUST + self.freedom))
    }

    /// What the sigmas are multiplied by where the best χ² is `chi2`.
    fn widening(&self, chi2: f64) -> f64 {
        ((TRUST + chi2) / (TRUST + self.freedom)).max(1.0).sqrt()
    }

    fn outline(&mut self, minima: &[Solution]) {
        for limit in profile::limits() {
            self.add(limit, None);
        }
        for minimum in minima {
            if let Some(orbit) = self.problem.moved(&minimum.chart.orbit, self.epoch) {
                let orbit = Orbit::new(orbit.epoch, orbit.state);
                self.add(self.problem.chart(&orbit).distance.ln(), Some(orbit));
            }
        }
        if self.problem.days(&self.span) < LONGEST_SCAN {
            let nearest = self.slices[1].log_distance;
            let mut misses = 0;
            for point in profile::grid(self.problem, &self.span) {
                let start = profile::joining(self.problem, &self.span, self.epoch, point.exp());
                let hopeless = self.add(point, start) > HOPELESS * (TRUST + self.least);
                misses = if hopeless && point < nearest {
                    misses + 1
                } else {
                    0
                };
                if misses == profile::LAST_MISSES {
                    break;
                }
            }
        }
    }

    /// Adds the slice at a distance, and returns its least χ².
    fn add(&mut self, log_distance: f64, start: Option<Orbit>) -> f64 {
        let start = start.filter(|_| !self.problem.exhausted()).map(|orbit| {
            let chart = self.problem.chart(&orbit);
            chart.orbit_at(&[0.0, 0.0, 0.0, 0.0, 0.0, log_distance - chart.distance.ln()])
        });
        let node =
            start.and_then(|start| Node::fit(self.problem, &start, &self.span, Some(self.used)));
        let least = node.as_ref().map_or(f64::INFINITY, Node::least_cost);
        let mut slice = Slice {
            log_distance,
            node,
            rates: [0.0; CELLS],
            width: 0.0,
            masses: [0.0; CELLS],
            total: 0.0,
            gap: f64::INFINITY,
        };
        self.tabulate(&mut slice);
        let place = self
            .slices
            .partition_point(|other| other.log_distance < log_distance);
        self.slices.insert(place, slice);
        least
    }

    /// The rates that both the positions and the Sun allow.
    fn likely_rates(&self, node: &Node) -> (f64, f64) {
        let ((slope, pull), (rest, escape)) =
            (node.triangle.pivot(RADIAL_RATE), node.rest_and_escape());
        let (mut low, mut high) = (rest - 1.05 * escape, rest + 1.05 * escape);
        if slope * escape > 1.0 {
            let best = pull / slope;
            let reach = SIGMAS * self.widening(node.cost_at(best)) / slope;
            (low, high) = match (best - rest).abs() < escape + 0.5 * reach {
                true if reach > escape => (low.max(best - reach), high.min(best + reach)),
                _ => (best - reach, best + reach),
            };
        }
        (low, high)
    }

    /// Spreads the cells over those, or puts one at each rate that meets the condition.
    fn tabulate(&mut self, slice: &mut Slice) {
        let Some(node) = &slice.node else { return };
        let cells = match self.condition {
            Some(condition) => {
                let Crossings { cells, gap } = Crossings::of(node, condition);
                if node.least_cost() < HOPELESS * (TRUST + self.least) {
                    slice.gap = gap;
                }
                cells
            }
            None => {
                let (low, high) = self.likely_rates(node);
                slice.width = (high - low) / CELLS as f64;
                let cell = |k: usize| (low + slice.width * (k as f64 + 0.5), slice.width);
                (0..CELLS).map(cell).collect()
            }
        };
        let distance = node.chart.distance;
        for (cell, (rate, width)) in cells.into_iter().enumerate().take(CELLS) {
            slice.rates[cell] = rate;
            let prior = match tries(node) {
                1 => prior::density(&node.state(rate, [0.0; 4]), distance, self.problem.comet),
                _ => self.scattered(node, rate).weight,
            };
            let density = prior * self.likelihood(node.cost_at(rate));
            slice.masses[cell] = if density.is_finite() {
                density * width * distance
            } else {
                0.0
            };
        }
        slice.total = slice.masses.iter().sum();
    }

    /// Halves the intervals where the condition is nearest to being met, and where it begins to be.
    /// It may be met only within a narrow range of distances.
    fn close_in(&mut self) {
        let mut halves = Vec::new();
        for three in self.slices.windows(3) {
            let own = &three[1];
            let Some(node) = own.node.as_ref().filter(|_| own.gap.is_finite()) else {
                continue;
            };
            let dips = three.iter().all(|one| own.gap <= one.gap);
            for side in [&three[0], &three[2]] {
                if dips && side.gap > own.gap || own.gap == 0.0 && side.gap > 0.0 {
                    let middle = own.log_distance.midpoint(side.log_distance);
                    halves.push((middle, node.chart.orbit.clone()));
                }
            }
        }
        for (log_distance, start) in halves.into_iter().take(CELLS) {
            self.add(log_distance, Some(start));
        }
    }

    /// Halves the interval that may hold the most, if that is too much.
    fn refine(&mut self) -> bool {
        let length = |pair: &[Slice]| pair[1].log_distance - pair[0].log_distance;
        let most = |pair: &[Slice]| length(pair) * pair[0].total.max(pair[1].total);
        let pairs = || self.slices.windows(2);
        let total: f64 = pairs().map(most).sum();
        let widest = pairs().max_by(|a, b| most(a).total_cmp(&most(b)));
        let Some(pair) = widest.filter(|pair| most(pair) > LARGEST_SHARE * total) else {
            return false;
        };
        let denser = &pair[usize::from(pair[1].total > pair[0].total)];
        let start = denser.node.as_ref().map(|node| node.chart.orbit.clone());
        self.add(pair[0].log_distance.midpoint(pair[1].log_distance), start);
        !self.problem.exhausted()
    }

    /// Picks cells in proportion to the square root of their mass, so that the tails are seen.
    fn draw(&mut self) -> Vec<Sample> {
        let slices = std::mem::take(&mut self.slices);
        let mut cells = Vec::new();
        for three in slices.windows(3) {
            let length = 0.5 * (three[2].log_distance - three[0].log_distance);
            let masses = three[1].masses.iter().enumerate();
            cells.extend(masses.map(|(cell, mass)| (&three[1], cell, (mass * length).sqrt())));
        }
        let stride = cells.iter().map(|cell| cell.2).sum::<f64>() / SAMPLES as f64;
        let (mut credit, mut samples) = (0.5 * stride, Vec::new());
        for (slice, cell, root) in cells {
            credit += root;
            while let Some(node) = slice.node.as_ref().filter(|_| credit > stride) {
                credit -= stride;
                let tabulated = self.likelihood(node.cost_at(slice.rates[cell]));
                let rate = slice.rates[cell] + slice.width * (self.random.uniform() - 0.5);
                if let Some((sample, chi2)) = self.at(node, rate) {
                    let share = (self.likelihood(chi2) / tabulated).min(4.0);
                    let weight = root * share * f64::from(sample.weight > 0.0);
                    samples.push(Sample { weight, ..sample });
                }
            }
        }
        samples.retain(|sample| sample.weight > 0.0 && sample.state.is_finite());
        samples
    }

    /// An orbit at this radial rate, and the true least χ² there rather than the linearised one.
    fn at(&mut self, node: &Node, rate: f64) -> Option<(Sample, f64)> {
        if rate.abs() < self.linear_rate || self.problem.exhausted() {
            return Some((self.scattered(node, rate), node.cost_at(rate)));
        }
        let mut orbit = node.chart.orbit_at(&node.step(rate, [0.0; 4]));
        for _ in 0..4 {
            let here = Node::at(
                &self.problem.evaluate(&orbit, self.span.clone()),
                Some(self.used),
            );
            let best = here.step(0.0, [0.0; 4]);
            if here.triangle.gain_of(&best) < NEARLY_BEST {
                return Some((self.scattered(&here, 0.0), here.cost_at(0.0)));
            }
            orbit = here.chart.orbit_at(&best);
        }
        None
    }

    /// An orbit at this radial rate with random errors in its angles, chosen by the prior among a
    /// few. Its weight is their mean prior.
    fn scattered(&mut self, node: &Node, rate: f64) -> Sample {
        let (widening, distance) = (self.widening(node.cost_at(rate)), node.chart.distance);
        let (tries, mut total, mut state) = (tries(node), 0.0, node.chart.orbit.state);
        for _ in 0..tries {
            let ([a, b], [c, d]) = (self.random.normal_pair(), self.random.normal_pair());
            let noise = [a, b, c, d].map(|z| widening * z);
            let Some(tried) = meeting(node, self.condition, rate, noise) else {
                continue;
            };
            let density = prior::density(&tried, distance, self.problem.comet);
            total += density;
            if density >= total * self.random.uniform() {
                state = tried;
            }
        }
        Sample {
            state,
            distance,
            weight: total / tries as f64,
        }
    }
}

fn tries(node: &Node) -> usize {
    let blur = node.chart.rate_scale() / node.triangle.pivot(2).0;
    if blur > BLURRED { TRIES } else { 1 }
}
