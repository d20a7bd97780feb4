//! Finding where a step passes below a body's surface.

use super::integrator::Integrator;
use super::orbit::Termination;
use super::step::Attempt;
use crate::Vec3;
use crate::bodies::Body;
use crate::constants::EARTH_FLATTENING;
use crate::earth::mean_pole;
use crate::time::Tdb;

/// Twice Jupiter's radius, au. Steps near a body are short enough that a node shows it this close.
const WATCH_DISTANCE: f64 = 1e-3;
const SAMPLES: usize = 16;

/// Looks for the first impact during a step, whose positions are given by `position`.
pub fn check_impact(
    integrator: &Integrator,
    itself: Option<Body>,
    attempt: &Attempt,
    [start, end]: [Tdb; 2],
    position: impl Fn(Tdb) -> Vec3,
) -> Result<(), Termination> {
    if attempt.nearest > WATCH_DISTANCE && attempt.sun_distance > 2.0 * Body::SUN.radius() {
        return Ok(());
    }
    let reached = |body: &Body| {
        let distance = match *body {
            Body::SUN => attempt.sun_distance,
            _ => attempt.nearest,
        };
        distance < 2.0 * body.radius() && Some(*body) != itself
    };
    for body in integrator.bodies().filter(reached) {
        let offset = |time| position(time) - integrator.body(body, time).position;
        let height = |time| height(body, time, offset(time));
        if height(start) > 10.0 * body.radius() {
            continue;
        }
        let sample = |k: usize| start + (end - start) * k as f64 / SAMPLES as f64;
        if let Some(k) = (0..=SAMPLES).find(|&k| height(sample(k)) < 0.0) {
            let (mut above, mut below) = (sample(k.saturating_sub(1)), sample(k));
            for _ in 0..30 {
                let middle = above + 0.5 * (below - above);
                match height(middle) < 0.0 {
                    true => below = middle,
                    false => above = middle,
                }
            }
            return Err(Termination::Impact { body, time: above });
        }
    }
    Ok(())
}

/// The height of `offset` from a body's centre: above a sphere or, for the Earth, its ellipsoid.
fn height(body: Body, time: Tdb, offset: Vec3) -> f64 {
    let flattening = EARTH_FLATTENING * f64::from(body == Body::EARTH);
    let sine = mean_pole(time).dot(&offset) / offset.norm().max(f64::MIN_POSITIVE);
    offset.norm() - body.radius() * (1.0 - flattening * sine * sine)
}
