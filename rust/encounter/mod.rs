//! How near an orbit comes to a planet.

mod impact;
mod moid;

pub use impact::{Impact, impact_soon};
pub use moid::moid;
