//! Deciding whether gravity alone explains the observations.

use super::comet::is_comet;
use super::control::{Control, Delay, NonGravityRule};
use super::join::meet;
use super::outgassing::{self, DEMANDED};
use super::problem::Problem;
use super::search::{holds, search};
use super::size::h_mag;
use super::solution::Solution;
use crate::constants::{GM_SUN, NEO_PERIHELION_AU};
use crate::forces::{Forces, Law, Role};
use crate::least_squares::Loss;
use crate::motion::Orbit;
use crate::orbit::diameter_km;
use crate::twobody::ecliptic_elements;

/// The share of the whole cost that a force must also remove. Errors shared by many nights can pass
/// for a force, and on a comet, whose brightest point is not its nucleus, they are large.
const SHARE_ON_COMET: f64 = 0.25;
const SHARE_ON_ASTEROID: f64 = 0.02;
/// Fewer nights than this could not tell a force from a bad night.
const FEWEST_NIGHTS: usize = 7;
/// Sunlight's re-emission shows only on a near-Earth asteroid followed for years. In the main belt,
/// the pull of asteroids that the model lacks would pass for it.
const SUNLIGHT_DAYS: f64 = 1000.0;
/// Its pressure shows only on one fainter than this H. On a ball of rock, A1 is this many au/day² over
/// the diameter in km, and the prior is so many times as wide.
const SMALL_H: f64 = 22.0;
const PRESSURE: f64 = 1.7e-13;
const LIGHTEST: f64 = 10.0;

/// The forces that a search starts with: the control's, and those of `start` as they are to be refitted.
pub fn starting_forces(problem: &Problem, start: Option<&Orbit>) -> Forces {
    let control = problem.control;
    let Some(given) = start.filter(|_| control.non_gravity != NonGravityRule::Off) else {
        return control.forces.clone();
    };
    let (given, others) = (&given.forces, Law::removed(&given.forces));
    let allowed = |(law, _): &(Law, _)| control.terms.is_none() && control.laws.contains(law);
    let forces = match Law::among(given).filter(allowed) {
        None => others,
        Some((law, [a1, _, a3])) => {
            let pressure = Role::around_zero(LIGHTEST * a1.abs());
            let roles = match law {
                _ if problem.comet || a1 != 0.0 && a3 != 0.0 => Some(Law::OUTGASSING),
                Law::InverseSquare if a1 != 0.0 => Some([pressure, Law::SUNLIGHT[1], Role::Fixed]),
                _ => None,
            };
            let own = roles.map_or(given.clone(), |roles| law.with_roles(roles));
            let delay = match control.delay {
                Delay::Auto if given.parameter(Law::DELAY).is_some() => Delay::Fitted,
                chosen => chosen,
            };
            outgassing::in_place_of(given, &outgassing::delayed(&own, delay))
        }
    };
    forces.with_all(&control.forces)
}

/// The orbits `found`, with a force if the rule and the observations call for one.
pub fn choose(problem: &mut Problem, mut found: Vec<Solution>) -> Vec<Solution> {
    let (control, Some(best)) = (problem.control, found.first()) else {
        return found;
    };
    let cometary = is_comet(problem, &best.chart.orbit);
    let rocky = !cometary && may_be_sunlight(control);
    if control.non_gravity == NonGravityRule::On {
        let terms = control.terms.unwrap_or([false, true, false]);
        let sunlight = Law::InverseSquare.with_roles(outgassing::only(terms, Law::SUNLIGHT));
        return match rocky {
            true => with_force(problem, best, &sunlight, 0.0),
            false => with_outgassing(problem, best, 0.0),
        };
    }
    if problem.night_count(&best.span) < FEWEST_NIGHTS {
        return found;
    }
    if rocky && ecliptic_elements(&best.chart.orbit.state, GM_SUN)[1] < NEO_PERIHELION_AU {
        for term in [1, 0] {
            found = with_sunlight(problem, &found[0], term).unwrap_or(found);
        }
        found = with_usual_pressure(problem, &found[0]).unwrap_or(found);
    }
    let (best, variance) = (&found[0], found[0].variance_factor());
    // An asteroid that no orbit fits may be a comet that nobody has called one.
    let active = cometary || !holds(problem, best) && variance > 2.0;
    if active && Law::declared(&best.chart.orbit.forces).is_none() {
        let forced = with_outgassing(problem, best, wanted(best, SHARE_ON_COMET, variance));
        if is_demanded(best, &forced, SHARE_ON_COMET, cometary) {
            return forced;
        }
    }
    found
}

fn may_be_sunlight(control: &Control) -> bool {
    control.laws.contains(&Law::InverseSquare)
        && matches!(control.delay, Delay::Auto | Delay::Days(0.0))
}

