//! From observations as they were reported to the positions that a fit takes: each gets its time in
//! TDB, its observer, its star catalogue's correction and its errors, and repeats count once.

mod almanac;
mod bias;
mod magnitudes;
mod nights;
mod observation;
mod observer;
mod radar;
mod reduce;
mod repeats;
pub(crate) mod star_catalogues;
mod unusable;
mod veres;
pub(crate) mod weights;

pub use almanac::Almanac;
#[cfg(feature = "python")]
pub(crate) use bias::tile;
pub(crate) use magnitudes::brightness;
pub(crate) use nights::nights;
pub use observation::{Observation, Ruling};
pub use radar::Radar;
pub(crate) use radar::echoes;
pub use reduce::{Reduced, reduce};
pub use unusable::Unusable;
pub(crate) use veres::BUSY_SITES;
