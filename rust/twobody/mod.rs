//! Motion about one point mass, on any conic.

mod batch;
mod ecliptic;
mod elements;
mod lambert;
mod step;
#[cfg(test)]
mod tests;

pub use batch::propagate_all;
#[cfg(feature = "python")]
pub(crate) use ecliptic::equatorial_perihelion;
pub use ecliptic::{ecliptic_elements, equatorial_state};
pub use elements::Elements;
pub(crate) use elements::inverse_axis;
pub use lambert::{Revolutions, lambert, lambert_revolving};
pub use step::{propagate, transition};
