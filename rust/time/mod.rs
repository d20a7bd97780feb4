//! Time scales. [`Utc`] and [`Tdb`] are different types, and [`LeapSeconds`] leads from one to the other.

mod delta_t;
mod iso;
mod leap_seconds;
mod scales;

pub use iso::Precision;
pub(crate) use leap_seconds::IERS_PACKAGE;
pub use leap_seconds::LeapSeconds;
pub(crate) use scales::tdb_minus_tt_s;
pub use scales::{Tdb, Utc};
