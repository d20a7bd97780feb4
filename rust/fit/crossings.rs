//! The radial rates at which the orbits of one distance have an element that is held.

use super::held::Condition;
use super::profile::Node;
use crate::State;

/// It is looked for at this many rates, up to so many times the speed of escape each way.
const LOOKS: i32 = 96;
const FASTEST: f64 = 3.0;
/// It is met to within this, in at most so many steps.
const MET: f64 = 1e-11;
const MOST_STEPS: usize = 24;

/// A change of radial rate, and the condition's miss there.
type Look = (f64, f64);

/// What a condition leaves of one distance.
pub struct Crossings {
    /// Each change of rate that meets it, and the rates for each unit of its miss there.
    pub cells: Vec<(f64, f64)>,
    /// Its least miss among bound orbits: 0 if one meets it.
    pub gap: f64,
}

impl Crossings {
    pub fn of(node: &Node, condition: Condition) -> Self {
        let (rest, escape) = node.rest_and_escape();
        let at = |rate: f64| (rate, condition.miss(&node.state(rate, [0.0; 4])));
        let rate = |k: i32| rest + FASTEST * escape * f64::from(2 * k - LOOKS) / f64::from(LOOKS);
        let mut looks = Vec::from_iter((0..=LOOKS).map(rate).map(at));
        // Two may lie between one look and the next, about the least miss.
        let dips = |three: &&[Look]| three.iter().all(|one| one.1 / three[1].1 >= 1.0);
        let deepest = Vec::from_iter(looks.windows(3).filter(dips).map(|three| lowest(at, three)));
        looks.extend(deepest);
        looks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cell = |pair: &[Look]| {
            let spread = (pair[1].0 - pair[0].0) / (pair[0].1 - pair[1].1);
            let rate = (pair[0].1 * pair[1].1 < 0.0).then(|| root(at, pair[0], pair[1]))??;
            Some((rate, spread.abs()))
        };
        let cells = Vec::from_iter(looks.windows(2).filter_map(cell));
        let met = cells.iter().map(|cell| (cell.0, 0.0));
        let bound = |look: &Look| (look.0 - rest).abs() < 1.05 * escape;
        let misses = looks.into_iter().chain(met).filter(bound);
        let gap = misses.fold(f64::INFINITY, |least, look| least.min(look.1.abs()));
        Self { cells, gap }
    }
}

/// The state of `node` with this change of rate and this noise, or with the nearest change that meets
/// a `condition`.
pub fn meeting(
    node: &Node,
    condition: Option<Condition>,
    rate: f64,
    noise: [f64; 4],
) -> Option<State> {
    let nearest = |condition: Condition| {
        let at = |rate: f64| (rate, condition.miss(&node.state(rate, noise)));
        root(at, at(rate + 1e-4 * node.rest_and_escape().1), at(rate))
    };
    Some(node.state(condition.map_or(Some(rate), nearest)?, noise))
}

/// By secants from two looks.
fn root(at: impl Fn(f64) -> Look, mut old: Look, mut new: Look) -> Option<f64> {
    for _ in 0..MOST_STEPS {
        if new.1.abs() < MET {
            return Some(new.0);
        }
        (old, new) = (new, at(new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1)));
    }
    None
}

/// Where the miss goes furthest towards the other sign, about the middle of three looks.
fn lowest(at: impl Fn(f64) -> Look, three: &[Look]) -> Look {
    let (mut best, mut reach) = (three[1], three[1].0 - three[0].0);
    for _ in 0..MOST_STEPS / 3 {
        reach *= 0.5;
        let depth = |look: &Look| look.1 / three[1].1;
        let near = [best, at(best.0 - reach), at(best.0 + reach)].into_iter();
        best = near
            .min_by(|a, b| depth(a).total_cmp(&depth(b)))
            .unwrap_or(best);
    }
    best
}
