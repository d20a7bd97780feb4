//! Where orbits are seen from a site, and how sure that is.

use nalgebra::{DMatrix, Matrix2, Matrix2x3, Vector2};

use super::bend::{Ellipse, bend, may_bend};
use super::light_time::Ray;
use super::scatter::{covering, reach};
use crate::bodies::Body;
use crate::constants::{ARCSEC, AU_KM, LIGHT_SPEED};
use crate::earth::{Earth, Geodetic, Horizon};
use crate::forces::Model;
use crate::motion::{Batch, Integrator, Table, Variations, read_each};
use crate::orbit::{Brightness, Catalogue, Estimate};
use crate::sphere::{angle, angles_deg, offset_on_sky, sky_axes, unit_vector};
use crate::time::{Tdb, Utc};
use crate::{Error, Result, State, Vec3, threads};

/// Samples are followed for as many dates at once as come to this many places.
const PLACES_AT_ONCE: usize = 500_000;

/// A predicted position. What is not known is NaN: the errors without a covariance, the magnitude
/// without H, and the altitude and azimuth at the geocentre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EphemerisRow {
    /// Astrometric, ICRF: with light time, without aberration.
    pub ra_deg: f64,
    pub dec_deg: f64,
    /// East and north, on the sky.
    pub rate_arcsec_h: [f64; 2],
    /// From the observer and from the Sun, when the light left.
    pub distance_au: f64,
    pub sun_distance_au: f64,
    /// Between aberrated directions, as Horizons has them.
    pub elongation_deg: f64,
    pub phase_deg: f64,
    /// V for an asteroid, the total magnitude for a comet.
    pub mag: f64,
    /// Without refraction. The azimuth runs from north through east.
    pub altitude_deg: f64,
    pub azimuth_deg: f64,
    /// The major and minor axes of the one-sigma ellipse.
    pub sigma_arcsec: [f64; 2],
    /// The major axis's angle from north through east, 0 to 180.
    pub sigma_angle_deg: f64,
    /// Only from samples: how far from this place 50%, 90% and 99% of them reach.
    pub reach_arcsec: [f64; 3],
}

/// A site at one time.
pub struct View {
    pub time: Tdb,
    /// Barycentric.
    observer: State,
    sun: State,
    horizon: Horizon,
}

/// Each orbit of `catalogue` at each time, from a site on the Earth's own axes.
pub fn ephemerides(
    batch: &Batch,
    earth: &Earth,
    catalogue: &Catalogue,
    times: &[Utc],
    site_km: &Vec3,
) -> Result<Table<EphemerisRow>> {
    let views = views(batch, earth, times.iter().copied(), site_km)?;
    let dates = Vec::from_iter(views.iter().map(|view| view.time));
    let fill = |integrator: &mut Integrator, index: usize, rows: &mut [_]| {
        let estimate = catalogue.row(index);
        let (orbit, covariance) = estimate.linearised().unzip();
        let variations = orbit.as_ref().map(|_| Variations::identity());
        let (orbit, mut partials) = (orbit.as_ref().unwrap_or(&estimate.orbit), Vec::new());
        let mut path = integrator.varied(orbit, variations.as_ref(), f64::INFINITY);
        let mut long = Vec::new();
        let end = read_each(&mut path, orbit, &dates, rows, |path, k| {
            let observer = views[k].observer(estimate.model);
            let ray = Ray::arriving(path, dates[k], &observer)?;
            let mut row = views[k].row(&ray, &estimate);
            if let Some(covariance) = &covariance {
                let linear = on_sky(&ray, covariance, &mut partials);
                row.set_ellipse(&linear);
                if may_bend(row.sigma_arcsec) {
                    let (time, centre) = (dates[k], ray.offset.normalize());
                    long.push((
                        k,
                        Ellipse {
                            time,
                            observer,
                            centre,
                            moments: linear,
                        },
                    ));
                }
            }
            Ok(row)
        });
        if let Some(covariance) = covariance.filter(|_| !long.is_empty()) {
            bend(integrator, orbit, &covariance, &mut long);
            long.iter()
                .for_each(|(k, one)| rows[*k].set_ellipse(&one.moments));
        }
        end
    };
    let (shape, model) = ([catalogue.len(), times.len()], |k| catalogue.models[k]);
    let mut table = batch.tabulate(shape, EphemerisRow::UNKNOWN, model, fill)?;

    let sampled = catalogue.sampled();
    let moments = threads::map(batch.threads, sampled.len(), |k| {
        let rows = &table.rows[sampled[k] * times.len()..];
        scatter(batch, &catalogue.row(sampled[k]), (&dates, &views), rows)
    });
    for (index, moments) in sampled.into_iter().zip(moments) {
        for (row, (moments, reach)) in table.rows[index * times.len()..].iter_mut().zip(moments?) {
            row.set_ellipse(&moments);
            row.reach_arcsec = reach.map(|angle| angle / ARCSEC);
        }
    }
    Ok(table)
}

