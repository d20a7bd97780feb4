//! Successive approximations to the three distances: Subbotin's section 9 and Imnadze's section 2.
//!
//! Each root of the first approximation is followed on its own. An approximation takes the ratios
//! of the triangles from the places before it, and solves Lagrange's equations anew with them.

use std::iter::{once, repeat_n};

use super::integrals::Integrals;
use super::ratios::{Formula, Intervals};
use super::sightings::{Places, Sightings, nearest_root};
use crate::constants::LIGHT_SPEED;
use crate::lagrange::Equations;
use crate::triplet::{
    Degenerate, FARTHEST, FASTEST, FirstApproximation, NEAREST, Solution, Triplet,
};
use crate::twobody::{lambert, propagate};
use crate::{State, Vec3};

const MOST_APPROXIMATIONS: usize = 200;
/// The ratios have settled when they change by the first, or by the second and no less than before.
const SETTLED: (f64, f64) = (4.0 * f64::EPSILON, 1e-12);
/// Two orbits whose distances differ by this fraction are one.
const SAME: f64 = 1e-5;
/// An orbit that misses a sighting by this fraction of the track is an artefact of the series.
const WORST_MISS: f64 = 0.01;

/// A way from the first approximation to an orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Gibbs's formulas once, and then the exact ratios.
    Gauss,
    /// His (15) once, and then his (4) and (5).
    Imnadze,
}

/// One approximation.
#[derive(Clone, Copy, Debug)]
pub struct Approximation {
    /// What gave the ratios.
    pub formula: Formula,
    /// Corrected for the light time of the approximation before.
    pub intervals: Intervals,
    /// The middle distance solves these, if they have a root.
    pub equations: Equations,
    pub places: Places,
}

/// Why a root led to no orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The middle distance ceased to be positive.
    Lost,
    /// The ratios went on changing.
    Unsettled,
    /// The distances or the speed are out of range, or the arc is over half a turn.
    Unphysical,
    /// The orbit does not represent the sightings.
    Inaccurate,
    /// The orbit is that of an earlier root.
    Repeated,
}

/// What became of one root of the first approximation.
pub struct Course {
    pub approximations: Vec<Approximation>,
    pub orbit: Result<Solution, Failure>,
}

impl Method {
    /// The formula of the second approximation, and that of all later ones.
    fn formulas(self) -> [Formula; 2] {
        match self {
            Self::Gauss => [Formula::Gibbs, Formula::Sectors],
            Self::Imnadze => [Formula::FirstIncrements, Formula::Increments],
        }
    }

    /// The velocity at the middle one of `positions`, which are `steps` days apart.
    fn velocity(self, positions: &[Vec3; 3], steps: [f64; 2], gm: f64) -> Option<Vec3> {
        let ([r1, r, r2], [before, after]) = (positions, steps);
        match self {
            Self::Gauss if before > after => Some(lambert(r1, r, before, gm, false)?.1),
            Self::Gauss => Some(lambert(r, r2, after, gm, false)?.0),
            Self::Imnadze => Some(Integrals::new(positions, steps, gm).represented()[1].velocity),
        }
    }

    fn orbits(self, triplet: &Triplet, gm: f64) -> Result<Vec<Solution>, Degenerate> {
        let (_, courses) = Sightings::new(triplet, gm, 1.0 / LIGHT_SPEED).follow_roots(self)?;
        let mut orbits: Vec<_> = courses.iter().flat_map(|course| course.orbit).collect();
        orbits.sort_by(|a, b| a.distances[1].total_cmp(&b.distances[1]));
        Ok(orbits)
    }
}

/// The exact two-body orbits that the Lagrange-Gauss method reaches, nearest first.
pub fn gauss(triplet: &Triplet, gm: f64) -> Result<Vec<Solution>, Degenerate> {
    Method::Gauss.orbits(triplet, gm)
}

/// The orbits of Imnadze's method, nearest first. Its series err in the fifth order of the interval.
pub fn imnadze(triplet: &Triplet, gm: f64) -> Result<Vec<Solution>, Degenerate> {
    Method::Imnadze.orbits(triplet, gm)
}

fn are_one(a: &Solution, b: &Solution) -> bool {
    (0..3).all(|i| (a.distances[i] - b.distances[i]).abs() <= SAME * a.distances[i])
}

