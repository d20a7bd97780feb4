//! The Earth's shape, WGS84, and the axis that it is flattened along.

use std::ops::RangeInclusive;

use sofars::coords::{gc2gde, gd2gce};

use crate::Vec3;
use crate::constants::{ARCSEC, EARTH_FLATTENING, EARTH_RADIUS_KM, YEAR_DAYS};
use crate::time::Tdb;

/// From the deepest trench to the edge of space.
const HEIGHTS_M: RangeInclusive<f64> = -12e3..=100e3;

/// A place on the ellipsoid. The longitude runs east.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Geodetic {
    pub lon_deg: f64,
    pub lat_deg: f64,
    pub height_m: f64,
}

impl Geodetic {
    pub fn new(lon_deg: f64, lat_deg: f64, height_m: f64) -> Self {
        Self {
            lon_deg,
            lat_deg,
            height_m,
        }
    }

    /// The place of a point on the Earth's own axes. All NaN at the geocentre.
    pub fn of(itrf_km: &Vec3) -> Self {
        let metres = (itrf_km * 1e3).into();
        let found = gc2gde(1e3 * EARTH_RADIUS_KM, EARTH_FLATTENING, metres);
        let found = found.ok().filter(|_| itrf_km.norm() > 0.0);
        let (lon, lat, height_m) = found.unwrap_or((f64::NAN, f64::NAN, f64::NAN));
        Self::new(lon.to_degrees(), lat.to_degrees(), height_m)
    }

    /// The point on the Earth's own axes, if it is on the ground or in the air.
    pub fn itrf_km(&self) -> Option<Vec3> {
        let angles = self.lon_deg.abs() <= 360.0 && self.lat_deg.abs() <= 90.0;
        let (lon, lat) = (self.lon_deg.to_radians(), self.lat_deg.to_radians());
        let height_km = self.height_m / 1e3;
        let km = gd2gce(EARTH_RADIUS_KM, EARTH_FLATTENING, lon, lat, height_km).ok()?;
        (angles && HEIGHTS_M.contains(&self.height_m)).then(|| km.into())
    }
}

/// The mean pole (Capitaine, Wallace and Chapront, Expressions for IAU 2000 precession quantities).
pub fn mean_pole(time: Tdb) -> Vec3 {
    let t = time.days() / (100.0 * YEAR_DAYS);
    let (x, y) = (2_004.192 * ARCSEC * t, -22.407 * ARCSEC * t * t);
    Vec3::new(x, y, (1.0 - x * x - y * y).sqrt())
}
