//! Which law a comet's outgassing follows, and whether it lags.

use super::control::{Control, Delay};
use super::join::meet;
use super::problem::Problem;
use super::solution::Solution;
use crate::constants::GM_SUN;
use crate::forces::{Forces, Law, Role};
use crate::least_squares::Loss;
use crate::measure::LineOfSight;
use crate::motion::Orbit;
use crate::twobody::{self, ecliptic_elements};

/// The fall in χ² that a force or a delay must bring: chance gives it about once in a million fits.
pub const DEMANDED: f64 = 30.0;
/// The share of the whole cost that a delay must also remove.
const SHARE_OF_DELAY: f64 = 0.05;
/// Another law takes the place of the likeliest if it fits better by this much χ².
const BETTER: f64 = 6.0;
/// The prior of a delay, days.
const DELAY: Role = Role::around_zero(50.0);
/// The distance from the Sun is looked at on this many lines.
const LOOKS: usize = 64;

/// Water's force if the arc comes near enough to the Sun for it to act; else one that acts anywhere.
pub fn likeliest(problem: &Problem, orbit: &Orbit) -> Forces {
    let control = problem.control;
    let usual = match is_warm(problem, orbit) {
        true => Law::Marsden,
        false => Law::InverseSquare,
    };
    let allowed = control
        .laws
        .first()
        .filter(|_| !control.laws.contains(&usual));
    force(control, *allowed.unwrap_or(&usual), control.delay)
}

/// The fit under another law than that of `first`, or with a delay, if the observations prefer one.
pub fn better_law(problem: &mut Problem, first: &Solution) -> Option<Solution> {
    let (control, orbit, variance) = (problem.control, &first.chart.orbit, first.variance_factor());
    let ((own, _), loss) = (Law::declared(&orbit.forces)?, Loss::Robust(variance));
    let cost = first.cost(loss);
    let acts = |law: &&Law| **law != own && (**law != Law::Marsden || is_warm(problem, orbit));
    let others = control.laws.iter().filter(acts);
    let mut rivals = Vec::from_iter(others.map(|&law| (law, control.delay, BETTER * variance)));
    if control.delay == Delay::Auto && passes_perihelion(problem, orbit) {
        let price = (DEMANDED * variance).max(SHARE_OF_DELAY * cost);
        rivals.push((own, Delay::Fitted, price));
    }
    let (mut least, mut best) = (cost, None);
    for (law, delay, price) in rivals {
        let forces = in_place_of(&orbit.forces, &force(control, law, delay));
        problem.allow_work();
        let start = problem.evaluate(&orbit.clone().with_forces(forces), problem.whole());
        let wide = start.variance_factor().max(variance);
        let rival = meet(problem, start, wide);
        if rival.converged && rival.cost(loss) < least.min(cost - price) {
            (least, best) = (rival.cost(loss), Some(rival));
        }
    }
    best
}

/// The `roles` of the `terms` that are wanted. The others are fixed.
pub fn only(terms: [bool; 3], roles: [Role; 3]) -> [Role; 3] {
    std::array::from_fn(|k| if terms[k] { roles[k] } else { Role::Fixed })
}

/// `forces`, with their law under `delay`.
pub fn delayed(forces: &Forces, delay: Delay) -> Forces {
    match delay {
        Delay::Auto => Law::delayed(forces, 0.0, Role::Fixed),
        Delay::Fitted => Law::delayed(forces, 0.0, DELAY),
        Delay::Days(days) => Law::delayed(forces, days, Role::Fixed),
    }
}

/// The forces `old` with the law of `new`, whose parameters start where the old law's were, unless
/// they are given a value.
pub fn in_place_of(old: &Forces, new: &Forces) -> Forces {
    let mut new = new.clone();
    for parameter in new.parameters_mut().filter(|one| one.value == 0.0) {
        parameter.value = old.parameter(parameter.name).map_or(0.0, |old| old.value);
    }
    Law::removed(old).with_all(&new)
}

fn force(control: &Control, law: Law, delay: Delay) -> Forces {
    let roles = only(control.terms.unwrap_or([true; 3]), Law::OUTGASSING);
    delayed(&law.with_roles(roles), delay)
}

fn is_warm(problem: &Problem, orbit: &Orbit) -> bool {
    let is_near = |line: &LineOfSight| {
        let state = twobody::propagate(&orbit.state, line.time - orbit.epoch, GM_SUN);
        state.position.norm() < Law::FROST_AU
    };
    let mut some = (problem.lines.iter()).step_by(problem.lines.len().div_ceil(LOOKS));
    // It may pass its perihelion unseen.
    ecliptic_elements(&orbit.state, GM_SUN)[1] < Law::FROST_AU
        && (passes_perihelion(problem, orbit) || some.any(is_near))
}

fn passes_perihelion(problem: &Problem, orbit: &Orbit) -> bool {
    let [.., since] = ecliptic_elements(&orbit.state, GM_SUN);
    let [first, last] = [0, problem.lines.len() - 1].map(|i| problem.lines[i].time);
    (first..last).contains(&(orbit.epoch - since))
}
