//! A measured direction, and how far an orbit misses it.

use nalgebra::{Matrix2, Matrix2x3, Vector2};

use super::deflection;
use super::light_time::{Illumination, Ray};
use super::measurement::Measurement;
use crate::bodies::Body;
use crate::constants::{ARCSEC, DAY_S};
use crate::least_squares::Rows;
use crate::motion::{Integrator, Termination, Trajectory};
use crate::sphere::offset_on_sky;
use crate::sphere::{sky_rows, unit_vector};
use crate::time::Tdb;
use crate::{State, Vec3};

/// The clock error allowed to a position that states neither that nor its errors on the sky.
const UNSTATED_CLOCK_ERROR_S: f64 = 1.0;
/// The Sun's bending of light is allowed for where it may reach this share of a position's sigma.
const BENDING_SHOWS: f64 = 0.05;

/// An astrometric position, corrected and with its errors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Angles {
    /// When the light arrived.
    pub time: Tdb,
    /// ICRF.
    pub ra_rad: f64,
    pub dec_rad: f64,
    /// Geocentric, on ICRF axes.
    pub observer_au: Vec3,
    /// East and north, on the sky.
    pub sigma_arcsec: [f64; 2],
    pub correlation: f64,
    /// `None` if the observer stated no errors at all.
    pub sigma_time_s: Option<f64>,
    /// What the sigmas are multiplied by in a fit, for errors that a night's positions share.
    pub crowding: f64,
    /// Whether to fit it. If not, it still gets a residual.
    pub usable: bool,
    /// A number that the positions of one site share.
    pub(crate) site: usize,
    /// Whether it may not be rejected.
    pub(crate) is_kept: bool,
    /// Its magnitude, turned to V.
    pub(crate) v_mag: Option<f64>,
}

/// A position against an orbit. What the orbit cannot give is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual {
    /// Observed minus computed, along the great circle. East and north are those at the computed
    /// place, as for an ephemeris's ellipse.
    pub offset_arcsec: [f64; 2],
    /// As a fit weighs it: with the clock's error along the track, and times the crowding.
    pub sigma_arcsec: [f64; 2],
    /// The squared offset in units of the position's own errors, without the crowding.
    pub chi2: f64,
    pub used: bool,
    pub illumination: Option<Illumination>,
}

/// A position placed in the frame of integration.
#[derive(Clone, Copy)]
pub struct LineOfSight {
    pub time: Tdb,
    pub direction: Vec3,
    /// East and north.
    pub axes: Matrix2x3<f64>,
    /// The site's position, with the Earth's velocity.
    observer: State,
    sun: State,
    /// Radians squared.
    covariance: Matrix2<f64>,
    sigma_time_days: f64,
    /// The share of its weight that crowding leaves it.
    pub weight: f64,
    pub site: usize,
    pub is_kept: bool,
    pub v_mag: Option<f64>,
    is_bent: bool,
}

impl Residual {
    /// That of `angles`, whose line is placed in the path's frame unless it is `placed` already.
    pub(crate) fn of(angles: &Angles, placed: Option<&LineOfSight>, path: &mut Trajectory) -> Self {
        let line = placed
            .copied()
            .or_else(|| LineOfSight::new(angles, path.integrator()));
        let found = line.and_then(|line| line.residual(path).ok());
        found.unwrap_or_else(|| Self::none(Some(angles)))
    }

    /// That of a position for which there is no orbit.
    pub(crate) fn none(angles: Option<&Angles>) -> Self {
        let sigmas = |angles: &Angles| angles.sigma_arcsec.map(|sigma| sigma * angles.crowding);
        Self {
            offset_arcsec: [f64::NAN; 2],
            sigma_arcsec: angles.map_or([f64::NAN; 2], sigmas),
            chi2: f64::NAN,
            used: false,
            illumination: None,
        }
    }
}

