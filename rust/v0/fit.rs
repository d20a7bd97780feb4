//! `fit` as it was released.

use std::sync::atomic::{AtomicBool, Ordering};

use nalgebra::SMatrix;

use super::dynamics::{Model, NINE, Orbit, SolarSystem};
use crate::constants::{ARCSEC, DAY_S};
use crate::fitting::{Control, Delay, Job, NonGravityRule, Status, against, solve};
use crate::forces::Law;
use crate::measure::{self, Angles};
use crate::motion::Integrator;
use crate::time::Tdb;
use crate::{Result, State, Vec3, orbit};

/// An astrometric position and its errors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    /// When the light arrived, in days of TDB from J2000.
    pub time: f64,
    /// Radians, ICRF.
    pub ra: f64,
    pub dec: f64,
    /// The observer's geocentric position, au.
    pub site: Vec3,
    /// East and north, in radians on the sky.
    pub sigma: [f64; 2],
    pub correlation: f64,
    /// Days. `None` if the observer stated no errors at all.
    pub sigma_time: Option<f64>,
    /// What the sigmas are multiplied by in the fit, for errors that a night's sightings share.
    pub crowding: f64,
    /// Whether to fit it. If not, it still gets a residual.
    pub usable: bool,
}

/// A sighting against an orbit. All NaN where the orbit gives no position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residual {
    /// Observed minus computed, east and north, in radians on the sky.
    pub offset: [f64; 2],
    /// The squared offset in units of the sighting's errors.
    pub chi2: f64,
    pub used: bool,
    /// The object's distances from the observer and from the Sun, au.
    pub distance: f64,
    pub sun_distance: f64,
    /// The angle at the object between the Sun and the observer, radians.
    pub phase: f64,
}

/// What is known before the fit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub non_gravity: NonGravityRule,
    /// Whether the object is known to be a comet, whatever its orbit.
    pub comet: bool,
    /// An orbit to try first.
    pub start: Option<Orbit>,
}

/// A possible state, with its share of the probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub state: State,
    /// From the observer, au.
    pub distance: f64,
    pub weight: f64,
}

/// An orbit with the covariance of its state, A1, A2 and A3.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub orbit: Orbit,
    pub covariance: SMatrix<f64, 9, 9>,
    /// Weighted states at the orbit's epoch, if a covariance cannot describe its errors. Then
    /// `covariance` holds their second moments.
    pub samples: Vec<Sample>,
}

/// The outcome for one object.
#[derive(Clone, Debug)]
pub struct Fit {
    pub status: Status,
    pub message: String,
    /// The best orbit, then any that fit about as well. Empty if the fit failed.
    pub orbits: Vec<Estimate>,
    /// One for each sighting, in the order given.
    pub residuals: Vec<Residual>,
}

/// Fits one object. The result does not depend on the order of `sightings`.
///
/// The work is bounded, and ends early with a failed fit if `cancel` is set.
pub fn fit(
    system: &SolarSystem,
    model: Model,
    sightings: &[Sighting],
    options: &Options,
    cancel: &AtomicBool,
) -> Result<Fit> {
    let (non_gravity, start) = (
        options.non_gravity,
        options.start.as_ref().map(Orbit::current),
    );
    let (control, cancelled) = (
        Control {
            model,
            start,
            non_gravity,
            laws: vec![Law::Marsden, Law::InverseSquare],
            delay: Delay::Days(0.0),
            ..Control::default()
        },
        || cancel.load(Ordering::Relaxed),
    );
    let job = Job {
        system,
        cancel: &cancelled,
        other: &[],
        echoes: &[],
        comet: options.comet,
        control: &control,
    };
    let outcome = solve(&job, &angles(sightings))?;
    Ok(Fit {
        status: outcome.status,
        message: outcome.message(),
        orbits: outcome.solutions.iter().map(estimate).collect(),
        residuals: outcome.residuals.iter().map(residual).collect(),
    })
}

/// How far a fixed orbit misses each sighting. `used` marks the usable ones that it reaches.
pub fn residuals(
    system: &SolarSystem,
    model: Model,
    orbit: &Orbit,
    sightings: &[Sighting],
) -> Result<Vec<Residual>> {
    let found = against(
        &mut Integrator::new(system, model)?,
        &orbit.current(),
        &angles(sightings),
    );
    Ok(found.iter().map(residual).collect())
}

fn angles(sightings: &[Sighting]) -> Vec<Angles> {
    let angles = |one: &Sighting| Angles {
        time: Tdb::from_days(one.time),
        ra_rad: one.ra,
        dec_rad: one.dec,
        observer_au: one.site,
        sigma_arcsec: one.sigma.map(|sigma| sigma / ARCSEC),
        correlation: one.correlation,
        sigma_time_s: one.sigma_time.map(|days| days * DAY_S),
        crowding: one.crowding,
        usable: one.usable,
        site: 0,
        is_kept: false,
        v_mag: None,
    };
    sightings.iter().map(angles).collect()
}

fn residual(found: &measure::Residual) -> Residual {
    let parts = found
        .illumination
        .map(|lit| [lit.distance_au, lit.sun_distance_au, lit.phase_rad]);
    let [distance, sun_distance, phase] = parts.unwrap_or([f64::NAN; 3]);
    let offset = found.offset_arcsec.map(|arcsec| arcsec * ARCSEC);
    Residual {
        offset,
        chi2: found.chi2,
        used: found.used,
        distance,
        sun_distance,
        phase,
    }
}

fn estimate(found: &orbit::Estimate) -> Estimate {
    let sample = |&orbit::Sample {
                      state,
                      distance,
                      weight,
                  }| Sample {
        state,
        distance,
        weight,
    };
    // An orbit here has no room for a force that is only considered.
    let orbit = Orbit::of(&found.orbit);
    let known = |name: &'static str| {
        if name.starts_with('A') && orbit.non_gravity.is_none() {
            ""
        } else {
            name
        }
    };
    let covariance = found.covariance.as_ref();
    let covariance =
        covariance.map(|own| SMatrix::from_column_slice(own.of(NINE.map(known)).as_slice()));
    Estimate {
        orbit,
        covariance: covariance.unwrap_or_else(SMatrix::zeros),
        samples: found.samples.iter().map(sample).collect(),
    }
}
