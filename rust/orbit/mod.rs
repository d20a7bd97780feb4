//! An orbit with its errors and its brightness, many of them as columns, and what follows from one.

mod brightness;
mod catalogue;
mod covariance;
mod estimate;
#[cfg(feature = "python")]
mod paths;
mod traits;

pub use crate::motion::Orbit;
pub use brightness::Brightness;
pub use catalogue::Catalogue;
pub use covariance::Covariance;
pub use estimate::{Estimate, Sample};
pub(crate) use estimate::{quantile_place, weighted_quantile};
pub use traits::Traits;
pub(crate) use traits::{period_days, tisserand};
