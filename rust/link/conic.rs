//! An orbit's conic, and a proved bound on how far the planets take it from there.
//!
//! Most asteroids stay in a shell about the Sun that no planet enters, which bounds the planets' pull.
//! Grönwall's inequality then bounds the drift. It spares the integration of all that are far from
//! every target.

use crate::State;
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::forces::Model;
use crate::orbit::Estimate;
use crate::time::Tdb;
use crate::twobody::{inverse_axis, propagate};

/// Mercury to Pluto, with the Moon, stay between these distances from the Sun, au.
const SHELLS: [[f64; 2]; 10] = [
    [0.3, 0.47],
    [0.71, 0.73],
    [0.98, 1.02],
    [0.97, 1.03],
    [1.37, 1.67],
    [4.9, 5.5],
    [8.9, 10.2],
    [18.2, 20.2],
    [29.7, 30.4],
    [29.5, 49.5],
];
/// The bound holds while the drift is under this, au.
const SLACK: f64 = 0.03;
/// More than relativity adds, and the asteroids' pull on the Sun: au a day².
const FAINT: f64 = 1e-9;

pub struct Unperturbed {
    epoch: Tdb,
    state: State,
    /// The most that the planets and the Sun can pull, au a day².
    planets: f64,
    sun: f64,
    /// The rate a day at which the Sun's tide can widen a drift.
    growth: f64,
}

/// A heliocentric state, and how far the true position may be from it; and within half a day of it,
/// the true velocity.
pub struct Rough {
    pub state: State,
    pub drift: f64,
    pub swerve: f64,
}

impl Unperturbed {
    /// `None` for an orbit that may come near a body, or that feels more than the planets.
    pub fn of(estimate: &Estimate) -> Option<Self> {
        let (epoch, state) = (estimate.orbit.epoch, estimate.orbit.state);
        let axis = 1.0 / inverse_axis(&state, GM_SUN);
        let latus = state.position.cross(&state.velocity).norm_squared() / GM_SUN;
        let swing = axis * (1.0 - latus / axis).max(0.0).sqrt() + SLACK;
        let (inner, outer, mut planets) = (axis - swing, axis + swing, FAINT);
        let is_plain = estimate.model != Model::Full && estimate.orbit.forces.is_empty();
        (is_plain && inner > SHELLS[0][1] && axis > 0.0).then_some(())?;
        for (body, [near, far]) in (1..).map(Body).zip(SHELLS) {
            let gap = Some((inner - far).max(near - outer)).filter(|&gap| gap > 0.0)?;
            planets += body.gm() * (gap.powi(-2) + near.powi(-2));
        }
        let sun = GM_SUN / (inner * inner);
        Some(Self {
            epoch,
            state,
            planets,
            sun,
            growth: (2.0 * sun / inner).sqrt(),
        })
    }

    /// `None` if `time` is too far off for the bound.
    pub fn at(&self, time: Tdb) -> Option<Rough> {
        let widened = (self.growth * ((time - self.epoch).abs() + 1.0)).exp();
        let drift = self.planets * (0.5 * (widened + 1.0 / widened) - 1.0) / self.growth.powi(2);
        (drift < SLACK).then(|| Rough {
            state: propagate(&self.state, time - self.epoch, GM_SUN),
            drift,
            swerve: 0.5 * (self.planets * widened / self.growth + self.sun),
        })
    }
}
