//! The planet whose pull rules a body's motion, if one does. Heliocentric elements then say little.

use crate::bodies::{Body, SolarSystem};
use crate::constants::GM_SUN;
use crate::motion::{Integrator, Orbit};
use crate::time::Tdb;

/// An encounter is taken to begin this many Hill radii away, where a planet has hardly changed an orbit.
const BEGINS: f64 = 3.0;
/// The way there is walked in steps of this share of the distance, and so many at most.
const STRIDE: f64 = 0.1;
const MOST_STRIDES: usize = 2000;

/// A planet within whose Hill sphere a body is, at its orbit's epoch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Host {
    pub planet: Body,
    /// Whether the body is too slow to leave, and so is a satellite.
    pub bound: bool,
    hill_radius_au: f64,
}

impl Host {
    /// `None` too at an epoch for which the planets' places are not known.
    pub fn of(system: &SolarSystem, orbit: &Orbit) -> Option<Self> {
        let sun = system
            .covers(orbit.epoch)
            .then(|| system.barycentric(Body::SUN, orbit.epoch))?;
        Body::planets().find_map(|planet| {
            let place = system.barycentric(planet, orbit.epoch) - sun;
            let gm = planet.gm() + Body::MOON.gm() * f64::from(planet == Body::EARTH);
            let hill_radius_au = place.position.norm() * (gm / (3.0 * GM_SUN)).cbrt();
            let apart = orbit.state - place;
            let distance = apart.position.norm();
            (distance < hill_radius_au).then(|| Self {
                planet,
                bound: apart.velocity.norm_squared() * distance < 2.0 * gm,
                hill_radius_au,
            })
        })
    }

    /// The last midnight before the encounter of `orbit` began. `None` for a satellite, or if the
    /// path does not lead back so far.
    pub fn before(&self, integrator: &mut Integrator, orbit: &Orbit) -> Option<Tdb> {
        let (system, mut time) = (
            integrator.system,
            Some(orbit.epoch).filter(|_| !self.bound)?,
        );
        let mut path = integrator.trajectory(orbit);
        for _ in 0..MOST_STRIDES {
            let state = path.at(time).ok().filter(|_| system.covers(time))?;
            let apart = state - system.heliocentric(self.planet, time);
            if apart.position.norm() > BEGINS * self.hill_radius_au {
                let midnight = Tdb::from_days((time.days() - 0.5).floor() + 0.5);
                return path.at(midnight).ok().map(|_| midnight);
            }
            time = time - STRIDE * apart.position.norm() / apart.velocity.norm();
        }
        None
    }
}
