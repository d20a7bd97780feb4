//! The objects of a catalogue that are in each of many fields.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::nights::{Cap, Night, Target};
use super::tree::{Bounds, Tree};
use crate::constants::AU_KM;
use crate::earth::Earth;
use crate::measure::{EphemerisRow, Ray, views};
use crate::motion::{Batch, Integrator, Table};
use crate::orbit::Catalogue;
use crate::sphere::{angle, unit_vector};
use crate::time::{Tdb, Utc};
use crate::{Error, Result, Vec3};

/// So many nights' indexes are kept.
const KEPT: usize = 2;
const MOST_ROWS: usize = 20_000_000;

/// A circle on the sky at one time.
pub struct Field {
    pub ra_deg: f64,
    pub dec_deg: f64,
    pub radius_deg: f64,
    pub time: Utc,
}

/// An object in a field.
#[derive(Clone)]
pub struct Inside {
    pub field: usize,
    pub orbit: usize,
    /// From the centre, radians.
    pub separation: f64,
    pub row: EphemerisRow,
}

/// A catalogue, and where its objects were in the nights that were last asked about.
pub struct Sky {
    pub catalogue: Catalogue,
    indexes: Mutex<Vec<(Tdb, Arc<Tree<3>>)>>,
}

impl Sky {
    pub fn new(catalogue: Catalogue) -> Self {
        let indexes = Mutex::default();
        Self { catalogue, indexes }
    }

    /// Field by field, from the centre outwards, as seen from a site on the Earth's own axes. The
    /// places are those of an ephemeris, to the last bit.
    pub fn within(
        &self,
        batch: &Batch,
        earth: &Earth,
        fields: &[Field],
        site_km: &Vec3,
    ) -> Result<Table<Inside>> {
        let views = views(batch, earth, fields.iter().map(|field| field.time), site_km)?;
        let target = |(k, field): (usize, &Field)| Target {
            time: views[k].time,
            observer: site_km / AU_KM,
            cap: Cap {
                centre: unit_vector(field.ra_deg.to_radians(), field.dec_deg.to_radians()),
                radius: field.radius_deg.to_radians(),
            },
        };
        let targets = Vec::from_iter(fields.iter().enumerate().map(target));
        let nights = Night::all(
            batch.system,
            &targets,
            site_km.y.atan2(site_km.x).to_degrees(),
        );
        let indexed = self.candidates(&nights);
        let orbit = |k: usize| indexed.as_ref().map_or(k, |rows| rows[k]);
        let total = AtomicUsize::new(0);
        let fill = |integrator: &mut Integrator, k: usize, out: &mut [(Vec<Inside>, Bounds<3>)]| {
            let own = Some(self.catalogue.row(orbit(k)))
                .filter(|own| own.orbit.state.is_finite() && total.load(Relaxed) <= MOST_ROWS)?;
            let (found, last) = &mut out[0];
            if let Some(cap) = Night::clear(&nights, &own, |_, _, _| 0.0) {
                *last = cap.bounds();
                return None;
            }
            let (mut path, mut ended) = (integrator.trajectory(&own.orbit), None);
            for night in &nights {
                let cap = night.cap(&mut path);
                *last = cap.bounds();
                night.near(&cap, |field| {
                    let (view, Cap { centre, radius }) = (&views[field], targets[field].cap);
                    let ray = Ray::arriving(&mut path, view.time, &view.observer(own.model));
                    let Ok(ray) = ray.map_err(|end| ended = Some(end)) else {
                        return;
                    };
                    let separation = angle(&ray.offset, &centre);
                    if separation <= radius {
                        let (orbit, row) = (orbit(k), view.row(&ray, &own));
                        found.push(Inside {
                            field,
                            orbit,
                            separation,
                            row,
                        });
                    }
                });
            }
            if !found.is_empty() {
                total.fetch_add(found.len(), Relaxed);
            }
            ended
        };
        let count = indexed.as_ref().map_or(self.catalogue.len(), Vec::len);
        let model = |k| self.catalogue.models[orbit(k)];
        let table = batch.tabulate([count, 1], (Vec::new(), Bounds::EMPTY), model, fill)?;
        if total.into_inner() > MOST_ROWS {
            let cure = "ask for them in parts, or for a smaller radius";
            return Err(Error::Input(format!(
                "the fields hold more than {} million objects: {cure}",
                MOST_ROWS / 1_000_000
            )));
        }
        if let (None, Some(night)) = (&indexed, nights.last()) {
            self.keep(
                night,
                Tree::new(table.rows.iter().map(|row| row.1).enumerate()),
            );
        }
        let mut rows = Vec::from_iter(table.rows.into_iter().flat_map(|row| row.0));
        rows.sort_by_cached_key(|one| (one.field, one.separation.to_bits()));
        let ended = table
            .ended
            .into_iter()
            .map(|(k, end)| (orbit(k), end))
            .collect();
        Ok(Table { rows, ended })
    }

    /// The only orbits that can be in any target, if every night has its index.
    fn candidates(&self, nights: &[Night]) -> Option<Vec<usize>> {
        let (kept, mut rows) = (self.indexes.try_lock().ok()?.clone(), Vec::new());
        for night in nights {
            let (_, index) = kept.iter().find(|one| one.0 == night.middle)?;
            for (_, cap) in &night.targets {
                index.meeting(&cap.bounds(), |row| rows.push(row));
                if rows.len() > 2 * self.catalogue.len() {
                    return Some((0..self.catalogue.len()).collect());
                }
            }
        }
        rows.sort_unstable();
        rows.dedup();
        Some(rows)
    }

    /// Nobody waits for the lock: after a fork it may belong to a thread that no longer exists.
    fn keep(&self, night: &Night, index: Tree<3>) {
        if let Ok(mut kept) = self.indexes.try_lock() {
            kept.retain(|one| one.0 != night.middle);
            kept.insert(0, (night.middle, Arc::new(index)));
            kept.truncate(KEPT);
        }
    }
}
