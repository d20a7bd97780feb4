//! Offsets on the sky that a group of positions shares: whether the others would show one, whether
//! they do, and how it moves the orbit.

use nalgebra::{DMatrix, Matrix2, Matrix2xX, Vector2};

use super::problem::Problem;
use super::reject::Cleaned;
use super::visits::{Lines, by_site, kept_nights, visits};
use crate::least_squares::{Root, Step};

/// A sound visit may be offset by this share of its positions' sigma.
const SHARED: f64 = 0.3;
/// An offset is real at this χ². A visit that has one is in doubt if it has moved the orbit by this
/// squared Mahalanobis distance.
const REAL: f64 = 12.0;
const BENT: f64 = 20.0;
/// A visit is unchecked if its residuals would show less than this share of an offset's χ². That is
/// not looked for among so many nights.
const SHOWN: f64 = 1e-3;
const ENOUGH_NIGHTS: usize = 6;
/// A site's offset changes within this many days, as the object's hour angle and motion do.
const SPELL_DAYS: f64 = 30.0;

/// A fit, linearised about its minimum.
pub struct Response<'r, 'a> {
    pub problem: &'r Problem<'a>,
    fit: &'r Cleaned,
    /// The last small step to that minimum, and the root of the covariance there.
    pub step: Step,
    pub root: Root,
}

/// How a fit answers to one offset, east and north in radians.
pub struct Offset {
    /// The orbit's move for each, as a row, in sigmas along the columns of its root.
    moves: Matrix2xX<f64>,
    /// The information that the lines would have of the offset if the orbit were known, and their
    /// residuals' pull on it.
    information: f64,
    pull: Vector2<f64>,
    /// Their positions' sigma.
    sigma: f64,
}

impl<'r, 'a> Response<'r, 'a> {
    pub fn new(problem: &'r Problem<'a>, fit: &'r Cleaned) -> Self {
        let triangle = fit.solution.triangle(fit.loss());
        Self {
            problem,
            fit,
            step: triangle.step(),
            root: triangle.root(),
        }
    }

    /// To an offset that `lines` have in full.
    pub fn to(&self, lines: &[usize]) -> Offset {
        self.to_share(lines, |_| Matrix2::identity())
    }

    /// To an offset of which each of `lines` has a `share`: a matrix on east and north.
    pub fn to_share(&self, lines: &[usize], share: impl Fn(usize) -> Matrix2<f64>) -> Offset {
        let rows = &self.fit.solution.rows;
        let (mut slopes, mut pull) = (Matrix2xX::zeros(rows.unknowns), Vector2::zeros());
        let (mut information, mut weights) = (0.0, 0.0);
        for &i in lines.iter().filter(|&&i| self.fit.used[i]) {
            let line = &self.problem.lines[i];
            let seen = line.whitening() * share(i);
            for (k, (partials, residual)) in rows.equations(&rows.records[i]).enumerate() {
                let part = seen.row(k).transpose() * line.weight;
                pull += part * residual;
                for (mut column, &partial) in slopes.column_iter_mut().zip(partials) {
                    column += part * partial;
                }
            }
            information += 0.5 * line.weight * seen.norm_squared();
            weights += line.weight;
        }
        Offset {
            pull: pull - &slopes * &self.step,
            moves: slopes * &self.root,
            information,
            sigma: (weights / information).sqrt(),
        }
    }

    /// What the sites that stand apart add to the covariance, in sigmas along the columns of the root.
    /// No number of positions averages such an error away. It is taken to be as large as the site's
    /// offset, and as much again in each spell.
    pub fn site_errors(&self) -> DMatrix<f64> {
        let (all, variance) = (&self.problem.lines, self.fit.variance());
        let spell = |i: usize| ((all[i].time - all[0].time) / SPELL_DAYS) as i64;
        let mut sum = DMatrix::zeros(self.step.len(), self.step.len());
        for lines in by_site(self.problem) {
            let site = self.to(&lines);
            let found = site.solved(site.left());
            if site.pull.dot(&found) > REAL * variance {
                for lines in lines
                    .chunk_by(|&a, &b| spell(a) == spell(b))
                    .chain([&lines[..]])
                {
                    sum += self.to(lines).covariance(found.norm());
                }
            }
        }
        sum
    }
}

impl Offset {
    /// What an offset of this `sigma` adds to the covariance, in sigmas along the columns of the root.
    pub fn covariance(&self, sigma: f64) -> DMatrix<f64> {
        self.moves.tr_mul(&self.moves) * (sigma * sigma)
    }

    /// The information that the orbit takes up.
    fn taken(&self) -> Matrix2<f64> {
        Matrix2::from_fn(|i, j| self.moves.row(i).dot(&self.moves.row(j)))
    }

    /// That which is left to show an offset. The trifle keeps one that the orbit takes up whole from
    /// giving 0/0.
    fn left(&self) -> Matrix2<f64> {
        Matrix2::identity() * (1.0001 * self.information) - self.taken()
    }

    fn solved(&self, matrix: Matrix2<f64>) -> Vector2<f64> {
        matrix.try_inverse().unwrap_or_default() * self.pull
    }

    /// The χ² of the offset that the other lines find in a visit, and the squared Mahalanobis distance
    /// by which it has moved the orbit.
    fn test(&self) -> (f64, f64) {
        let (left, found) = (self.left(), self.solved(self.left()));
        let spread = left + left * left * (SHARED * self.sigma).powi(2);
        (
            self.pull.dot(&self.solved(spread)),
            found.dot(&(self.taken() * found)),
        )
    }

    /// The share of an offset's χ² that would show in the residuals, in its worst direction.
    fn shown(&self) -> f64 {
        self.left().symmetric_eigenvalues().min() / self.information
    }
}

/// Whether some night could be wrong as a whole, and the orbit would bend to meet it.
pub fn is_unchecked(problem: &Problem, fit: &Cleaned) -> bool {
    match kept_nights(problem, &fit.used) {
        (_, true) | (ENOUGH_NIGHTS.., _) => false,
        (..=3, _) => true,
        _ => {
            let response = Response::new(problem, fit);
            visits(problem)
                .iter()
                .any(|lines| response.to(lines).shown() < SHOWN)
        }
    }
}

/// How many visits are rejected in good part; and those, then any that the others contradict yet
/// the orbit bends to meet, the worst first.
pub fn doubted(problem: &Problem, fit: &Cleaned) -> (usize, Vec<Lines>) {
    let is_lost = |lines: &Lines| {
        let rejected = lines.iter().filter(|&&i| !fit.used[i]).count();
        3 * rejected >= lines.len() && rejected >= lines.len().min(2)
    };
    let (mut lost, kept): (Vec<_>, Vec<_>) = visits(problem).into_iter().partition(is_lost);
    let (count, (total, freedom)) = (lost.len(), fit.chi2());
    let response = Response::new(problem, fit);
    let tested = |lines: Lines| {
        let (chi2, moved) = response.to(&lines).test();
        // The scatter that is left, so that errors stated too small put no visit in doubt.
        let variance = ((total - chi2) / (freedom - 2.0).max(1.0)).max(1.0);
        (chi2 > REAL * variance && moved > BENT * variance).then_some((chi2, lines))
    };
    let mut bending = Vec::from_iter(kept.into_iter().filter_map(tested));
    bending.sort_by(|a, b| b.0.total_cmp(&a.0));
    lost.extend(bending.into_iter().map(|one| one.1));
    (count, lost)
}
