//! Orbits through nights that lie months or years apart, with any count of revolutions between.
//!
//! A distance on each of two nights and a count of revolutions fix an orbit, by Lambert's problem.
//! The distances are searched on a grid, and each orbit is judged by the motion within the nights,
//! by the places on the other nights, and by the prior.

use super::prior;
use super::problem::Problem;
use super::tracklet::Tracklet;
use crate::State;
use crate::constants::GM_SUN;
use crate::motion::Orbit;
use crate::twobody::{self, Revolutions};

/// The grid's step, in a tracklet's strides.
const SPACING: f64 = 0.06;
/// Two nights nearer than this, in days, are left to the other starts.
const LEAST_GAP: f64 = 30.0;
const MOST_REVOLUTIONS: u32 = 60;
/// The nights that judge an orbit, and the pairs of them that are joined.
const JUDGES: usize = 8;
const MOST_BRIDGES: usize = 5;
/// So many points of the grid are refined, each by this many halvings of its step and moves a halving.
const REFINED: usize = 48;
const HALVINGS: i32 = 3;
const MOVES: usize = 10;
/// The orbits handed on, and how much more than the best they may cost.
const MOST_SEEDS: usize = 10;
const MARGIN: f64 = 20.0;

/// A place's error grows with the angle travelled from the nearer end, from this many radians to one.
const LEAST_TURN: f64 = 0.02;

const CORNERS: [[f64; 2]; 4] = [[1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]];
const SIDES: [[f64; 2]; 4] = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];

/// One way across a bridge.
#[derive(Clone, Copy)]
struct Crossing {
    /// From the observer at each end, au.
    distances: [f64; 2],
    revolutions: Revolutions,
    retrograde: bool,
}

type Costed = (f64, Crossing);

/// Two nights to be joined, the earlier first, and all that judge the result.
pub struct Bridge<'t> {
    ends: [&'t Tracklet; 2],
    judges: &'t [Tracklet],
    comet: bool,
}

/// The nights that show their motion best, best first.
pub fn judges(problem: &Problem) -> Vec<Tracklet> {
    let mut tracklets = Tracklet::all(problem);
    tracklets.sort_by(|a, b| b.sharpness().total_cmp(&a.sharpness()));
    tracklets.truncate(JUDGES);
    tracklets
}

/// The pairs of `judges` that are worth joining: first those that are sharp and near in time.
pub fn bridges(judges: &[Tracklet], comet: bool) -> Vec<Bridge<'_>> {
    let mut bridges = Vec::new();
    for (index, one) in judges.iter().enumerate() {
        for other in &judges[..index] {
            let mut ends = [one, other];
            ends.sort_by(|a, b| a.time().total_cmp(&b.time()));
            bridges.push(Bridge {
                ends,
                judges,
                comet,
            });
        }
    }
    bridges.retain(|bridge| bridge.days() > LEAST_GAP);
    let doubt = |one: &Bridge| one.days() / (one.ends[0].sharpness() * one.ends[1].sharpness());
    bridges.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
    bridges.truncate(MOST_BRIDGES);
    bridges
}

