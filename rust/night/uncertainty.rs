//! How far from its predicted place an object may be.

use std::f64::consts::FRAC_PI_2;
use std::iter::once;
use std::slice::{from_mut, from_ref};

use crate::State;
use crate::bodies::Body;
use crate::constants::{ARCSEC, LIGHT_SPEED};
use crate::encounter::Glance;
use crate::forces::Model;
use crate::measure::{EphemerisRow, View, add_scatter};
use crate::motion::Batch;
use crate::orbit::{Estimate, weighted_quantile};
use crate::sphere::angle;

/// The share of the probability that the radius holds.
const HELD: f64 = 0.9;
/// A glance serves for so many days, unless more than this share of the samples may hit.
const GLANCED_DAYS: f64 = 5.0;
const MOST_LOST: f64 = 0.005;

/// The radius about the orbit's own `row` that holds 90% of the probability. NaN without errors.
pub fn uncertainty_arcsec(
    batch: &Batch,
    estimate: &Estimate,
    view: &View,
    mut row: EphemerisRow,
) -> f64 {
    if estimate.samples.is_empty() {
        return circle_holding(row.sigma_arcsec);
    }
    glanced(batch, estimate, view).unwrap_or_else(|| {
        let followed = add_scatter(batch, estimate, from_ref(view), from_mut(&mut row));
        followed.map_or(f64::NAN, |()| row.reach_arcsec[1])
    })
}

/// Following a near object's samples would cost half as much as fitting it.
fn glanced(batch: &Batch, estimate: &Estimate, view: &View) -> Option<f64> {
    let (system, epoch) = (batch.system, estimate.orbit.epoch);
    ((view.time - epoch).abs() < GLANCED_DAYS && estimate.model != Model::TwoBody).then_some(())?;
    let (glance, earth) = (
        Glance::new(system, epoch, view.time),
        system.heliocentric(Body::EARTH, epoch),
    );
    let later = system.barycentric(Body::EARTH, view.time);
    let samples = estimate.samples.iter();
    let states = samples.clone().map(|one| one.state);
    let states = once(estimate.orbit.state).chain(states);
    let ends = glance.carried(&Vec::from_iter(states.map(|state| state - earth)));
    let observer = view.observer(estimate.model);
    let mut seen = ends.into_iter().map(|end| {
        let State { position, velocity } = end? + later;
        let offset = position - observer;
        Some(offset - velocity * (offset.norm() / LIGHT_SPEED))
    });
    let centre = seen.next()??;
    let each = seen.zip(samples);
    let apart =
        Vec::from_iter(each.filter_map(|(own, one)| Some((angle(&own?, &centre), one.weight))));
    let is_whole = apart.iter().map(|one| one.1).sum::<f64>() > 1.0 - MOST_LOST;
    is_whole.then(|| weighted_quantile(apart.into_iter(), HELD) / ARCSEC)
}

/// The radius that holds `HELD` of a Gaussian with these axes.
fn circle_holding([major, minor]: [f64; 2]) -> f64 {
    if major.is_nan() || major == 0.0 {
        return major;
    }
    // In each direction of the standard normal plane, a radius r leaves exp(-r²/2) outside.
    let variances: [f64; 16] = std::array::from_fn(|k| {
        let (sin, cos) = (FRAC_PI_2 * (k as f64 + 0.5) / 16.0).sin_cos();
        cos * cos + (sin * minor / major).powi(2)
    });
    let (mut low, mut high) = (1.0, 3.0);
    while high - low > 1e-4 {
        let radius = 0.5 * (low + high);
        let outside = variances.map(|variance| (-0.5 * radius * radius / variance).exp());
        match outside.iter().sum::<f64>() > 16.0 * (1.0 - HELD) {
            true => low = radius,
            false => high = radius,
        }
    }
    high * major
}
