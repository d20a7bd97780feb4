//! Judging a fit: converged and well determined are different things.

use super::chart::{DISTANCE, RADIAL_RATE};
use super::cross_check::CrossCheck;
use super::non_gravity::may_outgas_unfitted;
use super::outcome::Status;
use super::problem::Problem;
use super::refusal::{Refusal, check_fit, check_revolutions, check_sense, is_unconfirmed};
use super::reject::Cleaned;
use super::remark::Remark;
use super::rivals::rank;
use super::solution::Solution;
use super::{estimate, prior, ranging};
use crate::State;
use crate::forces::Law;
use crate::least_squares::Loss;
use crate::orbit::{Estimate, Sample};

/// Orbits fit about equally within this χ².
const EQUAL: f64 = 12.0;
/// With fewer than three nights, nothing checks an error that a whole night shares, and a covariance
/// serves only up to this looseness.
const LOOSEST_UNCHECKED: f64 = 0.2;
/// Up to this looseness an orbit is called well determined.
pub const FIRM: f64 = 0.1;
/// Over three nights or more, each of several minima stands on its own up to this looseness.
const SEPARATE: f64 = 10.0;
/// One with fewer samples than this keeps its covariance.
const FEWEST_SAMPLES: usize = 20;
/// The errors are curved if two sigmas along a straight line cost this much χ² more than 4.
const CURVED: f64 = 12.0;
/// Below this looseness, curvature is not looked for.
const TIGHT: f64 = 0.03;
/// The errors are said to have been widened from this factor on.
const WIDENED: f64 = 1.2;

/// A fit that did not fail.
pub struct Judged {
    pub status: Status,
    pub remarks: Vec<Remark>,
    pub solutions: Vec<Estimate>,
    pub best: Cleaned,
    pub check: CrossCheck,
}

/// The verdict on what the search `found`, or why there is no orbit.
pub fn judge(problem: &mut Problem, found: Vec<Solution>) -> Result<Judged, Refusal> {
    problem.allow_work();
    let found = rank(problem, found, EQUAL, usize::MAX);
    let (mut minima, mut overruled) = (Vec::new(), 0);
    for (place, one) in found.into_iter().enumerate() {
        let mut fit = Cleaned::new(problem, one);
        let (orbit, free) = (fit.solution.chart.orbit.clone(), check_fit(problem, &fit));
        // What the user keeps may save a fit, but is no reason to refuse one.
        let added = fit.overrule(problem);
        let checked = free.or_else(|_| check_fit(problem, &fit));
        if place == 0 {
            (problem.nearest[1], overruled) = (Some(orbit), added);
            checked.clone()?;
        }
        minima.extend(checked.is_ok().then_some(fit));
    }
    if minima.is_empty() {
        return Err(vec![Remark::NoOrbitFound]);
    }
    let mut judged = choose(problem, minima)?;
    let remark = (overruled > 0).then_some(Remark::OutliersKept { count: overruled });
    judged.remarks.extend(remark);
    Ok(judged)
}

