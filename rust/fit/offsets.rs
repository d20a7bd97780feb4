//! Offsets on the sky that a group of positions shares: whether the others would show one, whether
//! they do, and how it moves the orbit.

use nalgebra::{DMatrix, Matrix2, Matrix2xX, RowDVector, Vector2};

use super::problem::Problem;
use super::reject::Cleaned;
use super::visits::{Lines, by_site};
use crate::least_squares::{Root, Step};

/// A sound visit may be offset by this share of its positions' sigma.
const SHARED: f64 = 0.3;
/// An offset is real at this χ².
pub const REAL: f64 = 12.0;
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
    information: Matrix2<f64>,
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
        let (mut information, mut weights) = (Matrix2::zeros(), 0.0);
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
            information += seen.tr_mul(&seen) * line.weight;
            weights += line.weight;
        }
        Offset {
            pull: pull - &slopes * &self.step,
            moves: slopes * &self.root,
            information,
            sigma: (2.0 * weights / information.trace()).sqrt(),
        }
    }

    /// The lines of each site that stands apart, and the size of its offset. No number of positions
    /// averages such an error away. It is taken to be as large as that, and as much again in each spell.
    fn sites_apart(&self) -> impl Iterator<Item = (Lines, f64)> {
        let variance = self.fit.variance();
        by_site(self.problem).into_iter().filter_map(move |lines| {
            let site = self.to(&lines);
            let found = site.solved(site.left());
            (site.pull.dot(&found) > REAL * variance).then(|| (lines, found.norm()))
        })
    }

    fn spells<'l>(&self, lines: &'l [usize]) -> impl Iterator<Item = &'l [usize]> {
        let all = &self.problem.lines;
        let spell = |i: usize| ((all[i].time - all[0].time) / SPELL_DAYS) as i64;
        lines.chunk_by(move |&a, &b| spell(a) == spell(b))
    }

    /// What those sites add to the covariance, in sigmas along the columns of the root.
    pub fn site_errors(&self) -> DMatrix<f64> {
        let mut sum = DMatrix::zeros(self.step.len(), self.step.len());
        for (lines, size) in self.sites_apart() {
            for lines in self.spells(&lines).chain([&lines[..]]) {
                sum += self.to(lines).covariance(size);
            }
        }
        sum
    }

    /// Their lines, each with the share of its weight that those errors leave to its spell's mean.
    pub fn site_shares(&self) -> Vec<(usize, f64)> {
        let mut shares = Vec::new();
        for (lines, size) in self.sites_apart() {
            for lines in self.spells(&lines) {
                let share = 1.0 / (1.0 + self.to(lines).information.trace() * size * size);
                shares.extend(lines.iter().map(|&line| (line, share)));
            }
        }
        shares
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
        self.information * 1.0001 - self.taken()
    }

    fn solved(&self, matrix: Matrix2<f64>) -> Vector2<f64> {
        matrix.try_inverse().unwrap_or_default() * self.pull
    }

    /// The χ² of the offset that the other lines find in a visit, and how it has moved the orbit, in
    /// sigmas along the columns of the root.
    pub fn test(&self) -> (f64, RowDVector<f64>) {
        let left = self.left();
        let found = self.solved(left);
        let spread = left + left * left * (SHARED * self.sigma).powi(2);
        (
            self.pull.dot(&self.solved(spread)),
            found.transpose() * &self.moves,
        )
    }

    /// The share of an offset's χ² that would show in the residuals, in its worst direction.
    pub fn shown(&self) -> f64 {
        let share = self.information.try_inverse().unwrap_or_default() * self.left();
        let mean = 0.5 * share.trace();
        mean - (mean * mean - share.determinant()).max(0.0).sqrt()
    }
}
