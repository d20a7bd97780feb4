//! Instants as ISO 8601 text. The calendar is Gregorian at all times.

use super::leap_seconds::LeapSeconds;
use super::scales::{Tdb, Utc};
use crate::constants::DAY_S;
use crate::records::calendar;
use crate::{Error, Result};

/// How finely an instant is written: the day that holds it, or the nearest of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    Day,
    Minute,
    Second,
    Millisecond,
}

impl LeapSeconds {
    /// The reading written as 2025-03-14T21:30:00.5Z, with or without the fraction and the Z.
    pub fn read_iso(&self, text: &str) -> Result<Utc> {
        let unread = || format!("cannot read the date {text:?}: write 2025-03-14T21:30:00Z");
        let clock = calendar::iso(text).ok_or_else(|| Error::Input(unread()))?;
        Ok(self.reading(clock.day, clock.seconds))
    }

    /// `time` as 2025-03-14T21:30:00. `None` outside the years 1 to 9999.
    pub fn iso(&self, time: Utc, precision: Precision) -> Option<String> {
        match precision {
            Precision::Day | Precision::Minute => Tdb::from_jd(time.jd()).iso(precision),
            _ => written(time.midnight(), self.clock_s(time), precision),
        }
    }
}

impl Tdb {
    /// The instant as 2025-03-14T21:30:00. `None` outside the years 1 to 9999.
    pub fn iso(self, precision: Precision) -> Option<String> {
        let midnight = Utc::from_jd(self.jd()).midnight();
        written(midnight, ((self.jd() - midnight) * DAY_S, DAY_S), precision)
    }
}

fn written(midnight: f64, (seconds, length_s): (f64, f64), precision: Precision) -> Option<String> {
    let (step_s, width) = match precision {
        Precision::Day => (DAY_S, 10),
        Precision::Minute => (60.0, 16),
        Precision::Second => (1.0, 19),
        Precision::Millisecond => (1e-3, 23),
    };
    let steps = match precision {
        Precision::Day => 0.0,
        _ => (seconds / step_s).round_ties_even(),
    };
    let (midnight, ms) = match (steps * step_s * 1e3).round() {
        ms if ms >= length_s * 1e3 => (midnight + 1.0, 0),
        ms => (midnight, ms as u32),
    };
    if !calendar::YEARS_1_TO_9999.contains(&midnight) {
        return None;
    }
    let (year, month, day, _) = sofars::cal::jd2cal(midnight, 0.0).ok()?;
    // A leap second belongs to the day's last minute.
    let minutes = (ms / 60_000).min(1439);
    let (hour, minute, ms) = (minutes / 60, minutes % 60, ms - 60_000 * minutes);
    let (second, ms) = (ms / 1000, ms % 1000);
    let mut text =
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{ms:03}");
    text.truncate(width);
    Some(text)
}
