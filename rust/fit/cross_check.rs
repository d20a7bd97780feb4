//! What the other visits say of each one: whether they would show an offset in it, and whether they do.

use nalgebra::{DMatrix, RowDVector};

use super::offsets::{REAL, Response};
use super::problem::Problem;
use super::reject::Cleaned;
use super::visits::{Lines, kept_nights, visits};

/// A visit with a real offset is in doubt if that has moved the orbit by this squared Mahalanobis
/// distance.
const BENT: f64 = 20.0;
/// Assumed sigmas are often twice the true scatter, and then hide an offset. One is suspected at this
/// χ² in units of the others' scatter, whose variance counts as no less than this share of the stated.
const SUSPECT: f64 = 8.0;
const LEAST_VARIANCE: f64 = 0.25;
/// The move that a suspected offset has caused then counts as this many sigmas.
const MOVE_SIGMAS: f64 = 3.0;
/// A visit is unchecked if its residuals would show less than this share of an offset's χ².
const SHOWN: f64 = 1e-3;

/// The visits of one fit, each against the others.
pub struct CrossCheck {
    /// How many nights the fit uses.
    pub nights: usize,
    /// Whether some night could be wrong as a whole, and the orbit would bend to meet it.
    pub unchecked: bool,
    /// The visits that are rejected in good part.
    pub lost: Vec<Lines>,
    /// Those that the others contradict yet the orbit bends to meet, the worst first.
    pub bending: Vec<Lines>,
    /// How each suspected offset has moved the orbit, in sigmas along the columns of its root.
    suspected: Vec<RowDVector<f64>>,
}

impl CrossCheck {
    pub fn new(problem: &Problem, fit: &Cleaned) -> Self {
        let (nights, by_two_sites) = kept_nights(problem, &fit.used);
        let (response, (total, freedom)) = (Response::new(problem, fit), fit.chi2());
        let (mut unchecked, mut lost, mut bending, mut suspected) =
            (nights <= 3, Vec::new(), Vec::new(), Vec::new());
        for lines in visits(problem) {
            let rejected = lines.iter().filter(|&&i| !fit.used[i]).count();
            let offset = response.to(&lines);
            unchecked |= rejected < lines.len() && offset.shown() < SHOWN;
            if 3 * rejected >= lines.len() && rejected >= lines.len().min(2) {
                lost.push(lines);
                continue;
            }
            let (chi2, moved) = offset.test();
            // The scatter that is left, so that errors stated too small put no visit in doubt.
            let variance = (total - chi2) / (freedom - 2.0).max(1.0);
            if moved.norm_squared() > BENT * variance.max(1.0) {
                if chi2 > REAL * variance.max(1.0) {
                    bending.push((chi2, lines));
                }
                // Among four nights, suspicion falls on all alike. A comet's errors already hold an
                // offset for every visit.
                if nights > 4 && !problem.comet && chi2 > SUSPECT * variance.max(LEAST_VARIANCE) {
                    suspected.push(moved);
                }
            }
        }
        bending.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            nights,
            unchecked: unchecked && !by_two_sites,
            lost,
            bending: bending.into_iter().map(|one| one.1).collect(),
            suspected,
        }
    }

    /// Whether the orbit leans on a visit that agrees poorly with the others.
    pub fn is_strained(&self) -> bool {
        !self.suspected.is_empty()
    }

    /// A covariance, in sigmas along the columns of the root, that allows such a visit to be wrong.
    pub fn widened(&self, mut covariance: DMatrix<f64>) -> DMatrix<f64> {
        for moved in &self.suspected {
            covariance += moved.tr_mul(moved) / (MOVE_SIGMAS * MOVE_SIGMAS);
        }
        covariance
    }
}
