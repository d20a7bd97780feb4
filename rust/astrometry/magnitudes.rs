//! An absolute magnitude from the magnitudes that were reported.

use super::observation::Observation;
use crate::measure::Residual;
use crate::orbit::Brightness;

/// V less a band's magnitude, for an asteroid of ordinary colour.
#[rustfmt::skip]
const TO_V: [(u8, f64); 22] = [
    (b'U', -1.3), (b'B', -0.8), (b'V', 0.0), (b'R', 0.4), (b'I', 0.8), (b'J', 1.2), (b'H', 1.4),
    (b'K', 1.7), (b'u', -1.9), (b'g', -0.35), (b'r', 0.14), (b'i', 0.32), (b'z', 0.26), (b'y', 0.32),
    (b'Y', 0.7), (b'w', -0.13), (b'c', -0.05), (b'o', 0.33), (b'G', 0.28), (b'C', 0.4), (b'W', 0.4),
    (b'L', 0.2),
];
const CLIP_MAG: f64 = 1.0;

/// H under `law`: the mean over the observations used that lie within a magnitude of their median.
pub fn absolute_magnitude(
    observations: &[Observation],
    residuals: &[Residual],
    law: &Brightness,
) -> Option<f64> {
    let absolute = |(observation, residual): (&Observation, &Residual)| {
        let mag = Some(observation.mag).filter(|mag| residual.used && mag.is_normal())?;
        let lit = residual.illumination?;
        let above = law.above_absolute(lit.sun_distance_au, lit.distance_au, lit.phase_rad);
        Some(mag + to_v(observation.band) - above).filter(|h| h.is_finite())
    };
    let mut all = Vec::from_iter(observations.iter().zip(residuals).filter_map(absolute));
    all.sort_by(f64::total_cmp);
    let median = *all.get(all.len() / 2)?;
    all.retain(|h| (h - median).abs() <= CLIP_MAG);
    Some(all.iter().sum::<f64>() / all.len() as f64)
}

/// ADES names a survey's band as in Pw or Sg, and Johnson's and Cousins's as in Vj or Rc.
fn to_v(band: &str) -> f64 {
    let ([b'A' | b'P' | b'S' | b'L', letter] | [letter, ..]) = band.as_bytes() else {
        return 0.0;
    };
    let listed = TO_V.iter().find(|known| known.0 == *letter);
    listed.map_or(0.0, |known| known.1)
}
