//! How near an orbit comes to a planet.

mod host;
mod impact;
mod moid;

pub use host::Host;
pub use impact::{Impact, impact_soon};
pub use moid::moid;
