//! A night at a site: when it is dark, when each object is up, and where it may really be.

mod dark;
mod finder;
mod plan;
mod stretches;
mod uncertainty;

pub use dark::Dark;
pub use finder::dots;
pub use plan::{Prospect, Seen, plan};
pub use stretches::Limits;
