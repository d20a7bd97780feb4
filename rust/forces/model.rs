//! The choices of gravity.

use crate::bodies::{ALL_BODIES, MAJOR_BODIES};

/// Which forces act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The Sun alone.
    TwoBody,
    /// The Sun, planets, Moon and Pluto, solar relativity, and the Earth's J2 when near.
    Planets,
    /// `Planets` and the sixteen heavy asteroids.
    Full,
}

impl Model {
    pub(crate) const ALL: [Self; 3] = [Self::TwoBody, Self::Planets, Self::Full];

    pub fn name(self) -> &'static str {
        match self {
            Self::TwoBody => "two-body",
            Self::Planets => "planets",
            Self::Full => "full",
        }
    }

    pub(crate) fn bodies(self) -> usize {
        match self {
            Self::TwoBody => 1,
            Self::Planets => MAJOR_BODIES,
            Self::Full => ALL_BODIES,
        }
    }
}
