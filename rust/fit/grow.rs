//! Carrying an orbit outwards from its window, no faster than it can predict.

use std::f64::consts::TAU;

use super::correct::correct_robustly;
use super::problem::Problem;
use super::ranging;
use super::rivals::rank;
use super::seeds::two_body_cost;
use super::solution::{Solution, Span};
use crate::State;
use crate::constants::GM_SUN;
use crate::least_squares::{Loss, Root, variance_factor};
use crate::motion::Orbit;
use crate::orbit::Sample;
use crate::twobody::inverse_axis;

/// A stage reaches this many times the span's length beyond each end.
const REACH: f64 = 4.0;
/// It stops where the prediction is less sure than this, radians, but takes at least one night.
const SURE: f64 = 0.02;
/// Beyond this error of prediction, radians, another count of revolutions may fit as well.
const LOST: f64 = 0.15;
/// New positions are linked if they add less cost than this, and this much more for each.
const LINKED: [f64; 2] = [20.0, 4.0];
/// The rival orbits that are carried on, and how much more than the best they may cost.
const RIVALS: usize = 4;
const RIVAL_MARGIN: f64 = 30.0;
/// The line of variations is searched at this many points on each side, out to this many sigmas.
const SCAN_POINTS: i32 = 150;
const SCAN_SIGMAS: f64 = 5.0;
const RESTARTS: usize = 6;
/// Sample orbits are filled in until neighbours end this many radians apart, with so many at most.
const FINEST_TURN: f64 = 0.01;
const MOST_BETWEEN: usize = 40;

/// The orbits over the whole arc that grow from `rivals`, which share a span; best first.
pub fn grow(problem: &mut Problem, mut rivals: Vec<Solution>) -> Vec<Solution> {
    while let Some(leader) = rivals.first().filter(|first| first.span != problem.whole()) {
        if problem.exhausted() {
            return Vec::new();
        }
        let ahead = look_ahead(problem, leader);
        let span = ahead.span.clone();
        let mut grown = link(problem, leader, ahead);
        for rival in &rivals[1..] {
            let ahead = problem.evaluate(&rival.chart.orbit, span.clone());
            grown.extend(link(problem, rival, ahead));
        }
        rivals = rank(problem, grown, RIVAL_MARGIN, RIVALS);
    }
    rivals
}

/// The orbit of `known`, uncorrected, against the span of the next stage.
fn look_ahead(problem: &mut Problem, known: &Solution) -> Solution {
    let (old, count) = (&known.span, problem.lines.len());
    let (first, last) = (
        problem.lines[old.start].time,
        problem.lines[old.end - 1].time,
    );
    let before = old
        .start
        .checked_sub(1)
        .map(|i| first - problem.lines[i].time);
    let after = (old.end < count).then(|| problem.lines[old.end].time - last);
    let [before, after] = [before, after].map(|gap| gap.unwrap_or(f64::INFINITY));
    let reach = (REACH * (last - first)).max(1.5 * before.min(after));
    let far = problem
        .lines
        .partition_point(|line| line.time < first - reach)
        ..problem
            .lines
            .partition_point(|line| line.time <= last + reach);
    let mut ahead = problem.evaluate(&known.chart.orbit, far.clone());

    let root = known.robust_root();
    let sure = |&i: &usize| error_of(problem, &ahead, &root, i) < SURE;
    let mut start = old.start - (far.start..old.start).rev().take_while(sure).count();
    let mut end = old.end + (old.end..far.end).take_while(sure).count();
    if before <= after {
        start = start.min(problem.night_of(old.start - 1).start.max(far.start));
    } else {
        end = end.max(problem.night_of(old.end).end.min(far.end));
    }
    ahead.rows.keep(start - far.start..end - far.start);
    ahead.span = start..end;
    ahead
}

/// The error of the predicted place at line `index`, radians. Infinite if the orbit has no errors.
fn error_of(problem: &Problem, ahead: &Solution, root: &Root, index: usize) -> f64 {
    let partials = ahead.rows.partials(index - ahead.span.start);
    let error = (partials * root).norm() * problem.lines[index].sigma();
    if error.is_nan() { f64::INFINITY } else { error }
}

