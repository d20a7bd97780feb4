//! A track takes in the detections that lie where it predicts, night by night outwards.

use nalgebra::{Matrix2, Matrix6, Vector6};

use super::detections::{SiteNight, Survey};
use super::track::{Miss, Passage, Track};
use super::tracklets::SAME_EXPOSURE;
use super::tree::Bounds;
use crate::State;
use crate::constants::GM_SUN;

/// A track crosses a gap of so many days, and reaches so far from where it began.
const LONGEST_GAP: f64 = 35.0;
const LONGEST_REACH: f64 = 90.0;
/// A detection is considered within this χ², and no prediction is used that is less sure than this, radians.
const GATE: f64 = 20.0;
const VAGUEST: f64 = 0.01;
/// The share of a prediction's error that is allowed in any direction, since its ellipse bends.
const BENDS: f64 = 0.02;
/// The logarithms of the odds at which several detections of a night join, and a lone one.
const SEVERAL: f64 = 4.0;
const LONE: f64 = 6.5;
/// And one more in a night that has some, where the likely rival is the same object on another orbit.
const FURTHER: f64 = -4.0;
const MOST_ROUNDS: usize = 3;

/// `track` with all that it can take of the detections that are `free`.
pub fn grown(survey: &Survey, mut track: Track, free: impl Fn(usize) -> bool) -> Track {
    let (all, nights) = (&survey.all, &survey.nights);
    let ends = |track: &Track| [0, track.rows.len() - 1].map(|k| all[track.rows[k]].middle);
    let centre = 0.5 * ends(&track).iter().sum::<f64>();
    let [first, last] = [-1.0, 1.0]
        .map(|side| nights.partition_point(|night| night.middle < centre + side * LONGEST_REACH));
    // Each night comes with the size of the track that last looked there.
    let mut order = Vec::from_iter(nights[first..last].iter().map(|night| (night, 0)));
    order.sort_by(|a, b| {
        (a.0.middle - centre)
            .abs()
            .total_cmp(&(b.0.middle - centre).abs())
    });
    for _ in 0..MOST_ROUNDS {
        for (night, size) in &mut order {
            let [start, end] = ends(&track);
            if *size < track.rows.len()
                && (start - night.middle).max(night.middle - end) < LONGEST_GAP
            {
                let (more, is_final) = newcomers(survey, &track, night, &free);
                if let Some(longer) = (!more.is_empty()).then(|| track.with(all, &more)).flatten() {
                    track = longer;
                }
                *size = if is_final {
                    usize::MAX
                } else {
                    track.rows.len()
                };
            }
        }
    }
    track
}

