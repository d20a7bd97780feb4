//! Which night is the bad one. Any three nights fix an orbit, so among few the fit that rejects one
//! may have kept the culprit: each is left out in turn, and every choice that fits is given.

use nalgebra::DVector;

use super::attempt::{Attempt, Job};
use super::cause::MOST_VISITS;
use super::outcome::{Outcome, Status};
use super::refusal::LEAST_SHARE;
use super::remark::Remark;
use super::visits::{Lines, by_night};
use crate::Result;
use crate::measure::Angles;
use crate::motion::STATE_NAMES;
use crate::orbit::Estimate;

/// Up to this many visits, each is left out in turn. Among more only the doubted are, and only so many.
const FEW: usize = 8;
const MOST_DOUBTED: usize = 3;
/// A fit of more than this many that fails has more wrong with it than one.
const MOST: usize = 16;
/// The share of the usual work that the search for each choice may take.
const EFFORT: f64 = 0.1;
/// Leaving out a visit costs this much χ², or the limit for outliers if that is more. Choices fit about
/// equally within the second number.
const PRICE: f64 = 12.0;
const EQUAL: f64 = 12.0;
/// In the scatter of the residuals, the stated errors count as this many degrees of freedom.
const TRUST: f64 = 4.0;
/// An orbit within this squared Mahalanobis distance of a likelier one is the same.
const SAME: f64 = 20.0;

/// A fit, and the rows that it was made to leave out.
struct Choice {
    attempt: Attempt,
    without: Lines,
    /// How many visits it leaves out or loses, and of how many the cause is known.
    missing: usize,
    explained: usize,
}

/// The outcome for `angles`. `explain` adds to an outcome the causes of what it rejects, and counts
/// the visits that they explain. `name` says what to call some rows.
pub fn resolve(
    job: &Job,
    angles: &[Angles],
    explain: impl Fn(&mut Outcome) -> Result<usize>,
    name: impl Fn(&[usize]) -> String,
) -> Result<Outcome> {
    let whole = job.attempt(angles, 1.0);
    // No night is to take the blame for a wrong constraint.
    if whole.outcome.remarks.contains(&Remark::HeldDisputed) {
        return Ok(whole.outcome);
    }
    let suspects = suspects(&whole, angles);
    let mut choices = vec![Choice::of(whole, angles, Vec::new())];
    choices.extend(
        suspects
            .into_iter()
            .filter_map(|rows| Choice::new(job, angles, rows)),
    );
    for choice in &mut choices {
        choice.explained = explain(&mut choice.attempt.outcome)?;
    }
    choices.retain(|one| one.without.is_empty() || one.is_explained() || one.keeps_enough(angles));
    keep_likeliest(&mut choices, job.control.reject_chi2);

    let best = choices.remove(0);
    let rivals = distinct(job, &best, choices);
    let rivals = match rivals.is_empty() {
        true => distinct(job, &best, two_objects(job, angles, &best)),
        false => rivals,
    };
    let (own, explained, mut outcome) =
        (best.left_out(), best.is_explained(), best.attempt.outcome);
    if !rivals.is_empty() {
        let named = |rows: &Lines| (!rows.is_empty()).then(|| name(rows));
        let mut left_out = vec![named(&own); outcome.solutions.len()];
        left_out.extend(rivals.iter().map(|rival| named(&rival.1)));
        outcome
            .solutions
            .extend(rivals.into_iter().map(|rival| rival.0));
        outcome.status = Status::Ambiguous;
        outcome
            .remarks
            .retain(|remark| !matches!(remark, Remark::NightsRejected { .. }));
        let count = left_out.len();
        outcome.remarks.splice(
            ..1,
            [
                Remark::SeveralOrbits { count },
                Remark::BadNight { left_out },
            ],
        );
    } else if !best.without.is_empty() {
        let nights = by_night(angles, usable(angles));
        let count = nights
            .iter()
            .filter(|night| !is_used(&outcome, night))
            .count();
        outcome
            .remarks
            .retain(|remark| !matches!(remark, Remark::NightsRejected { .. }));
        outcome
            .remarks
            .extend((count > 0).then_some(Remark::NightsRejected { count }));
        if !explained {
            outcome.remarks.insert(
                1,
                Remark::Contradicted {
                    rows: name(&best.without),
                },
            );
        }
    }
    Ok(outcome)
}

impl Choice {
    /// The fit of `angles` `without` some rows, if there is one and the user keeps none of them.
    fn new(job: &Job, angles: &[Angles], without: Lines) -> Option<Self> {
        if without.iter().any(|&row| angles[row].is_kept) {
            return None;
        }
        let mut rest = angles.to_vec();
        without.iter().for_each(|&row| rest[row].usable = false);
        let attempt = job.attempt(&rest, EFFORT);
        (!attempt.has_failed()).then(|| Self::of(attempt, angles, without))
    }

    fn of(attempt: Attempt, angles: &[Angles], without: Lines) -> Self {
        let missing = attempt.lost + by_night(angles, without.iter().copied()).len();
        Self {
            attempt,
            without,
            missing,
            explained: 0,
        }
    }

    fn is_explained(&self) -> bool {
        self.explained >= self.missing.clamp(1, MOST_VISITS)
    }

    fn keeps_enough(&self, angles: &[Angles]) -> bool {
        let nights = by_night(angles, usable(angles));
        let kept = nights
            .iter()
            .filter(|night| is_used(&self.attempt.outcome, night));
        kept.count() as f64 >= LEAST_SHARE * nights.len() as f64
    }

    /// The rows that it was made to leave out, and those of the visits that it lost.
    fn left_out(&self) -> Lines {
        let lost = self.attempt.doubted[..self.attempt.lost].iter().flatten();
        let lost = lost.filter(|&&row| !self.attempt.outcome.residuals[row].used);
        self.without.iter().chain(lost).copied().collect()
    }
}

