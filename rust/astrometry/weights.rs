//! An observation's errors: stated ones where they make sense, never below what is believable.

use super::observation::Observation;
use super::veres::{Source, assumed_sigma_arcsec};
use crate::constants::DAY_S;

const FLOOR_ARCSEC: f64 = 0.05;
const OCCULTATION_FLOOR_ARCSEC: f64 = 0.001;
const LARGEST_ARCSEC: f64 = 3600.0;
const COARSE_TIME_S: f64 = 1.0;
/// The standard deviation of a rounding error, in steps: 1/√12.
const ROUNDING: f64 = 0.288_675_134_594_812_9;
/// A site's night weighs as much as this many observations at most.
const UNCROWDED: f64 = 4.0;

/// Whether both sigmas come from the observer.
pub fn is_stated(observation: &Observation) -> bool {
    observation.rms_arcsec.into_iter().all(is_sigma)
}

fn is_sigma(rms_arcsec: f64) -> bool {
    rms_arcsec > 0.0 && rms_arcsec <= LARGEST_ARCSEC
}

/// The sigmas east and north in arcseconds, their correlation, and what decided them.
pub fn ellipse(observation: &Observation, catalogue: &str) -> ([f64; 2], f64, Source) {
    let (assumed, source) = match is_stated(observation) {
        true => (f64::NAN, Source::Stated),
        false => assumed_sigma_arcsec(observation, catalogue),
    };
    let given = observation
        .rms_arcsec
        .map(|rms| if is_sigma(rms) { rms } else { assumed });
    let floor = match observation.is_by("OCC") {
        true => OCCULTATION_FLOOR_ARCSEC,
        false => FLOOR_ARCSEC,
    };
    let (sigmas, correlation) = (given, observation.rms_corr);
    let (sigmas, correlation) =
        match is_stated(observation) && correlation.abs() < 1.0 && correlation != 0.0 {
            true => widened(sigmas, correlation, floor),
            false => (sigmas, 0.0),
        };
    let [along, across] = observation.precision_arcsec;
    let steps = [along * observation.dec_deg.to_radians().cos(), across];
    let floored = sigmas.map(|sigma| sigma.max(floor));
    let raised = [0, 1].map(|axis| floored[axis].max(steps[axis] * ROUNDING));
    let source = match () {
        () if raised != floored => Source::Rounding,
        () if floored != given => Source::Floor,
        () => source,
    };
    (raised, correlation, source)
}

/// A tilted ellipse with its axes raised to the floor, which its two sigmas alone can hide.
fn widened([x, y]: [f64; 2], correlation: f64, floor: f64) -> ([f64; 2], f64) {
    let (xx, yy, xy, least) = (x * x, y * y, correlation * x * y, floor * floor);
    let (mean, half_gap) = (0.5 * (xx + yy), (0.5 * (xx - yy)).hypot(xy));
    if mean - half_gap >= least {
        return ([x, y], correlation);
    }
    let major = (mean + half_gap).max(least);
    let shrink = (major - least) / (2.0 * half_gap).max(1e-300);
    let [x, y] = [1.0, -1.0].map(|sign| (0.5 * (major + least + sign * shrink * (xx - yy))).sqrt());
    ([x, y], shrink * xy / (x * y))
}

/// The stated error, or the rounding of a time coarser than a second if that is larger. `None` if
/// the observer stated no errors at all.
pub fn sigma_time_s(observation: &Observation) -> Option<f64> {
    let (rms, step) = (observation.rms_time_s, observation.precision_time_s);
    let stated = if rms > 0.0 && rms <= DAY_S { rms } else { 0.0 };
    let coarse = if step > COARSE_TIME_S { step } else { 0.0 };
    let sigma = stated.max(coarse * ROUNDING);
    (sigma > 0.0 || is_stated(observation)).then_some(sigma)
}

/// What the sigmas are multiplied by, when one site has `count` observations in a night.
pub fn crowding(count: usize) -> f64 {
    (count as f64 / UNCROWDED).max(1.0).sqrt()
}