/// A site on the Earth's own axes, at each of `times`.
pub fn views(
    batch: &Batch,
    earth: &Earth,
    times: impl Iterator<Item = Utc>,
    site_km: &Vec3,
) -> Result<Vec<View>> {
    let place = Geodetic::of(site_km);
    let view = |utc: Utc| {
        batch.check()?;
        let (time, attitude) = (earth.leap_seconds.tdb(utc), earth.attitude(utc)?);
        if !batch.system.covers(time) && !time.days().is_nan() {
            let outside = format!("JD {} is outside the planetary ephemeris", utc.jd());
            return Err(Error::Input(outside));
        }
        Ok(View {
            time,
            observer: batch.system.barycentric(Body::EARTH, time)
                + attitude.state(&(site_km / AU_KM)),
            sun: batch.system.barycentric(Body::SUN, time),
            horizon: Horizon::new(&place, &attitude),
        })
    };
    times.map(view).collect()
}

impl View {
    /// In a model's frame of integration.
    pub fn observer(&self, model: Model) -> Vec3 {
        self.in_frame(model).0.position
    }

    /// What is seen of `estimate` along `ray`, without the errors.
    pub fn row(&self, ray: &Ray, estimate: &Estimate) -> EphemerisRow {
        let ends = self.in_frame(estimate.model);
        EphemerisRow::new(ray, ends, &self.horizon, estimate.shining())
    }

    /// The observer and the Sun, in a model's frame of integration.
    fn in_frame(&self, model: Model) -> (State, State) {
        match model {
            Model::TwoBody => (self.observer - self.sun, State::default()),
            _ => (self.observer, self.sun),
        }
    }
}

impl EphemerisRow {
    const UNKNOWN: Self = Self {
        ra_deg: f64::NAN,
        dec_deg: f64::NAN,
        rate_arcsec_h: [f64::NAN; 2],
        distance_au: f64::NAN,
        sun_distance_au: f64::NAN,
        elongation_deg: f64::NAN,
        phase_deg: f64::NAN,
        mag: f64::NAN,
        altitude_deg: f64::NAN,
        azimuth_deg: f64::NAN,
        sigma_arcsec: [f64::NAN; 2],
        sigma_angle_deg: f64::NAN,
        reach_arcsec: [f64::NAN; 3],
    };

