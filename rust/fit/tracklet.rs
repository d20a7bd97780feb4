//! One night's place and motion, against which a rough orbit can be judged cheaply.

use std::iter::successors;

use super::problem::Problem;
use crate::constants::GM_SUN;
use crate::measure::LineOfSight;
use crate::time::Tdb;
use crate::{State, Vec3};

/// The distances that are tried, au.
const NEAREST: f64 = 0.02;
const FARTHEST: f64 = 150.0;
/// None is tried that would take this many times the speed of escape.
const FASTEST: f64 = 2.0;
/// The χ² at which a miss begins to be forgiven.
const FORGIVEN: f64 = 8.0;
/// However rough an orbit is, its place counts as known to this, radians.
const WIDEST: f64 = 0.3;
/// Each pair of a tracklet's lines shows its motion, and one blunder leaves one pair sound.
const PAIRS: [[usize; 2]; 3] = [[0, 1], [1, 2], [0, 2]];

pub struct Tracklet {
    /// The night's first, middle and last.
    lines: [LineOfSight; 3],
}

impl Tracklet {
    /// One for each night, in order.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let tracklet = |night: &[LineOfSight]| Self {
            lines: [0, night.len() / 2, night.len() - 1].map(|i| night[i]),
        };
        problem
            .by_night(&problem.whole(), &problem.lines)
            .map(tracklet)
            .collect()
    }

    pub fn time(&self) -> Tdb {
        self.lines[1].time
    }

    /// Whether it shows any motion.
    pub fn moves(&self) -> bool {
        self.lines[2].time > self.lines[0].time
    }

    /// The reciprocal of the error of its rate.
    pub fn sharpness(&self) -> f64 {
        let [first, _, last] = &self.lines;
        (last.time - first.time + 1e-4) / first.sigma().hypot(last.sigma())
    }

    /// The heliocentric position at `distance` from the observer.
    pub fn position(&self, distance: f64) -> Vec3 {
        self.lines[1].at(distance)
    }

    /// The change of distance that alters the orbit wholly: less near the Sun and near the observer.
    pub fn stride(&self, distance: f64) -> f64 {
        self.position(distance)
            .norm()
            .clamp(0.1, 0.3 + 1.5 * distance.abs())
    }

    /// Distances `spacing` strides apart, at which its motion is not too fast.
    pub fn distances(&self, spacing: f64) -> Vec<f64> {
        let possible = |&distance: &f64| {
            let fastest = FASTEST * (2.0 * GM_SUN / self.position(distance).norm()).sqrt();
            let slow = |[early, late]: [&LineOfSight; 2]| {
                let across = (late.at(distance) - early.at(distance)).cross(&late.direction);
                let slack = 5.0 * distance * early.sigma().hypot(late.sigma());
                across.norm() <= fastest * (late.time - early.time) + slack
            };
            !self.moves() || self.pairs().any(slow)
        };
        let grid = successors(Some(NEAREST), |&last| {
            Some(last + spacing * self.stride(last))
        });
        grid.take_while(|&distance| distance < FARTHEST)
            .filter(possible)
            .collect()
    }

    /// How badly `state` meets the night, if its position and its velocity may be wrong by the
    /// shares `blur` of their sizes.
    pub fn cost(&self, state: &State, blur: [f64; 2]) -> f64 {
        let offset = |line: &LineOfSight| {
            state.position + state.velocity * (line.time - self.time()) - line.origin().position
        };
        let miss = |line: &LineOfSight| offset(line).normalize() - line.direction;
        // A loose prediction is met easily, as beside the observer, and so earns less.
        let cost = |miss: Vec3, variance: f64| {
            FORGIVEN * (miss.norm_squared() / (FORGIVEN * variance)).ln_1p() + 2.0 * variance.ln()
        };
        let distance = offset(&self.lines[1]).norm();
        let motion = |[early, late]: [&LineOfSight; 2]| {
            let smear = blur[1] * state.velocity.norm() * (late.time - early.time) / distance;
            let variance = early.sigma().powi(2) + late.sigma().powi(2) + smear * smear;
            cost(miss(late) - miss(early), variance)
        };
        let reach = (blur[0] * state.position.norm() / distance).min(WIDEST);
        let place = cost(miss(&self.lines[1]), reach * reach);
        // Three differences hold the information of two.
        place + self.pairs().map(motion).sum::<f64>() * (2.0 / 3.0)
    }

    fn pairs(&self) -> impl Iterator<Item = [&LineOfSight; 2]> {
        let pairs = PAIRS.into_iter().map(|pair| pair.map(|i| &self.lines[i]));
        pairs.filter(|[early, late]| late.time > early.time)
    }
}
