//! Random numbers that are the same on every run.

use std::f64::consts::TAU;

/// SplitMix64 (Steele, Lea and Flood, Fast splittable pseudorandom number generators).
#[derive(Default)]
pub struct Random(u64);

impl Random {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        for (shift, factor) in [
            (30, 0xbf58_476d_1ce4_e5b9),
            (27, 0x94d0_49bb_1331_11eb),
            (31, 1),
        ] {
            bits = (bits ^ (bits >> shift)).wrapping_mul(factor);
        }
        ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// Two standard normal numbers, by Box and Muller's method.
    pub fn normal_pair(&mut self) -> [f64; 2] {
        let radius = (-2.0 * self.uniform().ln()).sqrt();
        let (sin, cos) = (TAU * self.uniform()).sin_cos();
        [radius * sin, radius * cos]
    }
}
