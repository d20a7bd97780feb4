//! Trying one start after another until an orbit holds over the whole arc.

use super::correct::correct_robustly;
use super::grow::grow;
use super::join::join;
use super::problem::Problem;
use super::reject::without_blunder;
use super::rivals::{KEPT, MARGIN, differ, rank};
use super::seeds::{through_triplets, windows};
use super::solution::{FAR, Solution, Span};
use super::{bridge, profile};
use crate::constants::GM_SUN;
use crate::forces::Forces;
use crate::least_squares::{Record, variance_factor};
use crate::motion::Orbit;
use crate::twobody::ecliptic_elements;

/// An orbit holds if the variances are no more than this many times the stated ones.
const SOUND_VARIANCE: f64 = 4.0;
/// So few nights are nearly met by wrong orbits too, and a strained fit of them ends no search.
const FEW_NIGHTS: usize = 5;
/// Among this many positions a blunder can be told from a wrong orbit.
const BLUNDER_SHOWS: usize = 8;
/// Among up to this many, one can bend the orbit so far that it hides.
const BLUNDER_BENDS: usize = 16;
/// The steps allowed to a later seed once the first meets four nights. One that follows the observer
/// or grazes the Sun would take a hundred times as many as a sound one.
const RIVAL_WORK: f64 = 2e3;
/// The windows in which distances are scanned when no triplet leads anywhere.
const SCANNED_WINDOWS: usize = 4;

/// The state of a search.
struct Search<'s, 'a> {
    problem: &'s mut Problem<'a>,
    forces: &'s Forces,
    found: Vec<Solution>,
    /// How many later starts have led to the best orbit again.
    repeats: usize,
}

/// The distinct orbits that fit the whole arc about as well as any that was found, best first.
pub fn search(problem: &mut Problem, start: Option<&Orbit>, forces: &Forces) -> Vec<Solution> {
    problem.allow_work();
    let joined = std::mem::take(&mut problem.joined);
    let windows = windows(problem);
    let mut search = Search {
        problem,
        forces,
        found: Vec::new(),
        repeats: 0,
    };
    search.run(start, &windows);
    let found = search.found;
    if joined { join(problem, &found) } else { found }
}

impl Search<'_, '_> {
    fn run(&mut self, start: Option<&Orbit>, windows: &[Span]) {
        let whole = self.problem.whole();
        let middle = self.problem.lines[windows[0].start.midpoint(windows[0].end)].time;
        if let Some(orbit) = start.and_then(|orbit| self.problem.moved(orbit, middle))
            && (self.develop(&whole, std::slice::from_ref(&orbit))
                || self.develop(&windows[0], &[orbit]))
        {
            return;
        }
        let sparse = self.may_revolve_unseen();
        if sparse {
            if self.join_far_nights() && !self.problem.exhausted() {
                return;
            }
            self.problem.allow_work();
        }
        for window in windows {
            if self.problem.night_count(window) >= 3
                && self.develop(window, &through_triplets(self.problem, window))
            {
                return;
            }
        }
        let held = self
            .found
            .first()
            .is_some_and(|best| holds(self.problem, best));
        let mut scanned =
            Vec::from_iter(windows.iter().take(if held { 1 } else { SCANNED_WINDOWS }));
        // Two nights of one season are a better start than a scan across revolutions.
        scanned.sort_by_key(|window| !(sparse && !held && self.problem.night_count(window) == 2));
        for window in scanned {
            let seeds = profile::seeds(self.problem, window);
            if self.develop(window, &seeds) {
                return;
            }
        }
        if !sparse {
            self.problem.allow_work();
            self.join_far_nights();
        }
    }

    /// Whether revolutions may lie between the nights. Many in one part of the sky are a distant
    /// body's, which makes none.
    fn may_revolve_unseen(&self) -> bool {
        let (problem, first) = (&self.problem, self.problem.lines[0].direction);
        let wanders = || {
            problem
                .lines
                .iter()
                .any(|line| line.direction.dot(&first) < 0.5)
        };
        problem.is_sparse() && (wanders() || problem.night_count(&problem.whole()) <= FEW_NIGHTS)
    }

