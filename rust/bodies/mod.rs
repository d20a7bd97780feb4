//! The Sun, the planets, the Moon and the heavy asteroids.

mod asteroids;
mod body;
mod system;

pub use body::Body;
pub(crate) use body::{ALL_BODIES, MAJOR_BODIES};
pub use system::SolarSystem;
