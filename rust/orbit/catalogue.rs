//! Many orbits as columns.

use std::collections::BTreeMap;

use super::brightness::Brightness;
use super::covariance::Covariance;
use super::estimate::{Estimate, Sample};
use crate::forces::{Forces, Model};
use crate::motion::{Batch, Integrator, Orbit, Table};
use crate::time::Tdb;
use crate::{Result, State};

/// Orbits as columns. Forces and errors take room only in the rows that have them.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    epochs: Vec<Tdb>,
    states: Vec<State>,
    pub(crate) models: Vec<Model>,
    brightness: Vec<Brightness>,
    details: BTreeMap<usize, Details>,
}

#[derive(Clone, Debug, Default)]
struct Details {
    forces: Forces,
    covariance: Option<Covariance>,
    samples: Vec<Sample>,
    nuclear: Option<Brightness>,
}

impl Catalogue {
    pub fn len(&self) -> usize {
        self.epochs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.epochs.is_empty()
    }

    pub fn push(&mut self, one: Estimate) {
        let has_errors = one.covariance.is_some() || !one.samples.is_empty();
        if has_errors || !one.orbit.forces.is_empty() || one.nuclear.is_some() {
            let details = Details {
                forces: one.orbit.forces,
                covariance: one.covariance,
                samples: one.samples,
                nuclear: one.nuclear,
            };
            self.details.insert(self.len(), details);
        }
        self.epochs.push(one.orbit.epoch);
        self.states.push(one.orbit.state);
        self.models.push(one.model);
        self.brightness.push(one.brightness);
    }

    /// The orbit in a row. Panics if there is no such row.
    pub fn row(&self, index: usize) -> Estimate {
        let own = self.details.get(&index).cloned().unwrap_or_default();
        Estimate {
            orbit: Orbit::new(self.epochs[index], self.states[index]).with_forces(own.forces),
            model: self.models[index],
            covariance: own.covariance,
            samples: own.samples,
            nuclear: own.nuclear,
            brightness: self.brightness[index],
        }
    }

    /// The rows that have samples.
    pub(crate) fn sampled(&self) -> Vec<usize> {
        let rows = self.details.iter().filter(|row| !row.1.samples.is_empty());
        rows.map(|(&index, _)| index).collect()
    }

    /// Each orbit at `epoch`, with its errors; `None` if it does not get there.
    pub fn at(&self, batch: &Batch, epoch: Tdb) -> Result<Table<Option<Estimate>>> {
        let fill = |integrator: &mut Integrator, index: usize, row: &mut [_]| {
            let own = Some(self.row(index)).filter(|own| own.orbit.state.is_finite())?;
            let moved = own.at(integrator, epoch);
            moved.map(|moved| row[0] = Some(moved)).err()
        };
        batch.tabulate([self.len(), 1], None, |index| self.models[index], fill)
    }
}

impl FromIterator<Estimate> for Catalogue {
    fn from_iter<I: IntoIterator<Item = Estimate>>(estimates: I) -> Self {
        let mut catalogue = Self::default();
        estimates.into_iter().for_each(|one| catalogue.push(one));
        catalogue
    }
}
