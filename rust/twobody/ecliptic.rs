//! Elements as astronomers quote them: on the ecliptic of J2000, in degrees.

use nalgebra::Rotation3;

use super::Elements;
use super::elements::within_turn;
use crate::constants::OBLIQUITY;
use crate::kepler::Conic;
use crate::{State, Vec3};

#[inline]
fn tilted(state: &State, angle: f64) -> State {
    let rotation = Rotation3::from_axis_angle(&Vec3::x_axis(), angle);
    State::new(rotation * state.position, rotation * state.velocity)
}

/// `[a, q, e, i, node, peri, mean anomaly, days since perihelion]` of an equatorial state.
///
/// On an ellipse the mean anomaly lies in [0°, 360°). On a hyperbola it is signed and a is negative.
pub fn ecliptic_elements(state: &State, gm: f64) -> [f64; 8] {
    let state = tilted(state, -OBLIQUITY);
    let Elements {
        q,
        e,
        i,
        node,
        peri,
        time_from_perihelion,
    } = Elements::from_state(&state, gm);
    // An energy too small to move e from 1 is rounding, unless the orbit is a straight line.
    let beta = Conic::through(&state, gm).beta;
    let parabola = e == 1.0 && beta.abs() <= 4.0 * f64::EPSILON * state.velocity.norm_squared();
    let beta = if parabola { 0.0 } else { beta };
    let mean = time_from_perihelion * beta.abs().powf(1.5) / gm;
    let mean = if beta > 0.0 { within_turn(mean) } else { mean };
    let [i, node, peri, mean] = [i, node, peri, mean].map(f64::to_degrees);
    [gm / beta, q, e, i, node, peri, mean, time_from_perihelion]
}

/// The equatorial state of the ecliptic `[q, e, i, node, peri, days since perihelion]`.
pub fn equatorial_state(elements: [f64; 6], gm: f64) -> State {
    tilted(&in_radians(elements).to_state(gm), OBLIQUITY)
}

/// Likewise at perihelion, from where the vector kernel can carry many at once.
#[cfg(feature = "python")]
pub(crate) fn equatorial_perihelion(elements: [f64; 6], gm: f64) -> State {
    tilted(&in_radians(elements).perihelion(gm).0, OBLIQUITY)
}

fn in_radians([q, e, i, node, peri, time_from_perihelion]: [f64; 6]) -> Elements {
    let [i, node, peri] = [i, node, peri].map(f64::to_radians);
    Elements {
        q,
        e,
        i,
        node,
        peri,
        time_from_perihelion,
    }
}
