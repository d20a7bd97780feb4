//! How far from its predicted place an object may be: by its covariance, or else by the MPC's U.

use nalgebra::{DMatrix, Matrix2x3, Vector2};

use crate::State;
use crate::constants::{ARCSEC, GM_SUN, YEAR_DAYS};
use crate::measure::{Ray, on_sky};
use crate::motion::Orbit;
use crate::orbit::{Estimate, runoff_arcsec};
use crate::time::Tdb;
use crate::twobody::inverse_axis;

/// A covariance counts this many times over, for the errors that no fit knows of.
const WIDENED: f64 = 2.0;
/// The U of an asteroid and of a comet whose catalogue states none.
const UNSTATED_U: [f64; 2] = [2.0, 5.0];
/// No orbit without a covariance is surer than this, as seen from the Sun. The error grows by as
/// much in each year from the epoch.
const FLOOR: f64 = 0.1 * ARCSEC;
/// The share of the error along the orbit that is allowed across it.
const ACROSS: f64 = 0.1;
/// Even on the day of its last observation, an orbit has the error of this many days.
const YOUNGEST: f64 = 10.0;

/// What a catalogue says of an orbit that has no covariance. Either may be NaN.
#[derive(Clone, Copy)]
pub struct Quality {
    pub uncertainty_u: f64,
    pub last_seen: Tdb,
}

/// The unknowns that move an object from its predicted place.
pub enum Doubt {
    /// The orbit's own, with their covariance.
    Stated(DMatrix<f64>),
    /// Five of unit variance: a slip along the orbit, an offset on the sky and its drift.
    Guessed {
        /// The error of the mean longitude that each day since `last_seen` adds, radians.
        runoff: f64,
        last_seen: Tdb,
        epoch: Tdb,
        /// The days in which the mean longitude gains a radian.
        pace: f64,
    },
}

impl Doubt {
    /// With the orbit to follow, which needs its partial derivatives if the doubt is stated.
    pub fn of(estimate: &Estimate, quality: Quality) -> (Orbit, Self) {
        if let Some((orbit, covariance)) = estimate.linearised() {
            return (orbit, Self::Stated(covariance * WIDENED));
        }
        let Orbit { epoch, state, .. } = estimate.orbit;
        let unstated = UNSTATED_U[usize::from(estimate.brightness.comet_slope.is_some())];
        let u = Some(quality.uncertainty_u).filter(|u| u.is_finite());
        let last_seen = Some(quality.last_seen).filter(|time| time.days().is_finite());
        // A long period says nothing of the errors near the Sun.
        let axis = 1.0 / inverse_axis(&state, GM_SUN).max(1.0 / state.position.norm().max(4.0));
        let doubt = Self::Guessed {
            runoff: 0.5 * runoff_arcsec(u.unwrap_or(unstated)) * ARCSEC / (10.0 * YEAR_DAYS),
            last_seen: last_seen.unwrap_or(epoch),
            epoch,
            pace: (axis.powi(3) / GM_SUN).sqrt(),
        };
        (estimate.orbit.clone(), doubt)
    }

    /// How each unknown moves the place along `axes`, in radians, at `time`. Drifts count from `start`.
    pub fn partials(
        &self,
        ray: &Ray,
        axes: &Matrix2x3<f64>,
        [start, time]: [Tdb; 2],
        out: &mut Vec<Vector2<f64>>,
    ) {
        let slopes = axes / ray.offset.norm();
        let &Self::Guessed {
            last_seen, pace, ..
        } = self
        else {
            return out.extend(ray.partials(slopes));
        };
        let (slip, across) = self.angles(time, &ray.emitted, ray.offset.norm());
        let drift = across * 3.0 * (time - start) / ((time - last_seen).abs() + YOUNGEST);
        out.push(slopes * ray.emitted.velocity * (slip * pace));
        out.extend(
            [across, drift]
                .into_iter()
                .flat_map(|size| [Vector2::x() * size, Vector2::y() * size]),
        );
    }

    /// A guess's error in mean longitude, and that on the sky in any direction.
    fn angles(&self, time: Tdb, state: &State, distance: f64) -> (f64, f64) {
        let &Self::Guessed {
            runoff,
            last_seen,
            epoch,
            ..
        } = self
        else {
            return (0.0, 0.0);
        };
        let slip = runoff * ((time - last_seen).abs() + YOUNGEST)
            + FLOOR * (time - epoch).abs() / YEAR_DAYS;
        let lever = state.position.norm() / distance;
        (slip, (FLOOR + ACROSS * slip) * lever)
    }

    /// The unknowns' covariance, unless it is the identity.
    pub fn covariance(&self) -> Option<&DMatrix<f64>> {
        match self {
            Self::Stated(covariance) => Some(covariance),
            Self::Guessed { .. } => None,
        }
    }

    /// No less than the error on the sky in any direction, radians.
    pub fn size(&self, ray: &Ray, time: Tdb) -> f64 {
        match self {
            Self::Stated(covariance) => on_sky(ray, covariance, &mut Vec::new()).trace().sqrt(),
            Self::Guessed { .. } => self.rough_size(time, &ray.emitted, ray.offset.norm()),
        }
    }

    /// The same from a state and its distance alone. Infinite for a stated doubt, which needs more.
    pub fn rough_size(&self, time: Tdb, state: &State, distance: f64) -> f64 {
        let Self::Guessed { pace, .. } = self else {
            return f64::INFINITY;
        };
        let (slip, across) = self.angles(time, state, distance);
        across + slip * pace * state.velocity.norm() / distance
    }
}
