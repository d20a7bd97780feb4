//! The pull of the Earth's bulge.

use fearless_simd::prelude::*;

use super::point_mass::pull;
use crate::Vec3;
use crate::bodies::Body;
use crate::nodes::Vectors;

const EARTH_J2: f64 = 1.082_625_39e-3;
/// Beyond this many au, the Earth's J2 pulls less than 3e-17 au/day².
pub const J2_REACH: f64 = 0.1;

/// The Earth's J2, from the vectors `d` towards its centre.
#[inline(always)]
pub fn oblateness<S: Simd>(simd: S, d: Vectors<S>, pole: &Vec3) -> Vectors<S> {
    let pole = Vectors::splat(simd, pole);
    let (squared, z) = (d.dot(d), d.dot(pole));
    let strength = 1.5 * EARTH_J2 * Body::EARTH.gm() * Body::EARTH.radius().powi(2);
    let radial = z * z / squared * -5.0 + 1.0;
    d.mul_add(radial, pole * (z + z)) * (pull(simd, strength, squared) / squared)
}
