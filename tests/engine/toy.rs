//! A simulated asteroid that feels the Sun and a steady push, followed by Runge and Kutta's rule.

use trisight::astrometry::Observation;
use trisight::bodies::Body;
use trisight::constants::{ARCSEC, GM_SUN, LIGHT_SPEED};
use trisight::time::{Tdb, Utc};
use trisight::{State, Vec3};

use crate::ALMANAC;

pub const EPOCH: Tdb = Tdb::from_jd(2_460_700.5);
pub const START: [f64; 6] = [-1.1, 1.3, 0.6, -0.0105, -0.0075, -0.002];

/// Its heliocentric state.
pub fn state(time: Tdb, push: Vec3) -> State {
    let steps = (time - EPOCH).abs().mul_add(4.0, 1.0).ceil();
    let h = (time - EPOCH) / steps;
    let pull = |r: Vec3| push - r * GM_SUN / r.norm().powi(3);
    (0..steps as usize).fold(State::from(START), |State { position, velocity }, _| {
        let first = pull(position);
        let middle = pull(position + velocity * (h / 2.0) + first * (h * h / 8.0));
        let last = pull(position + velocity * h + middle * (h * h / 2.0));
        State::new(
            position + velocity * h + (first + middle * 2.0) * (h * h / 6.0),
            velocity + (first + middle * 4.0 + last) * (h / 6.0),
        )
    })
}

/// Exact geocentric positions, said to be good to 0.1", of what is `offset(left, arrived)` from the
/// Earth: two on each of 16 nights, which are `gap` days apart and lie about the epoch.
pub fn sightings(gap: f64, offset: impl Fn(Tdb, Tdb) -> Vec3) -> Vec<Observation<'static>> {
    let sighting = |k: i32| {
        let utc = Utc::from_jd(EPOCH.jd() + gap * f64::from(k / 2 - 8) + 0.05 * f64::from(k % 2));
        let arrived = ALMANAC.earth.leap_seconds.tdb(utc);
        let earlier = |line: Vec3, _| offset(arrived - line.norm() / LIGHT_SPEED, arrived);
        let line = among_stars((0..4).fold(Vec3::zeros(), earlier), arrived);
        let (ra, dec) = (line.y.atan2(line.x), (line.z / line.norm()).asin());
        let mut seen = Observation::new(utc, ra.to_degrees(), dec.to_degrees(), "500");
        seen.rms_arcsec = [0.1; 2];
        seen
    };
    (0..32).map(sighting).collect()
}

/// A direction with the Sun's bending of its light, less that of the stars'. As in a fit, this is left
/// out where it is under a twentieth of the sigma.
fn among_stars(line: Vec3, time: Tdb) -> Vec3 {
    let earth = ALMANAC.system.heliocentric(Body::EARTH, time).position;
    let (p, e) = (line.normalize(), earth.normalize());
    let size = 2.0 * GM_SUN / (LIGHT_SPEED * LIGHT_SPEED * earth.norm());
    let bent = |q: Vec3| p.cross(&e.cross(&q)) * size / (1.0 + q.dot(&e));
    let shows = bent(p).norm() > 0.005 * ARCSEC;
    p + (bent((earth + line).normalize()) - bent(p)) * f64::from(shows)
}

/// Those of the asteroid.
pub fn observed(gap: f64, push: Vec3) -> Vec<Observation<'static>> {
    sightings(gap, |left, arrived| {
        state(left, push).position - ALMANAC.system.heliocentric(Body::EARTH, arrived).position
    })
}