/// The night's detections that are likeliest to be the track's, if they are likely enough; and whether
/// the prediction was so sure that a better one would find no more.
fn newcomers(
    survey: &Survey,
    track: &Track,
    night: &SiteNight,
    free: impl Fn(usize) -> bool,
) -> (Vec<usize>, bool) {
    let (all, passage) = (&survey.all, track.passage(night.middle));
    let Some((bounds, error)) = window(track, &passage, night, &all[night.rows.start].earth) else {
        return (Vec::new(), false);
    };
    let own = Vec::from_iter(
        track
            .rows
            .iter()
            .filter(|row| night.rows.contains(row))
            .copied(),
    );
    let mut covariance = track.covariance;
    (0..2).for_each(|k| covariance[(k, k)] += (BENDS * error).powi(2));
    let start = Belief {
        shift: Vector6::zeros(),
        covariance,
    };
    let mut near = Vec::new();
    night.index.meeting(&bounds, |row| {
        let (one, offset) = (&all[row], passage.offset(all[row].time, &all[row].observer));
        let reach = GATE.sqrt() * (error + one.sigma + passage.blur);
        if (one.axes * offset).norm_squared() < reach * reach * offset.norm_squared() && free(row) {
            near.extend(
                passage
                    .miss(one)
                    .filter(|miss| start.log_density(miss).is_some())
                    .map(|miss| (row, miss)),
            );
        }
    });
    near.sort_unstable_by_key(|one| one.0);
    let is_final =
        near.iter().all(|one| own.contains(&one.0)) && error < 10.0 * all[track.rows[0]].sigma;
    // The odds on one more detection, beside those `taken` in this night.
    let odds = |belief: &Belief, taken: &[usize], (row, miss): &(usize, Miss)| {
        let gap = |k: &usize| (all[*k].time - all[*row].time).abs();
        let closest = taken.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let is_new = closest.is_none_or(|k| gap(k) > SAME_EXPOSURE);
        Some(
            is_new.then(|| belief.log_density(miss))??
                - track.by_chance(&all[*row], closest.map(|&k| &all[k])).ln(),
        )
    };
    let mut best = (0.0, Vec::new());
    for first in &near {
        let Some(mut total) = odds(&start, &own, first).filter(|_| !best.1.contains(&first.0))
        else {
            continue;
        };
        let (mut belief, mut taken) = (start.given(&first.1), [&own[..], &[first.0]].concat());
        loop {
            let others = near
                .iter()
                .filter_map(|one| Some((odds(&belief, &taken, one)?, one)));
            let Some((more, one)) = others
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|one| one.0 > FURTHER)
            else {
                break;
            };
            (total, belief) = (total + more, belief.given(&one.1));
            taken.push(one.0);
        }
        total -= match taken.len() {
            _ if !own.is_empty() => FURTHER,
            1 => LONE,
            _ => SEVERAL,
        };
        if total > best.0 {
            best = (total, taken.split_off(own.len()));
        }
    }
    (best.1, is_final)
}

/// A box that holds a track's places in a night, and their error in radians, unless that is too large.
fn window(
    track: &Track,
    passage: &Passage,
    night: &SiteNight,
    earth: &State,
) -> Option<(Bounds<3>, f64)> {
    let offset = passage.offset(night.middle, &earth.position);
    let (distance, toward) = (offset.norm(), offset.normalize());
    let slopes = (passage.slopes - toward * (toward.transpose() * passage.slopes)) / distance;
    let error = (slopes * track.covariance).dot(&slopes).sqrt();
    let moved = (passage.state.velocity - earth.velocity) * (night.half / distance);
    let sweep = moved - toward * moved.dot(&toward);
    let aside = (1.5 * night.reach + 3.0 * GM_SUN * night.half.powi(2)) / distance
        + 2.0 * moved.norm_squared();
    let radius = 1.5 * GATE.sqrt() * (error + night.sigma + passage.blur) + aside;
    (error < VAGUEST).then(|| (Bounds::new(|k| (toward[k], sweep[k].abs() + radius)), error))
}

/// What some detections of a night have taught, to first order.
struct Belief {
    shift: Vector6<f64>,
    covariance: Matrix6<f64>,
}

impl Belief {
    fn errors(&self, miss: &Miss) -> Matrix2<f64> {
        miss.slopes * self.covariance * miss.slopes.transpose() + Matrix2::identity()
    }

    /// Of a detection within the gate, against that of a perfect prediction.
    fn log_density(&self, miss: &Miss) -> Option<f64> {
        let (errors, offset) = (self.errors(miss), miss.offset - miss.slopes * self.shift);
        let chi2 = offset.dot(&(errors.try_inverse()? * offset));
        (chi2 <= GATE).then(|| -0.5 * (chi2 + errors.determinant().ln()))
    }

    fn given(&self, miss: &Miss) -> Self {
        let shared = self.covariance * miss.slopes.transpose();
        let gain = shared * self.errors(miss).try_inverse().unwrap_or_default();
        Self {
            shift: self.shift + gain * (miss.offset - miss.slopes * self.shift),
            covariance: self.covariance - gain * shared.transpose(),
        }
    }
}
