//! Pairs of detections in a night that may be one object.

use std::array::from_fn;
use std::collections::BTreeMap;

use super::detections::{SiteNight, Survey};
use crate::Vec3;
use crate::constants::DAY_S;

/// Detections closer in time than this are of one exposure, days.
pub const SAME_EXPOSURE: f64 = 2.0 / DAY_S;
/// A rate that is less sure than this, and than a tenth of itself, starts no search: radians a day.
const VAGUEST: f64 = 0.0015;
/// The load is estimated from so many detections, or from fewer whose crowds add up to this.
const SAMPLE: usize = 300;
const ENOUGH: f64 = 1e9;

/// Which detections without names may be paired.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Radians a day, days and radians.
    pub rate: f64,
    pub gap: f64,
    pub length: f64,
}

/// A place and a motion, halfway between two detections.
pub struct Tracklet {
    pub rows: [usize; 2],
    pub time: f64,
    pub direction: Vec3,
    /// Radians a day, with its size and its error on each axis.
    pub rate: Vec3,
    pub speed: f64,
    pub sigma: f64,
    /// The observer about the geocentre.
    pub site: Vec3,
    pub site_velocity: Vec3,
}

impl Tracklet {
    fn new(survey: &Survey, rows: [usize; 2]) -> Self {
        let [a, b] = rows.map(|row| &survey.all[row]);
        let (days, change) = (b.time - a.time, b.direction - a.direction);
        Self {
            rows,
            time: a.time + 0.5 * days,
            direction: (a.direction + b.direction).normalize(),
            rate: change / days,
            speed: change.norm() / days,
            sigma: (a.sigma.powi(2) + b.sigma.powi(2)).sqrt() / days,
            site: (a.site + b.site) * 0.5,
            site_velocity: (b.site - a.site) / days,
        }
    }
}

/// The later detections that the one in `row` may be paired with, the latest first.
fn partners(survey: &Survey, row: usize, limits: &Limits, found: &mut Vec<usize>) {
    let own = &survey.all[row];
    let longest = limits
        .gap
        .min(own.middle + own.half - own.time + SAME_EXPOSURE);
    found.clear();
    if own.name.is_none() && longest > 2.0 * SAME_EXPOSURE {
        survey.around(row, limits.length.min(limits.rate * longest), |k| {
            let other = &survey.all[k];
            let (days, length) = (
                other.time - own.time,
                (other.direction - own.direction).norm(),
            );
            let is_near =
                days > SAME_EXPOSURE && days <= limits.gap && length <= limits.rate * days;
            found.extend((is_near && other.name.is_none()).then_some(k));
        });
    }
    found.sort_unstable_by(|a, b| b.cmp(a));
}

/// A night's tracklets that are no faster than `fastest`. Of detections in one line, or with one name,
/// only the ends are paired. It gives up once `cancelled`.
pub fn tracklets(
    survey: &Survey,
    night: &SiteNight,
    limits: &Limits,
    fastest: f64,
    cancelled: impl Fn() -> bool,
) -> Vec<Tracklet> {
    let (mut pairs, mut later, mut named) = (Vec::new(), Vec::new(), BTreeMap::new());
    let (mut lines, first) = (vec![None; night.rows.len()], night.rows.start);
    let limits = Limits {
        rate: limits.rate.min(fastest),
        ..*limits
    };
    for row in night
        .rows
        .clone()
        .take_while(|row| row % 256 > 0 || !cancelled())
    {
        let own = &survey.all[row];
        if let Some(name) = own.name {
            named.entry(name).or_insert([row; 2])[1] = row;
        }
        partners(survey, row, &limits, &mut later);
        for (place, &end) in later.iter().enumerate() {
            if lines[row - first].is_some() && lines[row - first] == lines[end - first] {
                continue;
            }
            let last = &survey.all[end];
            let rate = (last.direction - own.direction) / (last.time - own.time);
            for &k in &later[place + 1..] {
                let one = &survey.all[k];
                let miss = one.direction - own.direction - rate * (one.time - own.time);
                if one.time < last.time
                    && (one.axes * miss).norm_squared() < 12.0 * one.sigma.powi(2)
                {
                    [row, k, end]
                        .into_iter()
                        .for_each(|k| lines[k - first] = Some(pairs.len()));
                }
            }
            pairs.push([row, end]);
        }
    }
    pairs.extend(
        named
            .into_values()
            .filter(|&[a, b]| survey.all[b].time - survey.all[a].time > SAME_EXPOSURE),
    );
    let all = pairs.into_iter().map(|rows| Tracklet::new(survey, rows));
    all.filter(|one| one.speed <= fastest && one.sigma < VAGUEST.max(0.1 * one.speed))
        .collect()
}

/// The mean number of tracklets that a detection starts, and of a night's tracklets in a steradian
/// around each. The work of a search goes as their product.
pub fn load(survey: &Survey, limits: &Limits) -> [f64; 2] {
    let (mut later, mut sums) = (Vec::new(), [0.0; 4]);
    // The golden ratio spreads any first few evenly, so dense data need only those.
    for k in 0..SAMPLE.min(survey.all.len()) {
        let row = ((k as f64 * 0.618_033_988_75).fract() * survey.all.len() as f64) as usize;
        if sums[3] > ENOUGH && k >= 8 {
            break;
        }
        partners(survey, row, limits, &mut later);
        let (count, crowd) = (later.len() as f64, survey.crowd(row));
        let more = [1.0, count, count * crowd, crowd];
        sums = from_fn(|k| sums[k] + more[k]);
    }
    [sums[1], sums[2]].map(|sum| sum / sums[0].max(1.0))
}
