//! Rejecting and recovering outliers (Carpino, Milani and Chesley, Error statistics of asteroid
//! optical astrometric observations), and the plain least-squares fit of the rest.

use super::correct::{correct, correct_robustly};
use super::problem::Problem;
use super::solution::Solution;
use crate::least_squares::{Loss, Record};

/// A record returns once it is this much χ² within the limit that rejected it.
const RECOVERY: f64 = 1.0;
/// A round rejects only what reaches this share of the worst χ², and only the worst among few.
const OF_WORST: f64 = 0.25;
const FEW: usize = 18;
const FEWEST: usize = 3;
const MOST_ROUNDS: usize = 15;
const MOST_CORRECTIONS: usize = 5;
/// What the robust fit leaves beyond this χ² starts as rejected.
const FAR: f64 = 16.0;
/// In the scatter of the residuals, the stated errors count as this many degrees of freedom. It
/// raises the limits by no more than the second number, or blunders would hide each other.
const TRUST: f64 = 4.0;
const WIDEST: f64 = 4.0;
/// A rejected position below this reduced χ² is taken for the tail of the scatter, not a blunder.
const TAIL: f64 = 25.0;
/// The final fit is within this χ² of its minimum, before a last linear step.
const TOLERANCE: f64 = 1e-2;

/// A least-squares solution, and which of its rows it uses.
pub struct Cleaned {
    pub solution: Solution,
    pub used: Vec<bool>,
}

impl Cleaned {
    pub fn new(problem: &mut Problem, mut solution: Solution) -> Self {
        let variance = solution.likely_variance_factor();
        let near = |one: &Record| one.firm || one.as_pair(one.chi2 / variance) < FAR;
        let mut used: Vec<_> = solution.records().iter().map(near).collect();
        if count(&used) < FEWEST {
            used.fill(true);
        }
        for pass in 0..MOST_CORRECTIONS {
            if !revise(&solution, &mut used, problem.control.reject_chi2) && pass > 0 {
                break;
            }
            let loss = Loss::Squares(&used);
            solution = correct(problem, solution, loss, TOLERANCE * variance);
        }
        Self { solution, used }
    }

    /// Takes in the rejected positions that the user keeps, and counts them. The others stay as they
    /// were judged: a sound one is not to be rejected for missing an orbit that these have bent.
    pub fn overrule(&mut self, problem: &mut Problem) -> usize {
        let (before, lines) = (self.count(), &problem.lines);
        for (flag, line) in self.used.iter_mut().zip(lines) {
            *flag |= line.is_kept;
        }
        let added = self.count() - before;
        for _ in (0..MOST_CORRECTIONS).filter(|_| added > 0) {
            let (loss, tolerance) = (self.loss(), TOLERANCE * self.variance());
            self.solution = correct(problem, self.solution.clone(), loss, tolerance);
        }
        added
    }

    pub fn loss(&self) -> Loss<'_> {
        Loss::Squares(&self.used)
    }

    pub fn count(&self) -> usize {
        count(&self.used)
    }

    /// How many echoes it uses.
    pub fn echoes(&self, problem: &Problem) -> usize {
        count(problem.of_echoes(&self.used))
    }

    /// The χ² of the records used, and its degrees of freedom.
    pub fn chi2(&self) -> (f64, f64) {
        let rows = &self.solution.rows;
        (
            self.solution.cost(self.loss()),
            rows.freedom(&self.used) as f64 - rows.unknowns as f64,
        )
    }

    /// The reduced χ², if it is three standard deviations above 1; else 1.
    pub fn variance(&self) -> f64 {
        let (rows, records) = (&self.solution.rows, self.solution.records());
        let chi2: Vec<_> = records.iter().map(|record| record.chi2).collect();
        let kept = chi2.iter().zip(&self.used).filter(|pair| *pair.1);
        let total = kept.map(|pair| pair.0).sum();
        let freedom = rows.freedom(&self.used).max(rows.unknowns + 1) - rows.unknowns;
        let (reduced, freedom) = with_tails((total, freedom as f64), records, &chi2, &self.used);
        let significant = reduced > 1.0 + 3.0 * (2.0 / freedom).sqrt();
        if significant { reduced } else { 1.0 }
    }
}

