//! A glance along a path near the Earth, for a small part of the cost of following it.
//!
//! It leaps along under the Earth, the Moon and the Sun alone, and doubts a share of all their pull.

use crate::bodies::{Body, SolarSystem};
use crate::time::Tdb;
use crate::{State, Vec3};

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

    /// Whether a geocentric state at the first date may hit the Earth or the Moon. `false` is sure.
    pub fn may_hit(&self, state: State) -> bool {
        self.leap(state, AWAY[0]).is_none()
    }

    /// That state at the last date, unless it may hit. Neighbours err alike, so their differences are
    /// good to a hundredth or so.
    #[cfg(feature = "python")]
    pub fn carried(&self, state: State) -> Option<State> {
        self.leap(state, f64::INFINITY)
    }

    /// As far as the last date, or until it recedes beyond `away`.
    fn leap(&self, state: State, away: f64) -> Option<State> {
        self.bodies.first()?;
        let State {
            mut position,
            mut velocity,
        } = turned(state, self.sign);
        let (mut day, mut doubt, mut doubt_speed) = (0.0, 0.0, 0.0);
        for _ in 0..MOST_LEAPS {
            let [moon, _] = self.at(day);
            let (distance, from_moon) = (position.norm(), (position - moon.position).norm());
            let is_away = distance > away + doubt && position.dot(&velocity) > AWAY[1] * distance;
            if distance < 2.0 * Body::EARTH.radius() + doubt
                || from_moon < 3.0 * Body::MOON.radius() + doubt
            {
                return None;
            } else if is_away || day >= self.days {
                return Some(turned(State::new(position, velocity), self.sign));
            }
            // A slow one is as quick as its fall.
            let fall = (Body::EARTH.gm() / distance + Body::MOON.gm() / from_moon).sqrt();
            let speed = velocity.norm() + moon.velocity.norm() + fall;
            let next = self
                .days
                .min(day + LONGEST_LEAP.min(LEAP * distance.min(from_moon) / speed));
            let leap = next - day;
            position += velocity * (0.5 * leap);
            let pull = self.pull(&position, day + 0.5 * leap);
            velocity += pull * leap;
            position += velocity * (0.5 * leap);
            doubt_speed += DOUBTED * pull.norm() * leap;
            (day, doubt) = (next, doubt + doubt_speed * leap);
        }
        None
    }

    fn at(&self, day: f64) -> [State; 2] {
        let node = (day / SPACING + 0.5) as usize;
        let days = day - node as f64 * SPACING;
        self.bodies[node].map(|one| State::new(one.position + one.velocity * days, one.velocity))
    }

    fn pull(&self, position: &Vec3, day: f64) -> Vec3 {
        let towards = |apart: Vec3| apart / apart.norm().powi(3);
        let tide = |body: Body, own: Vec3| (towards(own - position) - towards(own)) * body.gm();
        let [moon, sun] = self.at(day);
        towards(-position) * Body::EARTH.gm()
            + tide(Body::MOON, moon.position)
            + tide(Body::SUN, sun.position)
    }
}

fn turned(state: State, sign: f64) -> State {
    State::new(state.position, state.velocity * sign)
}
