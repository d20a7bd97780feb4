//! How large an asteroid is, as far as a fit needs to know before it ends.

use super::problem::Problem;
use crate::measure::{LineOfSight, Radius};
use crate::motion::Orbit;
use crate::orbit::Brightness;

/// A rough H is the median of this many magnitudes.
const MAGNITUDES: usize = 15;

/// H, roughly, from the magnitudes nearest the epoch of its `orbit`. A comet's would not tell its size.
pub fn h_mag(problem: &mut Problem, orbit: &Orbit) -> Option<f64> {
    let middle = problem
        .lines
        .partition_point(|line| line.time < orbit.epoch);
    let (before, after) = problem.lines.split_at(middle);
    let (mut path, law) = (
        problem.integrator.trajectory(orbit),
        Brightness::usual(false),
    );
    let own = |line: &LineOfSight| {
        let (mag, lit) = (line.v_mag?, line.residual(&mut path).ok()?.illumination?);
        Some(mag - law.above_absolute(lit.sun_distance_au, lit.distance_au, lit.phase_rad))
    };
    let lines = after.iter().chain(before.iter().rev());
    let mut all = Vec::from_iter(lines.filter_map(own).take(MAGNITUDES));
    all.sort_by(f64::total_cmp);
    all.get(all.len() / 2).copied().filter(|_| !problem.comet)
}

/// Refers the echoes from the surface to the centre of a body on `orbit`.
pub fn centre_echoes(problem: &mut Problem, orbit: &Orbit) {
    if problem.echoes.need_radius() {
        let (known, given) = (problem.control.known.as_ref(), problem.control.radius_km);
        let known = known.and_then(|known| known.brightness.asteroid_h());
        let radius = Radius::new(given, || h_mag(problem, orbit).or(known));
        problem.echoes.centre(radius);
    }
}
