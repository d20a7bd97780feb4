//! Targets sorted into nights, and the part of the sky that an orbit stays within in each.

use super::conic::Unperturbed;
use super::tree::{Bounds, Tree};
use crate::bodies::{Body, SolarSystem};
use crate::constants::LIGHT_SPEED;
use crate::forces::Model;
use crate::motion::{Termination, Trajectory};
use crate::orbit::Estimate;
use crate::time::Tdb;
use crate::{State, Vec3};

/// The most by which the Earth's velocity changes in half a day, au/day.
const EARTH_SWERVES: f64 = 1.6e-4;
/// Steps are short wherever a path bends, so within one the speed exceeds that at its ends by far
/// less than this factor.
const BETWEEN_STEPS: f64 = 1.25;
/// No observer on the ground is farther from the geocentre, au.
const GROUND: f64 = 4.3e-5;

/// The directions within an angle of one.
#[derive(Clone, Copy)]
pub struct Cap {
    pub centre: Vec3,
    pub radius: f64,
}

/// A part of the sky at one time.
pub struct Target {
    pub time: Tdb,
    /// From the geocentre, au.
    pub observer: Vec3,
    pub cap: Cap,
}

/// From one noon to the next.
pub struct Night {
    pub middle: Tdb,
    /// How far from the geocentre its observers are, au.
    reach: f64,
    /// At its middle: barycentric, and heliocentric.
    earth: [State; 2],
    pub targets: Vec<(usize, Cap)>,
    index: Tree<3>,
}

impl Cap {
    pub fn bounds(&self) -> Bounds<3> {
        Bounds::cap(&self.centre, self.radius)
    }
}

impl Night {
    /// Those that have any of `targets`, in order. Noon is that at `longitude_deg` east.
    pub fn all(system: &SolarSystem, targets: &[Target], longitude_deg: f64) -> Vec<Self> {
        let (ahead, span) = (longitude_deg / 360.0, system.span());
        let middle = |&k: &usize| (targets[k].time.days() + ahead).floor() + 0.5 - ahead;
        let mut order =
            Vec::from_iter((0..targets.len()).filter(|&k| system.covers(targets[k].time)));
        order.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
        let night = |own: &[usize]| {
            let middle = Tdb::from_days(middle(&own[0]).clamp(*span.start(), *span.end()));
            let distances = own.iter().map(|&k| targets[k].observer.norm());
            Self {
                middle,
                reach: distances.fold(GROUND, f64::max),
                earth: [SolarSystem::barycentric, SolarSystem::heliocentric]
                    .map(|state| state(system, Body::EARTH, middle)),
                targets: own.iter().map(|&k| (k, targets[k].cap)).collect(),
                index: Tree::new(own.iter().map(|&k| targets[k].cap.bounds()).enumerate()),
            }
        };
        order
            .chunk_by(|a, b| middle(a) == middle(b))
            .map(night)
            .collect()
    }

    /// The geocentre at its middle, in a model's frame of integration.
    pub fn earth(&self, model: Model) -> &State {
        &self.earth[usize::from(model == Model::TwoBody)]
    }

    /// A cap that the object does not leave all night, for any of the night's observers: the whole
    /// sky if its path ends.
    pub fn cap(&self, path: &mut Trajectory) -> Cap {
        self.bounded(path).unwrap_or(Cap {
            centre: Vec3::z(),
            radius: f64::INFINITY,
        })
    }

    fn bounded(&self, path: &mut Trajectory) -> Result<Cap, Termination> {
        let (earth, span) = (
            self.earth(path.integrator().model),
            [-0.5, 0.5].map(|half| self.middle + half),
        );
        let (middle, mut fastest) = (path.point(self.middle)?.state(), 0.0_f64);
        let mut note =
            |state: State| fastest = fastest.max((state.velocity - earth.velocity).norm());
        note(middle);
        for time in span {
            note(path.point(time)?.state());
        }
        for time in path.step_ends_within(span) {
            note(path.point(time)?.state());
        }
        Ok(self.around(
            &(middle.position - earth.position),
            0.0,
            BETWEEN_STEPS * fastest,
        ))
    }

    /// The cap of an object that is within `drift` of `offset` from the geocentre at the middle, and
    /// whose velocity is within `speed` of the Earth's then.
    fn around(&self, offset: &Vec3, drift: f64, speed: f64) -> Cap {
        let sine = (0.5 * (speed + EARTH_SWERVES) + drift + self.reach) / offset.norm();
        let aberration = (BETWEEN_STEPS * speed + self.earth[0].velocity.norm()) / LIGHT_SPEED;
        Cap {
            centre: offset.try_normalize(0.0).unwrap_or_else(Vec3::z),
            radius: if sine < 0.9 {
                sine.asin() + aberration
            } else {
                f64::INFINITY
            },
        }
    }

    /// The object's cap in the last night, if its conic shows that it meets no target in any. Each cap
    /// is widened by `doubt(time, state, distance)`.
    pub fn clear(
        nights: &[Self],
        estimate: &Estimate,
        doubt: impl Fn(Tdb, &State, f64) -> f64,
    ) -> Option<Cap> {
        let (conic, mut last) = (Unperturbed::of(estimate)?, None);
        for night in nights {
            let (rough, mut is_clear) = (conic.at(night.middle)?, true);
            let State { position, velocity } = rough.state - night.earth[1];
            let mut cap = night.around(&position, rough.drift, velocity.norm() + rough.swerve);
            cap.radius += doubt(night.middle, &rough.state, position.norm());
            night.near(&cap, |_| is_clear = false);
            last = Some(is_clear.then_some(cap)?);
        }
        last
    }

    /// Calls `visit` with each of its targets that may meet `cap`.
    pub fn near(&self, cap: &Cap, mut visit: impl FnMut(usize)) {
        self.index.meeting(&cap.bounds(), |k| {
            let (target, own) = &self.targets[k];
            if (own.centre - cap.centre).norm() <= own.radius + cap.radius {
                visit(*target);
            }
        });
    }
}
