//! How a non-gravitational acceleration falls with the distance from the Sun.

/// How a non-gravitational acceleration falls off from its value at 1 au. Each is a member of the
/// family g(r) = α (r/r0)^-m (1 + (r/r0)^n)^-k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// Sublimating water ice (Marsden, Sekanina and Yeomans, Comets and nongravitational forces V).
    Marsden,
    /// Sunlight and its re-emission, and ices that sublimate at any distance.
    InverseSquare,
    /// Ices more volatile than water, which fade beyond 5 au: JPL's law for 1I.
    #[strum(serialize = "co")]
    Volatile,
}

impl Law {
    pub(crate) const ALL: [Self; 3] = [Self::Marsden, Self::InverseSquare, Self::Volatile];
    /// Beyond this distance from the Sun, water ice hardly sublimates.
    pub(crate) const FROST_AU: f64 = 2.808;

    /// α, r0 in au, m, n and k.
    pub const fn constants(self) -> [f64; 5] {
        match self {
            Self::Marsden => [0.111_262_042_6, Self::FROST_AU, 2.15, 5.093, 4.6142],
            Self::InverseSquare => [1.0, 1.0, 2.0, 0.0, 0.0],
            Self::Volatile => [0.040_837_333_3, 5.0, 2.0, 3.0, 2.6],
        }
    }

    /// g at `r` au from the Sun.
    pub fn strength(self, r: f64) -> f64 {
        let [alpha, r0, m, n, k] = self.constants();
        match self {
            Self::InverseSquare => 1.0 / (r * r),
            _ => {
                let log = (r / r0).ln();
                alpha * (-m * log - k * (n * log).exp().ln_1p()).exp()
            }
        }
    }

    /// The derivative of ln g with r.
    pub(super) fn steepness(self, r: f64) -> f64 {
        let [_, r0, m, n, k] = self.constants();
        -(m + k * n / (1.0 + (r0 / r).powf(n))) / r
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_law_is_normalised_at_one_au() {
        assert!((Law::Marsden.strength(1.0) - 1.000_000_002).abs() < 1e-9);
        for law in Law::ALL {
            assert!((law.strength(1.0) - 1.0).abs() < 1e-7);
        }
    }
}
