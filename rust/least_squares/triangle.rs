//! A linear least-squares problem, reduced to a triangle: its square-root information.
//!
//! Normal equations would square a condition number that can pass 1e8.

use nalgebra::{DMatrix, DVector};

use super::loss::Loss;
use super::rows::Rows;
use crate::simd::vectorised;

/// A change of the unknowns.
pub type Step = DVector<f64>;
/// A square root of a covariance: the covariance is this times its transpose.
pub type Root = DMatrix<f64>;

/// The equations R x = z, with R upper triangular.
#[derive(Clone)]
pub struct Triangle {
    unknowns: usize,
    /// Equation by equation: its row of R, then its z. One more row is room to work in.
    values: Vec<f64>,
}

impl Triangle {
    /// Reduces the weighted rows by modified Gram-Schmidt. Only the first `unknowns` are free.
    pub fn new(rows: &Rows, unknowns: usize, loss: Loss) -> Self {
        vectorised!(_simd => Self::reduced(rows, unknowns, loss))
    }

    #[inline(always)]
    fn reduced(rows: &Rows, unknowns: usize, loss: Loss) -> Self {
        let (width, count) = (unknowns + 1, rows.equation_count());
        let length = count.next_multiple_of(4);
        let (mut columns, mut place) = (vec![0.0; width * length], 0);
        for (index, record) in rows.records.iter().enumerate() {
            let scale = loss.weight(index, record).sqrt();
            for (partials, residual) in rows.equations(record) {
                for (column, partial) in partials[..unknowns].iter().enumerate() {
                    columns[column * length + place] = partial * scale;
                }
                columns[unknowns * length + place] = residual * scale;
                place += 1;
            }
        }
        let mut values = vec![0.0; width * width];
        for (k, equation) in (0..count.min(unknowns)).zip(values.chunks_exact_mut(width)) {
            let (pivot, rest) = columns[k * length..].split_at_mut(length);
            equation[k] = dot(pivot, pivot).sqrt();
            let norm = equation[k];
            let inverse = if norm > 0.0 { 1.0 / norm } else { 0.0 };
            let later = rest.chunks_exact_mut(length);
            for (along, column) in equation[k + 1..].iter_mut().zip(later) {
                *along = dot(pivot, column) * inverse;
                let share = *along * inverse;
                subtract(column, share, pivot);
            }
        }
        Self { unknowns, values }
    }

    /// Adds the equation that the `k`-th unknown is `value` ± `sigma`, by Givens rotations.
    pub fn constrain(&mut self, k: usize, value: f64, sigma: f64) {
        let (values, new) = self
            .values
            .split_at_mut(self.unknowns * (self.unknowns + 1));
        new.fill(0.0);
        (new[k], new[self.unknowns]) = (1.0 / sigma, value / sigma);
        for (j, old) in values.chunks_exact_mut(new.len()).enumerate().skip(k) {
            let length = (old[j] * old[j] + new[j] * new[j]).sqrt();
            if length > 0.0 {
                let (cos, sin) = (old[j] / length, new[j] / length);
                for (a, b) in old[j..].iter_mut().zip(&mut new[j..]) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
            }
        }
    }

    /// The `k`-th row of R, and its z.
    #[inline]
    fn equation(&self, k: usize) -> (&[f64], f64) {
        let row = &self.values[k * (self.unknowns + 1)..];
        (&row[..self.unknowns], row[self.unknowns])
    }

    /// The `k`-th diagonal element and right-hand side.
    #[inline]
    pub fn pivot(&self, k: usize) -> (f64, f64) {
        let (row, z) = self.equation(k);
        (row[k], z)
    }

    /// How much the full step would lower the sum of squares.
    pub fn gain(&self) -> f64 {
        (0..self.unknowns).map(|k| self.equation(k).1.powi(2)).sum()
    }

    /// How much `step` would lower the sum of squares.
    pub fn gain_of(&self, step: &[f64]) -> f64 {
        let gain = |(row, z): (&[f64], f64)| {
            let moved = apply(row, step);
            moved * (2.0 * z - moved)
        };
        (0..self.unknowns).map(|k| gain(self.equation(k))).sum()
    }

    /// Finds the first `count` unknowns of `step` from the others, for the right-hand side
    /// `right(k, z)`. They are not finite if the equations are singular.
    #[inline]
    pub fn solve(&self, step: &mut [f64], count: usize, right: impl Fn(usize, f64) -> f64) {
        for k in (0..count).rev() {
            let (row, z) = self.equation(k);
            step[k] = (right(k, z) - apply(&row[k + 1..], &step[k + 1..])) / row[k];
        }
    }

    /// The Gauss-Newton step.
    pub fn step(&self) -> Step {
        let mut step = Step::zeros(self.unknowns);
        self.solve(step.as_mut_slice(), self.unknowns, |_, z| z);
        step
    }

    /// The best step whose length, after `scales`, is at most `radius` (Levenberg and Marquardt).
    pub fn step_within(&self, scales: &Step, radius: f64) -> Step {
        let fits = |step: &Step| step.component_mul(scales).norm() <= radius;
        let full = self.step();
        if fits(&full) {
            return full;
        }
        // Damping with a prior of this width is sure to be enough, and 1e8 times as wide is none.
        let mut tight = radius / self.gain().sqrt().max(1e-10);
        let (mut loose, mut best) = (1e8 * tight, self.damped(scales, tight));
        for _ in 0..7 {
            let width = (tight * loose).sqrt();
            let step = self.damped(scales, width);
            if fits(&step) {
                (tight, best) = (width, step);
            } else {
                loose = width;
            }
        }
        best
    }