/// The fit with one more `term` of sunlight's, 0 for A1 or 1 for A2, if that is demanded.
fn with_sunlight(problem: &mut Problem, plain: &Solution, term: usize) -> Option<Vec<Solution>> {
    let (orbit, variance) = (&plain.chart.orbit, plain.variance_factor());
    let mut roles = roles_of(orbit);
    roles[term] = match term {
        _ if roles[term] != Role::Fixed => return None,
        0 => {
            Role::around_zero(LIGHTEST * pressure(h_mag(problem, orbit).filter(|&h| h > SMALL_H)?))
        }
        _ => (problem.days(&plain.span) > SUNLIGHT_DAYS).then_some(Law::SUNLIGHT[1])?,
    };
    let force = Law::InverseSquare.with_roles(roles);
    let forced = with_force(
        problem,
        plain,
        &force,
        wanted(plain, SHARE_ON_ASTEROID, variance),
    );
    let (_, [a1, ..]) = Law::among(&forced.first()?.chart.orbit.forces)?;
    // Sunlight does not pull.
    (a1 >= 0.0 && is_demanded(plain, &forced, SHARE_ON_ASTEROID, true)).then_some(forced)
}

/// Radar that feels A2 cannot tell A1 from a change of the orbit's size, yet fixes that size so well
/// that its errors must include A1. It is taken as a ball of rock's, give or take as much again.
fn with_usual_pressure(problem: &mut Problem, plain: &Solution) -> Option<Vec<Solution>> {
    let [a1, a2, a3] = roles_of(&plain.chart.orbit);
    if !problem.joined || a1 != Role::Fixed || a2 == Role::Fixed {
        return None;
    }
    let mean = pressure(h_mag(problem, &plain.chart.orbit)?);
    let force = Law::InverseSquare.with_roles([Role::Solved { mean, sigma: mean }, a2, a3]);
    Some(with_force(problem, plain, &force, 0.0)).filter(|found| !found.is_empty())
}

fn pressure(h_mag: f64) -> f64 {
    PRESSURE / diameter_km(h_mag)[0]
}

fn roles_of(orbit: &Orbit) -> [Role; 3] {
    Law::PARAMETERS.map(|name| {
        orbit
            .forces
            .parameter(name)
            .map_or(Role::Fixed, |one| one.role)
    })
}

/// The fit with outgassing under the law that fits best, unless it is far from the gain `wanted`.
fn with_outgassing(problem: &mut Problem, plain: &Solution, wanted: f64) -> Vec<Solution> {
    let force = outgassing::likeliest(problem, &plain.chart.orbit);
    let (forced, loss) = (
        with_force(problem, plain, &force, wanted),
        Loss::Robust(plain.variance_factor()),
    );
    match forced.first() {
        Some(first) if first.converged && plain.cost(loss) - first.cost(loss) >= 0.5 * wanted => {
            outgassing::better_law(problem, first).map_or(forced, |better| vec![better])
        }
        _ => forced,
    }
}

/// The fall in cost that would justify a force which must remove this `share` of it.
fn wanted(plain: &Solution, share: f64, variance: f64) -> f64 {
    (DEMANDED * variance).max(share * plain.cost(Loss::Robust(variance)))
}

/// Whether the force pays its way. One that the orbit gives no reason to expect must halve the variance.
fn is_demanded(plain: &Solution, forced: &[Solution], share: f64, expected: bool) -> bool {
    forced.first().is_some_and(|forced| {
        let variance = forced.variance_factor();
        let loss = Loss::Robust(variance);
        forced.converged
            && plain.cost(loss) - forced.cost(loss) > wanted(plain, share, variance)
            && (expected || 2.0 * variance < plain.variance_factor())
    })
}

/// The fit with `force`, unless its first step promises under half of the gain `wanted`.
fn with_force(
    problem: &mut Problem,
    plain: &Solution,
    force: &Forces,
    wanted: f64,
) -> Vec<Solution> {
    let mut orbit = plain.chart.orbit.clone();
    orbit.forces = outgassing::in_place_of(&orbit.forces, force);
    if !holds(problem, plain) {
        return search(problem, Some(&orbit), &orbit.forces);
    }
    problem.allow_work();
    let start = problem.evaluate(&orbit, problem.whole());
    let variance = plain.variance_factor();
    // Radar that is far off hardly pulls on that step, and yet may be met.
    if start.meets_the_rest() && start.triangle(Loss::Robust(variance)).gain() < 0.5 * wanted {
        return Vec::new();
    }
    vec![meet(problem, start, variance)]
}

/// Whether the errors of `orbit` leave out a force that the object may well feel.
pub fn may_outgas_unfitted(problem: &Problem, orbit: &Orbit) -> bool {
    Law::declared(&orbit.forces).is_none() && is_comet(problem, orbit)
}
