//! Detections as linking takes them: plain numbers, which any part of the sky can take with it.

use std::array::from_fn;
use std::ops::Range;

use nalgebra::Matrix2x3;

use super::tree::{Bounds, Tree};
use crate::astrometry::nights;
use crate::bodies::Body;
use crate::forces::Model;
use crate::measure::{Angles, LineOfSight};
use crate::motion::Batch;
use crate::sphere::sky_rows;
use crate::time::Tdb;
use crate::{Result, State, Vec3};

/// The numbers in a detection: plain ones, then vectors.
pub const NUMBERS: usize = PLAIN + 15;
const PLAIN: usize = 7;
/// The crowd is counted this far around a detection, radians.
const AROUND: f64 = 0.005;

#[derive(Clone, Copy)]
pub struct Detection {
    /// Days from J2000, TDB.
    pub time: f64,
    pub direction: Vec3,
    /// Heliocentric: the observer, and the Earth in the middle of the night.
    pub observer: Vec3,
    pub earth: State,
    /// From the geocentre.
    pub site: Vec3,
    /// Its error on each axis, radians.
    pub sigma: f64,
    /// The number of its site's night, with that night's middle and half its length.
    pub night: usize,
    pub middle: f64,
    pub half: f64,
    /// A number that the detections of a given tracklet share.
    pub name: Option<usize>,
    /// Its night's detections in a steradian, around it.
    pub crowd: f64,
    /// East and north.
    pub axes: Matrix2x3<f64>,
}

/// The detections of one site in one night.
pub struct SiteNight {
    pub rows: Range<usize>,
    pub middle: f64,
    pub half: f64,
    /// The largest of its sigmas, and of its observer's distances from the geocentre.
    pub sigma: f64,
    pub reach: f64,
    pub index: Tree<3>,
}

/// Detections in the order of their nights, and of time within each.
pub struct Survey {
    pub all: Vec<Detection>,
    pub nights: Vec<SiteNight>,
}

/// The usable ones of `angles` in a survey's order, each with its row. The crowd is not yet counted.
pub fn detections(
    batch: &Batch,
    angles: &[Angles],
    sites: &[usize],
    names: &[Option<usize>],
) -> Result<Vec<(usize, Detection)>> {
    let (frame, mut found) = (batch.integrator(Model::Planets), Vec::new());
    let mut rows = Vec::from_iter((0..angles.len()).filter(|&row| angles[row].usable));
    // The place decides among equal times, so that the order of the file changes nothing.
    let key = |row: usize| {
        (
            sites[row],
            angles[row].time.days(),
            angles[row].ra_rad,
            angles[row].dec_rad,
        )
    };
    rows.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap_or(a.cmp(&b)));
    for own in rows.chunk_by(|&a, &b| sites[a] == sites[b]) {
        let numbers = nights(own.iter().map(|&row| angles[row].time.days()));
        let numbered = Vec::from_iter(own.iter().copied().zip(numbers));
        for night in numbered.chunk_by(|a, b| a.1 == b.1) {
            batch.check()?;
            let [first, last] = [0, night.len() - 1].map(|k| angles[night[k].0].time.days());
            let (number, middle) = (found.len(), 0.5 * (first + last));
            let earth = batch
                .system
                .heliocentric(Body::EARTH, Tdb::from_days(middle));
            found.extend(night.iter().filter_map(|&(row, _)| {
                let line = LineOfSight::new(&angles[row], &frame)?;
                let one = Detection {
                    time: line.time.days(),
                    direction: line.direction,
                    observer: line.origin().position,
                    earth,
                    site: angles[row].observer_au,
                    sigma: line.sigma(),
                    night: number,
                    middle,
                    half: 0.5 * (last - first),
                    name: names[row],
                    crowd: 0.0,
                    axes: line.axes,
                };
                Some((row, one))
            }));
        }
    }
    found.sort_by(|a, b| a.1.middle.total_cmp(&b.1.middle));
    Ok(found)
}

impl Survey {
    pub fn new(all: Vec<Detection>) -> Self {
        let (mut nights, mut first) = (Vec::new(), 0);
        for own in all.chunk_by(|a, b| a.night == b.night) {
            let (rows, Detection { middle, half, .. }) = (first..first + own.len(), own[0]);
            let index = Tree::new(
                rows.clone()
                    .map(|row| (row, Bounds::cap(&all[row].direction, 0.0))),
            );
            first = rows.end;
            let most = |of: fn(&Detection) -> f64| own.iter().map(of).fold(0.0, f64::max);
            let (sigma, reach) = (most(|one| one.sigma), most(|one| one.site.norm()));
            nights.push(SiteNight {
                rows,
                middle,
                half,
                sigma,
                reach,
                index,
            });
        }
        Self { all, nights }
    }

    pub fn night_of(&self, row: usize) -> &SiteNight {
        &self.nights[self.nights.partition_point(|night| night.rows.end <= row)]
    }

    /// Calls `visit` with each detection of the same night within `radius` of that in `row`.
    pub fn around(&self, row: usize, radius: f64, mut visit: impl FnMut(usize)) {
        let centre = &self.all[row].direction;
        self.night_of(row)
            .index
            .meeting(&Bounds::cap(centre, radius), |other| {
                if (self.all[other].direction - centre).norm_squared() <= radius * radius {
                    visit(other);
                }
            });
    }

    /// The detections of its night in a steradian, around that in `row`.
    pub fn crowd(&self, row: usize) -> f64 {
        let mut count = 0.0;
        self.around(row, AROUND, |_| count += 1.0);
        count / (std::f64::consts::PI * AROUND * AROUND)
    }
}

impl Detection {
    /// Its sigma, time and crowd come first, and its direction follows the other plain numbers.
    pub fn numbers(&self) -> [f64; NUMBERS] {
        let (night, name) = (
            self.night as f64,
            self.name.map_or(-1.0, |name| name as f64),
        );
        let plain = [
            self.sigma,
            self.time,
            self.crowd,
            night,
            self.middle,
            self.half,
            name,
        ];
        let vectors = [
            self.direction,
            self.observer,
            self.earth.position,
            self.earth.velocity,
            self.site,
        ];
        from_fn(|k| {
            k.checked_sub(PLAIN)
                .map_or_else(|| plain[k], |k| vectors[k / 3][k % 3])
        })
    }
}

impl From<[f64; NUMBERS]> for Detection {
    fn from(numbers: [f64; NUMBERS]) -> Self {
        let [sigma, time, crowd, night, middle, half, name, ..] = numbers;
        let [direction, observer, position, velocity, site] =
            from_fn(|k| Vec3::from_fn(|i, _| numbers[PLAIN + 3 * k + i]));
        Self {
            time,
            direction,
            observer,
            earth: State::new(position, velocity),
            site,
            sigma,
            night: night as usize,
            middle,
            half,
            name: (name >= 0.0).then_some(name as usize),
            crowd,
            axes: sky_rows(&direction),
        }
    }
}