    /// Tries the orbits that join one pair of far nights after another. Returns whether the search
    /// is over.
    fn join_far_nights(&mut self) -> bool {
        let (tracklets, whole) = (bridge::judges(self.problem), self.problem.whole());
        // Few nights may admit several orbits, and each pair shows others.
        let enough = self.problem.night_count(&whole) > 3;
        let mut over = false;
        for bridge in bridge::bridges(&tracklets, self.problem.comet) {
            if self.problem.exhausted() || over && enough {
                break;
            }
            over = self.develop(&whole, &bridge.orbits());
        }
        over
    }

    /// Fits `seeds` in their window and grows them. Returns whether the search is over.
    fn develop(&mut self, window: &Span, seeds: &[Orbit]) -> bool {
        let mut fitted = Vec::new();
        for seed in seeds {
            let orbit = seed.clone().with_forces(self.forces.clone());
            let start = self.problem.evaluate(&orbit, window.clone());
            let wide = variance_factor(start.records(), 0.8);
            let settled = self.problem.night_count(window) > 3
                && fitted
                    .first()
                    .is_some_and(|first| holds(self.problem, first));
            let work = if settled { RIVAL_WORK } else { f64::INFINITY };
            fitted.push(
                self.problem
                    .within(work, |problem| correct_robustly(problem, start, wide)),
            );
        }
        let mut rivals = rank(self.problem, fitted, MARGIN, KEPT);
        let few = (BLUNDER_SHOWS..=BLUNDER_BENDS).contains(&window.len());
        if let Some(bent) = rivals.first().filter(|best| few && is_strained(best)) {
            rivals.push(without_blunder(self.problem, bent));
            rivals = rank(self.problem, rivals, MARGIN, KEPT);
        }
        if let (None, Some(best)) = (&self.problem.nearest[0], rivals.first()) {
            self.problem.nearest[0] = Some(best.chart.orbit.clone());
        }
        let grown = grow(self.problem, rivals);
        let (before, newest) = (self.found.first().cloned(), grown.first().cloned());
        self.found.extend(grown);
        self.found = rank(self.problem, std::mem::take(&mut self.found), MARGIN, KEPT);
        if let (Some(before), Some(newest)) = (before, newest) {
            if differ(self.problem, &before, &self.found[0]) {
                self.repeats = 0;
            } else if !differ(self.problem, &before, &newest) {
                self.repeats += 1;
            }
        }
        self.is_over()
    }

    fn is_over(&self) -> bool {
        let confirmed = |best: &Solution| {
            let lost = lost_nights(self.problem, best);
            let nights = self.problem.night_count(&best.span);
            let mostly = 10 * lost <= nights;
            let doubtful =
                nights <= FEW_NIGHTS && is_strained(best) || nights <= 3 && is_rare(best);
            (holds(self.problem, best) || best.converged && mostly && self.repeats > 0) && !doubtful
        };
        self.problem.exhausted() || self.found.first().is_some_and(confirmed)
    }
}

/// Whether the orbit meets every night about as well as its errors say, or all but a few of many.
pub fn holds(problem: &Problem, solution: &Solution) -> bool {
    solution.converged
        && solution.variance_factor() < SOUND_VARIANCE
        && 50 * lost_nights(problem, solution) <= problem.night_count(&solution.span)
}

/// Whether the residuals are larger than chance allows, one blunder among enough positions apart.
fn is_strained(solution: &Solution) -> bool {
    let mut records = solution.records().to_vec();
    records.sort_by(|a, b| a.miss().total_cmp(&b.miss()));
    if records.len() >= BLUNDER_SHOWS {
        records.pop();
    }
    let equations: usize = records.iter().map(|record| record.freedom).sum();
    let freedom = equations.saturating_sub(6).max(1) as f64;
    records.iter().map(|record| record.chi2).sum::<f64>() > freedom + 4.0 * (2.0 * freedom).sqrt()
}

/// Whether the orbit is of a kind that is rare in the sky, but common among false solutions.
fn is_rare(solution: &Solution) -> bool {
    let [_, _, e, i, ..] = ecliptic_elements(&solution.chart.orbit.state, GM_SUN);
    e > 0.95 || i > 60.0
}

/// The nights on which most positions are far from the orbit.
fn lost_nights(problem: &Problem, solution: &Solution) -> usize {
    let limit = FAR * solution.variance_factor().min(SOUND_VARIANCE);
    let lost =
        |night: &&[Record]| 2 * night.iter().filter(|one| one.chi2 > limit).count() > night.len();
    problem
        .by_night(&solution.span, solution.records())
        .filter(lost)
        .count()
}
