//! Tracklets against an orbit whose errors are samples.

use nalgebra::DMatrix;

use super::judge::{Line, Match, Place, judged};
use super::nights::{Cap, Night};
use crate::Vec3;
use crate::motion::Integrator;
use crate::orbit::{Estimate, weighted_quantile};
use crate::sphere::angle;

/// A cloud of samples is taken for a Gaussian among so many neighbours, widened by this factor.
const NEIGHBOURS: usize = 24;
const WIDENED: f64 = 1.5;

/// For each night, a cap that holds nearly all the samples' weight, with room to spare.
pub fn cloud_caps(integrator: &mut Integrator, estimate: &Estimate, nights: &[Night]) -> Vec<Cap> {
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
pub fn clouds(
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
pub fn among(lines: &[Line], (weights, places): (Vec<f64>, Vec<Place>)) -> Option<Match> {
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
