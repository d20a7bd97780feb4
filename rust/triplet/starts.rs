//! Where the search begins: the rungs of the scan, and a net of starts for strongly curved orbits.

use super::limits::{FARTHEST, FASTEST, NEAREST};
use super::mismatch::{Mismatch, Trial};
use super::sightings::Triplet;
use crate::Vec3;

/// An outer distance is held only if it changes three times as fast as the middle one; squared.
const MIDDLE_PREFERENCE: f64 = 9.0;
/// Neighbouring starts are this fraction of their distance from the Sun apart.
const RUNG_SPACING: f64 = 0.3;
const NET_SPACING: f64 = 0.6;
/// The net is cast if a circular orbit could turn by 130°, and out to where it turns by 30°; in
/// radians, squared.
const FAR_TURN_SQUARED: f64 = 5.0;
const NET_TURN_SQUARED: f64 = 0.3;
/// The series for the ratios of the triangles is not followed beyond this first-order term.
const MOST_GROWTH: f64 = 0.3;
const MOST_RUNGS: usize = 96;
/// Nothing is resolved on a finer scale than the Sun's radius, au.
const SUN_RADIUS: f64 = 0.005;

/// The distance that changes most while the three positions stay in line, as a scan's parameter.
///
/// It is the middle one unless the track loops, or passes so near that it spans half the sky.
pub(super) fn best_held(triplet: &Triplet) -> usize {
    let [l1, l2, l3] = triplet.directions;
    let [t1, t2, t3] = triplet.times;
    let rate = |a: Vec3, b: &Vec3, days: f64| a.cross(b).norm_squared() / (days * days);
    let (first, last) = (rate(l2, &l3, t3 - t2), rate(l1, &l2, t2 - t1));
    match first.max(last) > MIDDLE_PREFERENCE * rate(l1, &l3, t3 - t1) {
        true if first > last => 0,
        true => 2,
        false => 1,
    }
}

/// Values of the held distance, spaced by the scale on which the Sun's pull changes, each with a
/// guess of the other two.
pub(super) fn ladder(mismatch: &Mismatch) -> Vec<Trial> {
    let Mismatch { triplet, held, .. } = *mismatch;
    let (observer, line) = (triplet.observers[held], triplet.directions[held]);
    let guess = Guess::new(mismatch);
    // The observer's own place should be a solution: what it lacks is the series' error there.
    let radius = observer.norm().max(SUN_RADIUS);
    let truncation = guess.at(0.0, 1.0 / radius);
    let top = farthest(triplet, held);
    let mut rungs = Vec::with_capacity(20);
    let mut rho = 0.5 * NEAREST;
    loop {
        let r = (observer + line * rho).norm().max(SUN_RADIUS);
        let inverse = 1.0 / r;
        let fade = (radius * inverse).min(1.0).powi(4);
        rungs.push(Trial::at(
            (guess.at(rho, inverse) - truncation * fade).into(),
        ));
        if rho >= top || rungs.len() == MOST_RUNGS {
            return rungs;
        }
        rho = top.min(rho + r * (RUNG_SPACING + 0.05 * r));
    }
}

/// The relation r₂ = n₁r₁ + n₃r₃, to first order, resolved along the two free sight lines.
struct Guess {
    held: usize,
    /// n₁ and n₃ without the Sun's pull.
    ratios: [f64; 2],
    /// GM τ₁τ₃/6, au³.
    pull: f64,
    /// The observer's three places and the held sight line, resolved. The held component is zero.
    observers: [Vec3; 3],
    line: Vec3,
}

impl Guess {
    fn new(&Mismatch { triplet, gm, held }: &Mismatch) -> Self {
        let (j, k) = ((held + 1) % 3, (held + 2) % 3);
        let lines = &triplet.directions;
        let normal = lines[j].cross(&lines[k]);
        let normal = normal / normal.norm_squared();
        let mut duals = [Vec3::zeros(); 3];
        (duals[j], duals[k]) = (lines[k].cross(&normal), normal.cross(&lines[j]));
        let resolved = |v: Vec3| Vec3::new(duals[0].dot(&v), duals[1].dot(&v), duals[2].dot(&v));
        let [t1, t2, t3] = triplet.times;
        Self {
            held,
            ratios: [(t3 - t2) / (t3 - t1), (t2 - t1) / (t3 - t1)],
            pull: gm * (t3 - t2) * (t2 - t1) * (1.0 / 6.0),
            observers: triplet.observers.map(resolved),
            line: resolved(lines[held]),
        }
    }

    /// The three distances if the held one is `rho` and the Sun is 1/`inverse` away.
    #[inline(always)]
    fn at(&self, rho: f64, inverse: f64) -> Vec3 {
        let growth = (self.pull * inverse.powi(3)).min(MOST_GROWTH);
        let ratio = |n: f64| n + growth * (1.0 + n);
        let weights = Vec3::new(ratio(self.ratios[0]), -1.0, ratio(self.ratios[1]));
        let [first, middle, last] = self.observers;
        let known = first * weights.x + last * weights.z + self.line * (weights[self.held] * rho);
        let mut distances = (middle - known).component_div(&weights);
        distances[self.held] = rho;
        distances
    }
}

