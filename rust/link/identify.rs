//! The known objects that fit a tracklet, and the odds on each.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector, Matrix2, Matrix2x3, Vector2};

use super::chance;
use super::doubt::Doubt;
pub use super::doubt::Quality;
use super::nights::{Cap, Night, Target};
use crate::bodies::Body;
use crate::constants::{ARCSEC, DAY_S};
use crate::forces::Model;
use crate::measure::{Angles, LineOfSight, Ray};
use crate::motion::{Batch, Integrator, Table, Termination, Trajectory, Variations};
use crate::orbit::{Catalogue, Estimate, weighted_quantile};
use crate::sphere::{angle, sky_axes};
use crate::{Result, State, Vec3, threads};

/// A tracklet is judged by so many of its positions, evenly spread.
const MOST_LINES: usize = 6;
/// Objects are looked for within so many sigmas, but no farther than so many radians.
const SIGMAS: f64 = 5.5;
const FARTHEST: f64 = 0.05;
/// The errors that a tracklet's positions share: of the stars, radians; and of the clock, days.
const SHARED: f64 = 0.2 * ARCSEC;
const CLOCK: f64 = 2.0 / DAY_S;
/// The sources in a steradian that are in no catalogue: 300 a square degree, artefacts included.
const UNKNOWN: f64 = 1e6;
/// The odds that a position is a blunder.
const BLUNDER: f64 = 0.01;
/// A cloud of samples is taken for a Gaussian among so many neighbours, widened by this factor.
const NEIGHBOURS: usize = 24;
const WIDENED: f64 = 1.5;
/// Samples are followed for so many tracklets at once.
const TRACKLETS_AT_ONCE: usize = 128;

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

struct Line {
    sight: LineOfSight,
    axes: Matrix2x3<f64>,
    /// Barycentric.
    sun: State,
}

/// What an orbit predicts for a line.
#[derive(Clone, Copy)]
struct Place {
    /// From the line, east and north, radians.
    offset: Vector2<f64>,
    rate: Vector2<f64>,
}

