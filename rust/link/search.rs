//! The linkages that begin in one part of the sky.
//!
//! What a seed becomes depends only on the detections within a stage's reach, and on the seeds before
//! it in its own small cell. So any division of the sky along the cells gives the same candidates.

use std::collections::HashSet;
use std::ops::Range;

use super::detections::{Detection, Survey};
use super::grow::grown;
use super::seeds::{Seed, seeds};
use super::track::Track;
use super::tracklets::{Limits, Tracklet, tracklets};
use crate::astrometry::nights;
use crate::constants::GM_SUN;
use crate::threads::{self, Cancel, Threads};
use crate::{Error, Result};

/// Cells are cubes, so many to a radian.
const CELLS: f64 = 16.0;
/// The distances that a fit starts from, au. Each stands for those within this factor of it.
const DISTANCES: [f64; 8] = [2.0, 0.7, 0.25, 0.09, 0.03, 6.0, 18.0, 54.0];
const RUNG: f64 = 1.75;
/// The logarithms of the odds that make a candidate, and that put it beyond doubt.
const LIKELY: f64 = 8.0;
pub const SURE: f64 = 25.0;
/// The two tracklets of a seed are within this chord, 15 degrees.
const LONGEST_SEED: f64 = 0.26;
const TRACKLETS_A_TASK: usize = 1024;

/// Which seeds one round of the search tries.
pub struct Stage {
    /// Of the faster tracklet, radians a day.
    pub rates: Range<f64>,
    /// Between the two nights.
    pub days: Range<f64>,
    /// How far from its first detection it looks, as a chord.
    pub reach: f64,
    pub limits: Limits,
    pub min_nights: usize,
}

/// Detections that one orbit fits.
pub struct Candidate {
    /// Its seed's four, then the others.
    pub rows: Vec<usize>,
    pub nearness: f64,
    pub evidence: f64,
}

/// The candidates whose seeds begin at a detection that is this part's `own`.
pub fn search(
    survey: &Survey,
    own: &[bool],
    stage: &Stage,
    threads: Threads,
    cancel: Cancel,
) -> Result<Vec<Candidate>> {
    let (all, nights, mut found) = (&survey.all, &survey.nights, Vec::new());
    let moving = threads::map(threads, nights.len(), |k| {
        tracklets(survey, &nights[k], &stage.limits, stage.rates.end, cancel)
    });
    let wanted = |a: &Tracklet, b: &Tracklet| {
        a.speed.max(b.speed) > stage.rates.start
            && (a.direction - b.direction).norm() < stage.reach.min(LONGEST_SEED)
    };
    let later = |a: usize| {
        (a + 1..nights.len())
            .take_while(move |&b| nights[b].middle - nights[a].middle < stage.days.end)
            .map(move |b| [a, b])
    };
    let mut pairs = Vec::from_iter((0..nights.len()).flat_map(later));
    pairs.retain(|&[a, b]| {
        nights[b].middle - nights[a].middle >= stage.days.start
            && !moving[a].is_empty()
            && !moving[b].is_empty()
    });
    let between = |k: usize| {
        let (times, mut found) = (pairs[k].map(|k| nights[k].middle), Vec::new());
        if cancel() {
            return found;
        }
        let may_reach = |one: &&Tracklet| one.speed * (times[1] - times[0]) < 1.5 * LONGEST_SEED;
        let [early, late] =
            pairs[k].map(|night| Vec::from_iter(moving[night].iter().filter(may_reach)));
        let join = seeds(survey, &late, times, wanted);
        for part in early.chunks(TRACKLETS_A_TASK).take_while(|_| !cancel()) {
            part.iter()
                .filter(|one| own[one.rows[0]])
                .for_each(|one| join(one, &mut found));
        }
        found
    };
    let mut all_seeds = Vec::from_iter(
        threads::map(threads, pairs.len(), between)
            .into_iter()
            .flatten(),
    );
    if cancel() {
        return Err(Error::cancelled());
    }
    let cell = |seed: &Seed| {
        <[f64; 3]>::from(all[seed.rows[0]].direction).map(|x| (x * CELLS).floor() as i8)
    };
    // Near nights and long tracklets first: they are the likeliest to be right.
    let doubt = |seed: &Seed| {
        let [a, b, c, d] = seed.rows.map(|row| all[row].time);
        ((d - a) * (1.0 / (b - a) + 1.0 / (d - c))).to_bits()
    };
    all_seeds.sort_by_cached_key(|seed| (cell(seed), doubt(seed), seed.rows));
    let cells = Vec::from_iter(all_seeds.chunk_by(|a, b| cell(a) == cell(b)));
    let in_cell = |k: usize| {
        let (mut taken, mut found) = (HashSet::<usize>::new(), Vec::new());
        for seed in cells[k].iter().take_while(|_| !cancel()) {
            let is_free = !seed.rows.iter().any(|row| taken.contains(row));
            if let Some(one) = is_free.then(|| candidate(survey, seed, stage)).flatten() {
                taken.extend(one.rows.iter().filter(|_| one.evidence > SURE));
                found.push(one);
            }
        }
        found
    };
    found.extend(
        threads::map(threads, cells.len(), in_cell)
            .into_iter()
            .flatten(),
    );
    (!cancel()).then_some(found).ok_or_else(Error::cancelled)
}

