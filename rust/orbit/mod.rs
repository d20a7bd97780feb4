//! An orbit with its errors and its brightness, many of them as columns, and what follows from one.

mod brightness;
mod catalogue;
mod covariance;
mod estimate;
mod origin;
#[cfg(feature = "python")]
mod paths;
mod traits;

pub use crate::motion::Orbit;
pub(crate) use brightness::usual_diameter_km;
pub use brightness::{Brightness, diameter_km};
pub use catalogue::Catalogue;
pub use covariance::Covariance;
pub(crate) use covariance::covariance_root;
pub use estimate::{Estimate, Sample};
pub(crate) use estimate::{quantile_place, weighted_quantile};
pub use origin::InverseAxis;
pub use traits::Traits;
#[cfg(feature = "python")]
pub(crate) use traits::runoff_arcsec;
pub(crate) use traits::{period_days, tisserand};