/// Whether the `minima`, which meet the positions, are one orbit, several or a continuum.
fn choose(problem: &mut Problem, mut minima: Vec<Cleaned>) -> Result<Judged, Refusal> {
    // Ranging weighs a loose orbit by its prior, and needs no such rule.
    let believable = |one: &Cleaned| looseness(one) > SEPARATE || check_sense(problem, one).is_ok();
    if minima.iter().any(believable) {
        minima.retain(believable);
    }
    let (nights, loose) = (problem.night_count(&problem.whole()), looseness(&minima[0]));
    let widest = if nights >= 3 { SEPARATE } else { 1.0 };
    let separate = |one: &Cleaned| one.solution.converged && looseness(one) < widest;
    let is_bare = nights == 1 && minima[0].count() <= 3;
    let are_distinct = minima.len() > 1 && minima.iter().all(separate);
    let loosest = if nights >= 3 { 1.0 } else { LOOSEST_UNCHECKED };
    let is_wide = |problem: &mut Problem| {
        let is_curved = |all: &mut Problem| is_curved(all, &minima[0]);
        loose > loosest || minima.len() > 1 || loose > TIGHT && problem.unheld(is_curved)
    };
    if is_bare || !are_distinct && is_wide(problem) {
        let samples = draw(problem, &minima);
        if problem.held.is_empty() || samples.len() >= FEWEST_SAMPLES {
            return short_arc(problem, minima.swap_remove(0), samples);
        }
    }
    if minima.len() > 1 {
        check_sense(problem, &minima[0])?;
        return ambiguous(problem, minima);
    }
    let best = minima.swap_remove(0);
    if !best.solution.converged {
        return Err(vec![Remark::NotConverged]);
    }
    check_revolutions(problem, &best)?;
    check_sense(problem, &best)?;
    let epoch = problem.usual_epoch(&best.used);
    let check = CrossCheck::new(problem, &best);
    let orbit = estimate::linear(problem, &best, &check, epoch)?;
    let (unconfirmed, nights) = (is_unconfirmed(problem, &best.used), check.nights);
    let strained = check.is_strained();
    let mut opening = vec![match loose <= FIRM {
        true if !unconfirmed && !check.unchecked && !strained => Remark::WellDetermined,
        false if !unconfirmed => Remark::Loose,
        _ => Remark::OneOrbit,
    }];
    opening.extend(check.unchecked.then_some(Remark::Unchecked { nights }));
    opening.extend(strained.then_some(Remark::StrainedNight));
    opening.extend(may_outgas_unfitted(problem, &orbit.orbit).then_some(Remark::MayOutgas));
    Ok(judged(
        problem,
        (best, check),
        Status::Ok,
        opening,
        vec![orbit],
    ))
}

pub fn looseness(fit: &Cleaned) -> f64 {
    fit.solution.looseness(fit.loss(), fit.variance())
}

/// The logarithm of a minimum's probability, up to a constant and but for its residuals.
pub fn evidence(problem: &Problem, fit: &Cleaned) -> f64 {
    let (chart, triangle) = (&fit.solution.chart, fit.solution.triangle(fit.loss()));
    let volume: f64 = (0..6).map(|k| -triangle.pivot(k).0.ln()).sum();
    let density =
        prior::density(&chart.orbit.state, chart.distance, problem.comet) * chart.distance;
    density.ln() + volume
}

/// Whether the good orbits leave the straight line that the state's covariance draws.
fn is_curved(problem: &mut Problem, fit: &Cleaned) -> bool {
    let (chart, variance) = (&fit.solution.chart, fit.variance());
    let root = fit.solution.triangle(fit.loss()).root() * variance.sqrt();
    let limit = fit.solution.cost(fit.loss()) + (4.0 + CURVED) * variance;
    [DISTANCE, RADIAL_RATE].into_iter().any(|k| {
        let step = &root * root.row(k).transpose().normalize() * 2.0;
        let mut orbit = chart.orbit_at(step.as_slice());
        let shift = chart.variations() * step.fixed_rows::<6>(0);
        orbit.state = chart.orbit.state + State::from(shift.data.0[0]);
        problem.evaluate(&orbit, problem.whole()).cost(fit.loss()) > limit
    })
}

