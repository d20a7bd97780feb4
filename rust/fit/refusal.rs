//! The reasons for which there is no orbit, or for which one that was found is not believed.

use super::problem::Problem;
use super::reject::Cleaned;
use super::remark::Remark;
use super::visits::kept_nights;
use crate::bodies::Body;
use crate::constants::{ARCSEC, AU_KM, DAY_S, GM_SUN};
use crate::measure::LineOfSight;
use crate::orbit::period_days;
use crate::twobody::ecliptic_elements;

/// A fit must keep this share of the positions, and of the nights.
pub const LEAST_SHARE: f64 = 0.7;
/// Residuals are too large if their variance is this many times the stated one and they exceed
/// this angle, or this many times whatever their size.
const POOR: (f64, f64) = (9.0, 2.5 * ARCSEC);
const ABSURD: f64 = 900.0;
/// Up to this many far-apart nights prove no orbit unless it also meets the motion within them:
/// with at most this many times the stated variance, and hardly a rejection.
const UNCONFIRMED: usize = 3;
const STRAINED: f64 = 3.0;

/// On this many nights or fewer, no body is believed to leave the Sun faster than this: if the fit is
/// strained, and if it is not. 1I leaves at 26 and 3I at 58.
const FEW_NIGHTS: usize = 4;
const VISITOR_KM_S: [f64; 2] = [10.0, 100.0];

/// Why there is no orbit, and then any advice.
pub type Refusal = Vec<Remark>;

/// Refuses positions that can have no orbit.
pub fn check(problem: &Problem) -> Result<(), Refusal> {
    let [first, _, ..] = &problem.lines[..] else {
        let usable = problem.lines.len();
        return Err(vec![Remark::TooFew { usable }]);
    };
    let still = |line: &LineOfSight| (line.direction - first.direction).norm() < 0.1 * line.sigma();
    if problem.days(&problem.whole()) < 1e-6 {
        Err(vec![Remark::OneTime])
    } else if problem.lines.iter().all(still) {
        Err(vec![Remark::NoMotion])
    } else {
        Ok(())
    }
}

/// Refuses an orbit that misses the positions, or meets them only by rejecting many.
pub fn check_fit(problem: &Problem, fit: &Cleaned) -> Result<(), Refusal> {
    let (kept, count, variance) = (fit.count(), fit.used.len(), fit.solution.variance_factor());
    let miss = typical_miss(problem, fit);
    let nights = problem.night_count(&problem.whole());
    let (kept_nights, _) = kept_nights(problem, &fit.used);
    let too_few = |kept: usize, all: usize| (kept as f64) < LEAST_SHARE * all as f64;
    let dropped = dropped_from_kept_nights(problem, &fit.used);
    let strained = fit.variance() > STRAINED || dropped > (kept / 10).max(1);
    // The median forgives a few nights that are far off, and the fit's own variance does not.
    let variance = variance.max(fit.variance());
    let why = if variance > ABSURD || variance > POOR.0 && miss > POOR.1 {
        Remark::PoorFit {
            median_arcsec: miss / ARCSEC,
        }
    } else if too_few(kept, count) || too_few(kept_nights, nights) {
        Remark::TooManyRejected {
            observations: [kept, count],
            nights: [kept_nights, nights],
        }
    } else if strained && is_unconfirmed(problem, &fit.used) {
        Remark::ChanceLink {
            nights: kept_nights,
        }
    } else {
        return Ok(());
    };
    Err(vec![why, Remark::CheckObservations])
}

/// The median miss in radians or, since one bad night in three leaves that small, the root mean
/// square that the positions which are kept though far off would give alone.
fn typical_miss(problem: &Problem, fit: &Cleaned) -> f64 {
    let (mut misses, mut far) = (Vec::with_capacity(problem.lines.len()), 0.0);
    for ((record, line), &used) in
        (fit.solution.records().iter().zip(&problem.lines)).zip(&fit.used)
    {
        let miss = record.chi2.sqrt() * line.sigma();
        far += miss * miss * f64::from(used && record.chi2 > 2.0 * POOR.0);
        misses.push(miss);
    }
    let count = misses.len();
    let median = *misses.select_nth_unstable_by(count / 2, f64::total_cmp).1;
    median.max((far / count as f64).sqrt())
}

/// Refuses, on few nights, an orbit that a slip explains far better than any body does.
pub fn check_sense(problem: &Problem, fit: &Cleaned) -> Result<(), Refusal> {
    let (nights, _) = kept_nights(problem, &fit.used);
    let [a, q, e, .., since] = ecliptic_elements(&fit.solution.chart.orbit.state, GM_SUN);
    let speed = (-GM_SUN / a).max(0.0).sqrt() * AU_KM / DAY_S;
    let strained = fit.variance() > 1.0 || fit.count() < fit.used.len() - fit.used.len() / 5;
    let falls_in = q < Body::SUN.radius() && !(problem.comet && since < 0.0);
    match nights <= FEW_NIGHTS
        && (falls_in || speed > VISITOR_KM_S[usize::from(!strained || problem.comet)])
    {
        true => Err(vec![
            Remark::AbsurdOrbit { q_au: q, e, nights },
            Remark::CheckObservations,
        ]),
        false => Ok(()),
    }
}

/// Refuses a lone orbit that goes round the Sun between three positions: nothing is left to check it.
pub fn check_revolutions(problem: &Problem, fit: &Cleaned) -> Result<(), Refusal> {
    let period = period_days(ecliptic_elements(&fit.solution.chart.orbit.state, GM_SUN)[0]);
    match fit.count() <= 3 && period < problem.days(&problem.whole()) {
        true => Err(vec![Remark::RevolutionsUnknown]),
        false => Ok(()),
    }
}

/// Whether the nights are so few and far apart that some count of revolutions joins almost any.
pub fn is_unconfirmed(problem: &Problem, used: &[bool]) -> bool {
    problem.is_sparse() && kept_nights(problem, used).0 <= UNCONFIRMED
}

fn dropped_from_kept_nights(problem: &Problem, used: &[bool]) -> usize {
    let nights = problem.by_night(&problem.whole(), used);
    let kept = nights.filter(|night| night.contains(&true));
    kept.flatten().filter(|&&flag| !flag).count()
}
