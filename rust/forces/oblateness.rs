//! The pull of the Earth's figure.

use fearless_simd::prelude::*;

use super::point_mass::pull;
use crate::Vec3;
use crate::bodies::Body;
use crate::nodes::{Lanes, Vectors};

/// J2, J3 and J4, as DE440 has them.
const EARTH_J: [f64; 3] = [1.082_625_39e-3, -2.532_41e-6, -1.619_898e-6];
/// Beyond so many au, J2 pulls less than 1e-16 au/day², and so do J3 and J4.
pub const J2_REACH: f64 = 0.1;
const J3_REACH: f64 = 0.01;

/// The Earth's zonal harmonics, from the vectors `d` towards its centre, of which none is shorter
/// than `nearest`.
#[inline(always)]
pub fn oblateness<S: Simd>(simd: S, d: Vectors<S>, pole: &Vec3, nearest: f64) -> Vectors<S> {
    let (body, j) = (
        Body::EARTH,
        &EARTH_J[..if nearest < J3_REACH { 3 } else { 1 }],
    );
    let (pole, squared) = (Vectors::splat(simd, pole), d.dot(d));
    let (one, distance) = (Lanes::splat(simd, 1.0), squared.sqrt());
    let (sine, ratio) = (-d.dot(pole) / distance, one * body.radius() / distance);
    // The derivatives of Legendre's polynomials, of one degree less and of the harmonic's own.
    let (mut slopes, mut size) = ([one, sine * 3.0], pull(simd, body.gm(), squared) * ratio);
    let (mut outward, mut polar) = (one * 0.0, one * 0.0);
    for (degree, &j) in (2..).map(f64::from).zip(j) {
        let next = sine * slopes[1] * (2.0 + 1.0 / degree) - slopes[0] * (1.0 + 1.0 / degree);
        size *= ratio;
        outward += size * next * j;
        polar += size * slopes[1] * j;
        slopes = [slopes[1], next];
    }
    d.mul_add(-outward, pole * (-polar * distance))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nodes::at_node;
    use crate::simd::vectorised;

    /// Against differences of the potential, with Legendre's polynomials written out.
    #[test]
    fn the_pull_is_the_slope_of_the_potential() {
        let (pole, size) = (Vec3::new(0.6, 0.0, 0.8), Body::EARTH.radius());
        let potential = |r: Vec3| {
            let (s, x) = (r.dot(&pole) / r.norm(), size / r.norm());
            let legendre = [
                (3.0 * s * s - 1.0) / 2.0,
                (5.0 * s * s - 3.0) * s / 2.0,
                (35.0 * s.powi(4) - 30.0 * s * s + 3.0) / 8.0,
            ];
            let terms = (0..3).map(|k| EARTH_J[k] * x.powi(k as i32 + 2) * legendre[k]);
            -Body::EARTH.gm() / r.norm() * terms.sum::<f64>()
        };
        let (r, h) = (Vec3::new(0.3, -0.9, 0.7) * size, 1e-5 * size);
        let nudged = |k: usize, sign: f64| potential(r + Vec3::ith(k, sign * h));
        let slope = Vec3::from_fn(|k, _| (nudged(k, 1.0) - nudged(k, -1.0)) / (2.0 * h));
        let found =
            vectorised!(simd => oblateness(simd, Vectors::splat(simd, &-r), &pole, size).store());
        assert!((at_node(&found, 0) - slope).norm() < 1e-8 * slope.norm());
    }
}
