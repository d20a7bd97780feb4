//! The orbits that the search reports.

use crate::constants::LIGHT_SPEED;

/// The least distance from the observer at which `exact` reports an orbit, au.
pub const NEAREST: f64 = 1e-3;
/// The greatest distance from the observer at which `exact` reports an orbit, au.
pub const FARTHEST: f64 = 1e3;
/// The greatest speed of an orbit that `exact` reports, au/day: about 3,000 km/s. Towards the
/// speed of light, light time breeds solutions that have no meaning in Newton's mechanics.
pub const FASTEST: f64 = 0.01 * LIGHT_SPEED;
