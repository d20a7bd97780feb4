//! Deciding whether gravity alone explains the positions.

use super::asteroids;
use super::comet::is_comet;
use super::control::NonGravityRule;
use super::correct::correct_robustly;
use super::problem::Problem;
use super::search::{holds, search};
use super::solution::Solution;
use crate::constants::{GM_SUN, NEO_PERIHELION_AU};
use crate::forces::{Force, Forces, Law};
use crate::least_squares::Loss;
use crate::measure::LineOfSight;
use crate::motion::Orbit;
use crate::twobody::{self, ecliptic_elements};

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

/// The distance from the Sun is looked at on this many lines.
const LOOKS: usize = 64;

/// The search's orbits, with a force if the rule and the positions call for one.
pub fn search_with_rule(problem: &mut Problem) -> Vec<Solution> {
    let (rule, start) = (problem.control.non_gravity, problem.control.start.as_ref());
    let given = start.filter(|_| rule != NonGravityRule::Off);
    let given = given.map(|orbit| refittable(&orbit.forces, problem.comet));
    let forces = given.unwrap_or_default().with_all(&problem.control.forces);
    let found = search(problem, start, &forces);
    let found = asteroids::if_felt(problem, found);
    let undecided = rule != NonGravityRule::Off && Law::declared(&forces).is_none();
    let Some(best) = found.first().filter(|_| undecided) else {
        return found;
    };
    let cometary = is_comet(problem, &best.chart.orbit);
    let (sunlight, outgassing) = (
        Forces::default().with(Law::InverseSquare),
        outgassing_law(problem, best).outgassing(),
    );
    if rule == NonGravityRule::On {
        return with_force(
            problem,
            best,
            if cometary { &outgassing } else { &sunlight },
            0.0,
        );
    }
    if problem.night_count(&best.span) < FEWEST_NIGHTS {
        return found;
    }
    let (sound, variance) = (holds(problem, best), best.variance_factor());
    let near = ecliptic_elements(&best.chart.orbit.state, GM_SUN)[1] < NEO_PERIHELION_AU;
    let sunlit = !cometary && near && problem.days(&best.span) > SUNLIGHT_DAYS;
    // An asteroid that no orbit fits may be a comet that nobody has called one.
    let active = cometary || !sound && variance > 2.0;
    for (force, possible, share, expected) in [
        (&sunlight, sunlit, SHARE_ON_ASTEROID, true),
        (&outgassing, active, SHARE_ON_COMET, cometary),
    ] {
        if possible {
            let forced = with_force(problem, best, force, wanted(best, share, variance));
            if forced
                .first()
                .is_some_and(|new| is_demanded(best, new, share, expected))
            {
                return forced;
            }
        }
    }
    found
}

/// A starting orbit's forces: without one that was only considered, and with a comet's terms all free.
fn refittable(given: &Forces, comet: bool) -> Forces {
    match (Law::declared(given), Law::among(given)) {
        (Some((law, _)), None) => given.clone().without(law.name()),
        (_, Some((law, values @ [a1, _, a3]))) if comet || a1 != 0.0 && a3 != 0.0 => {
            let mut free = law.outgassing();
            free.shift(&values);
            given.clone().without(law.name()).with_all(&free)
        }
        _ => given.clone(),
    }
}

/// Water's law if the arc comes near enough to the Sun for it to act; else that of more volatile ices.
fn outgassing_law(problem: &Problem, plain: &Solution) -> Law {
    let orbit = &plain.chart.orbit;
    let is_warm = |line: &LineOfSight| {
        let state = twobody::propagate(&orbit.state, line.time - orbit.epoch, GM_SUN);
        state.position.norm() < Law::FROST_AU
    };
    let mut some = problem
        .lines
        .iter()
        .step_by(problem.lines.len().div_ceil(LOOKS));
    // It may pass its perihelion unseen.
    let [_, q, .., since] = ecliptic_elements(&orbit.state, GM_SUN);
    let [first, last] = [0, problem.lines.len() - 1].map(|i| problem.lines[i].time);
    match q < Law::FROST_AU && ((first..last).contains(&(orbit.epoch - since)) || some.any(is_warm))
    {
        true => Law::Marsden,
        false => Law::InverseSquare,
    }
}

/// The fall in cost that would justify a force which must remove this `share` of it.
fn wanted(plain: &Solution, share: f64, variance: f64) -> f64 {
    (DEMANDED * variance).max(share * plain.cost(Loss::Robust(variance)))
}

/// Whether the force pays its way. One that the orbit gives no reason to expect must halve the variance.
fn is_demanded(plain: &Solution, forced: &Solution, share: f64, expected: bool) -> bool {
    let variance = forced.variance_factor();
    let loss = Loss::Robust(variance);
    forced.converged
        && plain.cost(loss) - forced.cost(loss) > wanted(plain, share, variance)
        && (expected || 2.0 * variance < plain.variance_factor())
}

/// The fit with `force`, unless its first step promises under half of the gain `wanted`.
fn with_force(
    problem: &mut Problem,
    plain: &Solution,
    force: &Forces,
    wanted: f64,
) -> Vec<Solution> {
    let mut orbit = plain.chart.orbit.clone();
    orbit.forces = orbit.forces.with_all(force);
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
    Law::declared(&orbit.forces).is_none() && is_comet(problem, orbit)
}
