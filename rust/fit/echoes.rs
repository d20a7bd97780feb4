//! One object's radar records within a fit.

use crate::measure::{Echo, RadarResidual, Radius};
use crate::motion::Trajectory;

pub struct Echoes {
    /// As they were given, and the places of the usable ones in order of time.
    all: Vec<Option<Echo>>,
    places: Vec<usize>,
    /// What their sigmas are multiplied by, while an orbit is brought to them from afar.
    pub blur: f64,
}

impl Echoes {
    pub fn new(all: &[Option<Echo>]) -> Self {
        let placed = |(place, echo): (usize, &Option<Echo>)| Some((place, (*echo)?));
        let mut usable = Vec::from_iter(all.iter().enumerate().filter_map(placed));
        usable.retain(|one| one.1.usable);
        usable
            .sort_by(|(_, a), (_, b)| a.time.total_cmp(&b.time).then(a.value.total_cmp(&b.value)));
        Self {
            all: all.to_vec(),
            places: usable.into_iter().map(|one| one.0).collect(),
            blur: 1.0,
        }
    }

    /// How many are usable.
    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn usable(&self) -> impl Iterator<Item = Echo> {
        let each = self.places.iter().filter_map(|&place| self.all[place]);
        each.map(|echo| Echo {
            sigma: self.blur * echo.sigma,
            ..echo
        })
    }

    /// The days from the first to the last.
    pub fn days(&self) -> f64 {
        let ends = self.usable().next().zip(self.usable().last());
        ends.map_or(0.0, |(first, last)| last.time - first.time)
    }

    pub fn need_radius(&self) -> bool {
        self.all.iter().flatten().any(|echo| echo.needs_radius)
    }

    /// Refers those from the surface to the centre.
    pub fn centre(&mut self, radius: Option<Radius>) {
        for echo in self.all.iter_mut().flatten() {
            *echo = echo.centred(radius);
        }
    }

    /// All of them against `path`. `used` has a flag for each usable one.
    pub fn report(&self, path: &mut Trajectory, used: &[bool]) -> Vec<RadarResidual> {
        let mut all = Vec::from_iter(self.all.iter().map(|&echo| RadarResidual::of(echo, path)));
        for (&place, &used) in self.places.iter().zip(used) {
            all[place].used &= used;
        }
        all
    }
}
