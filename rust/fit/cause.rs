//! Why a visit does not fit: the usual slips are undone one by one, on a copy.

use nalgebra::{DMatrix, DVector};

use super::attempt::Job;
use super::outcome::Outcome;
use super::remark::Remark;
use super::visits::{Lines, by_night};
use crate::Result;
use crate::astrometry::{Almanac, BUSY_SITES, Observation, Ruling, nights, reduce};
use crate::constants::YEAR_DAYS;
use crate::least_squares::Rows;
use crate::measure::{Angles, LineOfSight, add_record};
use crate::motion::{Trajectory, Variations};
use crate::time::{Precision, Utc};

/// So many visits are looked at, the farthest off first, each by this many of its positions.
pub const MOST_VISITS: usize = 6;
const MOST_ROWS: usize = 5;
/// Its positions must be missed by this χ² each.
const FAR: f64 = 10.0;
/// A slip that mends a χ² of N would do so by chance about once in N tries. It is named only if its
/// share among slips, times N, comes to this.
const LEAST_ODDS: f64 = 0.3;
/// The shares of a clock that is an hour off or a date that is a day off, either way; of any other
/// time zone, or a wrong digit, month or year; of all the sites that saw the object within a
/// year; and of a busy site.
const COMMON: f64 = 0.1;
const RARE: f64 = 0.002;
const OWN_SITES: f64 = 0.1;
const BUSY_SITE: f64 = 0.004;
const RARE_DAYS: [i32; 8] = [2, 10, 28, 29, 30, 31, 365, 366];

/// What must be changed for some positions to fit.
#[derive(Clone, Copy, PartialEq)]
enum Slip<'a> {
    Hours(i32),
    Days(i32),
    Site(&'a str),
}

/// Adds to `outcome` the slips that explain the visits which it rejects, and counts those visits.
pub fn explain(
    almanac: &Almanac,
    job: &Job,
    (optical, angles): (&[Observation], &[Angles]),
    outcome: &mut Outcome,
) -> Result<usize> {
    let visits = rejected(angles, outcome);
    let best = outcome.solutions.first().filter(|_| !visits.is_empty());
    let Some((orbit, covariance)) = best.and_then(|best| best.linearised()) else {
        return Ok(0);
    };
    let mut integrator = job.integrator(outcome.model);
    let mut path = integrator.varied(&orbit, Some(&Variations::identity()), f64::INFINITY);
    let (mut found, mut count) = (Vec::<(Slip, Lines)>::new(), 0);
    for rows in visits {
        let some = rows.iter().step_by(rows.len().div_ceil(MOST_ROWS));
        let given = Vec::from_iter(some.map(|&row| optical[row]));
        let mut chi2 = |tried: &[Observation]| {
            let reduced = reduce(almanac, tried, job.control.debias)?;
            let angles = reduced.iter().map(|one| one.angles);
            Ok::<_, crate::Error>(missed_by(&mut path, &covariance, angles))
        };
        let (before, freedom) = (chi2(&given)?, 2.0 * given.len() as f64);
        let mut likeliest = (f64::INFINITY, None);
        let worth = |one: &(Slip, f64)| one.1 * (before - freedom) > LEAST_ODDS;
        for (slip, share) in slips(optical, given[0].time).into_iter().filter(worth) {
            let after = chi2(&Vec::from_iter(given.iter().map(|one| slip.undone(one))))?;
            let cost = after - 2.0 * share.ln();
            if after < freedom + 3.0 * (2.0 * freedom).sqrt()
                && after < 0.5 * before
                && cost < likeliest.0
            {
                likeliest = (cost, Some(slip));
            }
        }
        let Some(slip) = likeliest.1 else { continue };
        count += 1;
        let alike =
            |one: &&mut (Slip, Lines)| one.0 == slip && optical[one.1[0]].site == given[0].site;
        match found.iter_mut().find(alike) {
            Some(earlier) => earlier.1.extend(rows),
            None => found.push((slip, rows)),
        }
    }
    let remark = |(slip, rows): (Slip, Lines)| {
        let rows = in_words(almanac, optical, &rows);
        match slip {
            Slip::Hours(hours) => Remark::WrongClock { rows, hours },
            Slip::Days(days) => Remark::WrongDate { rows, days },
            Slip::Site(site) => Remark::WrongSite {
                rows,
                site: site.into(),
            },
        }
    };
    outcome.remarks.extend(found.into_iter().map(remark));
    Ok(count)
}

