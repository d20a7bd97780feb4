//! Orbital elements, built on the perihelion so that e = 1 is ordinary.

use std::f64::consts::TAU;

use super::step::carried;
use crate::kepler::Conic;
use crate::{State, Vec3};

/// Osculating elements, in the frame of the state they came from. Angles are in radians.
///
/// An orbit in the reference plane has its node at 0. On a circle, where the perihelion is
/// arbitrary, `peri` and `time_from_perihelion` together still place the body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elements {
    /// The perihelion distance, au.
    pub q: f64,
    /// The eccentricity.
    pub e: f64,
    /// The inclination, 0 to π.
    pub i: f64,
    /// The longitude of the ascending node, 0 to 2π.
    pub node: f64,
    /// The argument of perihelion, 0 to 2π.
    pub peri: f64,
    /// Days since the nearest perihelion; negative before it.
    pub time_from_perihelion: f64,
}

/// The angle in [0, 2π).
pub(super) fn within_turn(angle: f64) -> f64 {
    let angle = angle.rem_euclid(TAU) + 0.0;
    if angle == TAU { 0.0 } else { angle }
}

/// Unit vectors in the orbit's plane: towards the ascending node, and a quarter turn further on.
fn plane(i: f64, node: f64) -> (Vec3, Vec3) {
    let ((sin_i, cos_i), (sin, cos)) = (i.sin_cos(), node.sin_cos());
    (
        Vec3::new(cos, sin, 0.0),
        Vec3::new(-sin * cos_i, cos * cos_i, sin_i),
    )
}

impl Elements {
    /// The elements of `state`. Motion straight to or from the centre has q = 0 and no plane:
    /// its `i` and `peri` are NaN.
    pub fn from_state(state: &State, gm: f64) -> Self {
        let (perihelion, arc) = Conic::through(state, gm).since_perihelion();
        let (q, r) = (perihelion.r0, state.position);
        // Away from circles, e comes from the energy, so that the two agree on the kind of conic.
        let round = perihelion.zeta < 0.5 * gm;
        let e = if round {
            perihelion.zeta / gm
        } else {
            1.0 - perihelion.beta * q / gm
        };
        let pole = r.cross(&state.velocity);
        let tilt = pole.x.hypot(pole.y);
        let i = if q > 0.0 {
            tilt.atan2(pole.z)
        } else {
            f64::NAN
        };
        // A tilt no larger than the rounding of a change of frame defines no node.
        let flat = tilt < 4.0 * f64::EPSILON * pole.z.abs();
        let node = if flat {
            0.0
        } else {
            within_turn(pole.x.atan2(-pole.y))
        };
        let (to_node, ahead) = plane(i, node);
        let true_anomaly = (perihelion.h2.sqrt() * arc.g1).atan2(q - gm * arc.g2);
        Self {
            q,
            e,
            i,
            node,
            peri: within_turn(r.dot(&ahead).atan2(r.dot(&to_node)) - true_anomaly),
            time_from_perihelion: arc.time,
        }
    }

    /// The state that these elements describe.
    pub fn to_state(&self, gm: f64) -> State {
        let (perihelion, conic) = self.perihelion(gm);
        carried(&perihelion, &conic, &conic.arc(self.time_from_perihelion))
    }

    #[inline]
    pub(super) fn perihelion(&self, gm: f64) -> (State, Conic) {
        let conic = Conic::at_perihelion(self.q, self.e, gm * (1.0 - self.e) / self.q, gm);
        let (to_node, ahead) = plane(self.i, self.node);
        let (sin, cos) = self.peri.sin_cos();
        let perihelion = State::new(
            (to_node * cos + ahead * sin) * self.q,
            (ahead * cos - to_node * sin) * (conic.h2.sqrt() / self.q),
        );
        (perihelion, conic)
    }
}

/// 1/a, which passes smoothly through a parabola.
pub fn inverse_axis(state: &State, gm: f64) -> f64 {
    2.0 / state.position.norm() - state.velocity.norm_squared() / gm
}
