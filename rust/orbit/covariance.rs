//! A covariance whose rows have names.

use nalgebra::DMatrix;

/// The covariance of "x", "y", "z", "vx", "vy" and "vz", and of the forces' parameters by their names.
#[derive(Clone, Debug, PartialEq)]
pub struct Covariance {
    names: Vec<&'static str>,
    matrix: DMatrix<f64>,
}

impl Covariance {
    /// The covariance whose entry for the `i`-th and the `j`-th of `names` is `entry(i, j)`.
    pub fn new(
        names: impl IntoIterator<Item = &'static str>,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let names: Vec<_> = names.into_iter().collect();
        let matrix = DMatrix::from_fn(names.len(), names.len(), entry);
        Self { names, matrix }
    }

    /// That of a computed matrix, whose two triangles differ by rounding. A file may keep only one.
    pub(crate) fn symmetric(
        names: impl IntoIterator<Item = &'static str>,
        matrix: &DMatrix<f64>,
    ) -> Self {
        Self::new(names, |i, j| 0.5 * (matrix[(i, j)] + matrix[(j, i)]))
    }

    pub fn names(&self) -> &[&'static str] {
        &self.names
    }

    /// The entry for two names. Whatever is not named has no error.
    pub fn get(&self, row: &str, column: &str) -> f64 {
        self.of([row, column])[(0, 1)]
    }

    pub fn sigma(&self, name: &str) -> f64 {
        self.get(name, name).sqrt()
    }

    /// Whether it is symmetric, with no negative variance and no correlation beyond 1.
    pub fn is_sound(&self) -> bool {
        let (c, n) = (&self.matrix, self.names.len());
        (0..n)
            .flat_map(|i| (0..=i).map(move |j| (i, j)))
            .all(|(i, j)| {
                let (bound, [a, b]) = (c[(i, i)].sqrt() * c[(j, j)].sqrt(), [c[(i, j)], c[(j, i)]]);
                (0.5 * a - 0.5 * b).abs() <= 0.5e-6 * bound && a.abs().max(b.abs()) / 1.001 <= bound
            })
    }

    /// The matrix for these names, in their order.
    pub(crate) fn of<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> DMatrix<f64> {
        let place = |name| self.names.iter().position(|&own| own == name);
        let places: Vec<_> = names.into_iter().map(place).collect();
        let entry = |i: usize, j: usize| places[i].zip(places[j]).map_or(0.0, |at| self.matrix[at]);
        DMatrix::from_fn(places.len(), places.len(), entry)
    }
}

/// A matrix that, times its transpose, is `covariance`. It goes by the correlations' axes, since the
/// variances differ by twenty powers of ten and some are zero.
pub fn covariance_root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let (n, sigmas) = (
        covariance.nrows(),
        covariance.diagonal().map(|v| v.sqrt().max(1e-150)),
    );
    let correlation = DMatrix::from_fn(n, n, |i, j| covariance[(i, j)] / sigmas[i] / sigmas[j]);
    let axes = correlation.symmetric_eigen();
    let length = |j: usize| axes.eigenvalues[j].max(0.0).sqrt();
    DMatrix::from_fn(n, n, |i, j| {
        sigmas[i] * axes.eigenvectors[(i, j)] * length(j)
    })
}
