//! What MPCORB's lines and the comets' have in common.
//!
//! Their dates are in TT. TDB differs by under 2 ms, far less than the last digit of either format.

use crate::records::calendar::{any_day_start, whole};

/// What a line of either kind says. A number that it leaves out is NaN.
pub(crate) struct Line<'a> {
    /// A comet's number and type; empty for a minor planet.
    pub comet: &'a str,
    pub packed: &'a str,
    pub readable: &'a str,
    /// Whether `readable` is sure not to have been cut short.
    pub is_whole: bool,
    /// The designation and the proper name, if they are in one of the usual spellings.
    pub names: Option<(&'a str, &'a str)>,
    pub epoch: f64,
    pub is_perturbed: bool,
    /// q, e, i, node, peri, and the time of perihelion in days from the epoch.
    pub elements: [f64; 6],
    pub h_mag: f64,
    /// G, or a comet's slope.
    pub slope: f64,
    pub uncertainty_u: f64,
    pub last_jd_utc: f64,
}

/// The Julian date at which a day begins, or what to say if the calendar lacks it.
#[inline]
pub(super) fn midnight(year: i32, month: i32, day: i32, is_julian: bool) -> Result<f64, String> {
    any_day_start(year, month, day, is_julian).ok_or_else(|| no_date(year, month, day))
}

pub(super) fn no_date(year: i32, month: i32, day: i32) -> String {
    format!("there is no date {year}-{month:02}-{day:02}")
}

/// The year, month and day of eight digits.
pub(super) fn date_in(text: &str) -> Option<(i32, i32, i32)> {
    let date = whole(text.as_bytes()).filter(|_| text.len() == 8)? as i32;
    Some((date / 10_000, date / 100 % 100, date % 100))
}

/// The number in a field that may be blank.
pub(super) fn optional(field: &str, what: &str) -> Result<f64, String> {
    match field.trim() {
        "" => Ok(f64::NAN),
        text => (text.parse().ok().filter(|value: &f64| value.is_finite()))
            .ok_or_else(|| format!("{what} is '{text}', which is not a number")),
    }
}
