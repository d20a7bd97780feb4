//! The choices of gravity.

use crate::bodies::{ALL_BODIES, MAJOR_BODIES};

/// Which forces act.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Model {
    /// The Sun alone.
    TwoBody,
    /// The Sun, planets, Moon and Pluto, solar relativity, and the Earth's figure when near.
    Planets,
    /// `Planets`, the sixteen heavy asteroids, and the planets' part in relativity.
    Full,
}

impl Model {
    #[cfg(feature = "python")]
    pub(crate) const ALL: [Self; 3] = [Self::TwoBody, Self::Planets, Self::Full];

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn bodies(self) -> usize {
        match self {
            Self::TwoBody => 1,
            Self::Planets => MAJOR_BODIES,
            Self::Full => ALL_BODIES,
        }
    }
}
