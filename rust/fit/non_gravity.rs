//! Deciding whether gravity alone explains the positions.

use super::control::NonGravityRule;
use super::correct::correct_robustly;
use super::problem::Problem;
use super::search::{holds, search};
use super::solution::Solution;
use crate::constants::{GM_SUN, NEO_PERIHELION_AU};
use crate::forces::Law;
use crate::least_squares::Loss;
use crate::motion::Orbit;
use crate::orbit::tisserand;
use crate::twobody::ecliptic_elements;

/// The fall in χ² that a force must bring: chance gives it about once in a million fits.
const DEMANDED: f64 = 30.0;
/// The share of the whole cost that it must also remove. Errors shared by many nights can pass for
/// a force, and on a comet, whose brightest point is not its nucleus, they are large.
const SHARE_ON_COMET: f64 = 0.25;
const SHARE_ON_ASTEROID: f64 = 0.02;
/// Fewer nights than this could not tell a force from a bad night.
const FEWEST_NIGHTS: usize = 7;
/// Sunlight shows only on a near-Earth asteroid followed for years. In the main belt, the pull of
/// asteroids that the model lacks would pass for it.
const SUNLIGHT_DAYS: f64 = 1000.0;

/// The search's orbits, with a force if the rule and the positions call for one.
pub fn search_with_rule(problem: &mut Problem) -> Vec<Solution> {
    let (rule, start) = (problem.control.non_gravity, problem.control.start.as_ref());
    let given = start.filter(|_| rule != NonGravityRule::Off);
    let given = given.map(|orbit| orbit.forces.clone());
    let forces = given.unwrap_or_default().with_all(&problem.control.forces);
    let found = search(problem, start, &forces);
    let undecided = rule != NonGravityRule::Off && Law::among(&forces).is_none();
    let Some(best) = found.first().filter(|_| undecided) else {
        return found;
    };
    let cometary = is_comet(problem, &best.chart.orbit);
    let usual = match cometary {
        true => Law::Marsden,
        false => Law::InverseSquare,
    };
    if rule == NonGravityRule::On {
        return with_force(problem, best, usual, 0.0);
    }
    if problem.night_count(&best.span) < FEWEST_NIGHTS {
        return found;
    }
    let (sound, variance) = (holds(problem, best), best.variance_factor());
    let near = ecliptic_elements(&best.chart.orbit.state, GM_SUN)[1] < NEO_PERIHELION_AU;
    let sunlit = !cometary && near && problem.days(&best.span) > SUNLIGHT_DAYS;
    // An asteroid that no orbit fits may be a comet that nobody has called one.
    let active = cometary || !sound && variance > 2.0;
    for (law, possible) in [(Law::InverseSquare, sunlit), (Law::Marsden, active)] {
        if possible {
            let forced = with_force(problem, best, law, wanted(best, law, variance));
            let demanded = |new| is_demanded(best, new, law, law == usual);
            if forced.first().is_some_and(demanded) {
                return forced;
            }
        }
    }
    found
}

/// The fall in cost that would justify `law`.
fn wanted(plain: &Solution, law: Law, variance: f64) -> f64 {
    let share = match law {
        Law::Marsden => SHARE_ON_COMET,
        Law::InverseSquare => SHARE_ON_ASTEROID,
    };
    (DEMANDED * variance).max(share * plain.cost(Loss::Robust(variance)))
}

/// Whether the force pays its way. One that the orbit gives no reason to expect must halve the variance.
fn is_demanded(plain: &Solution, forced: &Solution, law: Law, expected: bool) -> bool {
    let variance = forced.variance_factor();
    let loss = Loss::Robust(variance);
    forced.converged
        && plain.cost(loss) - forced.cost(loss) > wanted(plain, law, variance)
        && (expected || 2.0 * variance < plain.variance_factor())
}

/// The fit with `law`, unless its first step promises under half of the gain `wanted`.
fn with_force(problem: &mut Problem, plain: &Solution, law: Law, wanted: f64) -> Vec<Solution> {
    let mut orbit = plain.chart.orbit.clone();
    orbit.forces = orbit.forces.with(law);
    if !holds(problem, plain) {
        return search(problem, Some(&orbit), &orbit.forces);
    }
    problem.allow_work();
    let start = problem.evaluate(&orbit, problem.whole());
    let variance = plain.variance_factor();
    if start.triangle(Loss::Robust(variance)).gain() < 0.5 * wanted {
        return Vec::new();
    }
    vec![correct_robustly(problem, start, variance)]
}

/// Whether the errors of `orbit` leave out a force that the object may well feel.
pub fn may_outgas_unfitted(problem: &Problem, orbit: &Orbit) -> bool {
    Law::among(&orbit.forces).is_none() && is_comet(problem, orbit)
}

/// Whether it is named a comet, is all but unbound, or has a Tisserand parameter with Jupiter below 3.
fn is_comet(problem: &Problem, orbit: &Orbit) -> bool {
    let elements @ [_, _, e, ..] = ecliptic_elements(&orbit.state, GM_SUN);
    problem.comet || e > 0.95 || e > 0.3 && tisserand(&elements) < 3.0
}