/// What to call some rows: "F51's positions of 2022-09-13", or "of 2022-09-13 to 2022-09-20".
pub fn in_words(almanac: &Almanac, optical: &[Observation], rows: &[usize]) -> String {
    let mut own = Vec::from_iter(rows.iter().map(|&row| &optical[row]));
    own.sort_by(|a, b| a.time.jd().total_cmp(&b.time.jd()));
    let (first, last) = (own[0], own[own.len() - 1]);
    let day = |one: &Observation| {
        let iso = almanac.earth.leap_seconds.iso(one.time, Precision::Second);
        iso.unwrap_or_default()
            .split('T')
            .take(1)
            .collect::<String>()
    };
    let whose = match own.iter().all(|one| one.site == first.site) {
        true => format!("{}'s", first.site),
        false => "the".into(),
    };
    match nights(own.iter().map(|one| one.time.jd())).last() {
        Some(1..) => format!("{whose} positions of {} to {}", day(first), day(last)),
        _ => format!("{whose} positions of {}", day(first)),
    }
}

/// The rejected rows of each visit that has no others, or at least two.
fn rejected(angles: &[Angles], outcome: &Outcome) -> Vec<Lines> {
    let is_out = |row: &usize| angles[*row].usable && !outcome.residuals[*row].used;
    let (mut rows, time) = (
        Vec::from_iter((0..angles.len()).filter(is_out)),
        |row: usize| angles[row].time.days(),
    );
    rows.sort_by_key(|&row| angles[row].site);
    let sites = rows.chunk_by(|&a, &b| angles[a].site == angles[b].site);
    let mut visits = Vec::from_iter(sites.flat_map(|rows| by_night(angles, rows.iter().copied())));
    let chi2 = |rows: &Lines| {
        rows.iter()
            .map(|&row| outcome.residuals[row].chi2)
            .sum::<f64>()
    };
    let is_alone = |row: usize| {
        let near = |other: usize| {
            angles[other].site == angles[row].site && (time(other) - time(row)).abs() < 0.3
        };
        (0..angles.len()).all(|other| other == row || !angles[other].usable || !near(other))
    };
    visits.retain(|rows| chi2(rows) > FAR * rows.len() as f64);
    visits.sort_by(|a, b| chi2(b).total_cmp(&chi2(a)));
    let whole = visits
        .into_iter()
        .filter(|rows| rows.len() > 1 || is_alone(rows[0]));
    whole.take(MOST_VISITS).collect()
}

/// Every slip that is tried on a visit of this `time`, with its share.
fn slips<'a>(optical: &[Observation<'a>], time: Utc) -> Vec<(Slip<'a>, f64)> {
    let that_year = optical
        .iter()
        .filter(|one| one.ruling != Ruling::Excluded)
        .filter(|one| (one.time.jd() - time.jd()).abs() < YEAR_DAYS);
    let mut sites = Vec::from_iter(that_year.map(|one| one.site));
    sites.dedup();
    sites.sort_unstable();
    sites.dedup();
    let share = |size: i32| if size == 1 { COMMON } else { RARE };
    let mut slips = Vec::new();
    for sign in [1, -1] {
        slips.extend((1..=14).map(|hours| (Slip::Hours(sign * hours), share(hours))));
        slips.extend(
            [1].into_iter()
                .chain(RARE_DAYS)
                .map(|days| (Slip::Days(sign * days), share(days))),
        );
    }
    slips.extend(
        sites
            .iter()
            .map(|&site| (Slip::Site(site), OWN_SITES / sites.len() as f64)),
    );
    slips.extend(
        BUSY_SITES
            .split(' ')
            .map(|site| (Slip::Site(site), BUSY_SITE)),
    );
    slips
}

impl<'a> Slip<'a> {
    fn undone(self, given: &Observation<'a>) -> Observation<'a> {
        let later = |days: f64| Utc::from_jd(given.time.jd() + days);
        match self {
            Self::Hours(hours) => Observation {
                time: later(f64::from(hours) / 24.0),
                ..*given
            },
            Self::Days(days) => Observation {
                time: later(days.into()),
                ..*given
            },
            Self::Site(site) => Observation { site, ..*given },
        }
    }
}

/// The χ² of `angles` against a path, in units of their errors and its own. NaN if it has none.
fn missed_by(
    path: &mut Trajectory,
    covariance: &DMatrix<f64>,
    angles: impl Iterator<Item = Angles>,
) -> f64 {
    let mut rows = Rows::new(covariance.nrows(), MOST_ROWS);
    for one in angles {
        match LineOfSight::new(&one, path.integrator()) {
            Some(line) => add_record(&line, path, &mut rows),
            None => return f64::NAN,
        }
    }
    if rows.records.iter().any(|record| record.is_missing()) {
        return f64::INFINITY;
    }
    let (count, all) = (rows.equation_count(), || {
        rows.records
            .iter()
            .flat_map(|record| rows.equations(record))
    });
    let slopes =
        DMatrix::from_row_iterator(count, rows.unknowns, all().flat_map(|one| one.0).copied());
    let misses = DVector::from_iterator(count, all().map(|one| one.1));
    let spread = &slopes * covariance * slopes.transpose() + DMatrix::identity(count, count);
    spread
        .cholesky()
        .map_or(f64::NAN, |factors| misses.dot(&factors.solve(&misses)))
}
