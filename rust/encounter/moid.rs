//! The minimum distance between two orbits.

use std::f64::consts::{PI, TAU};

use crate::{State, Vec3};

/// Points on the first pass along the conic.
const SAMPLES: usize = 360;

/// A conic about the origin.
struct Conic {
    to_pericentre: Vec3,
    ahead: Vec3,
    semi_latus: f64,
    e: f64,
}

impl Conic {
    fn new(state: &State, gm: f64) -> Self {
        let (r, v) = (state.position, state.velocity);
        let momentum = r.cross(&v);
        let eccentricity = v.cross(&momentum) / gm - r.normalize();
        let to_pericentre = eccentricity.try_normalize(1e-12).unwrap_or(r.normalize());
        let ahead = momentum.normalize().cross(&to_pericentre);
        Self {
            to_pericentre,
            ahead,
            semi_latus: momentum.norm_squared() / gm,
            e: eccentricity.norm(),
        }
    }

    /// The point at a true anomaly; infinitely far beyond a hyperbola's asymptotes.
    fn point(&self, anomaly: f64) -> Vec3 {
        let (sin, cos) = anomaly.sin_cos();
        (self.to_pericentre * cos + self.ahead * sin)
            * (self.semi_latus / (1.0 + self.e * cos).max(1e-100))
    }

    /// The distance from `point` to this conic, which is a nearly circular ellipse.
    fn distance(&self, point: &Vec3) -> f64 {
        let a = self.semi_latus / (1.0 - self.e * self.e);
        let b = (a * self.semi_latus).sqrt();
        let x = point.dot(&self.to_pericentre) + a * self.e;
        let y = point.dot(&self.ahead);
        let (mut cos, mut sin) = (1.0, 0.0);
        // At the nearest point, tan E = b y / (a x - (a² - b²) cos E).
        for pass in 0..3 {
            let focal = if pass == 0 { 0.0 } else { a * a - b * b };
            let (u, v) = (a * x - focal * cos, b * y);
            let length = (u * u + v * v).sqrt();
            if length > 0.0 {
                (cos, sin) = (u / length, v / length);
            }
        }
        (point - self.to_pericentre * (a * (cos - self.e)) - self.ahead * (b * sin)).norm()
    }
}

/// The least distance between the conic of `state` and the nearly circular orbit of `planet`.
pub fn moid(state: &State, planet: &State, gm: f64) -> f64 {
    let (conic, ring) = (Conic::new(state, gm), Conic::new(planet, gm));
    let distance = |anomaly: f64| ring.distance(&conic.point(anomaly));
    let mut anomalies = Vec::from_iter((0..SAMPLES).map(|k| TAU * k as f64 / SAMPLES as f64 - PI));
    // A very eccentric conic crosses the planet's distance within a sliver of true anomaly.
    for k in 1..=32 {
        let anomaly =
            ((conic.semi_latus / (ring.semi_latus * f64::from(k) / 16.0) - 1.0) / conic.e).acos();
        anomalies.extend([anomaly, -anomaly].iter().filter(|x| x.is_finite()));
    }
    anomalies.sort_by(f64::total_cmp);
    anomalies.extend([anomalies[0] + TAU, anomalies[1] + TAU]);
    let distances: Vec<f64> = anomalies.iter().map(|&anomaly| distance(anomaly)).collect();
    let runs = distances.windows(3).zip(anomalies.windows(3));
    let dips = runs.filter(|(d, _)| d[1] <= d[0] && d[1] <= d[2]);
    dips.map(|(_, bracket)| least(&distance, bracket[0], bracket[2]))
        .fold(f64::NAN, f64::min)
}

/// The minimum within a bracket, by golden section.
fn least(f: &impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let ratio = 0.5 * (5f64.sqrt() - 1.0);
    let mut best = low + ratio * (high - low);
    let mut value = f(best);
    for _ in 0..44 {
        let trial = high - ratio * (high - low);
        let tried = f(trial);
        if tried < value {
            (high, best, value) = (best, trial, tried);
        } else {
            (low, high) = (high, trial);
        }
    }
    value
}