    fn damped(&self, scales: &Step, width: f64) -> Step {
        let mut damped = self.clone();
        for (k, scale) in scales.iter().enumerate() {
            damped.constrain(k, 0.0, width / scale);
        }
        damped.step()
    }

    /// The inverse of R.
    pub fn root(&self) -> Root {
        let mut root = Root::zeros(self.unknowns, self.unknowns);
        let columns = root.as_mut_slice().chunks_exact_mut(self.unknowns);
        for (j, column) in columns.enumerate() {
            self.solve(column, self.unknowns, |k, _| f64::from(k == j));
        }
        root
    }

    /// For each record, its χ² against the fit of the others: its residual over that residual's own
    /// expected covariance. Then the plain χ² of the records `used`, which this is the triangle of.
    pub fn deleted_chi2(&self, rows: &Rows, used: &[bool]) -> (Vec<f64>, f64) {
        let (step, root, n) = (self.step(), self.root(), self.unknowns);
        let (mut total, mut tests) = (0.0, Vec::with_capacity(used.len()));
        let (mut moves, mut system) = (Vec::new(), Vec::new());
        for (record, &used) in rows.records.iter().zip(used) {
            if record.is_missing() {
                tests.push(record.chi2);
                continue;
            }
            moves.clear();
            for (partials, _) in rows.equations(record) {
                let columns = root.as_slice().chunks_exact(n);
                moves.extend(columns.map(|column| apply(column, partials)));
            }
            system.clear();
            let sign = if used { -record.weight } else { 1.0 };
            for (i, (partials, residual)) in rows.equations(record).enumerate() {
                // The thousandth keeps a record that alone fixes something from giving 0/0.
                let expected = |j| {
                    1.001 * f64::from(i == j) + sign * apply(&moves[i * n..][..n], &moves[j * n..])
                };
                let left = residual - apply(partials, step.as_slice());
                system.extend((0..record.freedom).map(expected).chain([left]));
                total += f64::from(used) * left * left;
            }
            tests.push(quadratic_form(&mut system, record.freedom));
        }
        (tests, total)
    }
}

/// rᵀ C⁻¹ r, by elimination, for the `size` rows of a symmetric C with r beside them.
fn quadratic_form(system: &mut [f64], size: usize) -> f64 {
    let mut sum = 0.0;
    for k in 0..size {
        let (pivot, rest) = system[k * (size + 1)..].split_at_mut(size + 1);
        sum += pivot[size] * pivot[size] / pivot[k];
        for row in rest.chunks_exact_mut(size + 1) {
            let share = row[k] / pivot[k];
            subtract(row, share, pivot);
        }
    }
    sum
}

#[inline(always)]
fn subtract(row: &mut [f64], share: f64, pivot: &[f64]) {
    row.iter_mut().zip(pivot).for_each(|(a, b)| *a -= share * b);
}

#[inline]
fn apply(row: &[f64], step: &[f64]) -> f64 {
    row.iter().zip(step).map(|(r, x)| r * x).sum()
}

/// Four running sums, which the compiler can keep in one vector.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

#[cfg(test)]
mod tests {
    use nalgebra::{Vector1, Vector2};

    use super::*;

    /// The line through (0, 1), (1, 3), (2, 4) and (3, 4) is 1.5 + x, by the textbook formulas.
    fn points() -> Rows {
        let mut rows = Rows::new(2, 3);
        let partials = [Vector2::new(1.0, 1.0), Vector2::new(0.0, 1.0)];
        rows.push(Vector2::new(1.0, 3.0), partials.into_iter(), 1.0);
        for x in [2.0, 3.0] {
            let partials = [1.0, x].map(Vector1::new);
            rows.push(Vector1::new(4.0), partials.into_iter(), 1.0);
        }
        rows
    }

    fn line() -> Triangle {
        Triangle::new(&points(), 2, Loss::Squares(&[true; 3]))
    }

    #[test]
    fn a_straight_line_and_its_covariance_are_recovered() {
        let (step, root) = (line().step(), line().root());
        assert!((step[0] - 1.5).abs() < 1e-14 && (step[1] - 1.0).abs() < 1e-14);
        let covariance = &root * root.transpose();
        assert!((covariance[(0, 0)] - 0.7).abs() < 1e-14);
        assert!((covariance[(0, 1)] + 0.3).abs() < 1e-14);
        assert!((covariance[(1, 1)] - 0.2).abs() < 1e-14);
    }

    #[test]
    fn a_damped_step_nearly_fills_its_radius() {
        let length = line().step_within(&Step::repeat(2, 1.0), 0.5).norm();
        assert!((0.35..=0.5).contains(&length));
    }

    /// Without the first record the line is exact, without the second it leaves 9/14, and without
    /// the third 1/6.
    #[test]
    fn a_records_test_is_what_leaving_it_out_would_gain() {
        let (tests, total) = line().deleted_chi2(&points(), &[true; 3]);
        assert!((total - 1.0).abs() < 1e-14);
        for (test, left) in tests.iter().zip([0.0, 9.0 / 14.0, 1.0 / 6.0]) {
            assert!((test - (1.0 - left)).abs() < 0.02);
        }
    }
}
