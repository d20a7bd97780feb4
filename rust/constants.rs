//! Physical constants, as DE440 has them.

/// The astronomical unit, km.
pub const AU_KM: f64 = 149_597_870.7;
/// Seconds in a day.
pub const DAY_S: f64 = 86_400.0;
/// The speed of light, au/day.
pub const LIGHT_SPEED: f64 = 299_792.458 * DAY_S / AU_KM;
/// GM of the Sun, au³/day².
pub const GM_SUN: f64 = 2.959_122_082_841_195_6e-4;
/// The Julian date of J2000.
pub const J2000: f64 = 2_451_545.0;
/// One second of arc, radians.
pub const ARCSEC: f64 = std::f64::consts::PI / 648_000.0;
/// The obliquity that defines the ecliptic of J2000, radians.
pub const OBLIQUITY: f64 = 84_381.448 * ARCSEC;
/// The Julian date from which modified ones are counted.
pub const MJD_ZERO: f64 = 2_400_000.5;
/// TT less TAI, seconds.
pub(crate) const TT_MINUS_TAI_S: f64 = 32.184;
/// Days in a Julian year.
pub const YEAR_DAYS: f64 = 365.25;
/// The Earth's equatorial radius on WGS84, km.
pub const EARTH_RADIUS_KM: f64 = 6_378.137;
/// The Earth's flattening on WGS84.
pub const EARTH_FLATTENING: f64 = 1.0 / 298.257_223_563;
/// A near-Earth object's perihelion is nearer the Sun than this, au.
pub const NEO_PERIHELION_AU: f64 = 1.3;
