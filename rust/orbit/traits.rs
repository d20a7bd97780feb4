//! What follows from an orbit's elements: their errors, the MPC's U and the orbit's class.

use std::array::from_fn;
use std::f64::consts::TAU;

use nalgebra::SMatrix;

use super::estimate::{Estimate, weighted_quantile};
use crate::State;
use crate::constants::{ARCSEC, GM_SUN, NEO_PERIHELION_AU};
use crate::motion::STATE_NAMES;
use crate::twobody::ecliptic_elements;

const JUPITER_AXIS_AU: f64 = 5.203;
/// The semi-major axis of a period of 200 years.
pub const LONG_PERIOD_AU: f64 = 34.2;
/// A derivative is found by moving the position or the velocity by this share of its size.
const NUDGE: f64 = 1e-7;

/// U counts the ninths of the way to this, on a logarithmic scale.
const HALF_TURN_ARCSEC: f64 = 648_000.0;

/// In the order of [`ecliptic_elements`].
type Elements = [f64; 8];

/// What an orbit's elements say of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traits {
    /// The errors of [`ecliptic_elements`]. From samples, half the range of the middle 68%.
    pub sigmas: Option<[f64; 8]>,
    /// The MPC's U, 0 (best) to 9. `None` for an unbound orbit or one without errors.
    pub uncertainty_u: Option<u8>,
    /// The usual name for its kind, such as "Apollo" or "Jupiter-family comet".
    pub class: &'static str,
    /// Tisserand's parameter with Jupiter.
    pub tisserand: f64,
}

impl Traits {
    pub fn of(estimate: &Estimate) -> Self {
        let elements = ecliptic_elements(&estimate.orbit.state, GM_SUN);
        let sigmas = match estimate.samples.is_empty() {
            true => linear_sigmas(estimate, &elements),
            false => Some(sample_sigmas(estimate, &elements)),
        };
        Self {
            sigmas,
            uncertainty_u: sigmas.and_then(|sigmas| uncertainty_u(&elements, &sigmas)),
            class: class(&elements, estimate.brightness.comet_slope.is_some()),
            tisserand: tisserand(&elements),
        }
    }
}

/// Tisserand's parameter with Jupiter.
pub fn tisserand(&[a, q, e, i, ..]: &Elements) -> f64 {
    JUPITER_AXIS_AU / a + 2.0 * i.to_radians().cos() * (q * (1.0 + e) / JUPITER_AXIS_AU).sqrt()
}

fn linear_sigmas(estimate: &Estimate, centre: &Elements) -> Option<Elements> {
    let covariance = estimate.covariance.as_ref()?.of(STATE_NAMES);
    let state = estimate.orbit.state;
    let slopes = SMatrix::<f64, 8, 6>::from(state.slopes(NUDGE, |state| changes(&state, centre)));
    let moved = slopes * covariance.fixed_view::<6, 6>(0, 0);
    Some(from_fn(|k| moved.row(k).dot(&slopes.row(k)).abs().sqrt()))
}

fn sample_sigmas(estimate: &Estimate, centre: &Elements) -> Elements {
    let samples = estimate.samples.iter();
    let all = Vec::from_iter(samples.map(|one| (changes(&one.state, centre), one.weight)));
    from_fn(|element| {
        let end = |share| weighted_quantile(all.iter().map(|one| (one.0[element], one.1)), share);
        0.5 * (end(0.8413) - end(0.1587))
    })
}

/// The elements of `state` less `centre`, angles and perihelia the nearest way round.
fn changes(state: &State, centre: &Elements) -> Elements {
    let own = ecliptic_elements(state, GM_SUN);
    let [a, q, e, i, node, peri, mean, since] = from_fn(|k| own[k] - centre[k]);
    let nearest = |change: f64, turn: f64| change - turn * (change / turn).round_ties_even();
    let (mean, since) = match (own[0] > 0.0, centre[0] > 0.0) {
        (true, true) => (nearest(mean, 360.0), nearest(since, period_days(own[0]))),
        (true, false) => (mean, nearest(since, period_days(own[0]))),
        (false, _) => (mean, since),
    };
    let [node, peri] = [node, peri].map(|angle| nearest(angle, 360.0));
    [a, q, e, i, node, peri, mean, -since]
}

pub fn period_days(axis_au: f64) -> f64 {
    TAU * (axis_au.powi(3) / GM_SUN).sqrt()
}

/// From how far the longitude may run off in a decade, as the MPC defines it.
fn uncertainty_u(&[a, _, e, ..]: &Elements, sigmas: &Elements) -> Option<u8> {
    let (period, half_turn) = (period_days(a), HALF_TURN_ARCSEC);
    let sigma_period = 1.5 * sigmas[0] / a * period;
    let days = e * sigmas[7] + 10.0 * sigma_period / a.powf(1.5);
    let runoff_arcsec = 3.0 * days * TAU / period / ARCSEC;
    (e < 1.0).then(|| match runoff_arcsec < half_turn {
        true => (runoff_arcsec.max(0.1).ln() * 9.0 / half_turn.ln() + 1.0) as u8,
        false => 9,
    })
}

/// The most by which the longitude of an orbit with this U runs off in a decade.
#[cfg(feature = "python")]
pub fn runoff_arcsec(uncertainty_u: f64) -> f64 {
    HALF_TURN_ARCSEC.powf(uncertainty_u / 9.0)
}

/// `comet` is whether the object is known to be one.
fn class(elements: &Elements, comet: bool) -> &'static str {
    let ([a, q, e, i, ..], t) = (*elements, tisserand(elements));
    let kinds = [
        ("interstellar", e > 1.05 && -a < 50.0),
        ("long-period comet", e >= 1.0 || comet && a > LONG_PERIOD_AU),
        ("Encke-type comet", comet && t > 3.0 && a < JUPITER_AXIS_AU),
        ("Chiron-type comet", comet && t > 3.0),
        ("Jupiter-family comet", comet && t > 2.0),
        ("Halley-type comet", comet),
        ("Atira", a * (1.0 + e) < 0.983),
        ("Aten", a < 1.0),
        ("Apollo", q < 1.017),
        ("Amor", q < NEO_PERIHELION_AU),
        ("Mars-crosser", q < 1.666 && a < 3.2),
        ("Hungaria", a < 2.0 && e < 0.18 && 16.0 < i && i < 34.0),
        ("Hilda", 3.7 < a && a < 4.2 && e < 0.35),
        ("main belt", a < 4.6),
        ("Jupiter Trojan", a < 5.5 && e < 0.3),
        ("Jupiter-crosser", a < 5.5 || q < JUPITER_AXIS_AU),
        ("Centaur", a < 30.1),
    ];
    let first = kinds.into_iter().find(|kind| kind.1);
    first.map_or("trans-Neptunian", |kind| kind.0)
}
