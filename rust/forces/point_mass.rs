//! Newton's law.

use fearless_simd::prelude::*;

use crate::nodes::Lanes;

/// GM/d³ from d².
#[inline(always)]
pub fn pull<S: Simd>(simd: S, gm: f64, squared: Lanes<S>) -> Lanes<S> {
    Lanes::splat(simd, gm) / (squared * squared.sqrt())
}