    fn new(
        ray: &Ray,
        (observer, sun): (State, State),
        horizon: &Horizon,
        brightness: &Brightness,
    ) -> Self {
        let (lit, rate) = (ray.illumination(&sun), ray.rate(&observer.velocity));
        let home = observer - sun;
        let (toward, drift) = (ray.offset / lit.distance_au, home.velocity / LIGHT_SPEED);
        let sunlight = ray.sunlight(&sun) / lit.sun_distance_au - drift - rate / LIGHT_SPEED;
        let [ra_deg, dec_deg] = angles_deg(&toward);
        let [azimuth_deg, altitude_deg] = horizon.azimuth_altitude_deg(&toward, &home.velocity);
        let mag =
            |h| h + brightness.above_absolute(lit.sun_distance_au, lit.distance_au, lit.phase_rad);
        Self {
            ra_deg,
            dec_deg,
            rate_arcsec_h: sky_axes(&toward)
                .map(|axis| rate.dot(&axis) / (lit.distance_au * 24.0 * ARCSEC)),
            distance_au: lit.distance_au,
            sun_distance_au: lit.sun_distance_au,
            elongation_deg: angle(&(toward + drift), &(drift - home.position.normalize()))
                .to_degrees(),
            phase_deg: angle(&(toward + drift), &sunlight).to_degrees(),
            mag: brightness.h_mag.map_or(f64::NAN, mag),
            altitude_deg,
            azimuth_deg,
            ..Self::UNKNOWN
        }
    }

    /// From the second moments east and north, in radians squared.
    fn set_ellipse(&mut self, c: &Matrix2<f64>) {
        let (mean, half_gap) = (0.5 * c.trace(), (0.5 * (c.m22 - c.m11)).hypot(c.m12));
        let axis = |variance: f64| variance.clamp(0.0, f64::INFINITY).sqrt() / ARCSEC;
        self.sigma_arcsec = [mean + half_gap, mean - half_gap].map(axis);
        let angle = 0.5 * (2.0 * c.m12).atan2(c.m22 - c.m11);
        self.sigma_angle_deg = angle.to_degrees().rem_euclid(180.0);
    }
}

/// The covariance east and north that the unknowns' `covariance` gives. `partials` is room to work in.
pub(crate) fn on_sky(
    ray: &Ray,
    covariance: &DMatrix<f64>,
    partials: &mut Vec<Vector2<f64>>,
) -> Matrix2<f64> {
    let distance = ray.offset.norm();
    let axes = sky_axes(&(ray.offset / distance)).map(|axis| axis.transpose() / distance);
    partials.clear();
    partials.extend(ray.partials(Matrix2x3::from_rows(&axes)));
    let (n, mut sum) = (partials.len(), Matrix2::zeros());
    for (column, own) in covariance.as_slice().chunks_exact(n).zip(&*partials) {
        let moved: Vector2<f64> = partials.iter().zip(column).map(|(p, &c)| p * c).sum();
        sum += moved * own.transpose();
    }
    sum
}

/// For each date, the moments of the ellipse that describes the samples about the orbit's own row,
/// and how far they reach.
fn scatter(
    batch: &Batch,
    estimate: &Estimate,
    (dates, views): (&[Tdb], &[View]),
    rows: &[EphemerisRow],
) -> Result<Vec<(Matrix2<f64>, [f64; 3])>> {
    let mut integrator = batch.integrator(estimate.model);
    let (size, mut moments) = ((PLACES_AT_ONCE / estimate.samples.len()).max(1), Vec::new());
    for first in (0..dates.len()).step_by(size) {
        let part = first..dates.len().min(first + size);
        let centre =
            |row: &EphemerisRow| unit_vector(row.ra_deg.to_radians(), row.dec_deg.to_radians());
        let mut clouds = Vec::from_iter(part.clone().map(|k| (centre(&rows[k]), Vec::new())));
        for (orbit, weight) in estimate.sample_orbits() {
            batch.check()?;
            let mut path = integrator.trajectory(&orbit);
            for (k, (centre, cloud)) in part.clone().zip(&mut clouds) {
                let observer = views[k].observer(estimate.model);
                let ray = Ray::arriving(&mut path, dates[k], &observer).ok();
                cloud.extend(ray.map(|ray| (offset_on_sky(&ray.offset, centre), weight)));
            }
        }
        moments.extend(
            clouds
                .iter()
                .map(|(_, cloud)| (covering(cloud), reach(cloud))),
        );
    }
    Ok(moments)
}
