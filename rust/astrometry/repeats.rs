//! Observations that are given twice, perhaps to different precisions.

use super::observation::{Observation, Ruling};
use super::weights::is_stated;
use crate::constants::DAY_S;

/// An observation is compared with this many that follow it.
const NEIGHBOURS: usize = 64;
/// Two writings of one value differ by less than the coarser one's step; two values, by a whole one.
const OF_A_STEP: f64 = 0.99;
const LEAST_TIME_S: f64 = 2e-4;
const LEAST_ANGLE_ARCSEC: f64 = 1e-5;

/// Of the `rows` of one site, which are in order of time, each that repeats another, with the row
/// that is kept in its place.
///
/// The copy that the user keeps is kept, then one with stated errors, then the one written more
/// finely, so that the choice does not hang on the order of the rows; of equal copies, the first.
pub fn repeats(observations: &[Observation], rows: &[usize]) -> Vec<(usize, usize)> {
    let at = |place: usize| &observations[rows[place]];
    let window = |place: usize| (at(place).precision_time_s * OF_A_STEP).max(LEAST_TIME_S);
    let widest = (0..rows.len()).map(window).fold(0.0, f64::max);
    let rank = |place: usize| (demerits(at(place)), rows[place]);
    let mut better: Vec<_> = (0..rows.len()).collect();
    for a in 0..rows.len() {
        let apart = |b: usize| at(b).time.jd() * DAY_S - at(a).time.jd() * DAY_S;
        let following = (a + 1..rows.len()).take(NEIGHBOURS);
        for b in following.take_while(|&b| apart(b) < widest) {
            if apart(b) < window(a).max(window(b)) && is_same_place(at(a), at(b)) {
                let (kept, lost) = if rank(a) < rank(b) { (a, b) } else { (b, a) };
                if rank(kept) < rank(better[lost]) {
                    better[lost] = kept;
                }
            }
        }
    }
    // Each pass halves the chains of copies that lead to a kept one.
    for _ in 0..=rows.len().max(1).ilog2() {
        better = better.iter().map(|&next| better[next]).collect();
    }
    let lost = (0..rows.len()).filter(|&place| better[place] != place);
    Vec::from_iter(lost.map(|place| (rows[place], rows[better[place]])))
}

fn is_same_place(a: &Observation, b: &Observation) -> bool {
    let apart_deg = |a: f64, b: f64| ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs();
    let apart = [(a.ra_deg, b.ra_deg), (a.dec_deg, b.dec_deg)].map(|(a, b)| apart_deg(a, b));
    let step = |axis: usize| a.precision_arcsec[axis].max(b.precision_arcsec[axis]) * OF_A_STEP;
    // Roving observers share a code without sharing a place.
    let roving = a.observer_frame == "WGS84" && b.observer_frame == "WGS84";
    (0..2).all(|axis| {
        apart[axis] * 3600.0 < step(axis).max(LEAST_ANGLE_ARCSEC)
            && (!roving || apart_deg(a.observer_position[axis], b.observer_position[axis]) < 1e-3)
    })
}

/// What to rank copies by, the weightiest first. All after the steps only break ties.
fn demerits(o: &Observation) -> [f64; 14] {
    let [steps, rms] = [o.precision_arcsec, o.rms_arcsec];
    let values = [
        f64::from(o.ruling != Ruling::Kept),
        f64::from(!is_stated(o)),
        o.precision_time_s.max(0.0),
        steps[0].max(0.0),
        steps[1].max(0.0),
        o.time.jd(),
        o.ra_deg,
        o.dec_deg,
        rms[0],
        rms[1],
        o.rms_corr,
        o.rms_time_s,
        f64::from(o.catalog.is_empty()),
        f64::from(o.mode.is_empty()),
    ];
    values.map(|value| value.min(f64::INFINITY))
}
