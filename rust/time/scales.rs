//! Instants, each on its own scale.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use crate::constants::{DAY_S, J2000, YEAR_DAYS};

/// No calendar holds a Julian date beyond this.
const LAST_CALENDAR_DAY: f64 = 1e8;
const FAIRHEAD_BRETAGNON: [[f64; 3]; 3] = [
    [1657e-6, 628.3076, 6.2401],
    [22e-6, 575.3385, 4.2970],
    [14e-6, 1256.6152, 6.1969],
];

/// An instant of Barycentric Dynamical Time. It counts days from J2000, which resolve a microsecond.
/// Days may be added to it, and the difference of two is in days.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Tdb(f64);

/// A reading of UTC, or of UT1 before 1960.
///
/// As at JPL and the MPC, the fraction of its Julian date is the clock's reading over 86,400 seconds.
/// The day's last 1/86,400 then holds whatever remains, so that a leap second has dates of its own.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Utc(f64);

impl Tdb {
    pub const fn from_jd(jd: f64) -> Self {
        Self(jd - J2000)
    }

    /// The instant so many days from J2000.
    pub const fn from_days(days: f64) -> Self {
        Self(days)
    }

    /// The instant of a Julian date in Terrestrial Time.
    pub fn from_tt(jd_tt: f64) -> Self {
        Self::from_jd(jd_tt) + tdb_minus_tt_s(jd_tt) / DAY_S
    }

    pub const fn jd(self) -> f64 {
        self.0 + J2000
    }

    /// The days from J2000.
    pub const fn days(self) -> f64 {
        self.0
    }

    pub(crate) fn total_cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl Utc {
    pub const fn from_jd(jd: f64) -> Self {
        Self(jd)
    }

    pub const fn jd(self) -> f64 {
        self.0
    }

    /// The Julian date at which its day begins. NaN if no calendar holds it.
    pub(crate) fn midnight(self) -> f64 {
        (dated(self.0) - 0.5).floor() + 0.5
    }
}

impl Add<f64> for Tdb {
    type Output = Self;
    fn add(self, days: f64) -> Self {
        Self(self.0 + days)
    }
}

impl Sub<f64> for Tdb {
    type Output = Self;
    fn sub(self, days: f64) -> Self {
        Self(self.0 - days)
    }
}

impl Sub for Tdb {
    type Output = f64;
    fn sub(self, other: Self) -> f64 {
        self.0 - other.0
    }
}

/// `jd`, or NaN if no calendar holds it.
fn dated(jd: f64) -> f64 {
    if jd.abs() < LAST_CALENDAR_DAY {
        jd
    } else {
        f64::NAN
    }
}

/// The leading terms of Fairhead and Bretagnon's series, good to 20 microseconds. NaN for no date.
pub(crate) fn tdb_minus_tt_s(jd: f64) -> f64 {
    let t = (dated(jd) - J2000) / (100.0 * YEAR_DAYS);
    let terms = FAIRHEAD_BRETAGNON.map(|[size, rate, phase]| size * (rate * t + phase).sin());
    terms.iter().sum::<f64>() + 10e-6 * t * (628.3076 * t + 4.2490).sin()
}
