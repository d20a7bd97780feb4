//! From the ratios of the areas to the three distances. Equation numbers are Imnadze's, whose
//! X, Y, Z is the Sun as the observer sees it.

use std::f64::consts::TAU;

use super::integrals::centred;
use super::ratios::Intervals;
use crate::Vec3;
use crate::lagrange::Equations;
use crate::triplet::Triplet;

/// A triplet, with the coefficients that every approximation uses.
pub struct Sightings<'a> {
    pub(super) triplet: &'a Triplet,
    pub(super) gm: f64,
    /// Days per au.
    light_time: f64,
    /// D, the triple product of the three directions: (9).
    pub determinant: f64,
    /// (aᵢ, bᵢ, cᵢ) for each sighting: (10).
    pub coefficients: [Vec3; 3],
}

/// Where a pair of ratios puts the object.
#[derive(Clone, Copy, Debug)]
pub struct Places {
    /// n₁ and n₂.
    pub ratios: [f64; 2],
    /// f(X), f(Y), f(Z): (12) and (16).
    pub f: Vec3,
    /// ρ₁, ρ, ρ₂: (21).
    pub distances: [f64; 3],
    /// Heliocentric: (22).
    pub positions: [Vec3; 3],
}

/// An approximation by Imnadze's second route, on which n₂ = m + h n₁ and ρ = P + Q n₁.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route {
    pub m: f64,
    pub h: f64,
    /// P and Q of his (19), which are not Lagrange's.
    pub p: f64,
    pub q: f64,
    /// NaN if his (18) has no root.
    pub places: Places,
}

impl<'a> Sightings<'a> {
    /// `light_time` is in days per au.
    pub fn new(triplet: &'a Triplet, gm: f64, light_time: f64) -> Self {
        let [e1, e, e2] = triplet.directions;
        // Differences first: the three directions share most of their digits.
        let (before, after) = (e - e1, e2 - e);
        let determinant = e.dot(&before.cross(&after));
        let normals = [e.cross(&after), e1.cross(&(e2 - e1)), e.cross(&before)];
        Self {
            triplet,
            gm,
            light_time,
            determinant,
            coefficients: normals.map(|normal| normal / determinant),
        }
    }

    /// t − t₁ and t₂ − t, between the times when the light left an object at `distances`: (24).
    pub fn steps(&self, distances: &[f64; 3]) -> [f64; 2] {
        let t = self.triplet.times;
        [0, 1].map(|i| (t[i + 1] - t[i]) - self.light_time * (distances[i + 1] - distances[i]))
    }

    /// The times when the light left an object at `distances`.
    pub fn emitted(&self, distances: &[f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|i| self.triplet.times[i] - self.light_time * distances[i])
    }

    /// The intervals for an object at `distances`.
    pub fn intervals(&self, distances: &[f64; 3]) -> Intervals {
        Intervals::new(self.steps(distances), self.gm)
    }

    /// n₁ X₁ + n₂ X₂.
    fn weighted_suns(&self, [n1, n2]: [f64; 2]) -> Vec3 {
        let [o1, _, o2] = self.triplet.observers;
        -(n1 * o1 + n2 * o2)
    }

    /// The places that satisfy r = n₁ r₁ + n₂ r₂.
    pub fn places(&self, ratios: [f64; 2]) -> Places {
        let f = self.weighted_suns(ratios) + self.triplet.observers[1];
        let weights = [ratios[0], 1.0, ratios[1]];
        let distances = [0, 1, 2].map(|i| self.coefficients[i].dot(&f) / weights[i]);
        Places {
            ratios,
            f,
            distances,
            positions: self.triplet.positions(&distances),
        }
    }

    /// Lagrange's equations for nᵢ = nᵢ° + cᵢ / r³.
    pub fn equations(&self, intervals: &Intervals, c: [f64; 2]) -> Equations {
        let observer = self.triplet.observers[1];
        Equations {
            p: self.places(intervals.n).distances[1],
            q: -self.coefficients[1].dot(&self.weighted_suns(c)),
            r: observer.norm(),
            cos_psi: (observer.dot(&self.triplet.directions[1]) / observer.norm()).clamp(-1.0, 1.0),
        }
    }

    /// The places for nᵢ = nᵢ° + cᵢ / r³, with the middle one at the distance `rho`.
    pub fn places_at(&self, intervals: &Intervals, c: [f64; 2], rho: f64) -> Places {
        let r = (self.triplet.observers[1] + rho * self.triplet.directions[1]).norm();
        self.places([0, 1].map(|i| intervals.n[i] + c[i] / r.powi(3)))
    }

    /// The first approximation by (17) to (20), at the farthest root. Or the one after the
    /// distances `before`, by (4) and (6), at the root nearest to them.
    pub fn second_route(&self, before: Option<[f64; 3]>) -> Route {
        let mut intervals = self.intervals(&before.unwrap_or_default());
        let ([mut m, h], [n1, _]) = (intervals.relation(), intervals.n);
        let mut c1 = intervals.lagrange()[0];
        if let Some(distances) = before {
            let u = self
                .triplet
                .positions(&distances)
                .map(|r| r.norm().powi(-3));
            c1 = (intervals.increments(u)[0] - n1) / u[1];
            m += intervals.increment_of_m(u);
        }
        intervals.n = [n1, m + h * n1];
        let equations = self.equations(&intervals, [c1, h * c1]);
        let rho = match before {
            Some(distances) => nearest_root(&equations, distances[1]),
            None => equations.roots().last().map(|root| root.rho),
        };
        let middle = &self.coefficients[1];
        Route {
            m,
            h,
            p: middle.dot(&(self.weighted_suns([0.0, m]) + self.triplet.observers[1])),
            q: middle.dot(&self.weighted_suns([1.0, h])),
            places: self.places_at(&intervals, [c1, h * c1], rho.unwrap_or(f64::NAN)),
        }
    }
}

/// The distance, among the roots of `equations`, that is nearest to `rho`.
pub(super) fn nearest_root(equations: &Equations, rho: f64) -> Option<f64> {
    let (roots, gap) = (equations.roots(), |root: &f64| (root - rho).abs());
    let distances = roots.iter().map(|root| root.rho);
    distances.min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

/// The right ascension, from 0 to 2π, and the declination of `line`.
pub fn angles(line: &Vec3) -> [f64; 2] {
    [
        line.y.atan2(line.x).rem_euclid(TAU),
        line.z.atan2(line.xy().norm()),
    ]
}

/// Observed less computed on the sky, in right ascension and in declination.
pub fn offset(observed: [f64; 2], computed: [f64; 2]) -> [f64; 2] {
    let across = centred(observed[0] - computed[0]) * observed[1].cos();
    [across, observed[1] - computed[1]]
}
