//! The Sun's relativistic pull.

use fearless_simd::prelude::*;

use super::point_mass::pull;
use crate::constants::{GM_SUN, LIGHT_SPEED};
use crate::nodes::Vectors;

/// The Schwarzschild term (IERS Conventions 2010, equation 10.12), from heliocentric states.
#[inline(always)]
pub fn relativity<S: Simd>(simd: S, r: Vectors<S>, v: Vectors<S>) -> Vectors<S> {
    let squared = r.dot(r);
    let pull = pull(simd, GM_SUN, squared);
    let radial = pull * squared * 4.0 - v.dot(v);
    r.mul_add(radial, v * (r.dot(v) * 4.0)) * (pull * (1.0 / (LIGHT_SPEED * LIGHT_SPEED)))
}
