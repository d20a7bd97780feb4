//! The history of UTC, which leads from a clock's reading to TDB and back.

use std::path::Path;

use super::delta_t::delta_t_s;
use super::scales::{Tdb, Utc, tdb_minus_tt_s};
use crate::Result;
use crate::constants::{DAY_S, MJD_ZERO, TT_MINUS_TAI_S};
use crate::data::{damaged, number};

pub const IERS_PACKAGE: &str = "astropy-iers-data";
const LAST_SECOND: f64 = DAY_S - 1.0;
const UTC_BEGINS: f64 = MJD_ZERO + DRIFTING[0][0];
const LEAP_SECONDS_BEGIN: f64 = 41317.0;

/// From the first MJD on, TAI - UTC is offset + (MJD - origin) × rate, in seconds.
type Era = [f64; 4];

/// While UTC ran at its own rate.
const DRIFTING: [Era; 14] = [
    [36934.0, 1.417818, 37300.0, 0.001296],
    [37300.0, 1.422818, 37300.0, 0.001296],
    [37512.0, 1.372818, 37300.0, 0.001296],
    [37665.0, 1.845858, 37665.0, 0.0011232],
    [38334.0, 1.945858, 37665.0, 0.0011232],
    [38395.0, 3.24013, 38761.0, 0.001296],
    [38486.0, 3.34013, 38761.0, 0.001296],
    [38639.0, 3.44013, 38761.0, 0.001296],
    [38761.0, 3.54013, 38761.0, 0.001296],
    [38820.0, 3.64013, 38761.0, 0.001296],
    [38942.0, 3.74013, 38761.0, 0.001296],
    [39004.0, 3.84013, 38761.0, 0.001296],
    [39126.0, 4.31317, 39126.0, 0.002592],
    [39887.0, 4.21317, 39126.0, 0.002592],
];

/// One end of a second that holds a step. TAI - UTC is a straight line between knots.
#[derive(Clone, Copy)]
struct Knot {
    jd_utc: f64,
    tai_minus_utc_s: f64,
    /// The step just made.
    step_s: f64,
}

/// Every step of UTC. None is assumed beyond the last one announced.
pub struct LeapSeconds {
    knots: Vec<Knot>,
}

impl LeapSeconds {
    /// Reads the IERS's `Leap_Second.dat`.
    pub fn open(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(|why| damaged(IERS_PACKAGE, path, why))?;
        let era = |line: &str| {
            let mut fields = line.split_whitespace().map(str::as_bytes).map(number);
            Some([fields.next()??, fields.nth(3)??, 0.0, 0.0])
        };
        let is_step = |line: &&str| !line.starts_with('#') && !line.trim().is_empty();
        let steps: Option<Vec<Era>> = text.lines().filter(is_step).map(era).collect();
        let steps = steps
            .filter(|steps| steps.first().map(|era| era[0]) == Some(LEAP_SECONDS_BEGIN))
            .ok_or_else(|| damaged(IERS_PACKAGE, path, "it is no list of steps from 1972 on"))?;

        let (mut knots, mut before) = (Vec::new(), DRIFTING[0]);
        for era in DRIFTING.into_iter().chain(steps) {
            let [old, new] =
                [before, era].map(|[_, offset, origin, rate]| offset + (era[0] - origin) * rate);
            let midnight = MJD_ZERO + era[0];
            let knot = |jd_utc, tai_minus_utc_s, step_s| Knot {
                jd_utc,
                tai_minus_utc_s,
                step_s,
            };
            knots.push(knot(midnight - 1.0 + LAST_SECOND / DAY_S, old, 0.0));
            knots.push(knot(midnight, new, ((new - old) * 1e9).round() / 1e9));
            before = era;
        }
        Ok(Self { knots })
    }

    /// NaN for a date that no calendar holds.
    pub fn tdb(&self, time: Utc) -> Tdb {
        Tdb::from_jd(time.jd()) + self.tdb_minus_utc_days(time.jd())
    }

    /// [`Self::tdb`] inverted.
    pub fn utc(&self, time: Tdb) -> Utc {
        let jd = time.jd();
        let tai = jd - (tdb_minus_tt_s(jd) + TT_MINUS_TAI_S) / DAY_S;
        let in_tai = |knot: &Knot| knot.jd_utc + knot.tai_minus_utc_s / DAY_S;
        let utc = tai - self.tai_minus_utc_s(tai, in_tai) / DAY_S;
        Utc::from_jd(match utc < UTC_BEGINS {
            true => jd - self.tdb_minus_utc_days(jd - self.tdb_minus_utc_days(jd)),
            false => utc,
        })
    }

    /// The seconds in the day that begins at `midnight_jd`: 86,400, plus any step at its end.
    pub fn day_length_s(&self, midnight_jd: f64) -> f64 {
        let end = midnight_jd + 1.0;
        let next = self.knots.partition_point(|knot| knot.jd_utc < end);
        let at_end = self.knots.get(next).filter(|knot| knot.jd_utc == end);
        DAY_S + at_end.map_or(0.0, |knot| knot.step_s)
    }

    /// The reading that lies `seconds` after `midnight_jd`.
    pub fn reading(&self, midnight_jd: f64, seconds: f64) -> Utc {
        let squeezed = match seconds - LAST_SECOND {
            late if late > 0.0 => {
                late * (1.0 - 1.0 / (self.day_length_s(midnight_jd) - LAST_SECOND))
            }
            _ => 0.0,
        };
        Utc::from_jd(midnight_jd + (seconds - squeezed) / DAY_S)
    }

    /// The seconds since its day began, and the seconds in that day: [`Self::reading`] inverted.
    pub fn clock_s(&self, time: Utc) -> (f64, f64) {
        let midnight = time.midnight();
        let (seconds, length) = ((time.jd() - midnight) * DAY_S, self.day_length_s(midnight));
        let late = (seconds - LAST_SECOND).max(0.0);
        (seconds + late * (length - DAY_S), length)
    }

    fn tdb_minus_utc_days(&self, jd: f64) -> f64 {
        let tt_minus_utc = match jd < UTC_BEGINS {
            true => delta_t_s(jd),
            false => self.tai_minus_utc_s(jd, |knot| knot.jd_utc) + TT_MINUS_TAI_S,
        };
        (tt_minus_utc + tdb_minus_tt_s(jd)) / DAY_S
    }

    /// At `jd`, on the scale in which `date` gives a knot's.
    fn tai_minus_utc_s(&self, jd: f64, date: impl Fn(&Knot) -> f64) -> f64 {
        let next = self.knots.partition_point(|knot| date(knot) <= jd);
        let (earlier, later) = self.knots.split_at(next);
        match (earlier.last(), later.first()) {
            (Some(a), Some(b)) => {
                let share = (jd - date(a)) / (date(b) - date(a));
                a.tai_minus_utc_s + share * (b.tai_minus_utc_s - a.tai_minus_utc_s)
            }
            (a, b) => a.or(b).map_or(f64::NAN, |end| end.tai_minus_utc_s),
        }
    }
}
