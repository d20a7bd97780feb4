//! A number that a force depends on, and what a fit does with it.

/// One of a force's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// As the literature has it, such as "A2". It labels the covariance, so no two may share one.
    pub name: &'static str,
    pub value: f64,
    pub role: Role,
}

/// What a fit does with a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Role {
    /// It is taken as exact.
    Fixed,
    /// It is fitted, under a Gaussian prior. An infinite `sigma` is no prior at all.
    Solved { mean: f64, sigma: f64 },
    /// It keeps its value, and its error goes into the covariance.
    Considered { sigma: f64 },
}

impl Role {
    /// Solved for, under a prior of 0 ± `sigma`.
    pub(crate) const fn around_zero(sigma: f64) -> Self {
        Self::Solved { mean: 0.0, sigma }
    }
}

impl Parameter {
    pub fn new(name: &'static str, value: f64, role: Role) -> Self {
        Self { name, value, role }
    }

    /// Whether a path carries the derivatives with it.
    pub(crate) fn is_varied(&self) -> bool {
        self.role != Role::Fixed
    }
}
