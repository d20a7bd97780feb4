//! The Earth's rotation: from axes fixed in the crust (ITRF) to the ICRF.
//!
//! IAU 2006 precession, IAU 2000B nutation, UT1 and polar motion, as in chapter 5 of the IERS
//! Conventions (2010). All but the day's own turn is found at midnights and taken along a straight
//! line between them, which keeps a site within a metre of where the full theory puts it.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::Mutex;

use sofars::pnp::{fw2xy, nut00b, pfw06};

use super::iers::{Iers, Orientation};
use crate::constants::{ARCSEC, DAY_S, J2000, MJD_ZERO, YEAR_DAYS};
use crate::data::DataFiles;
use crate::time::{LeapSeconds, Utc};
use crate::{Result, State, Vec3};

/// The Earth's rotation angle in turns (5.15): at J2000, and what a day adds beyond one turn.
const ANGLE_AT_J2000: f64 = 0.779_057_273_264;
const GAIN_A_DAY: f64 = 0.002_737_811_911_354_48;
const RADIANS_A_DAY: f64 = TAU * (1.0 + GAIN_A_DAY);
/// The polynomial part of s + XY/2 (table 5.2d), in arcseconds. The rest is under 3 mas in our time.
const LOCATOR: [f64; 6] = [
    94e-6,
    3808.65e-6,
    -122.68e-6,
    -72574.11e-6,
    27.98e-6,
    15.62e-6,
];
/// The series take longer than all else that is done for an observation, so this many days are kept:
/// enough for every night since CCDs came into use.
const KEPT_DAYS: i64 = 16_384;

/// The rotation angle, the pole's x and y in the crust, and its X and Y in the sky. Radians.
type Angles = [f64; 5];

/// The Earth's clock and its turning.
pub struct Earth {
    pub leap_seconds: LeapSeconds,
    iers: Iers,
    /// Midnights with their angles, each in the place that its date picks.
    kept: Vec<Mutex<(f64, Angles)>>,
}

/// How the Earth is turned at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Attitude {
    sin_cos: (f64, f64),
    wobble: [f64; 2],
    pole: Vec3,
}

impl Earth {
    pub fn open(files: &DataFiles) -> Result<Self> {
        Ok(Self {
            leap_seconds: LeapSeconds::open(&files.leap_seconds)?,
            iers: Iers::open(files)?,
            kept: Vec::from_iter((0..KEPT_DAYS).map(|_| Mutex::new((f64::NAN, [0.0; 5])))),
        })
    }

    /// NaN for a date that no calendar holds.
    pub fn orientation(&self, time: Utc) -> Result<Orientation> {
        let (share, [ut1, pole_x_arcsec, pole_y_arcsec]) = self.between(time, |midnight| {
            let at = self.iers.at(midnight - MJD_ZERO)?;
            Ok([at.ut1_minus_utc_s, at.pole_x_arcsec, at.pole_y_arcsec])
        })?;
        let ut1_minus_utc_s = ut1 + (share - (time.jd() - time.midnight())) * DAY_S;
        Ok(Orientation {
            ut1_minus_utc_s,
            pole_x_arcsec,
            pole_y_arcsec,
        })
    }

    /// NaN for a date that no calendar holds.
    pub fn attitude(&self, time: Utc) -> Result<Attitude> {
        let (share, [angle, x, y, pole_x, pole_y]) = self.between(time, |day| self.kept_at(day))?;
        let pole_z = (1.0 - pole_x * pole_x - pole_y * pole_y).sqrt();
        Ok(Attitude {
            sin_cos: (angle + TAU * share).sin_cos(),
            wobble: [x, y],
            pole: Vec3::new(pole_x, pole_y, pole_z),
        })
    }

    /// The share of its day that has passed at `time`, and `daily` then. The share spreads a leap
    /// second over its day, and so does this the step in UT1 - UTC.
    fn between<const N: usize>(
        &self,
        time: Utc,
        daily: impl Fn(f64) -> Result<[f64; N]>,
    ) -> Result<(f64, [f64; N])> {
        let ((seconds, length), midnight) = (self.leap_seconds.clock_s(time), time.midnight());
        let (share, start, end) = (seconds / length, daily(midnight)?, daily(midnight + 1.0)?);
        Ok((share, from_fn(|k| start[k] + (end[k] - start[k]) * share)))
    }

    fn kept_at(&self, midnight: f64) -> Result<Angles> {
        // Never wait: after a fork the lock may belong to a thread that no longer exists.
        let place = &self.kept[(midnight as i64).rem_euclid(KEPT_DAYS) as usize];
        let Ok(mut kept) = place.try_lock() else {
            return self.at(midnight);
        };
        if kept.0 != midnight {
            *kept = (midnight, self.at(midnight)?);
        }
        Ok(kept.1)
    }

    fn at(&self, midnight: f64) -> Result<Angles> {
        let measured = self.iers.at(midnight - MJD_ZERO)?;
        let ((gamma, phi, psi, epsilon), nutation) = (pfw06(midnight, 0.0), nut00b(midnight, 0.0));
        let (pole_x, pole_y) = fw2xy(gamma, phi, psi + nutation.0, epsilon + nutation.1);
        // All of the angle that is not the day's own turn, which leaves no jump at midnight.
        let turns = ANGLE_AT_J2000 - 0.5 + GAIN_A_DAY * (midnight - J2000);
        let t = (midnight - J2000) / (100.0 * YEAR_DAYS);
        let s =
            LOCATOR.iter().rfold(0.0, |sum, term| sum * t + term) * ARCSEC - 0.5 * pole_x * pole_y;
        let angle = TAU * turns + measured.ut1_minus_utc_s * (RADIANS_A_DAY / DAY_S) - s;
        let [x, y] = [measured.pole_x_arcsec, measured.pole_y_arcsec].map(|part| part * ARCSEC);
        Ok([angle, x, y, pole_x, pole_y])
    }
}

impl Attitude {
    /// The attitude so many `days` later, for a time in which the poles hardly move.
    pub(crate) fn after(&self, days: f64) -> Self {
        let angle = self.sin_cos.0.atan2(self.sin_cos.1) + RADIANS_A_DAY * days;
        Self {
            sin_cos: angle.sin_cos(),
            ..*self
        }
    }

    /// A vector fixed in the Earth, on ICRF axes, and its change a day.
    pub fn state(&self, itrf: &Vec3) -> State {
        let ((sin, cos), [x, y]) = (self.sin_cos, self.wobble);
        let upright = itrf + Vec3::new(-x * itrf.z, y * itrf.z, x * itrf.x - y * itrf.y);
        let a = cos * upright.x - sin * upright.y;
        let b = sin * upright.x + cos * upright.y;
        let velocity = self.tipped(Vec3::new(-b, a, 0.0)) * RADIANS_A_DAY;
        State::new(self.tipped(Vec3::new(a, b, upright.z)), velocity)
    }

    /// From axes about the pole of date to the ICRF's (5.10).
    fn tipped(&self, v: Vec3) -> Vec3 {
        let (pole, toward) = (self.pole, self.pole.xy().dot(&v.xy()));
        let tip = v.z - toward / (1.0 + pole.z);
        (v.xy() + pole.xy() * tip).push(pole.z * v.z - toward)
    }
}
