//! How well predicted places fit a tracklet, and the odds that this is no chance.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector, Matrix2, Vector2};

use super::chance;
use super::doubt::Doubt;
use crate::bodies::Body;
use crate::constants::{ARCSEC, DAY_S};
use crate::forces::Model;
use crate::measure::{Angles, LineOfSight, Ray};
use crate::motion::{Integrator, Termination, Trajectory};
use crate::orbit::Estimate;
use crate::sphere::angle;
use crate::{State, Vec3};

/// Objects are looked for within so many sigmas.
pub const SIGMAS: f64 = 5.5;
/// The errors that a tracklet's positions share: of the stars, radians; and of the clock, days.
const SHARED: f64 = 0.2 * ARCSEC;
const CLOCK: f64 = 2.0 / DAY_S;
/// The sources in a steradian that are in no catalogue: 300 a square degree, artefacts included.
const UNKNOWN: f64 = 1e6;
/// The odds that a position is a blunder.
const BLUNDER: f64 = 0.01;
/// A match whose odds are longer than these is not worth a mention.
const HOPELESS: f64 = 1e-3;

/// An orbit that fits a tracklet.
#[derive(Clone)]
pub struct Match {
    pub tracklet: usize,
    pub orbit: usize,
    /// Of the first position from the predicted one, radians.
    pub separation: f64,
    pub chi2: f64,
    pub freedom: usize,
    /// The logarithm of the odds on this object against one that is in no catalogue.
    pub log_odds: f64,
    /// As predicted.
    pub mag: f64,
}

/// One of a tracklet's positions.
pub struct Line {
    pub sight: LineOfSight,
    /// Barycentric.
    sun: State,
}

/// What an orbit predicts for a line.
#[derive(Clone, Copy)]
pub struct Place {
    /// From the line, east and north, radians.
    pub offset: Vector2<f64>,
    pub rate: Vector2<f64>,
}

impl Line {
    /// `frame` is barycentric.
    pub fn new(angles: &Angles, frame: &Integrator) -> Option<Self> {
        let sight = LineOfSight::new(angles, frame)?;
        Some(Self {
            sight,
            sun: frame.body(Body::SUN, sight.time),
        })
    }

    /// How far its own errors may have put it, radians.
    pub fn reach(&self) -> f64 {
        SIGMAS * (1.5 * self.sight.sigma() + SHARED)
    }

    pub fn ray<'p>(&self, path: &'p mut Trajectory) -> Result<(Ray<'p>, Place), Termination> {
        let observer = self.sight.origin() + self.sun(path);
        let ray = Ray::arriving(path, self.sight.time, &observer.position)?;
        let scale = 2.0 / (ray.offset.norm() + ray.offset.dot(&self.sight.direction));
        let [offset, rate] = [ray.offset, ray.emitted.velocity - observer.velocity]
            .map(|v: Vec3| self.sight.axes * v * scale);
        Ok((ray, Place { offset, rate }))
    }

    fn sun(&self, path: &Trajectory) -> State {
        match path.integrator().model {
            Model::TwoBody => State::default(),
            _ => self.sun,
        }
    }

    /// Whether this position alone leaves the orbit a chance.
    pub fn is_near(
        &self,
        path: &mut Trajectory,
        doubt: &Doubt,
        room: &mut Vec<Vector2<f64>>,
    ) -> Result<bool, Termination> {
        let ((ray, place), time) = (self.ray(path)?, self.sight.time);
        let own = (self.sight.sigma() + SHARED + CLOCK * place.rate.norm()).powi(2);
        let moments: Matrix2<f64> = match doubt {
            Doubt::Stated(_) => Matrix2::identity() * doubt.size(&ray, time).powi(2),
            Doubt::Guessed { .. } => {
                room.clear();
                doubt.partials(&ray, &self.sight.axes, [time; 2], room);
                room.iter()
                    .map(|partial| partial * partial.transpose())
                    .sum()
            }
        };
        let inverse = (moments + Matrix2::identity() * own).try_inverse();
        Ok(inverse
            .is_some_and(|inverse| place.offset.dot(&(inverse * place.offset)) < SIGMAS * SIGMAS))
    }
}

