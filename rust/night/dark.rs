//! From dusk to dawn. A night lies between two of the Sun's noons.

use std::f64::consts::{PI, TAU};
use std::iter::once;

use crate::bodies::Body;
use crate::earth::Earth;
use crate::measure::{View, views};
use crate::motion::Batch;
use crate::sphere::unit_vector;
use crate::time::Utc;
use crate::{Result, Vec3};

const MINUTES_A_DAY: f64 = 1440.0;

/// The dark hours of one day. Dates are Julian, in UTC.
pub struct Dark {
    /// The noons before and after.
    pub noons: [f64; 2],
    /// Dusk, each whole minute, and dawn. None if it never gets dark, and an end is a noon if the
    /// darkness goes on beyond it.
    pub times: Vec<f64>,
    pub views: Vec<View>,
    pub sun_lowest_deg: f64,
}

impl Dark {
    /// The night in progress at `time`, else the next. It is dark while the Sun is below `sun_deg`.
    pub fn at(
        batch: &Batch,
        earth: &Earth,
        site_km: &Vec3,
        time: Utc,
        sun_deg: f64,
    ) -> Result<Self> {
        let noon = |near: f64| noon(batch, earth, site_km, near);
        let after =
            |first: f64| Self::between(batch, earth, site_km, [first, noon(first + 1.0)?], sun_deg);
        let nearest = noon(time.jd())?;
        let night = after(match nearest <= time.jd() {
            true => nearest,
            false => noon(nearest - 1.0)?,
        })?;
        let end = night.times.last().copied();
        match end.unwrap_or(night.noons[0] + 0.5) > time.jd() {
            true => Ok(night),
            false => after(night.noons[1]),
        }
    }

    fn between(
        batch: &Batch,
        earth: &Earth,
        site_km: &Vec3,
        noons: [f64; 2],
        sun_deg: f64,
    ) -> Result<Self> {
        let seen = |times: &[f64]| {
            let times = times.iter().copied().map(Utc::from_jd);
            views(batch, earth, times, site_km)
        };
        let day = minutes(noons);
        let sun = Vec::from_iter(seen(&day)?.iter().map(View::sun_altitude_deg));
        let lowest = (0..sun.len()).min_by(|&a, &b| sun[a].total_cmp(&sun[b]));
        let lowest = lowest.unwrap_or(0);
        // Where the Sun passes the limit between a minute of daylight and its dark neighbour.
        let edge = |light: usize, dark: usize| {
            day[light]
                + (day[dark] - day[light]) * (sun[light] - sun_deg) / (sun[light] - sun[dark])
        };
        let mut times = Vec::new();
        if sun[lowest] < sun_deg {
            let dusk = (0..lowest).rfind(|&k| sun[k] >= sun_deg);
            let dawn = (lowest..sun.len()).find(|&k| sun[k] >= sun_deg);
            times = minutes([
                dusk.map_or(noons[0], |k| edge(k, k + 1)),
                dawn.map_or(noons[1], |k| edge(k, k - 1)),
            ]);
        }
        Ok(Self {
            noons,
            views: seen(&times)?,
            times,
            sun_lowest_deg: sun[lowest],
        })
    }
}

/// Two dates, and the whole minutes between them.
fn minutes([first, last]: [f64; 2]) -> Vec<f64> {
    let midnight = Utc::from_jd(first).midnight();
    let whole = (0..).map(|k| midnight + f64::from(k) / MINUTES_A_DAY);
    let within = whole.skip_while(|&jd| jd <= first);
    Vec::from_iter(
        once(first)
            .chain(within.take_while(|&jd| jd < last))
            .chain([last]),
    )
}

/// When the Sun crosses the site's meridian, within half a day of a date. To the minute.
fn noon(batch: &Batch, earth: &Earth, site_km: &Vec3, mut jd: f64) -> Result<f64> {
    let meridian = unit_vector(site_km.y.atan2(site_km.x), 0.0);
    for _ in 0..3 {
        let utc = Utc::from_jd(jd);
        let overhead = earth.attitude(utc)?.state(&meridian).position;
        let sun = -(batch
            .system
            .heliocentric(Body::EARTH, earth.leap_seconds.tdb(utc)))
        .position;
        let hour_angle = overhead.y.atan2(overhead.x) - sun.y.atan2(sun.x);
        jd -= ((hour_angle + PI).rem_euclid(TAU) - PI) / TAU;
    }
    Ok((jd * MINUTES_A_DAY).round() / MINUTES_A_DAY)
}