/// The robust fit that follows from leaving out the position which the others contradict most.
pub fn without_blunder(problem: &mut Problem, solution: &Solution) -> Solution {
    let mut used = vec![true; solution.records().len()];
    let (chi2, _) = tests(solution, &used);
    let worst = (0..used.len()).max_by(|&a, &b| chi2[a].total_cmp(&chi2[b]));
    used[worst.unwrap_or(0)] = false;
    let rest = correct(problem, solution.clone(), Loss::Squares(&used), TOLERANCE);
    let variance = rest.variance_factor();
    correct_robustly(problem, rest, variance)
}

fn count(used: &[bool]) -> usize {
    used.iter().filter(|&&flag| flag).count()
}

/// The reduced χ² and its degrees of freedom, once the positions that were only just rejected are
/// counted too. Cutting off its tails would make any scatter look smaller than it is.
fn with_tails(
    (total, freedom): (f64, f64),
    records: &[Record],
    chi2: &[f64],
    used: &[bool],
) -> (f64, f64) {
    let limit = TAIL * (total / freedom).max(1.0);
    let tails = (0..used.len()).filter(|&k| !used[k] && records[k].as_pair(chi2[k]) < limit);
    let add = |sums: (f64, f64), k: usize| (sums.0 + chi2[k], sums.1 + records[k].freedom as f64);
    let (total, freedom) = tails.fold((total, freedom), add);
    (total / freedom, freedom)
}

/// Revises the flags until they settle, on the linearised problem. Returns whether any changed.
fn revise(solution: &Solution, used: &mut [bool], limit: f64) -> bool {
    let (before, records) = (used.to_vec(), solution.records());
    let shown = solution.likely_variance_factor();
    for _ in 0..MOST_ROUNDS {
        let ((chi2, total), fitted) = (tests(solution, used), count(used));
        let rarity = |k: usize| records[k].as_pair(chi2[k]).max(0.0);
        let doubted = (0..used.len()).filter(|&k| used[k] && !records[k].firm);
        let Some(worst) = doubted.max_by(|&a, &b| rarity(a).total_cmp(&rarity(b))) else {
            break;
        };
        // The others' scatter, so that errors stated a little too small do not cost their tails.
        let spent = solution.rows.unknowns + records[worst].freedom;
        let freedom = solution.rows.freedom(used).saturating_sub(spent);
        let sums = (TRUST + total - chi2[worst], TRUST + freedom as f64);
        let (scatter, _) = with_tails(sums, records, &chi2, used);
        let variance = scatter.max(shown).min(WIDEST * shown);
        // Among few positions a chance residual is costly to lose, so the limits are raised.
        let caution = 400.0 * 1.5_f64.powf(-(fitted as f64));
        let least = rarity(worst) * if fitted <= FEW { 1.0 } else { OF_WORST };
        let mut changed = false;
        for (k, flag) in used.iter_mut().enumerate().filter(|f| !records[f.0].firm) {
            let miss = records[k].as_pair(chi2[k] / variance);
            let flips = match *flag {
                true => fitted > FEWEST && miss > limit + caution && rarity(k) >= least,
                false => miss < limit - RECOVERY + 0.5 * caution,
            };
            *flag ^= flips;
            changed |= flips;
        }
        if !changed {
            break;
        }
    }
    before != used
}

/// Each record's χ² against the fit of the others, and the plain χ² of all that are used.
fn tests(solution: &Solution, used: &[bool]) -> (Vec<f64>, f64) {
    let triangle = solution.triangle(Loss::Squares(used));
    triangle.deleted_chi2(&solution.rows, used)
}
