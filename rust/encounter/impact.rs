//! Whether a body is about to hit something.

use nalgebra::Matrix3xX;

use super::cloud::stand_ins;
use super::glance::Glance;
use crate::bodies::Body;
use crate::motion::{Integrator, Orbit, Termination, Trajectory, Variations};
use crate::orbit::{Estimate, Sample, weighted_quantile};
use crate::time::Tdb;

pub const WATCH_DAYS: f64 = 30.0;
/// So many orbits are drawn from a covariance. A few hundred cannot resolve a smaller share than this.
pub const DRAWS: usize = 500;
const LEAST_SHARE: f64 = 0.01;
/// Following samples costs more than fitting them, so it is done only this near the Earth, au.
const NEAR: f64 = 0.05;

/// An impact that is certain or likely enough to be seen among a few hundred orbits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    pub body: Body,
    /// That of the best-fitting orbit if it hits, else the median of those that do.
    pub time: Tdb,
    /// The share of the possible orbits that hit. NaN if the orbit's errors are not known.
    pub probability: f64,
    /// The middle 95% of their times.
    pub earliest: Tdb,
    pub latest: Tdb,
    /// Whether there is a best-fitting orbit, and it is among them.
    pub nominal: bool,
}

/// What `estimate` hits within 30 days of `last_seen`, by an integrator of its model.
pub fn impact_soon(
    integrator: &mut Integrator,
    estimate: &Estimate,
    last_seen: Tdb,
) -> Option<Impact> {
    let until = last_seen + WATCH_DAYS;
    let (nominal, orbits) = if estimate.samples.is_empty() {
        let mut path = integrator.trajectory(&estimate.orbit);
        let nominal = hit(&mut path, until);
        let near = near_times(&mut path, last_seen, until);
        if nominal.is_none() && !may_reach_earth(integrator, estimate, &near) {
            return None;
        }
        let latest = estimate.at(integrator, last_seen);
        (
            nominal,
            stand_ins(latest.as_ref().unwrap_or(estimate), DRAWS),
        )
    } else {
        let earth = (integrator.system).heliocentric(Body::EARTH, estimate.orbit.epoch);
        let is_near = |one: &&Sample| (one.state - earth).position.norm() < NEAR;
        let near = estimate.samples.iter().filter(is_near);
        if near.map(|sample| sample.weight).sum::<f64>() < LEAST_SHARE {
            return None;
        }
        let glance = Glance::new(integrator.system, estimate.orbit.epoch, until);
        let states = Vec::from_iter(estimate.samples.iter().map(|one| one.state - earth));
        let each = estimate.sample_orbits().zip(glance.may_hit(&states));
        let suspects = Vec::from_iter(each.filter_map(|(one, may_hit)| may_hit.then_some(one)));
        if suspects.iter().map(|one| one.1).sum::<f64>() < LEAST_SHARE {
            return None;
        }
        (None, suspects)
    };

    let follow = |(orbit, weight): &(Orbit, f64)| {
        Some((hit(&mut integrator.trajectory(orbit), until)?, *weight))
    };
    let hits: Vec<_> = orbits.iter().filter_map(follow).collect();
    let times = |body: Body| {
        let own = hits.iter().filter(move |((hit, _), _)| *hit == body);
        own.map(|((_, time), weight)| (time.days(), *weight))
    };
    let share = |body: Body| times(body).map(|one| one.1).sum::<f64>().min(1.0);
    let mut bodies = Vec::from_iter(hits.iter().map(|((body, _), _)| *body));
    bodies.dedup();
    let likely = bodies.into_iter().filter(|&b| share(b) >= LEAST_SHARE);
    let likeliest = || likely.max_by(|&a, &b| share(a).total_cmp(&share(b)));
    let body = nominal.map(|one| one.0).or_else(likeliest)?;
    // The best-fitting orbit may hit where none of the drawn ones does.
    let own = nominal.filter(|_| !orbits.is_empty());
    let own = own.map(|(_, time)| (time.days(), 1.0 / DRAWS as f64));
    let quantile = |share| Tdb::from_days(weighted_quantile(times(body).chain(own), share));
    Some(Impact {
        body,
        time: nominal.map_or_else(|| quantile(0.5), |one| one.1),
        probability: if orbits.is_empty() {
            f64::NAN
        } else {
            (share(body) * 1e9).round() / 1e9
        },
        earliest: quantile(0.025),
        latest: quantile(0.975),
        nominal: nominal.is_some(),
    })
}

pub fn hit(path: &mut Trajectory, until: Tdb) -> Option<(Body, Tdb)> {
    match path.reach(until) {
        Err(Termination::Impact { body, time }) => Some((body, time)),
        _ => None,
    }
}

/// The ends of the steps that a path takes near the Earth between two times, with its distances.
fn near_times(path: &mut Trajectory, from: Tdb, to: Tdb) -> Vec<(Tdb, f64)> {
    path.reach(from).ok();
    let mut times = path.step_ends();
    times.retain(|time| (from..=to).contains(time));
    let apart = |time| {
        let offset = path.at(time).ok()? - path.integrator().system.heliocentric(Body::EARTH, time);
        Some((time, offset.position.norm())).filter(|near| near.1 < NEAR)
    };
    times.into_iter().filter_map(apart).collect()
}

/// Whether the Earth lies within five sigmas of the position at any of the `near` times.
fn may_reach_earth(integrator: &mut Integrator, estimate: &Estimate, near: &[(Tdb, f64)]) -> bool {
    let Some((orbit, covariance)) = estimate.linearised().filter(|_| !near.is_empty()) else {
        return false;
    };
    let mut path = integrator.varied(&orbit, Some(&Variations::identity()), f64::INFINITY);
    near.iter().any(|&(time, distance)| {
        path.point(time).is_ok_and(|point| {
            let partials = Matrix3xX::from_columns(&point.position_partials().collect::<Vec<_>>());
            let variance = (&partials * &covariance).dot(&partials);
            distance < 2.0 * Body::EARTH.radius() + 5.0 * variance.sqrt()
        })
    })
}
