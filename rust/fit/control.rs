//! What a fit is given, and the choices that steer it.

use std::sync::Arc;

use super::constraint::Constraint;
use super::held::Held;
use crate::astrometry::{Observation, Radar};
use crate::forces::{Forces, Law, Model};
use crate::measure::Measurement;
use crate::motion::Orbit;
use crate::orbit::Estimate;
use crate::time::Tdb;

/// All that was seen of one object.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Dataset<'a> {
    pub optical: Vec<Observation<'a>>,
    /// Measurements of any other kind. They join once the optical ones have given an orbit.
    pub other: Vec<Arc<dyn Measurement>>,
    /// Whether the object is known to be a comet, whatever its orbit.
    pub comet: bool,
    /// Delays and Doppler shifts. They join as the other measurements do.
    pub radar: Vec<Radar<'a>>,
    /// This object's own orbit to try first, in place of the control's `start` and `known`.
    pub start: Option<Estimate>,
}

/// How to fit.
#[derive(Clone)]
#[non_exhaustive]
pub struct Control {
    pub model: Model,
    /// Whether `Planets` gives way to `Full` where the observations can feel the difference.
    pub asteroids_if_felt: bool,
    /// An orbit to try first.
    pub start: Option<Orbit>,
    /// That of the result. By default it is near the median observation.
    pub epoch: Option<Tdb>,
    pub non_gravity: NonGravityRule,
    /// Forces that act whatever that rule finds. Their parameters are treated as their roles say.
    pub forces: Forces,
    pub constraints: Vec<Arc<dyn Constraint>>,
    /// A pair of angles beyond this χ² is an outlier, and so is any other record that is as rare.
    pub reject_chi2: f64,
    /// Whether to remove the star catalogues' known errors.
    pub debias: bool,
    /// The laws among which a non-gravitational force is chosen.
    pub laws: Vec<Law>,
    /// Which of A1, A2 and A3 it has. By default that depends on the kind of body.
    pub terms: Option<[bool; 3]>,
    pub delay: Delay,
    /// Elements that the orbit must have at its epoch.
    pub held: Vec<Held>,
    /// Whether to fit the radar records. If not, they still get residuals.
    pub radar: bool,
    /// The body's radius, for echoes from its surface. By default it is guessed from H.
    pub radius_km: Option<f64>,
    /// An orbit that radar may correct when there are too few positions to give one. Its errors are
    /// the prior, and its H tells the size. By default it is `start`, with neither.
    pub known: Option<Estimate>,
}

/// The days by which outgassing lags behind the sunlight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Delay {
    /// None, unless the observations demand one.
    #[default]
    Auto,
    Fitted,
    Days(f64),
}

/// When to fit a non-gravitational force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NonGravityRule {
    /// Only when the observations demand one.
    #[default]
    Auto,
    Off,
    On,
}

impl<'a> From<Vec<Observation<'a>>> for Dataset<'a> {
    fn from(optical: Vec<Observation<'a>>) -> Self {
        Self {
            optical,
            ..Self::default()
        }
    }
}

impl Default for Control {
    fn default() -> Self {
        Self {
            model: Model::Planets,
            asteroids_if_felt: false,
            start: None,
            epoch: None,
            non_gravity: NonGravityRule::Auto,
            forces: Forces::default(),
            constraints: Vec::new(),
            reject_chi2: 8.0,
            debias: true,
            laws: Law::ALL.into(),
            terms: None,
            delay: Delay::Auto,
            held: Vec::new(),
            radar: true,
            radius_km: None,
            known: None,
        }
    }
}