impl Bridge<'_> {
    /// The likeliest orbits across, best first, each at the time of the earlier night.
    pub fn orbits(&self) -> Vec<Orbit> {
        let coarse = self.distinct(self.grid(), 2.5 * SPACING, REFINED);
        let refined = coarse.into_iter().map(|found| self.refine(found.1));
        let best = self.distinct(refined.collect(), SPACING, MOST_SEEDS);
        // Where no night shows any motion, only the prior would be setting orbits aside.
        let unchecked = self.judges.len() <= 3 && !self.judges.iter().any(Tracklet::moves);
        let likely = best
            .iter()
            .filter(|found| unchecked || found.0 < best[0].0 + MARGIN);
        // Three nights often admit a twin of the best orbit, nearer to it than the grid can tell.
        let twinned = best.first().filter(|_| self.judges.len() <= 3);
        let around = twinned.into_iter().flat_map(|(_, crossing)| {
            CORNERS.map(|corner| self.shifted(crossing, corner, SPACING))
        });
        let orbit =
            |crossing: Crossing| Some(Orbit::new(self.ends[0].time(), self.states(&crossing)?[0]));
        let crossings = likely.map(|found| found.1).chain(around);
        crossings.filter_map(orbit).collect()
    }

    /// `crossing` with its distances moved by `step` strides in `direction`.
    fn shifted(&self, crossing: &Crossing, direction: [f64; 2], step: f64) -> Crossing {
        let strides = self.strides(crossing);
        Crossing {
            distances: [0, 1]
                .map(|end| crossing.distances[end] + step * strides[end] * direction[end]),
            ..*crossing
        }
    }

    fn strides(&self, crossing: &Crossing) -> [f64; 2] {
        [0, 1].map(|end| self.ends[end].stride(crossing.distances[end]))
    }

    fn days(&self) -> f64 {
        self.ends[1].time() - self.ends[0].time()
    }

    /// Every crossing on the grid, with its cost.
    fn grid(&self) -> Vec<Costed> {
        let ([firsts, seconds], mut found) =
            (self.ends.map(|end| end.distances(SPACING)), Vec::new());
        let pairs = firsts
            .iter()
            .flat_map(|&a| seconds.iter().map(move |&b| [a, b]));
        for distances in pairs {
            let mut cross = |count, long_period, retrograde| {
                let crossing = Crossing {
                    distances,
                    revolutions: Revolutions { count, long_period },
                    retrograde,
                };
                let cost = self.cost(&crossing, SPACING);
                found.extend(cost.map(|cost| (cost, crossing)));
                cost.is_some()
            };
            cross(0, false, false);
            cross(0, false, true);
            for count in 1..=MOST_REVOLUTIONS {
                if !(cross(count, false, false) && cross(count, true, false)) {
                    break;
                }
            }
        }
        found
    }

    /// Walks downhill in ever shorter steps.
    fn refine(&self, mut crossing: Crossing) -> Costed {
        let mut least = f64::INFINITY;
        for halving in 1..=HALVINGS {
            let step = SPACING * 0.5_f64.powi(halving);
            least = self.cost(&crossing, step).unwrap_or(f64::INFINITY);
            for _ in 0..MOVES {
                let (from, before) = (crossing, least);
                for direction in CORNERS.into_iter().chain(SIDES) {
                    let tried = self.shifted(&from, direction, step);
                    if let Some(cost) = self.cost(&tried, step).filter(|&cost| cost < least) {
                        (least, crossing) = (cost, tried);
                    }
                }
                if least == before {
                    break;
                }
            }
        }
        (least, crossing)
    }

    /// The states at the two ends, if the time allows the crossing.
    fn states(&self, crossing: &Crossing) -> Option<[State; 2]> {
        let [from, to] = [0, 1].map(|end| self.ends[end].position(crossing.distances[end]));
        let long_way = (from.cross(&to).dot(&prior::ecliptic_pole()) < 0.0) != crossing.retrograde;
        let (days, revolutions) = (self.days(), crossing.revolutions);
        let (leaving, arriving) =
            twobody::lambert_revolving(&from, &to, days, GM_SUN, long_way, revolutions)?;
        Some([State::new(from, leaving), State::new(to, arriving)])
    }

    /// Twice the negative logarithm of a crossing's odds, if its distances may be wrong by `step`.
    fn cost(&self, crossing: &Crossing, step: f64) -> Option<f64> {
        let states = self.states(crossing)?;
        let judged = |tracklet: &Tracklet| {
            let elapsed = self.ends.map(|end| tracklet.time() - end.time());
            let near = usize::from(elapsed[1].abs() < elapsed[0].abs());
            let state = match elapsed[near] {
                0.0 => states[near],
                days => twobody::propagate(&states[near], days, GM_SUN),
            };
            let drift = 1.0 + elapsed[near].abs() / self.days();
            let turn = elapsed[near].abs() * state.velocity.norm() / state.position.norm();
            let blur = step * drift;
            tracklet.cost(&state, [blur * turn.clamp(LEAST_TURN, 1.0), 0.5 * blur])
        };
        let odds = prior::density(&states[0], crossing.distances[0], self.comet);
        let cost = self.judges.iter().map(judged).sum::<f64>() - 2.0 * odds.ln();
        Some(if cost.is_nan() { f64::INFINITY } else { cost })
    }

    /// The `most` cheapest crossings, of which no two go the same way within `apart` strides.
    fn distinct(&self, mut found: Vec<Costed>, apart: f64, most: usize) -> Vec<Costed> {
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut kept: Vec<Costed> = Vec::new();
        for (cost, one) in found {
            let strides = self.strides(&one);
            let same = |(_, other): &Costed| {
                let gap = |end: usize| (one.distances[end] - other.distances[end]) / strides[end];
                (one.revolutions, one.retrograde) == (other.revolutions, other.retrograde)
                    && (0..2).all(|end| gap(end).abs() < apart)
            };
            if kept.len() == most {
                break;
            } else if !kept.iter().any(same) {
                kept.push((cost, one));
            }
        }
        kept
    }
}