/// The orbits that follow from `known` on the span of `ahead`. Sightings that no orbit near it can
/// meet are left far off, where the robust loss ignores them.
fn link(problem: &mut Problem, known: &Solution, ahead: Solution) -> Vec<Solution> {
    let (old, new, variance) = (&known.span, ahead.span.clone(), known.variance_factor());
    let sides = [new.start..old.start, old.end..new.end];
    let root = known.robust_root();
    let ends = [new.start, new.end - 1].map(|i| error_of(problem, &ahead, &root, i));
    let worst = usize::from(sides[0].is_empty() || !sides[1].is_empty() && ends[1] > ends[0]);

    let loss = Loss::Robust(variance);
    let added = (new.len() - old.len()) as f64;
    let allowed = known.cost(loss) + variance * (LINKED[0] + LINKED[1] * added);
    let linked = |found: &[Solution]| found.iter().any(|one| one.cost(loss) < allowed);
    let mut found = vec![correct_robustly(problem, ahead.clone(), variance)];
    if !linked(&found) {
        let rows = |side: &Span| &ahead.records()[side.start - new.start..side.end - new.start];
        let missed = sides.iter().filter(|side| !side.is_empty());
        let wide = missed
            .map(|side| variance_factor(rows(side), 0.5))
            .fold(variance, f64::max);
        found.push(correct_robustly(problem, ahead.clone(), wide));
    }
    if ends[worst] > LOST || ends[worst] > SURE && !linked(&found) {
        for orbit in restarts(problem, known, &ahead, &sides[worst]) {
            let start = problem.evaluate(&orbit, new.clone());
            found.push(correct_robustly(problem, start, variance));
        }
    }
    found
}

/// Orbits that `known` allows and that pass near the positions of `target`.
fn restarts(
    problem: &mut Problem,
    known: &Solution,
    ahead: &Solution,
    target: &Span,
) -> Vec<Orbit> {
    let variance = known.variance_factor();
    let loose = known.looseness(Loss::Robust(variance), variance) > 1.0;
    let days = problem.lines[target.start].time - known.chart.orbit.epoch;
    let orbits = if loose {
        let samples = ranging::sample(problem, std::slice::from_ref(known), &known.near());
        let orbit = |sample: &Sample| {
            known
                .chart
                .orbit
                .with_state(known.chart.orbit.epoch, sample.state)
        };
        filled_in(&Vec::from_iter(samples.iter().map(orbit)), days)
    } else {
        line_of_variations(known, ahead, target.start)
    };
    let costs: Vec<_> = orbits
        .iter()
        .map(|orbit| two_body_cost(problem, orbit, target))
        .collect();
    let dips = |&i: &usize| {
        let near = &costs[i.saturating_sub(1)..costs.len().min(i + 2)];
        near.iter().all(|&cost| costs[i] <= cost) && problem.chart(&orbits[i]).is_possible()
    };
    let mut best: Vec<_> = (0..orbits.len()).filter(dips).collect();
    best.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    // Dips less than a radian apart along the orbit lead to the same one.
    let mut kept: Vec<Orbit> = Vec::new();
    let revolves = orbits
        .iter()
        .any(|one| (turned(one, days) - turned(&orbits[0], days)).abs() > TAU);
    for orbit in best.iter().map(|&i| &orbits[i]) {
        let same =
            |other: &Orbit| revolves && (turned(other, days) - turned(orbit, days)).abs() < 1.0;
        if kept.len() < RESTARTS && !kept.iter().any(same) {
            kept.push(orbit.clone());
        }
    }
    kept
}

/// The mean anomaly that `orbit` runs through in `days`, radians. 0 if it is unbound.
fn turned(orbit: &Orbit, days: f64) -> f64 {
    (GM_SUN * inverse_axis(&orbit.state, GM_SUN).max(0.0).powi(3)).sqrt() * days
}

/// `orbits`, and enough between each two that none of their revolutions in `days` is stepped over.
fn filled_in(orbits: &[Orbit], days: f64) -> Vec<Orbit> {
    let between = |pair: &[Orbit]| {
        let apart = (turned(&pair[1], days) - turned(&pair[0], days)).abs();
        let count = ((apart / FINEST_TURN) as usize).clamp(1, MOST_BETWEEN);
        let (from, change) = (pair[0].clone(), pair[1].state - pair[0].state);
        (0..count).map(move |k| {
            let share = k as f64 / count as f64;
            let shift = State::new(change.position * share, change.velocity * share);
            from.with_state(from.epoch, from.state + shift)
        })
    };
    orbits.windows(2).flat_map(between).collect()
}

/// Orbits along the direction in which the errors of `known` move the place at line `index` most.
fn line_of_variations(known: &Solution, ahead: &Solution, index: usize) -> Vec<Orbit> {
    let root = known.robust_root();
    let moves = ahead.rows.partials(index - ahead.span.start) * &root;
    let longer = usize::from(moves.row(1).norm() > moves.row(0).norm());
    let sigma = root * moves.row(longer).transpose().normalize();
    let at = |k| SCAN_SIGMAS * f64::from(k) / f64::from(SCAN_POINTS);
    let orbit = |k| known.chart.orbit_at((&sigma * at(k)).as_slice());
    (-SCAN_POINTS..=SCAN_POINTS).map(orbit).collect()
}