impl LineOfSight {
    /// `None` if the position is incomplete, or the planets' places are not known at its time.
    pub fn new(angles: &Angles, integrator: &Integrator) -> Option<Self> {
        let ([east, north], time) = (angles.sigma_arcsec.map(|sigma| sigma * ARCSEC), angles.time);
        let sum = angles.ra_rad + angles.dec_rad + angles.observer_au.sum() + east + north;
        let direction = unit_vector(angles.ra_rad, angles.dec_rad);
        let shared = angles.correlation * east * north;
        if !sum.is_finite() || !integrator.system.covers(time) {
            return None;
        }
        let site = State::new(angles.observer_au, Vec3::zeros());
        let observer = integrator.body(Body::EARTH, time) + site;
        let sun = integrator.body(Body::SUN, time);
        let bending = deflection::of_a_star(&direction, &(observer - sun).position);
        Some(Self {
            time,
            direction,
            axes: sky_rows(&direction),
            observer,
            sun,
            v_mag: angles.v_mag,
            is_bent: bending > BENDING_SHOWS * east.min(north),
            covariance: Matrix2::new(east * east, shared, shared, north * north),
            sigma_time_days: angles.sigma_time_s.unwrap_or(UNSTATED_CLOCK_ERROR_S) / DAY_S,
            weight: angles.crowding.powi(-2),
            site: angles.site,
            is_kept: angles.is_kept,
        })
    }

    /// The observer's heliocentric state.
    pub fn origin(&self) -> State {
        self.observer - self.sun
    }

    /// The heliocentric position at `distance` along the line.
    pub fn at(&self, distance: f64) -> Vec3 {
        self.origin().position + self.direction * distance
    }

    /// The error on each axis, radians.
    pub fn sigma(&self) -> f64 {
        (0.5 * self.covariance.trace()).sqrt()
    }

    /// What turns an offset east and north into units of the errors, but for the clock's.
    pub fn whitening(&self) -> Matrix2<f64> {
        whitening(&self.covariance)
    }

    /// The residual, in units of the errors, of a body at `offset` with this heliocentric velocity.
    pub fn miss(&self, offset: &Vec3, velocity: &Vec3) -> Vector2<f64> {
        let (place, _, errors) = self.project(offset, &(velocity + self.sun.velocity));
        whitening(&errors) * -place
    }

    /// Where the body of `ray` is seen among the stars.
    #[inline(always)]
    fn seen(&self, ray: &Ray) -> Vec3 {
        match self.is_bent {
            true => deflection::among_stars(&ray.offset, &self.origin().position),
            false => ray.offset,
        }
    }

    pub fn residual(&self, path: &mut Trajectory) -> Result<Residual, Termination> {
        let ray = Ray::arriving(path, self.time, &self.observer.position)?;
        let seen = self.seen(&ray);
        let (place, _, errors) = self.project(&seen, &ray.emitted.velocity);
        Ok(Residual {
            offset_arcsec: (offset_on_sky(&self.direction, &seen.normalize()) / ARCSEC).into(),
            sigma_arcsec: [errors.m11, errors.m22]
                .map(|variance| (variance / self.weight).sqrt() / ARCSEC),
            chi2: (whitening(&errors) * place).norm_squared(),
            used: false,
            illumination: Some(ray.illumination(&self.sun)),
        })
    }

    /// The stereographic place of `offset` about the line, its derivatives, and the covariance of a
    /// position of a body with this velocity. Unlike the gnomonic place, it tells a direction from
    /// its opposite.
    #[inline(always)]
    fn project(
        &self,
        offset: &Vec3,
        velocity: &Vec3,
    ) -> (Vector2<f64>, Matrix2x3<f64>, Matrix2<f64>) {
        let distance = offset.norm();
        let scale = 1.0 / (distance + offset.dot(&self.direction));
        let place = self.axes * offset * (2.0 * scale);
        let slope = (offset / distance + self.direction).transpose();
        let slopes = (self.axes * 2.0 - place * slope) * scale;
        let smear = slopes * (velocity - self.observer.velocity) * self.sigma_time_days;
        (place, slopes, self.covariance + smear * smear.transpose())
    }
}

impl Measurement for LineOfSight {
    fn time(&self) -> Tdb {
        self.time
    }

    fn freedom(&self) -> usize {
        2
    }

    #[inline(always)]
    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let ray = Ray::next(path, self.time, &self.observer.position)?;
        let (place, slopes, errors) = self.project(&self.seen(&ray), &ray.emitted.velocity);
        let whitening = whitening(&errors);
        let partials = ray.partials(whitening * slopes);
        rows.push(whitening * -place, partials, self.weight);
        Ok(())
    }

    fn weight(&self) -> f64 {
        self.weight
    }
}

/// The matrix that turns errors of covariance `c` into independent unit ones.
#[inline]
fn whitening(c: &Matrix2<f64>) -> Matrix2<f64> {
    let (first, slope) = (1.0 / c.m11.sqrt(), c.m12 / c.m11);
    let second = 1.0 / (c.m22 - slope * c.m12).sqrt();
    Matrix2::new(first, 0.0, -slope * second, second)
}