/// The distance on sight line `i` beyond which the object would be too far or too fast.
fn farthest(triplet: &Triplet, i: usize) -> f64 {
    let limit = |j: usize| {
        let (a, b) = (triplet.directions[i], triplet.directions[j]);
        let sine = if a.dot(&b) > 0.0 {
            a.cross(&b).norm()
        } else {
            1.0
        };
        let flight = FASTEST * (triplet.times[j] - triplet.times[i]).abs();
        (flight + (triplet.observers[j] - triplet.observers[i]).norm()) / sine
    };
    1.1 * FARTHEST
        .min(limit((i + 1) % 3))
        .min(limit((i + 2) % 3))
        .max(NEAREST)
}

/// Whether an orbit may turn so far that one value of the held distance has several branches. The
/// measure is a circular orbit through the point of the sight lines that is nearest to the Sun.
pub(super) fn may_turn_far(triplet: &Triplet, gm: f64) -> bool {
    let nearest = |i: usize| {
        let (observer, line) = (triplet.observers[i], triplet.directions[i]);
        (observer - line * observer.dot(&line).min(0.0)).norm_squared()
    };
    let square = nearest(0).min(nearest(1)).min(nearest(2));
    gm * (triplet.times[2] - triplet.times[0]).powi(2) > FAR_TURN_SQUARED * square * square.sqrt()
}

/// Pairs of outer distances across the region where an orbit may turn far. The middle distance of
/// each is the nearest to an arc between the two ends.
pub(super) fn net(triplet: &Triplet, gm: f64) -> Vec<Trial> {
    let [t1, t2, t3] = triplet.times;
    let reach = (gm * (t3 - t1).powi(2) / NET_TURN_SQUARED).cbrt();
    let [firsts, lasts] = [0, 2].map(|i| knots(triplet, i, reach));
    let share = (t2 - t1) / (t3 - t1);
    let start = |first: f64, last: f64| {
        let [r1, _, r3] = triplet.positions(&[first, 0.0, last]);
        let radius = r1.norm() * (1.0 - share) + r3.norm() * share;
        let between = r1.lerp(&r3, share).normalize() * radius;
        let middle = (between - triplet.observers[1]).dot(&triplet.directions[1]);
        Trial::at([first, middle.max(0.1 * radius), last])
    };
    let mut starts = Vec::with_capacity(firsts.len() * lasts.len() + 5);
    for &first in &firsts {
        starts.extend(lasts.iter().map(|&last| start(first, last)));
    }
    starts.push(Trial::at([NEAREST; 3]));
    if let Some((first, last)) = half_turn(triplet) {
        starts.push(start(first, last));
        starts.push(Trial::at([first, first + (last - first) * share, last]));
    }
    let flights = [0, 2].into_iter();
    starts.extend(flights.filter_map(|held| flight(&Mismatch { triplet, gm, held })));
    starts
}

/// The straight flight that is near the observer at the held sighting, if it comes from afar. A
/// fast hyperbola that the Sun bends on the way falls between two rungs of the scan.
fn flight(mismatch: &Mismatch) -> Option<Trial> {
    let radius = mismatch.triplet.observers[mismatch.held].norm();
    let distances = Guess::new(mismatch).at(RUNG_SPACING * radius, 0.0);
    (distances.min() > 0.0 && distances.y > radius).then(|| Trial::at(distances.into()))
}

/// The outer distances that put the two ends on opposite sides of the Sun, if there are any. The
/// orbits that turn by nearly 180° crowd there, too closely for the net's mesh.
fn half_turn(triplet: &Triplet) -> Option<(f64, f64)> {
    let (observers, lines) = (&triplet.observers, &triplet.directions);
    let crossing = |i: usize, j: usize| {
        let pole = observers[j].cross(&lines[j]);
        -observers[i].dot(&pole) / lines[i].dot(&pole)
    };
    let (first, last) = (crossing(0, 2), crossing(2, 0));
    let [r1, _, r3] = triplet.positions(&[first, 0.0, last]);
    (first > 0.0 && last > 0.0 && r1.dot(&r3) < 0.0).then_some((first, last))
}

/// Widely spaced distances on sight line `i`, where it is within `reach` of the Sun.
fn knots(triplet: &Triplet, i: usize, reach: f64) -> Vec<f64> {
    let (observer, line) = (triplet.observers[i], triplet.directions[i]);
    let mut knots = Vec::with_capacity(16);
    let mut rho = 0.1 * observer.norm();
    for _ in 0..MOST_RUNGS {
        let position = observer + line * rho;
        let r = position.norm().max(SUN_RADIUS);
        knots.push(rho);
        if r > reach && position.dot(&line) > 0.0 {
            break;
        }
        rho += NET_SPACING * r;
    }
    knots
}
