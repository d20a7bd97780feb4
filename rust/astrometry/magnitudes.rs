//! The laws of brightness that the reported magnitudes give.

use super::nights::nights;
use super::observation::Observation;
use crate::measure::{Angles, Illumination, Residual};
use crate::orbit::Brightness;

/// V less a band's magnitude, for an asteroid of ordinary colour.
#[rustfmt::skip]
const TO_V: [(u8, f64); 22] = [
    (b'U', -1.3), (b'B', -0.8), (b'V', 0.0), (b'R', 0.4), (b'I', 0.8), (b'J', 1.2), (b'H', 1.4),
    (b'K', 1.7), (b'u', -1.9), (b'g', -0.35), (b'r', 0.14), (b'i', 0.32), (b'z', 0.26), (b'y', 0.32),
    (b'Y', 0.7), (b'w', -0.13), (b'c', -0.05), (b'o', 0.33), (b'G', 0.28), (b'C', 0.4), (b'W', 0.4),
    (b'L', 0.2),
];
const CLIP_MAG: f64 = 1.0;
/// How far a comet's slope is expected to be from the usual one.
const SLOPE_SIGMA: f64 = 2.0;
/// The scatter of a comet's nights is taken to be this until they show their own. They share their
/// errors, so they count as no more than so many.
const SCATTER_MAG: f64 = 0.3;
const MOST_NIGHTS: f64 = 30.0;

/// A magnitude in V, when it was seen and how the body was lit.
type Seen = (f64, f64, Illumination);

/// The magnitude turned to V, if there is one.
pub fn v_mag(observation: &Observation) -> Option<f64> {
    let known = observation.mag.is_normal();
    known.then(|| observation.mag + to_v(observation.band))
}

/// The law that the observations used give. A comet's nuclear magnitudes give a second one.
pub fn brightness(
    observations: &[Observation],
    angles: &[Angles],
    residuals: &[Residual],
    comet: bool,
) -> (Brightness, Option<Brightness>) {
    let seen = |nuclear: bool| {
        let own = |&row: &usize| {
            residuals[row].used && (comet && observations[row].band == "N") == nuclear
        };
        let seen = |row: usize| {
            let (Angles { v_mag, time, .. }, lit) = (angles[row], residuals[row].illumination);
            Some((v_mag?, time.days(), lit?))
        };
        Vec::from_iter((0..angles.len()).filter(own).filter_map(seen))
    };
    match comet {
        true => {
            let nuclear = Some(of_comet(seen(true))).filter(|law| law.h_mag.is_some());
            (of_comet(seen(false)), nuclear)
        }
        false => (with_h(Brightness::usual(false), &seen(false)), None),
    }
}

/// `law` with the mean H of the magnitudes that lie within one of their median.
fn with_h(law: Brightness, seen: &[Seen]) -> Brightness {
    let mut all = absolute(&law, seen);
    let middle = all.get(all.len() / 2).copied();
    all.retain(|h| middle.is_some_and(|middle| (h - middle).abs() <= CLIP_MAG));
    let h_mag = middle.map(|_| all.iter().sum::<f64>() / all.len() as f64);
    Brightness { h_mag, ..law }
}

/// Each magnitude's own H, in order of size.
fn absolute(law: &Brightness, seen: &[Seen]) -> Vec<f64> {
    let own = |(mag, _, lit): &Seen| {
        mag - law.above_absolute(lit.sun_distance_au, lit.distance_au, lit.phase_rad)
    };
    let mut all = Vec::from_iter(seen.iter().map(own).filter(|h| h.is_finite()));
    all.sort_by(f64::total_cmp);
    all
}

/// The slope is that of a line through each night's median, held towards the usual one as far as the
/// distance from the Sun changes too little to show it.
fn of_comet(mut seen: Vec<Seen>) -> Brightness {
    seen.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.total_cmp(&b.0)));
    let (usual, numbers) = (
        Brightness::usual(true),
        nights(seen.iter().map(|one| one.1)),
    );
    let mut rest = &seen[..];
    let point = |night: &[usize]| {
        let own = rest.split_off(..night.len())?;
        let all = absolute(&usual, own);
        Some([
            2.5 * own[0].2.sun_distance_au.log10(),
            *all.get(all.len() / 2)?,
        ])
    };
    let mut points = Vec::from_iter(numbers.chunk_by(|a, b| a == b).filter_map(point));
    let mut change = 0.0;
    // The second line leaves out the nights that are far from the first, as an outburst is.
    for _ in 0..2 {
        if points.len() < 3 {
            break;
        }
        let count = points.len() as f64;
        let [x0, y0] = [0, 1].map(|k| points.iter().map(|one| one[k]).sum::<f64>() / count);
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            points.iter().map(|[x, y]| term(x - x0, y - y0)).sum()
        };
        let (xx, xy, yy) = (sum(&|x, _| x * x), sum(&|x, y| x * y), sum(&|_, y| y * y));
        let left = (yy - xy * xy / xx).max(0.0);
        let variance = (left + SCATTER_MAG.powi(2)) / (count - 1.0);
        change = xy / (xx + variance * (count / MOST_NIGHTS).max(1.0) / SLOPE_SIGMA.powi(2));
        let limit = CLIP_MAG.max(2.0 * variance.sqrt());
        points.retain(|[x, y]| (y - y0 - change * (x - x0)).abs() <= limit);
    }
    let comet_slope = Some(Brightness::USUAL_COMET_SLOPE + change);
    let law = Brightness {
        comet_slope,
        ..usual
    };
    with_h(law, &seen)
}

/// ADES names a survey's band as in Pw or Sg, and Johnson's and Cousins's as in Vj or Rc.
fn to_v(band: &str) -> f64 {
    let ([b'A' | b'P' | b'S' | b'L', letter] | [letter, ..]) = band.as_bytes() else {
        return 0.0;
    };
    let listed = TO_V.iter().find(|known| known.0 == *letter);
    listed.map_or(0.0, |known| known.1)
}
