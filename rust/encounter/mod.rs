//! How near an orbit comes to a planet, whether it may hit it, and where.

mod approach;
mod cloud;
mod crew;
mod entry;
mod glance;
mod host;
mod impact;
mod local;
mod moid;
mod outlook;
mod plane;
mod risk;
mod track;

pub use approach::{Approach, Dot, Scatter, Watch, approaches, target_plane};
#[cfg(feature = "python")]
pub(crate) use cloud::stand_ins;
pub use crew::Progress;
#[cfg(feature = "python")]
pub(crate) use crew::with_planets;
pub use entry::{Crossing, Entry, entry};
#[cfg(feature = "python")]
pub(crate) use glance::Glance;
pub use host::Host;
#[cfg(feature = "python")]
pub(crate) use impact::{DRAWS, WATCH_DAYS, hit};
pub use impact::{Impact, impact_soon};
pub use moid::moid;
pub use outlook::{Outlook, outlook};
pub use risk::{Hazard, Method, PossibleImpact, Risk, Search, risk};
