//! What a comet's errors must include beside the scatter of its positions: outgassing that was not
//! fitted, and the offsets of a coma, whose brightest point is not the nucleus.

use nalgebra::{DMatrix, Matrix2, Vector2};

use super::offsets::Response;
use super::problem::Problem;
use super::reject::Cleaned;
use super::visits::{by_site, visits};
use crate::Vec3;
use crate::constants::{ARCSEC, GM_SUN};
use crate::forces::{Forces, Law, Role};
use crate::motion::Orbit;
use crate::orbit::tisserand;
use crate::sphere::sky_axes;
use crate::twobody::ecliptic_elements;

/// The usual sizes of A1, A2 and A3 on an active comet, au/day². They fall as 1/r², since at any
/// distance some ice sublimates.
const OUTGASSING: [f64; 3] = [1e-7, 3e-8, 3e-8];
/// A fitted force does not stay as it is: each term may change by this share of the whole.
const UNSTEADY: [f64; 3] = [0.2, 0.05, 0.05];
/// The offsets that a visit shares, that a site does, and that all do towards the tail.
const OF_VISIT: f64 = 0.2 * ARCSEC;
const OF_SITE: f64 = 0.2 * ARCSEC;
const TAILWARD: f64 = 0.3 * ARCSEC;

/// Whether it is named a comet, is all but unbound, or has a Tisserand parameter with Jupiter below 3.
pub fn is_comet(problem: &Problem, orbit: &Orbit) -> bool {
    let elements @ [_, _, e, ..] = ecliptic_elements(&orbit.state, GM_SUN);
    problem.comet || e > 0.95 || e > 0.3 && tisserand(&elements) < 3.0
}

/// The same fit with A1, A2 and A3 considered: each is 0, give or take what the positions still allow.
pub fn with_outgassing(problem: &mut Problem, fit: &Cleaned) -> Cleaned {
    let mut orbit = fit.solution.chart.orbit.clone();
    let first = orbit.unknowns().count();
    let solved = OUTGASSING.map(|sigma| Role::Solved { mean: 0.0, sigma });
    orbit.forces = orbit
        .forces
        .with_all(&Law::InverseSquare.with_roles(solved));
    let solution = problem.evaluate(&orbit, fit.solution.span.clone());
    let mut fit = Cleaned {
        solution,
        used: fit.used.clone(),
    };

    let response = Response::new(problem, &fit);
    let (coma, Response { step, root, .. }) = (coma(&response), response);
    let scatter = DMatrix::identity(step.len(), step.len()) * fit.variance();
    let covariance = &root * (scatter + coma) * root.transpose();
    let forces = &mut fit.solution.chart.orbit.forces;
    let added = forces
        .parameters_mut()
        .filter(|one| one.is_varied())
        .skip(first - 6);
    for ((k, parameter), usual) in (first..).zip(added).zip(OUTGASSING) {
        let allowed = (step[k] * step[k] + covariance[(k, k)]).sqrt();
        parameter.role = Role::Considered {
            sigma: allowed.min(usual),
        };
    }
    fit
}

/// How much a term of a comet's fitted outgassing may differ outside the arc. 0 for any other.
pub fn unsteadiness(forces: &Forces, name: &str) -> f64 {
    let size = Law::among(forces).map_or(0.0, |(_, values)| Vec3::from(values).norm());
    let term = Law::PARAMETERS.iter().position(|&own| own == name);
    term.map_or(0.0, |k| UNSTEADY[k] * size)
}

/// What the coma adds to the covariance of a fit, in sigmas along the columns of its root.
pub fn coma(response: &Response) -> DMatrix<f64> {
    let problem = response.problem;
    // The tail points from the Sun, and is foreshortened as the Sun's direction is.
    let tailward = |i: usize| {
        let line = &problem.lines[i];
        let from_sun = line.origin().position.normalize();
        let along = Vector2::from(sky_axes(&line.direction).map(|axis| axis.dot(&from_sun)));
        Matrix2::from_columns(&[along, Vector2::zeros()])
    };
    let mut sum = response
        .to_share(&Vec::from_iter(problem.whole()), tailward)
        .covariance(TAILWARD);
    for (groups, sigma) in [(visits(problem), OF_VISIT), (by_site(problem), OF_SITE)] {
        for lines in groups {
            sum += response.to(&lines).covariance(sigma);
        }
    }
    sum
}
