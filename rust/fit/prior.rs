//! What is expected of an object before its distance is known.
//!
//! Each population is log-normal in a, Rayleigh in e, Fisher in i and uniform in the other angles.
//! The figures are round ones, chosen to resemble the known populations, and err on the wide side.

use std::f64::consts::TAU;

use crate::constants::{GM_SUN, OBLIQUITY};
use crate::{State, Vec3};

/// Small bodies are commoner than one power law gives, and they are what is seen nearer than this,
/// in au. The excess goes as the power -3/2 of the distance.
const SMALL_WITHIN: f64 = 0.3;

/// The number down to one absolute magnitude; the median a and the width of ln a; the modes of e
/// and of i in degrees.
const POPULATIONS: [[f64; 5]; 6] = [
    [1.5e3, 1.55, 0.42, 0.4, 15.0], // near the Earth
    [4e4, 2.3, 0.17, 0.14, 18.0],   // Hungarias, Phocaeas and Mars-crossers
    [1e6, 2.7, 0.13, 0.11, 8.0],    // the main belt
    [3e5, 5.0, 0.1, 0.08, 12.0],    // Hildas and Trojans
    [3e5, 15.0, 0.55, 0.3, 15.0],   // Centaurs and Jupiter's comets
    [5e9, 44.0, 0.15, 0.12, 10.0],  // the Kuiper belt
];
/// The scattered disc, likewise, and the least perihelion that Neptune leaves it, au.
const SCATTERED: ([f64; 5], f64) = ([5e9, 75.0, 0.4, 0.35, 15.0], 25.0);
/// The densities of long-period comets and of interstellar objects, each with its spread of speeds
/// at infinity in au/day. They keep any orbit possible.
const VISITORS: [[f64; 2]; 2] = [[10.0, 1e-3], [1e-2, 0.025]];
/// Few of them have shrunk to a smaller semi-major axis than this, au.
const SMALLEST_VISITOR: f64 = 4.0;

/// The periodic comets: Jupiter's, those in the main belt, and the active Centaurs.
const COMETS: [[f64; 5]; 3] = [
    [1e3, 4.0, 0.35, 0.45, 13.0],
    [50.0, 3.0, 0.15, 0.18, 10.0],
    [1e3, 10.0, 0.55, 0.4, 20.0],
];
/// The others come from all sides: their density at 1 au, and how far the square of their speed
/// strays from a parabola's, as a share. Within 5 au they are as many as Jupiter's.
const PARABOLIC: [f64; 2] = [120.0, 0.08];

/// The relative number of detectable objects for each unit of ln ρ, radial velocity, solid angle
/// and proper motion, at `distance` ρ from the observer.
///
/// Numbers grow tenfold with every two magnitudes, so at one brightness they go as (ρ r)^(-5/2).
/// A `comet` has populations of its own, whose numbers grow more slowly: they go as (ρ r)^(-3/2).
pub fn density(state: &State, distance: f64, comet: bool) -> f64 {
    let r = state.position.norm();
    if comet {
        return phase_space_density(state, true) * distance.powi(5) / (distance * r).powf(1.5);
    }
    let (near, product) = (SMALL_WITHIN / distance, distance * r);
    let brightness = (1.0 + near * near.sqrt()) / (product * product * product.sqrt());
    phase_space_density(state, false) * distance.powi(5) * brightness
}

/// The north pole of the ecliptic.
pub fn ecliptic_pole() -> Vec3 {
    Vec3::new(0.0, -OBLIQUITY.sin(), OBLIQUITY.cos())
}

/// The number for each unit volume of position and velocity, up to a constant.
fn phase_space_density(state: &State, comet: bool) -> f64 {
    let r = state.position.norm();
    let excess = state.velocity.norm_squared() - 2.0 * GM_SUN / r;
    let visiting =
        |[number, speed]: [f64; 2]| number * (-0.5 * excess.max(0.0) / speed.powi(2)).exp();
    let visitors = match comet {
        true => {
            let share = excess * r / (2.0 * GM_SUN * PARABOLIC[1]);
            PARABOLIC[0] * r * (-0.5 * share * share).exp()
                + VISITORS.map(visiting).iter().sum::<f64>()
        }
        false => VISITORS.into_iter().map(visiting).sum(),
    };
    if excess >= 0.0 {
        return visitors;
    }
    let (a, pole) = (-GM_SUN / excess, state.position.cross(&state.velocity));
    let e_squared = 1.0 - pole.norm_squared() / (GM_SUN * a);
    let cos_i = pole.dot(&ecliptic_pole()) / pole.norm();
    // The volume element is √a · e sin i da de di, whose last factors the distributions cancel.
    let members = |[number, median, width, e, i]: [f64; 5]| {
        let (z, i) = ((a / median).ln() / width, i.to_radians());
        let exponent = 0.5 * z * z + 0.5 * e_squared / (e * e) + (1.0 - cos_i) / (i * i);
        number * (-exponent).exp() / (width * (e * i).powi(2))
    };
    let shrunk = visitors * (a / SMALLEST_VISITOR).min(1.0).powi(3);
    let beyond = a * (1.0 - e_squared.max(0.0).sqrt()) > SCATTERED.1;
    let populations = POPULATIONS.into_iter().chain(beyond.then_some(SCATTERED.0));
    let total: f64 = match comet {
        true => COMETS.into_iter().map(members).sum(),
        false => populations.map(members).sum(),
    };
    shrunk + total / (a * (TAU * a).sqrt())
}