/// The places that an orbit predicts, and their joint covariance.
pub fn linear(
    lines: &[Line],
    path: &mut Trajectory,
    doubt: &Doubt,
) -> Option<(Vec<Place>, DMatrix<f64>)> {
    let (mut places, mut partials) = (Vec::new(), Vec::new());
    for line in lines {
        let (ray, place) = line.ray(path).ok()?;
        doubt.partials(
            &ray,
            &line.sight.axes,
            [lines[0].sight.time, line.sight.time],
            &mut partials,
        );
        places.push(place);
    }
    let unknowns = partials.len() / lines.len();
    let slopes = DMatrix::from_fn(2 * lines.len(), unknowns, |i, j| {
        partials[i / 2 * unknowns + j][i % 2]
    });
    let moved = doubt
        .covariance()
        .map_or(slopes.clone(), |covariance| &slopes * covariance);
    Some((places, moved * slopes.transpose()))
}

/// The match of `places` that have the covariance `moments`, if they fit. Of three positions or
/// more, one may be a blunder.
pub fn judged(lines: &[Line], places: &[Place], moments: &DMatrix<f64>) -> Option<Match> {
    let without = |dropped: Option<usize>| {
        let kept = Vec::from_iter((0..lines.len()).filter(|&k| Some(k) != dropped));
        let (size, row) = (2 * kept.len(), |i: usize| 2 * kept[i / 2] + i % 2);
        let mut whitening = DMatrix::zeros(size, size);
        for (k, &line) in kept.iter().enumerate() {
            whitening
                .fixed_view_mut::<2, 2>(2 * k, 2 * k)
                .copy_from(&lines[line].sight.whitening());
        }
        let smear = |i: usize| CLOCK * places[kept[i / 2]].rate[i % 2];
        let shared = |i: usize, j: usize| {
            moments[(row(i), row(j))]
                + smear(i) * smear(j)
                + f64::from(i % 2 == j % 2) * SHARED * SHARED
        };
        let errors = &whitening * DMatrix::from_fn(size, size, shared) * whitening.transpose()
            + DMatrix::identity(size, size);
        let (errors, miss) = (
            errors.cholesky()?,
            whitening * DVector::from_fn(size, |i, _| places[kept[i / 2]].offset[i % 2]),
        );
        let chi2 = miss.dot(&errors.solve(&miss));
        let excess = (chi2 - size.saturating_sub(4) as f64).max(0.0);
        let unknown = by_chance(&Vec::from_iter(kept.iter().map(|&k| &lines[k].sight)));
        (chi2 <= chance::largest_chi2(size)).then(|| Match {
            tracklet: 0,
            orbit: 0,
            separation: places[kept[0]].offset.norm(),
            chi2,
            freedom: size,
            log_odds: -0.5 * (excess + errors.ln_determinant()) - unknown.ln()
                + dropped.map_or(0.0, |_| BLUNDER.ln()),
            mag: f64::NAN,
        })
    };
    let blunders = (0..lines.len())
        .filter(|_| lines.len() > 2)
        .filter_map(|k| without(Some(k)));
    without(None).or_else(|| blunders.max_by(|a, b| a.log_odds.total_cmp(&b.log_odds)))
}

/// The number of unknown objects that are expected within the errors of a tracklet's place and motion.
fn by_chance(lines: &[&LineOfSight]) -> f64 {
    let (first, last) = (lines[0], lines[lines.len() - 1]);
    let sum = |power: i32| {
        lines
            .iter()
            .map(|line| (line.time - first.time).powi(power) / line.sigma().powi(2))
            .sum::<f64>()
    };
    let rate = angle(&first.direction, &last.direction) / (last.time - first.time);
    let in_motion = chance::of_motion(rate) * TAU / (sum(2) - sum(1).powi(2) / sum(0));
    UNKNOWN * TAU / sum(0) * in_motion.min(1.0)
}

impl Match {
    /// As that of a `tracklet` and an `orbit`, with the predicted magnitude; if it is still worth a
    /// mention. An asteroid's odds halve if its magnitude is wrong by 1, and a comet's stay.
    pub fn of(
        mut self,
        [tracklet, orbit]: [usize; 2],
        lines: &[Line],
        path: &mut Trajectory,
        estimate: &Estimate,
    ) -> Option<Self> {
        let (sun, law) = (lines[0].sun(path), estimate.shining());
        if let (Some(h), Ok((ray, _))) = (law.h_mag, lines[0].ray(path)) {
            let lit = ray.illumination(&sun);
            self.mag = h + law.above_absolute(lit.sun_distance_au, lit.distance_au, lit.phase_rad);
            let misses = lines
                .iter()
                .filter_map(|line| Some((line.sight.v_mag? - self.mag).abs()));
            let miss = misses
                .reduce(f64::min)
                .filter(|_| law.comet_slope.is_none());
            self.log_odds -= miss.map_or(0.0, |miss| miss.powi(4).ln_1p());
        }
        (self.log_odds > HOPELESS.ln()).then_some(Self {
            tracklet,
            orbit,
            ..self
        })
    }
}
