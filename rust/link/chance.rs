//! How easily things fit by chance.

use std::f64::consts::PI;

/// Half of all moving objects are slower than about this, radians a day.
const USUAL_RATE: f64 = 0.25 * PI / 180.0;

/// The density of objects' motions on the sky at this rate, for each (radian a day)².
pub fn of_motion(rate: f64) -> f64 {
    1.0 / (PI * (USUAL_RATE + rate * rate / USUAL_RATE).powi(2))
}

/// The χ² that is exceeded once in 30,000 times (Wilson and Hilferty, The distribution of chi-square).
pub fn largest_chi2(freedom: usize) -> f64 {
    let spread = 2.0 / (9.0 * freedom as f64);
    freedom as f64 * (1.0 - spread + 4.0 * spread.sqrt()).powi(3)
}
