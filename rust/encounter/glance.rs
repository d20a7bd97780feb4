//! A glance along a path near the Earth, for a small part of the cost of following it.
//!
//! It leaps along under the Earth, the Moon and the Sun alone, and doubts a share of all their pull.
//! Each path has a SIMD lane, with leaps of its own.

use fearless_simd::prelude::*;

use crate::State;
use crate::bodies::{Body, SolarSystem};
use crate::forces::point_mass;
use crate::nodes::{Lanes, NODES, Stored, Vectors, at_node, set_node};
use crate::simd::vectorised;
use crate::time::Tdb;

/// The Moon and the Sun are taken along straight lines from places so many days apart.
const SPACING: f64 = 0.25;
/// A leap is this share of the time that it would take to reach a body, and so many days at most.
const LEAP: f64 = 0.2;
const LONGEST_LEAP: f64 = 2.0;
const DOUBTED: f64 = 0.1;
/// Any path is suspect that takes more leaps or more days than these.
const MOST_LEAPS: usize = 300;
const MOST_DAYS: f64 = 64.0;
/// Nothing comes back in that time from this far, au, if it recedes so fast, au a day.
const AWAY: [f64; 2] = [0.005, 0.002];

pub struct Glance {
    days: f64,
    /// -1 if it looks back. Velocities are then reversed.
    sign: f64,
    /// The Moon's and the Sun's geocentric states. None if the time is too long.
    bodies: Vec<[State; 2]>,
}

impl Glance {
    pub fn new(system: &SolarSystem, from: Tdb, until: Tdb) -> Self {
        let (days, sign) = ((until - from).abs(), (until - from).signum());
        let at = |k: usize| {
            let time = from + sign * SPACING * k as f64;
            let [earth, moon] = system.earth_and_moon(time);
            [moon, system.barycentric(Body::SUN, time)].map(|body| turned(body - earth, sign))
        };
        let is_short = days < MOST_DAYS && system.covers(from) && system.covers(until + sign);
        let count = if is_short {
            (days / SPACING) as usize + 2
        } else {
            0
        };
        Self {
            days,
            sign,
            bodies: Vec::from_iter((0..count).map(at)),
        }
    }

    /// Whether each geocentric state at the first date may hit the Earth or the Moon. `false` is sure.
    pub fn may_hit(&self, states: &[State]) -> Vec<bool> {
        Vec::from_iter(self.ends(states, AWAY[0]).iter().map(Option::is_none))
    }

    /// Each at the last date, unless it may hit. Neighbours err alike, so their differences are good
    /// to a hundredth or so.
    #[cfg(feature = "python")]
    pub fn carried(&self, states: &[State]) -> Vec<Option<State>> {
        self.ends(states, f64::INFINITY)
    }

    /// As far as the last date, or until it recedes beyond `away`.
    fn ends(&self, states: &[State], away: f64) -> Vec<Option<State>> {
        let mut ends = vec![None; states.len()];
        if !self.bodies.is_empty() {
            for (states, ends) in states.chunks(NODES).zip(ends.chunks_mut(NODES)) {
                vectorised!(simd => self.leap(simd, states, away, ends));
            }
        }
        ends
    }

    #[inline(always)]
    fn leap<S: Simd>(&self, simd: S, states: &[State], away: f64, ends: &mut [Option<State>]) {
        let own = |lane: usize| turned(states[lane % states.len()], self.sign);
        let [mut position, mut velocity] = spread(simd, &std::array::from_fn(own));
        let [mut day, mut doubt, mut doubt_speed] = [Lanes::splat(simd, 0.0); 3];
        let mut has_ended = day.simd_lt(day);
        for _ in 0..MOST_LEAPS {
            let [moon, moon_velocity] = self.at(simd, 0, day);
            let (distance, from_moon) = (position.norm(), (position - moon).norm());
            let is_away =
                distance.simd_gt(doubt + away) & position.dot(velocity).simd_gt(distance * AWAY[1]);
            let may_hit = distance.simd_lt(doubt + 2.0 * Body::EARTH.radius())
                | from_moon.simd_lt(doubt + 3.0 * Body::MOON.radius());
            has_ended = (is_away | day.simd_ge(self.days)) & !may_hit;
            let stays = has_ended | may_hit;
            if stays.all_true() {
                break;
            }
            // A slow one is as quick as its fall.
            let fall = (Body::EARTH.gm() / distance + Body::MOON.gm() / from_moon).sqrt();
            let speed = velocity.norm() + moon_velocity.norm() + fall;
            let longest = (distance.min(from_moon) * LEAP / speed).min(LONGEST_LEAP);
            let next = stays.select(day, (day + longest).min(self.days));
            let leap = next - day;
            position = velocity.mul_add(leap * 0.5, position);
            let pull = self.pull(simd, position, day + leap * 0.5);
            velocity = pull.mul_add(leap, velocity);
            position = velocity.mul_add(leap * 0.5, position);
            doubt_speed += pull.norm() * leap * DOUBTED;
            (day, doubt) = (next, doubt + doubt_speed * leap);
        }
        let [position, velocity] = [position.store(), velocity.store()];
        for (lane, end) in ends.iter_mut().enumerate() {
            let state = State::new(at_node(&position, lane), at_node(&velocity, lane));
            *end = (has_ended.test(lane) && state.is_finite()).then(|| turned(state, self.sign));
        }
    }

    /// The positions and velocities of the Moon, 0, or the Sun, 1.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, body: usize, day: Lanes<S>) -> [Vectors<S>; 2] {
        let node = (day / SPACING + 0.5).floor();
        let nearest = std::array::from_fn(|lane| self.bodies[node[lane] as usize][body]);
        let [position, velocity] = spread(simd, &nearest);
        [velocity.mul_add(day - node * SPACING, position), velocity]
    }

    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, position: Vectors<S>, day: Lanes<S>) -> Vectors<S> {
        let ([moon, _], [sun, _]) = (self.at(simd, 0, day), self.at(simd, 1, day));
        tide(simd, Body::MOON, moon, position) + tide(simd, Body::SUN, sun, position)
            - towards(simd, Body::EARTH, position)
    }
}

#[inline(always)]
fn spread<S: Simd>(simd: S, states: &[State; NODES]) -> [Vectors<S>; 2] {
    let [mut positions, mut velocities] = [Stored::default(); 2];
    for (lane, state) in states.iter().enumerate() {
        set_node(&mut positions, lane, &state.position);
        set_node(&mut velocities, lane, &state.velocity);
    }
    [
        Vectors::load(simd, &positions),
        Vectors::load(simd, &velocities),
    ]
}

#[inline(always)]
fn towards<S: Simd>(simd: S, body: Body, apart: Vectors<S>) -> Vectors<S> {
    apart * point_mass::pull(simd, body.gm(), apart.dot(apart))
}

/// The pull of a body at its `own` place on a `position`, less that on the Earth.
#[inline(always)]
fn tide<S: Simd>(simd: S, body: Body, own: Vectors<S>, position: Vectors<S>) -> Vectors<S> {
    towards(simd, body, own - position) - towards(simd, body, own)
}

fn turned(state: State, sign: f64) -> State {
    State::new(state.position, state.velocity * sign)
}
