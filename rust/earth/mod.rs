//! The Earth as a place to observe from: its figure, its rotation and the MPC's stations.

mod antennas;
mod figure;
mod horizon;
mod iers;
mod rotation;
mod stations;

pub use figure::Geodetic;
pub(crate) use figure::mean_pole;
pub(crate) use horizon::Horizon;
pub use iers::Orientation;
pub use rotation::{Attitude, Earth};
pub use stations::{Station, Stations};
