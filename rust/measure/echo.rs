//! A measured delay or Doppler shift, and how far an orbit misses it.

use nalgebra::Vector1;

use super::measurement::Measurement;
use super::round_trip::{Antenna, RoundTrip};
use crate::State;
use crate::constants::{AU_KM, DAY_S, LIGHT_SPEED};
use crate::earth::Attitude;
use crate::least_squares::Rows;
use crate::motion::{Termination, Trajectory};
use crate::orbit::diameter_km;
use crate::time::Tdb;

const DAY_US: f64 = 1e6 * DAY_S;
/// What a bounce a kilometre nearer takes off a delay.
const US_A_KM: f64 = 2.0 * DAY_US / (LIGHT_SPEED * AU_KM);
/// The share by which the near side may differ from a radius that is given, and from one that is
/// guessed from H.
const OF_SHAPE: f64 = 0.1;
const OF_ALBEDO: f64 = 0.5;

/// Beyond this many sigmas a miss counts as its fourth root. A rough orbit may miss by billions, and
/// the record must still pull on it.
const FARTHEST: f64 = 1e5;

/// One radar record, in microseconds or in hertz.
#[derive(Clone, Copy, Debug)]
pub struct Echo {
    /// When it arrived.
    pub time: Tdb,
    pub attitude: Attitude,
    /// The transmitter and the receiver.
    pub antennas: [Antenna; 2],
    /// The transmitter's frequency, if it is a Doppler shift.
    pub carrier_hz: Option<f64>,
    pub value: f64,
    pub sigma: f64,
    /// Whether it is a delay to the near side, and not to the centre of mass.
    pub needs_radius: bool,
    pub usable: bool,
}

/// A body's radius and its error, km.
#[derive(Clone, Copy)]
pub struct Radius([f64; 2]);

/// A radar record against an orbit, in microseconds or in hertz.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RadarResidual {
    /// Observed minus computed. NaN if the orbit cannot give it.
    pub miss: f64,
    /// As a fit weighs it: with the error of the radius, for a bounce from the surface.
    pub sigma: f64,
    pub used: bool,
}

impl Radius {
    /// The one `given`, else that of an asteroid with this H.
    pub fn new(given_km: Option<f64>, h_mag: impl FnOnce() -> Option<f64>) -> Option<Self> {
        let guessed = || {
            let [least, most] = diameter_km(h_mag()?);
            Some((0.5 * (least * most).sqrt(), OF_ALBEDO))
        };
        let (km, share) = given_km.map(|km| (km, OF_SHAPE)).or_else(guessed)?;
        Some(Self([km, km * share]))
    }
}

impl Echo {
    /// The same from the centre of mass, as far as the radius is known.
    pub fn centred(self, radius: Option<Radius>) -> Self {
        match radius.filter(|_| self.needs_radius) {
            Some(Radius([km, sigma_km])) => Self {
                value: self.value + km * US_A_KM,
                sigma: self.sigma.hypot(sigma_km * US_A_KM),
                needs_radius: false,
                ..self
            },
            None => self,
        }
    }

    /// Observed minus computed; the derivatives of what `trip` gives with the body's state; and what
    /// turns those into the record's unit.
    fn miss(&self, trip: &RoundTrip) -> (f64, State, f64) {
        let ((computed, slopes), unit) = match self.carrier_hz {
            Some(carrier_hz) => (trip.stretch(), -carrier_hz),
            None => (trip.delay(), DAY_US),
        };
        (self.value - computed * unit, slopes, unit)
    }

    fn trip<'p>(&self, path: &'p mut Trajectory) -> Result<RoundTrip<'p>, Termination> {
        RoundTrip::new(path, self.time, &self.attitude, &self.antennas)
    }
}

impl RadarResidual {
    /// That of a record for which there is no orbit.
    pub(crate) const NONE: Self = Self {
        miss: f64::NAN,
        sigma: f64::NAN,
        used: false,
    };

    /// `used` marks a usable record that the path reaches.
    pub(crate) fn of(echo: Option<Echo>, path: &mut Trajectory) -> Self {
        let Some(echo) = echo.filter(|echo| !echo.needs_radius) else {
            return Self::NONE;
        };
        let miss = echo.trip(path).map_or(f64::NAN, |trip| echo.miss(&trip).0);
        Self {
            miss,
            sigma: echo.sigma,
            used: echo.usable && miss.is_finite(),
        }
    }
}

impl Measurement for Echo {
    fn time(&self) -> Tdb {
        self.time
    }

    fn freedom(&self) -> usize {
        1
    }

    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let trip = self.trip(path)?;
        let (miss, slopes, unit) = self.miss(&trip);
        let of_position = trip.down.partials(slopes.position.transpose());
        let partials = of_position.zip(trip.down.velocity_partials());
        let partials = partials.map(|(own, v)| own.add_scalar(slopes.velocity.dot(&v)));
        let sigma = self.sigma * (miss.abs() / (FARTHEST * self.sigma)).max(1.0).powf(0.75);
        let (miss, unit) = (Vector1::new(miss / sigma), unit / sigma);
        rows.push(miss, partials.map(|partial| partial * unit), 1.0);
        Ok(())
    }
}
