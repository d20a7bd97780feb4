//! The search for every exact orbit.

use super::first::first_approximation;
use super::limits::{FARTHEST, FASTEST, NEAREST};
use super::mismatch::{Mismatch, Trial};
use super::newton::{Zero, approach, settle};
use super::scan::Scan;
use super::sightings::{Degenerate, Solution, Triplet};
use super::starts::{best_held, may_turn_far, net};

/// Every two-body orbit that meets the three sight lines, light time included, nearest first.
///
/// An orbit may have any eccentricity. It turns by less than 180° from the first sighting to the
/// last, is between [`NEAREST`] and [`FARTHEST`] from the observer at each, and is slower than
/// [`FASTEST`].
pub fn exact(triplet: &Triplet, gm: f64) -> Result<Vec<Solution>, Degenerate> {
    triplet.check()?;
    let held = best_held(triplet);
    let mismatch = Mismatch { triplet, gm, held };
    let scan = Scan::along(mismatch);
    let mut zeros = Vec::new();
    settle(&mismatch, scan.starts, &mut zeros);
    if held != 1 {
        let along_middle = Scan::along(Mismatch {
            held: 1,
            ..mismatch
        });
        settle(&mismatch, along_middle.starts, &mut zeros);
    }
    if held != 1 || !scan.smooth {
        let rough = first_approximation(triplet, gm).unwrap_or_default();
        let starts = rough.iter().map(|orbit| Trial::at(orbit.distances));
        settle(&mismatch, starts.collect(), &mut zeros);
    }
    if !scan.smooth || may_turn_far(triplet, gm) {
        let starts = approach(&mismatch, net(triplet, gm), &zeros);
        settle(&mismatch, starts, &mut zeros);
    }
    zeros.retain(|zero| is_wanted(triplet, zero));
    zeros.sort_by(|a, b| a.distances[1].total_cmp(&b.distances[1]));
    let orbit = |zero: &Zero| triplet.solution(zero.distances, zero.velocity, gm);
    Ok(zeros.iter().map(orbit).collect())
}

fn is_wanted(triplet: &Triplet, zero: &Zero) -> bool {
    let [first, middle, last] = triplet.positions(&zero.distances);
    let in_range = |rho| (NEAREST..=FARTHEST).contains(rho);
    zero.distances.iter().all(in_range)
        && zero.velocity.norm() < FASTEST
        && first.cross(&last).dot(&middle.cross(&zero.velocity)) > 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vec3;
    use crate::constants::{GM_SUN, LIGHT_SPEED};

    /// A circular orbit of `radius` au, tilted about the x axis, `t` days after it is at `phase`.
    fn circle(radius: f64, tilt: f64, phase: f64, t: f64) -> Vec3 {
        let (sin, cos) = (phase + t * (GM_SUN / radius.powi(3)).sqrt()).sin_cos();
        Vec3::new(cos, sin * tilt.cos(), sin * tilt.sin()) * radius
    }

    /// Sightings of one circular orbit from another, and the true distances.
    fn sightings(radius: f64, tilt: f64, times: [f64; 3]) -> (Triplet, [f64; 3]) {
        let observers = times.map(|t| circle(1.0, 0.0, 0.0, t));
        let lines = [0, 1, 2].map(|i| {
            (0..6).fold(Vec3::zeros(), |line, _| {
                circle(radius, tilt, 0.4, times[i] - line.norm() / LIGHT_SPEED) - observers[i]
            })
        });
        let directions = lines.map(|line| line.normalize());
        (
            Triplet {
                times,
                directions,
                observers,
            },
            lines.map(|line| line.norm()),
        )
    }

    #[test]
    fn a_circular_orbit_is_found_once_with_its_speed() {
        for (radius, days) in [
            (0.7, 10.0),
            (1.2, 3.0),
            (2.7, 20.0),
            (2.7, 150.0),
            (45.0, 60.0),
        ] {
            let (triplet, truth) = sightings(radius, 0.3, [-days, 0.0, 0.6 * days]);
            let mut found = exact(&triplet, GM_SUN).unwrap();
            found
                .retain(|orbit| (0..3).all(|i| (orbit.distances[i] / truth[i] - 1.0).abs() < 1e-8));
            assert_eq!(found.len(), 1, "radius {radius}");
            let speed = found[0].state.velocity.norm();
            assert!((speed / (GM_SUN / radius).sqrt() - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn the_first_approximation_is_close_on_a_short_arc() {
        let (triplet, truth) = sightings(2.7, 0.3, [-3.0, 0.0, 3.0]);
        let found = first_approximation(&triplet, GM_SUN).unwrap();
        assert!((found.last().unwrap().distances[1] / truth[1] - 1.0).abs() < 2e-3);
    }

    #[test]
    fn an_orbit_in_the_observers_plane_is_refused() {
        let (triplet, _) = sightings(2.7, 0.0, [-10.0, 0.0, 10.0]);
        assert_eq!(exact(&triplet, GM_SUN), Err(Degenerate::Coplanar));
    }
}