/// The matches of all `tracklets`, orbit by orbit.
pub fn identify(
    batch: &Batch,
    catalogue: &Catalogue,
    qualities: &[Quality],
    tracklets: &[Vec<Angles>],
) -> Result<Table<Match>> {
    let (frame, mut targets, mut owners) =
        (batch.integrator(Model::Planets), Vec::new(), Vec::new());
    let mut all = Vec::new();
    for (number, own) in tracklets.iter().enumerate() {
        batch.check()?;
        let mut own = Vec::from_iter(own.iter().filter(|one| one.usable));
        own.sort_by(|a, b| a.time.total_cmp(&b.time));
        let (count, mut lines) = (own.len().min(MOST_LINES), Vec::new());
        for k in 0..count {
            let angles = own[k * (own.len() - 1) / (count - 1).max(1)];
            let Some(sight) = LineOfSight::new(angles, &frame) else {
                continue;
            };
            let axes =
                Matrix2x3::from_rows(&sky_axes(&sight.direction).map(|axis| axis.transpose()));
            lines.push(Line {
                sight,
                axes,
                sun: frame.body(Body::SUN, sight.time),
            });
            // If one end is a blunder, the other finds the object.
            if k == 0 || k + 1 == count && count > 2 {
                let cap = Cap {
                    centre: sight.direction,
                    radius: SIGMAS * (1.5 * sight.sigma() + SHARED),
                };
                targets.push(Target {
                    time: sight.time,
                    observer: angles.observer_au,
                    cap,
                });
                owners.push((number, lines.len() - 1));
            }
        }
        all.push(lines);
    }
    let nights = Night::all(batch.system, &targets, 0.0);
    let fill = |integrator: &mut Integrator, orbit: usize, out: &mut [Vec<Match>]| {
        let own = Some(catalogue.row(orbit))
            .filter(|own| own.orbit.state.is_finite() && own.samples.is_empty())?;
        let (followed, doubt) = Doubt::of(&own, qualities[orbit]);
        let variations = doubt.covariance().map(|_| Variations::identity());
        let mut path = integrator.varied(&followed, variations.as_ref(), f64::INFINITY);
        let (mut near, mut ended, mut room) = (Vec::new(), None, Vec::new());
        for night in &nights {
            let mut cap = night.cap(&mut path);
            let ray = Ray::arriving(&mut path, night.middle, &night.earth(own.model).position);
            cap.radius += ray.map_or(0.0, |ray| {
                (SIGMAS * doubt.size(&ray, night.middle)).min(FARTHEST)
            });
            night.near(&cap, |target| {
                let (tracklet, line) = owners[target];
                match all[tracklet][line].is_near(&mut path, &doubt, &mut room) {
                    Ok(is_near) => near.extend(is_near.then_some(tracklet)),
                    Err(end) => ended = Some(end),
                }
            });
        }
        near.sort_unstable();
        near.dedup();
        for tracklet in near {
            let lines = &all[tracklet];
            let found = linear(lines, &mut path, &doubt)
                .and_then(|(places, moments)| judged(lines, &places, &moments));
            out[0].extend(found.map(|one| Match {
                tracklet,
                orbit,
                ..one.lit(lines, &mut path, &own)
            }));
        }
        ended
    };
    let table = batch.tabulate(
        [catalogue.len(), 1],
        Vec::new(),
        |k| catalogue.models[k],
        fill,
    )?;
    let (mut rows, sampled) = (table.rows.concat(), catalogue.sampled());
    let of_cloud = |k: usize| {
        let (own, mut near, mut found) = (catalogue.row(sampled[k]), Vec::new(), Vec::new());
        let mut integrator = batch.integrator(own.model);
        for (night, cap) in nights
            .iter()
            .zip(cloud_caps(&mut integrator, &own, &nights))
        {
            night.near(&cap, |target| near.push(owners[target].0));
        }
        near.sort_unstable();
        near.dedup();
        for part in near.chunks(TRACKLETS_AT_ONCE) {
            batch.check()?;
            let clouds = clouds(
                &mut integrator,
                &own,
                &Vec::from_iter(part.iter().map(|&k| &all[k][..])),
            );
            let mut path = integrator.trajectory(&own.orbit);
            for (&tracklet, cloud) in part.iter().zip(clouds) {
                let one = among(&all[tracklet], cloud)
                    .map(|one| one.lit(&all[tracklet], &mut path, &own));
                found.extend(one.map(|one| Match {
                    tracklet,
                    orbit: sampled[k],
                    ..one
                }));
            }
        }
        batch.check().map(|()| found)
    };
    for found in threads::map(batch.threads, sampled.len(), of_cloud) {
        rows.extend(found?);
    }
    Ok(Table {
        rows,
        ended: table.ended,
    })
}

