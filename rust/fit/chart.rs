//! The coordinates in which an orbit is corrected.
//!
//! They are those of Bernstein and Khushalani (Orbit fitting and uncertainties for Kuiper belt
//! objects), centred on the observer: two angles, their rates, the radial velocity over the
//! distance, and the logarithm of the distance. A short arc fixes the first four whatever the last
//! two are, so its valley of good orbits is nearly straight here.

use nalgebra::Vector6;

use crate::constants::GM_SUN;
use crate::forces::{Parameter, Role};
use crate::least_squares::Step;
use crate::motion::{Orbit, Variations};
use crate::sphere::sky_axes;
use crate::{State, Vec3};

/// The places of the radial rate and of the distance among the coordinates. The forces' parameters
/// follow, unless they are fixed.
pub const RADIAL_RATE: usize = 4;
pub const DISTANCE: usize = 5;
/// No orbit is tried outside these distances from the observer, au.
pub const NEAREST: f64 = 2e-5;
pub const FARTHEST: f64 = 2e3;
/// Nor one that would leave the Sun faster than this, au/day (260 km/s).
const FASTEST: f64 = 0.15;

/// An orbit, as the origin of coordinates.
#[derive(Clone)]
pub struct Chart {
    pub orbit: Orbit,
    /// The observer's heliocentric state at the orbit's epoch.
    origin: State,
    pub distance: f64,
    /// East, north and away.
    pub axes: [Vec3; 3],
}

impl Chart {
    pub fn new(orbit: Orbit, origin: State) -> Self {
        let offset = orbit.state.position - origin.position;
        let away = offset.normalize();
        let [east, north] = sky_axes(&away);
        Self {
            orbit,
            origin,
            distance: offset.norm(),
            axes: [east, north, away],
        }
    }

    /// The derivatives of the state with the coordinates.
    pub fn variations(&self) -> Variations {
        let [east, north, away] = self.axes.map(|axis| axis * self.distance);
        let none = Vec3::zeros();
        let columns = [
            State::new(east, none),
            State::new(north, none),
            State::new(none, east),
            State::new(none, north),
            State::new(none, away),
            self.orbit.state - self.origin,
        ];
        Variations::from_columns(&columns.map(|column| Vector6::from(column.to_array())))
    }

    /// The state at `step`, of which only the first six count.
    pub fn state_at(&self, step: &[f64]) -> State {
        let [east, north, away] = self.axes.map(|axis| axis * self.distance);
        let shift = State::new(
            east * step[0] + north * step[1],
            east * step[2] + north * step[3] + away * step[RADIAL_RATE],
        );
        let (shifted, growth) = (self.orbit.state + shift, step[DISTANCE].exp_m1());
        let relative = shifted - self.origin;
        shifted + State::new(relative.position * growth, relative.velocity * growth)
    }

    /// The orbit at `step`. A step of six leaves the parameters as they are.
    pub fn orbit_at(&self, step: &[f64]) -> Orbit {
        let mut orbit = self.orbit.with_state(self.orbit.epoch, self.state_at(step));
        orbit.forces.shift(&step[6..]);
        orbit
    }

    /// The step to another state at the same epoch.
    pub fn step_to(&self, state: &State) -> [f64; 6] {
        let (other, own) = (*state - self.origin, self.orbit.state - self.origin);
        let [east, north, away] = self.axes;
        let depth = other.position.dot(&away);
        let place = other.position / depth;
        let rate = other.velocity / depth - own.velocity / self.distance;
        [
            place.dot(&east),
            place.dot(&north),
            rate.dot(&east),
            rate.dot(&north),
            rate.dot(&away),
            (depth / self.distance).ln(),
        ]
    }

    /// The speed of a circular orbit at the object's place.
    pub fn circular_speed(&self) -> f64 {
        (GM_SUN / self.orbit.state.position.norm()).sqrt()
    }

    /// What a rate is multiplied by, to give a share of the circular speed.
    pub fn rate_scale(&self) -> f64 {
        self.distance / self.circular_speed()
    }

    /// What each coordinate is multiplied by, so that a step of length 1 changes the orbit wholly.
    pub fn scales(&self) -> Step {
        let scale = |parameter: &Parameter| match parameter.role {
            Role::Solved { sigma, .. } => 0.01 / sigma,
            _ => 0.0,
        };
        let (rate, parameters) = (self.rate_scale(), self.orbit.forces.varied().map(scale));
        let scales = [1.0, 1.0, rate, rate, rate, 1.0].into_iter();
        Step::from_vec(scales.chain(parameters).collect())
    }

    /// Whether any body could have this orbit. False for NaN.
    pub fn is_possible(&self) -> bool {
        let speed = self.orbit.state.velocity.norm_squared();
        (NEAREST..FARTHEST).contains(&self.distance)
            && speed - 2.0 * self.circular_speed().powi(2) < FASTEST * FASTEST
    }
}
