//! The built-in paths of the sixteen heavy asteroids, over all of DE440's span.
//!
//! `scripts/asteroid_paths.py` fits them to JPL's SB441-N16 (memorandum IOM 392R-21-005). They are
//! barycentric, since the Sun's own wobble would need far more terms.
//! A record begins on the integrator's grid, so no step spans two.

use std::array::from_fn;

use fearless_simd::prelude::*;

use super::body::{ALL_BODIES, Body, MAJOR_BODIES};
use crate::constants::J2000;
use crate::nodes::{Lanes, NODES, Stored, lanes};
use crate::{State, Vec3};

/// Chebyshev coefficients as little-endian `i32`: by record, asteroid, axis and degree.
static TABLE: &[u8] = include_bytes!("asteroids.bin");
const UNIT_AU: f64 = 1.0 / (1 << 28) as f64;
const TERMS: usize = 11;
/// The last record is cut short by the end of the span, in days from J2000.
const RECORD_DAYS: f64 = 256.0;
pub const SPAN: [f64; 2] = [2_287_184.5 - J2000, 2_688_976.5 - J2000];

type Series = [[u8; 4]; TERMS];

/// The record that holds `time`: each asteroid's three series, its middle and half its length.
#[inline(always)]
fn record(time: f64) -> (&'static [[Series; 3]], f64, f64) {
    let all: &[[Series; 3]] = TABLE.as_chunks().0.as_chunks().0.as_chunks().0;
    let count = ALL_BODIES - MAJOR_BODIES;
    let index = (((time - SPAN[0]) / RECORD_DAYS) as usize).min(all.len() / count - 1);
    let start = SPAN[0] + index as f64 * RECORD_DAYS;
    let half = 0.5 * RECORD_DAYS.min(SPAN[1] - start);
    (&all[index * count..][..count], start + half, half)
}

/// An asteroid's barycentric state.
pub fn state(body: Body, time: f64) -> State {
    let (series, middle, half) = record(time);
    let (own, x) = (&series[body.0 - MAJOR_BODIES], (time - middle) / half);
    let (mut position, mut velocity) = (Vec3::zeros(), Vec3::zeros());
    // T(k), T(k - 1) and their derivatives, starting from T(-1) = T(1).
    let (mut value, mut last, mut slope, mut last_slope) = (1.0, x, 0.0, 1.0);
    for term in (0..TERMS).map(|k| Vec3::from(own.map(|axis| i32::from_le_bytes(axis[k]).into()))) {
        position += term * value;
        velocity += term * slope;
        (slope, last_slope) = (2.0 * (x * slope + value) - last_slope, slope);
        (value, last) = (2.0 * x * value - last, value);
    }
    State::new(position * UNIT_AU, velocity * (UNIT_AU / half))
}

/// Fills `out` with their barycentric positions at `time + offsets`, the nodes of one step.
#[inline(always)]
pub fn positions<S: Simd>(simd: S, time: f64, offsets: &[f64; NODES], out: &mut [Stored]) {
    let (series, middle, half) = record(time + offsets[NODES / 2]);
    let x = (lanes(simd, offsets) + (time - middle)) * (1.0 / half);
    let mut basis = [Lanes::splat(simd, UNIT_AU); TERMS];
    basis[1] = x * UNIT_AU;
    for k in 2..TERMS {
        basis[k] = (x + x).mul_sub(basis[k - 1], basis[k - 2]);
    }
    for (own, out) in series.iter().zip(out) {
        for (axis, out) in own.iter().zip(out) {
            let terms: [f64; TERMS] = from_fn(|k| i32::from_le_bytes(axis[k]).into());
            let mut sum = Lanes::splat(simd, 0.0);
            for k in 0..TERMS {
                sum = basis[k].mul_add(Lanes::splat(simd, terms[k]), sum);
            }
            *out = sum.to_array();
        }
    }
}
