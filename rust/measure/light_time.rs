//! The light that comes from a body to an observer: with light time, and without aberration.

use nalgebra::{SMatrix, SVector};

use crate::constants::LIGHT_SPEED;
use crate::motion::{Point, Termination, Trajectory};
use crate::orbit::Brightness;
use crate::sphere::angle;
use crate::time::Tdb;
use crate::{State, Vec3};

/// For so many days, a straight line from the last ray gives a light time to a millisecond.
const STRAIGHT_DAYS: f64 = 0.1;

/// The body as it was when the light left it.
pub struct Ray<'p> {
    /// From the observer to the body, au.
    pub offset: Vec3,
    /// The body's state then, in the frame of integration.
    pub emitted: State,
    point: Point<'p>,
}

/// The triangle of the Sun, the body and the observer, along the light's way.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Illumination {
    pub distance_au: f64,
    pub sun_distance_au: f64,
    /// The angle at the body between the Sun and the observer.
    pub phase_rad: f64,
}

impl Illumination {
    /// The apparent magnitude. NaN without H.
    pub(crate) fn mag(&self, brightness: &Brightness) -> f64 {
        let above =
            || brightness.above_absolute(self.sun_distance_au, self.distance_au, self.phase_rad);
        brightness.h_mag.map_or(f64::NAN, |h| h + above())
    }
}

impl<'p> Ray<'p> {
    /// The light that reaches `observer`, in the frame of integration, at `time`.
    pub fn arriving(
        path: &'p mut Trajectory,
        time: Tdb,
        observer: &Vec3,
    ) -> Result<Self, Termination> {
        let delay = first_delay(path, time, observer)?;
        Self::solved(path, time, observer, delay)
    }

    /// The same to within rounding, and sooner if the last one came just before. Only a fit, whose
    /// order is fixed, may use it: a row of an ephemeris must not depend on its neighbours.
    #[inline(always)]
    pub(super) fn next(
        path: &'p mut Trajectory,
        time: Tdb,
        observer: &Vec3,
    ) -> Result<Self, Termination> {
        let delay = match path.last_light {
            Some((last, mut state)) if (time - last).abs() < STRAIGHT_DAYS => {
                state.position += state.velocity * (time - last);
                newton_step(&state, observer, 0.0)
            }
            _ => first_delay(path, time, observer)?,
        };
        Self::solved(path, time, observer, delay)
    }

    #[inline(always)]
    fn solved(
        path: &'p mut Trajectory,
        time: Tdb,
        observer: &Vec3,
        mut delay: f64,
    ) -> Result<Self, Termination> {
        for _ in 0..8 {
            let mut emitted = path.point(time - delay)?.state();
            let correction = newton_step(&emitted, observer, delay);
            if correction.abs() < 1e-6 {
                let ahead = State::new(
                    emitted.position + emitted.velocity * delay,
                    emitted.velocity,
                );
                path.last_light = Some((time, ahead));
                emitted.position -= emitted.velocity * correction;
                let (offset, point) = (emitted.position - observer, path.reached(time - delay));
                return Ok(Self {
                    offset,
                    emitted,
                    point,
                });
            }
            delay += correction;
        }
        Err(Termination::Stalled)
    }

    /// The derivatives with each unknown of `R` quantities, whose own with `offset` are `slopes`.
    #[inline(always)]
    pub fn partials<const R: usize>(
        &self,
        slopes: SMatrix<f64, R, 3>,
    ) -> impl Iterator<Item = SVector<f64, R>> {
        let (toward, velocity) = (self.offset.normalize(), self.emitted.velocity);
        let lag = velocity / (LIGHT_SPEED + toward.dot(&velocity));
        let slopes = slopes - slopes * lag * toward.transpose();
        let partials = self.point.position_partials();
        partials.map(move |partial| slopes * partial)
    }

    /// The derivatives of the body's velocity with each unknown.
    pub(super) fn velocity_partials(&self) -> impl Iterator<Item = Vec3> {
        self.point.state_partials().map(|partial| partial.velocity)
    }

    /// How fast `offset` changes for an observer with this velocity, au/day.
    pub fn rate(&self, observer_velocity: &Vec3) -> Vec3 {
        let (toward, velocity) = (self.offset.normalize(), self.emitted.velocity);
        let slowing =
            (LIGHT_SPEED + toward.dot(observer_velocity)) / (LIGHT_SPEED + toward.dot(&velocity));
        velocity * slowing - observer_velocity
    }

    /// To the body from where the Sun was when its light left. `sun` is as the light arrives.
    pub(crate) fn sunlight(&self, sun: &State) -> Vec3 {
        let from_sun = self.emitted.position - sun.position;
        from_sun + sun.velocity * ((self.offset.norm() + from_sun.norm()) / LIGHT_SPEED)
    }

    pub(crate) fn illumination(&self, sun: &State) -> Illumination {
        let sunlight = self.sunlight(sun);
        Illumination {
            distance_au: self.offset.norm(),
            sun_distance_au: sunlight.norm(),
            phase_rad: angle(&self.offset, &sunlight),
        }
    }
}

/// A light time from where the body is at `time`.
#[inline(always)]
fn first_delay(path: &mut Trajectory, time: Tdb, observer: &Vec3) -> Result<f64, Termination> {
    match path.point(time) {
        Ok(point) => Ok(newton_step(&point.state(), observer, 0.0)),
        // The last light of an impactor arrives after the impact.
        Err(Termination::Impact { time: impact, .. }) if impact < time => Ok(time - impact + 1e-9),
        Err(end) => Err(end),
    }
}

/// Newton's correction to the light time `delay`, given the state that long ago.
#[inline(always)]
fn newton_step(state: &State, observer: &Vec3, delay: f64) -> f64 {
    let offset = state.position - observer;
    let distance = offset.norm();
    (distance - LIGHT_SPEED * delay) * distance
        / (LIGHT_SPEED * distance + offset.dot(&state.velocity))
}