/// The best that a seed grows into, from any distance.
fn candidate(survey: &Survey, seed: &Seed, stage: &Stage) -> Option<Candidate> {
    let (all, mut tried, mut best) = (&survey.all, Vec::new(), None::<Candidate>);
    let (first, last) = (&all[seed.rows[0]], &all[seed.rows[3]]);
    let within = |row: usize| (all[row].direction - first.direction).norm() < stage.reach;
    for distance in DISTANCES {
        let near = (1.0 / (distance * RUNG)).max(seed.nearness.start)
            ..(RUNG / distance).min(seed.nearness.end);
        if near.is_empty() || !may_be_bound(first, last, &near) {
            continue;
        }
        let Some(track) = Track::new(
            all,
            seed.rows.into(),
            (1.0 / distance).clamp(near.start, near.end),
        ) else {
            continue;
        };
        if tried
            .iter()
            .any(|other: &f64| (other / track.nearness()).ln().abs() < 0.25)
        {
            continue;
        }
        tried.push(track.nearness());
        let track = grown(survey, track, within);
        let (nearness, evidence) = (track.nearness(), track.evidence(all));
        if has_nights(all, &track.rows, stage.min_nights)
            && evidence
                > best
                    .as_ref()
                    .map_or(least(stage.min_nights), |one| one.evidence)
        {
            let others = track
                .rows
                .into_iter()
                .filter(|row| !seed.rows.contains(row));
            best = Some(Candidate {
                rows: seed.rows.into_iter().chain(others).collect(),
                nearness,
                evidence,
            });
            if evidence > SURE {
                break;
            }
        }
    }
    best
}

/// The evidence that a linkage needs. Two nights can give little, and whoever asks for them knows it.
pub fn least(min_nights: usize) -> f64 {
    if min_nights > 2 { LIKELY } else { 0.0 }
}

/// Whether the motion across the line of sight is slow enough at any of those distances.
fn may_be_bound(first: &Detection, last: &Detection, nearness: &Range<f64>) -> bool {
    let days = last.time - first.time;
    let [rate, drift] = [
        last.direction - first.direction,
        last.observer - first.observer,
    ]
    .map(|change| first.axes * change / days);
    let (nearest, farthest) = (1.0 / nearness.end, 1.0 / nearness.start);
    let slowest = (-drift.dot(&rate) / (rate.norm_squared() + 1e-30)).clamp(nearest, farthest);
    let sun_distance = (first.observer + first.direction * nearest).norm();
    (drift + rate * slowest).norm_squared() < 4.0 * GM_SUN / sun_distance
}

/// Whether `rows` are of so many nights. A night with one detection counts as half.
pub fn has_nights(all: &[Detection], rows: &[usize], wanted: usize) -> bool {
    let mut times = Vec::from_iter(rows.iter().map(|&row| all[row].time));
    times.sort_by(f64::total_cmp);
    let numbers = nights(times.into_iter());
    numbers
        .chunk_by(|a, b| a == b)
        .map(|night| night.len().min(2))
        .sum::<usize>()
        >= 2 * wanted
}