/// Each minimum with its own errors: from the samples nearest to it, if it is loose.
fn ambiguous(problem: &mut Problem, mut minima: Vec<Cleaned>) -> Result<Judged, Refusal> {
    let odds = |one: &Cleaned| evidence(problem, one) - 0.5 * one.solution.cost(Loss::Robust(1.0));
    minima.sort_by(|a, b| odds(b).total_cmp(&odds(a)));
    let sampled = minima.iter().any(|one| looseness(one) > 1.0);
    let (samples, epoch) = match sampled {
        true => (draw(problem, &minima), minima[0].solution.chart.orbit.epoch),
        false => (Vec::new(), problem.usual_epoch(&minima[0].used)),
    };
    let mut checks = Vec::from_iter(minima.iter().map(|one| CrossCheck::new(problem, one)));
    let linear = |(one, check)| estimate::linear(problem, one, check, epoch);
    let orbits: Result<Vec<_>, _> = minima.iter().zip(&checks).map(linear).collect();
    let mut orbits = orbits?;
    let distances = Vec::from_iter(orbits.iter().map(|one| problem.chart(&one.orbit).distance));
    for index in (0..minima.len()).filter(|&index| looseness(&minima[index]) > 1.0) {
        let is_nearest = |sample: &&Sample| {
            let apart = |distance: &f64| (sample.distance / distance).ln().abs();
            let own = apart(&distances[index]);
            distances.iter().all(|other| own <= apart(other))
        };
        let own: Vec<_> = samples.iter().filter(is_nearest).copied().collect();
        if own.len() >= FEWEST_SAMPLES {
            orbits[index] = orbits[index].clone().with_samples(own);
        }
    }
    let (best, count) = ((minima.swap_remove(0), checks.swap_remove(0)), orbits.len());
    let opening = vec![Remark::SeveralOrbits { count }];
    Ok(judged(problem, best, Status::Ambiguous, opening, orbits))
}

fn short_arc(
    problem: &mut Problem,
    best: Cleaned,
    samples: Vec<Sample>,
) -> Result<Judged, Refusal> {
    let orbit =
        estimate::central(problem, &best, &samples).ok_or_else(|| vec![Remark::ImpossibleOrbit])?;
    let distance = |share| samples[estimate::quantile(&samples, share).unwrap_or(0)].distance;
    let [near_au, far_au] = [0.025, 0.975].map(distance);
    let opening = vec![Remark::ShortArc { near_au, far_au }];
    let orbits = vec![Estimate::new(orbit, problem.integrator.model).with_samples(samples)];
    let check = CrossCheck::new(problem, &best);
    Ok(judged(
        problem,
        (best, check),
        Status::ShortArc,
        opening,
        orbits,
    ))
}

/// None under two conditions, which leave no range of distances.
fn draw(problem: &mut Problem, minima: &[Cleaned]) -> Vec<Sample> {
    if problem.held.len() > 1 {
        return Vec::new();
    }
    let solutions: Vec<_> = minima.iter().map(|one| one.solution.clone()).collect();
    problem.allow_work();
    ranging::sample(problem, &solutions, &minima[0].used)
}

/// The verdict, with what else should be known after its opening `remarks`.
pub fn judged(
    problem: &mut Problem,
    (best, check): (Cleaned, CrossCheck),
    status: Status,
    mut remarks: Vec<Remark>,
    solutions: Vec<Estimate>,
) -> Judged {
    let count = problem.night_count(&problem.whole()) - check.nights;
    let factor = best.variance().sqrt();
    let orbit = &solutions[0].orbit;
    let force = match Law::among(&orbit.forces) {
        Some((law, _)) => Some(Remark::ForceFitted(law)),
        None => Law::declared(&orbit.forces).map(|_| Remark::OutgassingConsidered),
    };
    let itself = problem.integrator.trajectory(orbit).itself();
    let delay = orbit.forces.parameter(Law::DELAY);
    let (kept, echoes) = (best.echoes(problem), problem.echoes.count());
    let rejected = [echoes - kept, echoes];
    let more = [
        is_unconfirmed(problem, &best.used).then_some(Remark::Unconfirmed),
        force,
        delay.map(|delay| Remark::Delayed { days: delay.value }),
        (10 * rejected[0] > echoes).then_some(Remark::RadarRejected { count: rejected }),
        itself.map(Remark::OwnMassLeftOut),
        (count > 0).then_some(Remark::NightsRejected { count }),
        (factor > WIDENED).then_some(Remark::ErrorsWidened { factor }),
    ];
    remarks.extend(more.into_iter().flatten());
    Judged {
        status,
        remarks,
        solutions,
        best,
        check,
    }
}
