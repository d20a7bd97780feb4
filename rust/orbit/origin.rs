//! Where a long-period comet came from and where it is going: its orbit about the whole solar system,
//! before the planets disturb it and afterwards.

use nalgebra::RowDVector;

use super::estimate::Estimate;
use super::traits::LONG_PERIOD_AU;
use crate::State;
use crate::bodies::{Body, SolarSystem};
use crate::constants::GM_SUN;
use crate::forces::Model;
use crate::motion::{Integrator, Variations};

/// It is taken at this distance. A path that turns back sooner, or whose way there is longer than the
/// planets' ephemeris, will do beyond the second: they change it by under 1e-6/au from there on.
const FAR_AU: f64 = 250.0;
const NEAREST_AU: f64 = 60.0;
/// From this distance on they change it by under 1e-7/au, and only another force is worth following.
const QUIET_AU: f64 = 110.0;
/// An orbit that stays nearer is no comet's unless its perihelion is within this distance.
const AMONG_PLANETS_AU: f64 = 15.0;
/// The path is looked at this often.
const LOOK_DAYS: f64 = 256.0;

/// The barycentric 1/a, in 1/au. It is negative if the body is not bound.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InverseAxis {
    pub value: f64,
    /// `None` unless a covariance describes the orbit's errors.
    pub sigma: Option<f64>,
}

impl InverseAxis {
    /// The original value, on the way in, and the future one, on the way out. Each is `None` if the
    /// body never gets far from the planets.
    pub fn original_and_future(system: &SolarSystem, estimate: &Estimate) -> [Option<Self>; 2] {
        // A planet may throw out an orbit that is not yet one of long period.
        if Size::of(&estimate.orbit.state, GM_SUN).aphelion < 0.5 * NEAREST_AU {
            return [None; 2];
        }
        let model = match estimate.model {
            Model::TwoBody => Model::Planets,
            own => own,
        };
        let mut integrator = Integrator::of(system, model).uncached();
        [-1.0, 1.0].map(|sign| Self::far(&mut integrator, estimate, sign))
    }

    fn far(integrator: &mut Integrator, estimate: &Estimate, sign: f64) -> Option<Self> {
        let bodies = (0..integrator.model.bodies()).map(Body);
        let (gm, system): (f64, _) = (bodies.map(Body::gm).sum(), integrator.system);
        let (orbit, covariance) = estimate.linearised().unzip();
        let variations = covariance.as_ref().map(|_| Variations::identity());
        let orbit = orbit.as_ref().unwrap_or(&estimate.orbit);
        let mut path = integrator.varied(orbit, variations.as_ref(), f64::INFINITY);
        let pushed = estimate
            .orbit
            .forces
            .parameters()
            .any(|one| one.value != 0.0);
        let end = if pushed { FAR_AU } else { QUIET_AU };
        let (mut time, mut has_left) = (orbit.epoch, false);
        let state = loop {
            let state = path.point(time).ok()?.state();
            let (r, next) = (state.position.norm(), time + sign * LOOK_DAYS);
            let leaves = sign * state.position.dot(&state.velocity) > 0.0;
            let Size {
                aphelion,
                q,
                inverse_axis,
            } = Size::of(&state, gm);
            let is_comet = q < AMONG_PLANETS_AU && inverse_axis < 1.0 / LONG_PERIOD_AU;
            if r > 0.5 * NEAREST_AU && aphelion < FAR_AU && !is_comet {
                return None;
            } else if leaves && r > end {
                break state;
            } else if has_left && !leaves || !system.covers(next + sign * LOOK_DAYS) {
                break Some(state).filter(|_| r > NEAREST_AU && (has_left || leaves))?;
            }
            (time, has_left) = (next, leaves);
        };
        let State { position, velocity } = state;
        let slope = |change: State| {
            let of_place = position.dot(&change.position) / position.norm().powi(3);
            -2.0 * (of_place + velocity.dot(&change.velocity) / gm)
        };
        let slopes = Vec::from_iter(path.point(time).ok()?.state_partials().map(slope));
        let slopes = RowDVector::from_vec(slopes);
        Some(Self {
            value: Size::of(&state, gm).inverse_axis,
            sigma: covariance.map(|covariance| (&slopes * covariance).dot(&slopes).abs().sqrt()),
        })
    }
}

/// The size of an osculating orbit. The aphelion is infinite if it is unbound.
struct Size {
    inverse_axis: f64,
    q: f64,
    aphelion: f64,
}

impl Size {
    fn of(state: &State, gm: f64) -> Self {
        let inverse_axis = crate::twobody::inverse_axis(state, gm);
        let q = crate::twobody::Elements::from_state(state, gm).q;
        Self {
            inverse_axis,
            q,
            aphelion: 2.0 / inverse_axis.max(0.0) - q,
        }
    }
}