impl Sightings<'_> {
    /// The first approximation's equations, and the course of each of their roots.
    pub fn follow_roots(&self, method: Method) -> Result<(Equations, Vec<Course>), Degenerate> {
        let equations = FirstApproximation::new(self.triplet, self.gm)?.equations;
        let intervals = self.intervals(&[0.0; 3]);
        let mut courses: Vec<Course> = Vec::new();
        for root in equations.roots().iter() {
            let places = self.places_at(&intervals, intervals.lagrange(), root.rho);
            let mut approximations = Vec::with_capacity(16);
            approximations.push(Approximation {
                formula: Formula::Lagrange,
                intervals,
                equations,
                places,
            });
            let settled = self.settle(places, method, &mut approximations);
            let orbit = settled.and_then(|places| self.orbit(&places, method));
            let orbit = orbit.and_then(|orbit| {
                let mut earlier = courses.iter().flat_map(|course| &course.orbit);
                let repeated = earlier.any(|other| are_one(&orbit, other));
                if repeated {
                    Err(Failure::Repeated)
                } else {
                    Ok(orbit)
                }
            });
            courses.push(Course {
                approximations,
                orbit,
            });
        }
        Ok((equations, courses))
    }

    /// Improves `places` until the ratios stop changing, and records each approximation.
    fn settle(
        &self,
        mut places: Places,
        method: Method,
        record: &mut Vec<Approximation>,
    ) -> Result<Places, Failure> {
        let ([second, later], mut change_before) = (method.formulas(), f64::INFINITY);
        for formula in once(second).chain(repeat_n(later, MOST_APPROXIMATIONS)) {
            let (next, change) = self.improved(&places, formula).ok_or(Failure::Lost)?;
            record.push(next);
            let stalled = change_before <= change && change <= SETTLED.1;
            if formula == later && (change <= SETTLED.0 || stalled) {
                return Ok(next.places);
            }
            (places, change_before) = (next.places, change);
        }
        Err(Failure::Unsettled)
    }

    /// The approximation after `places`, and how far their ratios are from those of `formula`.
    fn improved(&self, places: &Places, formula: Formula) -> Option<(Approximation, f64)> {
        let intervals = self.intervals(&places.distances);
        let ratios = intervals.ratios(formula, &places.positions);
        let cube = places.positions[1].norm().powi(3);
        let c = [0, 1].map(|i| (ratios[i] - intervals.n[i]) * cube);
        let equations = self.equations(&intervals, c);
        let rho = nearest_root(&equations, places.distances[1]);
        let next = Approximation {
            formula,
            intervals,
            equations,
            // A close pair of roots can vanish for a step or two, which substitution bridges.
            places: rho.map_or_else(
                || self.places(ratios),
                |rho| self.places_at(&intervals, c, rho),
            ),
        };
        let change = (ratios[0] - places.ratios[0]).hypot(ratios[1] - places.ratios[1]);
        (next.places.distances[1] > 0.0).then_some((next, change))
    }

    /// The orbit through settled `places`, if it represents the sightings.
    fn orbit(&self, places: &Places, method: Method) -> Result<Solution, Failure> {
        let Places {
            distances,
            positions,
            ratios,
            ..
        } = places;
        let steps = self.steps(distances);
        let possible = distances
            .iter()
            .all(|rho| (NEAREST..=FARTHEST).contains(rho))
            && ratios.iter().chain(&steps).all(|&x| x > 0.0);
        let velocity = (method.velocity(positions, steps, self.gm))
            .filter(|velocity| possible && velocity.norm() < FASTEST)
            .ok_or(Failure::Unphysical)?;
        let [first, middle, last] = self.triplet.directions;
        let allowed = WORST_MISS * ((middle - first).norm() + (last - middle).norm());
        let meets = |(i, dt): (usize, f64)| {
            let there = propagate(&State::new(positions[1], velocity), dt, self.gm).position;
            (there - positions[i]).norm() <= allowed * distances[i]
        };
        match [(0, -steps[0]), (2, steps[1])].into_iter().all(meets) {
            true => Ok(self.triplet.solution(*distances, velocity, self.gm)),
            false => Err(Failure::Inaccurate),
        }
    }
}