/// The groups of rows that are worth leaving out.
fn suspects(whole: &Attempt, angles: &[Angles]) -> Vec<Lines> {
    let (count, failed) = (whole.visits.len(), whole.has_failed());
    let mut groups = Vec::from_iter(
        whole.doubted[whole.lost..]
            .iter()
            .take(MOST_DOUBTED)
            .cloned(),
    );
    if count <= FEW || failed && count <= MOST {
        // A night that is dated wrongly may land on another of its site's, and be kept in its place.
        let parts = whole.doubted.iter().flat_map(|rows| {
            let is_used = |row: &&usize| whole.outcome.residuals[**row].used;
            <[Lines; 2]>::from(rows.iter().partition(is_used))
        });
        groups = whole.visits.iter().cloned().chain(parts).collect();
    }
    // Among many visits, a slip of a whole site's puts more than one in doubt.
    let widespread = count <= FEW || count <= MOST && whole.doubted.len() > 1;
    if (failed || widespread && whole.lost > 0) && whole.sites.len() <= FEW {
        groups.extend(whole.sites.iter().cloned());
    }
    groups.iter_mut().for_each(|rows| rows.sort_unstable());
    groups.sort();
    groups.dedup();
    groups.retain(|without| {
        let rest = usable(angles).filter(|row| without.binary_search(row).is_err());
        !without.is_empty() && by_night(angles, rest).len() >= 3
    });
    groups
}

/// Keeps the choices that fit about as well as any, the likeliest first.
fn keep_likeliest(choices: &mut Vec<Choice>, reject_chi2: f64) {
    let price = reject_chi2.clamp(PRICE, 1e12);
    // If every choice is strained, it is the errors that are stated too small.
    let reduced =
        |one: &Choice| (one.attempt.chi2 + TRUST) / (one.attempt.freedom.max(0.0) + TRUST);
    let variance = choices
        .iter()
        .map(reduced)
        .fold(f64::MAX, f64::min)
        .max(1.0);
    let cost = |one: &Choice| {
        // One slip may spoil many visits.
        let slips = one
            .attempt
            .outcome
            .remarks
            .iter()
            .filter(|one| one.is_cause());
        let left_out = if one.is_explained() {
            slips.count()
        } else {
            one.missing
        };
        one.attempt.strain(variance) + price * left_out as f64
    };
    choices.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let limit = cost(&choices[0]) + EQUAL;
    choices.truncate(choices.partition_point(|one| cost(one) <= limit).max(1));
    let odds = |one: &Choice| one.attempt.evidence - 0.5 * cost(one);
    choices.sort_by(|a, b| odds(b).total_cmp(&odds(a)));
    // A slip that makes the rest fit is the best evidence of all.
    choices.sort_by_key(|one| !one.is_explained());
}

/// If `best` rests on three nights after leaving out a fourth for no known cause: the fits of two
/// nights and two. Nothing but the motion within its nights tells its orbit from one that joins two
/// objects by chance.
fn two_objects(job: &Job, angles: &[Angles], best: &Choice) -> Vec<Choice> {
    let outcome = &best.attempt.outcome;
    if outcome.status != Status::Ok || best.left_out().is_empty() || best.is_explained() {
        return Vec::new();
    }
    let nights = by_night(angles, usable(angles));
    let (kept, lost): (Vec<_>, Vec<_>) = nights.iter().partition(|night| is_used(outcome, night));
    let (&[a, b, c], &[lost]) = (&kept[..], &lost[..]) else {
        return Vec::new();
    };
    let without =
        |nights: [&Lines; 2]| Choice::new(job, angles, nights.map(Vec::as_slice).concat());
    let strain = |one: &Choice| one.attempt.strain(1.0);
    let split = |(mate, others)| {
        Some([
            without(others).filter(|one| strain(one) < PRICE)?,
            without([mate, lost])?,
        ])
    };
    let splits = [(a, [b, c]), (b, [a, c]), (c, [a, b])]
        .into_iter()
        .filter_map(split);
    let cost = |pair: &[Choice; 2]| pair.iter().map(strain).sum::<f64>();
    splits
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .into_iter()
        .flatten()
        .collect()
}

/// The orbits of `others` that no likelier one allows, at the epoch of the `best`, each with the
/// rows that it leaves out.
fn distinct(job: &Job, best: &Choice, others: Vec<Choice>) -> Vec<(Estimate, Lines)> {
    let (own, mut found) = (
        &best.attempt.outcome.solutions,
        Vec::<(Estimate, Lines)>::new(),
    );
    for other in others {
        for rival in &other.attempt.outcome.solutions {
            let Ok(new) = rival.at(&mut job.integrator(rival.model), own[0].orbit.epoch) else {
                continue;
            };
            if !own
                .iter()
                .chain(found.iter().map(|old| &old.0))
                .any(|old| allows(old, &new))
            {
                found.push((new, other.left_out()));
            }
        }
    }
    found
}

/// Whether the errors of `old` allow the state of `new`.
fn allows(old: &Estimate, new: &Estimate) -> bool {
    let apart = DVector::from_column_slice(&(new.orbit.state - old.orbit.state).to_array());
    let linear = old.linear_covariance();
    let factors = linear.and_then(|covariance| covariance.of(STATE_NAMES).cholesky());
    factors.is_some_and(|factors| apart.dot(&factors.solve(&apart)) < SAME)
}

fn usable(angles: &[Angles]) -> impl Iterator<Item = usize> {
    (0..angles.len()).filter(|&row| angles[row].usable)
}

fn is_used(outcome: &Outcome, rows: &[usize]) -> bool {
    rows.iter().any(|&row| outcome.residuals[row].used)
}