impl Line {
    fn ray<'p>(
        &self,
        path: &'p mut Trajectory,
    ) -> std::result::Result<(Ray<'p>, Place), Termination> {
        let observer = self.sight.origin() + self.sun(path);
        let ray = Ray::arriving(path, self.sight.time, &observer.position)?;
        let scale = 2.0 / (ray.offset.norm() + ray.offset.dot(&self.sight.direction));
        let [offset, rate] = [ray.offset, ray.emitted.velocity - observer.velocity]
            .map(|v: Vec3| self.axes * v * scale);
        Ok((ray, Place { offset, rate }))
    }

    fn sun(&self, path: &Trajectory) -> State {
        match path.integrator().model {
            Model::TwoBody => State::default(),
            _ => self.sun,
        }
    }

    /// Whether this position alone leaves the orbit a chance.
    fn is_near(
        &self,
        path: &mut Trajectory,
        doubt: &Doubt,
        room: &mut Vec<Vector2<f64>>,
    ) -> std::result::Result<bool, Termination> {
        let ((ray, place), time) = (self.ray(path)?, self.sight.time);
        let own = (self.sight.sigma() + SHARED + CLOCK * place.rate.norm()).powi(2);
        let moments: Matrix2<f64> = match doubt {
            Doubt::Stated(_) => Matrix2::identity() * doubt.size(&ray, time).powi(2),
            Doubt::Guessed { .. } => {
                room.clear();
                doubt.partials(&ray, &self.axes, [time; 2], room);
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
fn linear(
    lines: &[Line],
    path: &mut Trajectory,
    doubt: &Doubt,
) -> Option<(Vec<Place>, DMatrix<f64>)> {
    let (mut places, mut partials) = (Vec::new(), Vec::new());
    for line in lines {
        let (ray, place) = line.ray(path).ok()?;
        doubt.partials(
            &ray,
            &line.axes,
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

/// For each night, a cap that holds nearly all the samples' weight, with room to spare.
fn cloud_caps(integrator: &mut Integrator, estimate: &Estimate, nights: &[Night]) -> Vec<Cap> {
    let mut caps = vec![Vec::new(); nights.len()];
    for (orbit, weight) in estimate.sample_orbits() {
        let mut path = integrator.trajectory(&orbit);
        nights
            .iter()
            .zip(&mut caps)
            .for_each(|(night, own)| own.push((night.cap(&mut path), weight)));
    }
    let merged = |own: &Vec<(Cap, f64)>| {
        let centre = own
            .iter()
            .map(|(cap, weight)| cap.centre * *weight)
            .sum::<Vec3>()
            .normalize();
        let reaches = own
            .iter()
            .map(|(cap, weight)| (1.2 * angle(&cap.centre, &centre) + cap.radius, *weight));
        Cap {
            centre,
            radius: weighted_quantile(reaches, 0.9999),
        }
    };
    caps.iter().map(merged).collect()
}

/// For each tracklet, each sample's weight and places.
fn clouds(
    integrator: &mut Integrator,
    estimate: &Estimate,
    tracklets: &[&[Line]],
) -> Vec<(Vec<f64>, Vec<Place>)> {
    let mut clouds = vec![(Vec::new(), Vec::new()); tracklets.len()];
    for (orbit, weight) in estimate.sample_orbits() {
        let mut path = integrator.trajectory(&orbit);
        for (lines, (weights, places)) in tracklets.iter().zip(&mut clouds) {
            places.extend(
                lines
                    .iter()
                    .map_while(|line| Some(line.ray(&mut path).ok()?.1)),
            );
            weights.extend((places.len() == lines.len() * (weights.len() + 1)).then_some(weight));
            places.truncate(lines.len() * weights.len());
        }
    }
    clouds
}

/// Judges a tracklet by the samples that come nearest to it.
fn among(lines: &[Line], (weights, places): (Vec<f64>, Vec<Place>)) -> Option<Match> {
    let mut samples = Vec::from_iter(places.chunks(lines.len()).zip(weights));
    let miss = |own: &[Place]| {
        own.iter()
            .map(|place| place.offset.norm_squared())
            .sum::<f64>()
    };
    let count = samples.len().min(NEIGHBOURS);
    samples.select_nth_unstable_by(count.checked_sub(1)?, |a, b| {
        miss(a.0).total_cmp(&miss(b.0))
    });
    let (nearest, share) = (&samples[..count], 1.0 / count as f64);
    let mean = |k: usize| Place {
        offset: nearest.iter().map(|one| one.0[k].offset * share).sum(),
        rate: nearest.iter().map(|one| one.0[k].rate * share).sum(),
    };
    let centre = Vec::from_iter((0..lines.len()).map(mean));
    let spread = DMatrix::from_fn(2 * lines.len(), count, |i, j| {
        (nearest[j].0[i / 2].offset - centre[i / 2].offset)[i % 2]
    });
    let mut found = judged(
        lines,
        &centre,
        &(&spread * spread.transpose() * (WIDENED * WIDENED * share)),
    )?;
    found.log_odds += nearest.iter().map(|one| one.1).sum::<f64>().ln();
    Some(found)
}

/// The match of `places` that have the covariance `moments`, if they fit. Of three positions or
/// more, one may be a blunder.
fn judged(lines: &[Line], places: &[Place], moments: &DMatrix<f64>) -> Option<Match> {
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
    /// With the predicted magnitude. An asteroid's odds halve if that is wrong by 1, and a comet's stay.
    fn lit(mut self, lines: &[Line], path: &mut Trajectory, estimate: &Estimate) -> Self {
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
        self
    }
}
