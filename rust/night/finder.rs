//! The places that an orbit's errors allow, for a finder's map.

use crate::constants::ARCSEC;
use crate::encounter::{DRAWS, WATCH_DAYS, hit, stand_ins};
use crate::measure::{Ray, View};
use crate::motion::Batch;
use crate::orbit::Estimate;
use crate::sphere::offset_on_sky;
use crate::{Result, Vec3};

/// One possible orbit.
pub struct Dot {
    /// East and north of the centre. NaN if its path has ended.
    pub offset_arcsec: [f64; 2],
    pub weight: f64,
    /// Whether it has hit a body, or does so within 30 days.
    pub hits: bool,
}

/// A dot for each sample, or for each of some draws from the covariance.
pub fn dots(batch: &Batch, estimate: &Estimate, view: &View, centre: &Vec3) -> Result<Vec<Dot>> {
    let mut integrator = batch.integrator(estimate.model);
    let (observer, until) = (view.observer(estimate.model), view.time + WATCH_DAYS);
    let dot = |(orbit, weight)| {
        batch.check()?;
        let mut path = integrator.trajectory(&orbit);
        let ray = Ray::arriving(&mut path, view.time, &observer);
        let offset = ray.map(|ray| offset_on_sky(&ray.offset, centre) / ARCSEC);
        Ok(Dot {
            offset_arcsec: offset.map_or([f64::NAN; 2], Into::into),
            weight,
            hits: until > orbit.epoch && hit(&mut path, until).is_some(),
        })
    };
    stand_ins(estimate, DRAWS).into_iter().map(dot).collect()
}
