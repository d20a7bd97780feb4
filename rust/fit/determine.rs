//! The whole job: from observations as they were reported to an outcome.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::attempt::Job;
use super::control::{Control, Dataset};
use super::held::{Condition, enforce};
use super::outcome::{Outcome, Status};
use super::remark::Remark;
use super::{bad_nights, cause, failure};
use crate::astrometry::{Almanac, Unusable, brightness, echoes, reduce};
use crate::measure::{Angles, RadarResidual, Residual};
use crate::motion::{Integrator, Orbit, Termination};
use crate::threads::{self, Cancel, Threads};
use crate::time::{Precision, Tdb};
use crate::{Error, Result};

/// Fits one object. The result does not depend on the order of its observations.
///
/// Observations that have no orbit give a failed outcome. An error is for a table that cannot be
/// read, or for work that `cancel` ended. The work is bounded, and the same on every run.
pub fn determine(
    almanac: &Almanac,
    data: &Dataset,
    control: &Control,
    cancel: Cancel,
) -> Result<Outcome> {
    let own = data.start.as_ref().map(|start| Control {
        start: Some(start.orbit.clone()),
        known: Some(start.clone()),
        ..control.clone()
    });
    let control = own.as_ref().unwrap_or(control);
    let reduced = reduce(almanac, &data.optical, control.debias)?;
    let angles: Vec<_> = reduced.iter().map(|one| one.angles).collect();
    let known = control.known.as_ref().map(|known| known.brightness);
    let has_h = !data.comet && angles.iter().any(|one| one.usable && one.v_mag.is_some())
        || known.is_some_and(|known| known.asteroid_h().is_some());
    let sized = has_h || control.radius_km.is_some();
    let (echoes, unusable_radar) = echoes(almanac, &data.radar, [sized, control.radar])?;
    let job = Job {
        system: &almanac.system,
        cancel,
        other: &data.other,
        echoes: &echoes,
        comet: data.comet,
        control,
    };
    let explain =
        |outcome: &mut Outcome| cause::explain(almanac, &job, (&data.optical, &angles), outcome);
    let name = |rows: &[usize]| cause::in_words(almanac, &data.optical, rows);
    let mut outcome = bad_nights::resolve(&job, &angles, explain, name)?;

    outcome.debiased = reduced.iter().filter(|one| one.debiased).count();
    let rows = reduced.into_iter().enumerate();
    outcome.unusable = Vec::from_iter(rows.filter_map(|(row, one)| Some((row, one.unusable?))));
    if outcome.status == Status::Failed {
        failure::describe(&mut outcome, &data.optical, &angles);
    }
    outcome.radar.resize(echoes.len(), RadarResidual::NONE);
    let mut faults = unusable_radar.iter().filter(|one| {
        control.radar && !matches!(one.1, Unusable::Repeat { .. } | Unusable::NotWanted)
    });
    if let Some((row, reason)) = faults.next() {
        let count = 1 + faults.count();
        outcome.remarks.push(Remark::UnusableRadar {
            count: [count, echoes.len()],
            line: data.radar[*row].line,
            reason: reason.clone(),
        });
    }
    outcome.unusable_radar = unusable_radar;
    let (own, nuclear) = brightness(&data.optical, &angles, &outcome.residuals, data.comet);
    let own = known
        .filter(|_| angles.iter().filter(|one| one.usable).count() < 2)
        .unwrap_or(own);
    for one in &mut outcome.solutions {
        (one.brightness, one.nuclear) = (own, nuclear);
    }
    if let Some(epoch) = control.epoch {
        move_to(epoch, &mut outcome, &job, almanac);
    }
    if outcome
        .remarks
        .contains(&Remark::Held(control.held.clone()))
    {
        for one in &mut outcome.solutions {
            enforce(&Condition::all(&control.held), one);
        }
    }
    (!cancel()).then_some(outcome).ok_or_else(Error::cancelled)
}

/// [`determine`] for each object, on threads. Whatever goes wrong with one fails only that one.
pub fn determine_many(
    almanac: &Almanac,
    objects: &[Dataset],
    control: &Control,
    threads: Threads,
    cancel: Cancel,
) -> Vec<Outcome> {
    threads::map(threads, objects.len(), |index| {
        let work = || match cancel() {
            true => Err(Error::cancelled()),
            false => determine(almanac, &objects[index], control, cancel),
        };
        let outcome =
            catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::internal()));
        outcome.unwrap_or_else(|error| {
            let residuals = vec![Residual::none(None); objects[index].optical.len()];
            Outcome {
                radar: vec![RadarResidual::NONE; objects[index].radar.len()],
                ..Outcome::failed(vec![Remark::Fault(error)], residuals, control.model)
            }
        })
    })
}

/// The fit of positions that have been reduced, and whose sites are no longer known.
pub fn solve(job: &Job, angles: &[Angles]) -> Result<Outcome> {
    let name = |rows: &[usize]| format!("the sightings of one night with number {}", rows[0] + 1);
    bad_nights::resolve(job, angles, |_| Ok(0), name)
}

/// How far a fixed orbit misses each position. `used` marks the usable ones that it reaches.
pub fn against(integrator: &mut Integrator, orbit: &Orbit, angles: &[Angles]) -> Vec<Residual> {
    let mut path = integrator.trajectory(orbit);
    let residual = |one: &Angles| {
        let residual = Residual::of(one, None, &mut path);
        let used = one.usable && residual.chi2.is_finite();
        Residual { used, ..residual }
    };
    angles.iter().map(residual).collect()
}

/// Takes all the solutions to `epoch`, or none of them and says why.
fn move_to(epoch: Tdb, outcome: &mut Outcome, job: &Job, almanac: &Almanac) {
    let clock = &almanac.earth.leap_seconds;
    let moved = outcome
        .solutions
        .iter()
        .map(|one| one.at(&mut job.integrator(one.model), epoch));
    let impact = match moved.collect() {
        Ok(moved) => return outcome.solutions = moved,
        Err(Termination::Impact { body, time }) => {
            Some(body).zip(clock.iso(clock.utc(time), Precision::Second))
        }
        Err(_) => None,
    };
    outcome.remarks.push(Remark::EpochUnreached { impact });
}
