//! What an observer sees of a path: one light-time solver, the measurements that a fit compares with
//! it, and the rows of an ephemeris.

mod angles;
mod bend;
mod deflection;
mod echo;
mod ephemeris;
mod light_time;
mod measurement;
mod round_trip;
mod scatter;
mod view;

pub(crate) use angles::LineOfSight;
pub use angles::{Angles, Residual};
pub use echo::RadarResidual;
pub(crate) use echo::{Echo, Radius};
pub(crate) use ephemeris::on_sky;
pub use ephemeris::{EphemerisRow, ephemerides};
#[cfg(feature = "python")]
pub(crate) use ephemeris::{add_scatter, fill_rows, seen_from};
pub use light_time::{Illumination, Ray};
pub use measurement::Measurement;
pub(crate) use measurement::add_record;
pub(crate) use round_trip::Antenna;
#[cfg(feature = "python")]
pub(crate) use view::{SHADOW_LENGTH, View, views};
