//! Where a fit starts: well-observed windows, and the orbits through three of their positions.

use super::problem::Problem;
use super::solution::Span;
use crate::constants::{GM_SUN, LIGHT_SPEED};
use crate::least_squares::{Loss, Rows};
use crate::motion::Orbit;
use crate::triplet::{self, Solution, Triplet};
use crate::twobody;

/// The windows' lengths in days, in the order tried: a main-belt object's, a near-Earth one's, a
/// distant one's, and then the rarer cases.
const LENGTHS: [f64; 7] = [40.0, 10.0, 150.0, 2.5, 600.0, 0.5, 0.1];
/// Nights beyond this many make a window no better.
const ENOUGH_NIGHTS: usize = 8;
/// The lines against which an orbit is ranked.
const RANKING_LINES: usize = 16;
/// In a window of enough nights, an orbit is dropped if it costs this much more a line than the best.
const HOPELESS: f64 = 40.0;

/// The best window of each length, and a second apart from the first. Three nights come before fewer.
pub fn windows(problem: &Problem) -> Vec<Span> {
    let whole = problem.whole();
    let best = LENGTHS.map(|length| best_window(problem, &whole, length));
    let mut all: Vec<_> = best.into_iter().flatten().collect();
    if let Some(first) = all.first() {
        let sides = [0..first.start, first.end..whole.end];
        let others = sides.map(|side| best_window(problem, &side, LENGTHS[0]));
        all.extend(others.into_iter().flatten());
    }
    all.push(whole);
    let mut windows = Vec::new();
    for window in all {
        if !windows.contains(&window) {
            windows.push(window);
        }
    }
    windows.sort_by_key(|window| 3 - problem.night_count(window).min(3));
    windows
}

/// The window inside `within` with the most nights, then the longest and most precise.
fn best_window(problem: &Problem, within: &Span, length: f64) -> Option<Span> {
    let weight = |i: usize| problem.lines[i].weight / problem.lines[i].sigma().powi(2);
    let (mut end, mut total, mut best) = (within.start, 0.0, None);
    for start in within.clone() {
        while end < within.end && problem.lines[end].time - problem.lines[start].time <= length {
            (end, total) = (end + 1, total + weight(end));
        }
        let (window, days) = (start..end, problem.days(&(start..end)));
        let nights = problem.night_count(&window).min(ENOUGH_NIGHTS) as f64;
        let score = nights.powi(8) * days * days * total;
        if score > best.as_ref().map_or(0.0, |(score, _)| *score) {
            best = Some((score, window));
        }
        total -= weight(start);
    }
    best.map(|(_, window)| window)
}

/// The orbits through the triplet of `window` that serves its other positions best, best first.
pub fn through_triplets(problem: &Problem, window: &Span) -> Vec<Orbit> {
    let mut best: Vec<(f64, Orbit)> = Vec::new();
    for picks in triplets(problem, window) {
        let costed = |orbit: Orbit| (two_body_cost(problem, &orbit, window), orbit);
        let mut found: Vec<_> = through(problem, picks).into_iter().map(costed).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = |orbits: &[(f64, Orbit)]| orbits.first().map_or(f64::INFINITY, |first| first.0);
        if least(&found) < least(&best) {
            best = found;
        }
    }
    let crowded = problem.night_count(window) >= 5;
    let limit = best
        .first()
        .filter(|_| crowded)
        .map(|first| first.0 + HOPELESS);
    best.retain(|(cost, _)| limit.is_none_or(|limit| *cost < limit));
    best.into_iter().map(|(_, orbit)| orbit).collect()
}

/// The mean robust cost of a sample of `span`'s lines, under the Sun alone.
pub fn two_body_cost(problem: &Problem, orbit: &Orbit, span: &Span) -> f64 {
    let count = span.len().min(RANKING_LINES);
    let mut rows = Rows::new(0, count);
    for k in 0..count {
        let line = &problem.lines[span.start + k * (span.len() - 1) / (count - 1).max(1)];
        let state = twobody::propagate(&orbit.state, line.time - orbit.epoch, GM_SUN);
        let offset = state.position - line.origin().position;
        let offset = offset - state.velocity * (offset.norm() / LIGHT_SPEED);
        rows.push(
            line.miss(&offset, &state.velocity),
            std::iter::empty(),
            line.weight,
        );
    }
    Loss::Robust(1.0).cost(&rows.records) / count as f64
}

/// Evenly spaced triplets that share no end, so that one blunder or bad night spoils only some.
fn triplets(problem: &Problem, window: &Span) -> Vec<[usize; 3]> {
    let (first, last) = (window.start, window.end - 1);
    let mut ends = vec![(first, last), (first + 1, last - 1)];
    if problem.night_count(window) >= 5 {
        ends.push((
            problem.night_of(first).end,
            problem.night_of(last).start - 1,
        ));
    }
    let mut triplets: Vec<[usize; 3]> = Vec::new();
    for (first, last) in ends {
        let centre = problem.lines[first].time
            + 0.5 * (problem.lines[last].time - problem.lines[first].time);
        let off_centre = |&i: &usize| {
            let reused = triplets.iter().any(|picks| picks[1] == i);
            (problem.lines[i].time - centre).abs() * if reused { 1.5 } else { 1.0 }
        };
        let middle = (first + 1..last).min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)));
        triplets.extend(middle.map(|middle| [first, middle, last]));
    }
    triplets
}

fn through(problem: &Problem, picks: [usize; 3]) -> Vec<Orbit> {
    let lines = picks.map(|i| &problem.lines[i]);
    let triplet = Triplet {
        times: lines.map(|line| line.time.days()),
        directions: lines.map(|line| line.direction),
        observers: lines.map(|line| line.origin().position),
    };
    let epoch = lines[1].time;
    let orbit = |found: Solution| {
        Orbit::new(
            epoch,
            twobody::propagate(&found.state, epoch.days() - found.epoch, GM_SUN),
        )
    };
    let found = triplet::exact(&triplet, GM_SUN).unwrap_or_default();
    let possible = |orbit: &Orbit| problem.chart(orbit).is_possible();
    found.into_iter().map(orbit).filter(possible).collect()
}
