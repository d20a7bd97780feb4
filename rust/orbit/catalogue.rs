//! Many orbits as columns.

use std::collections::BTreeMap;

use super::brightness::Brightness;
use super::covariance::Covariance;
use super::estimate::{Estimate, Sample};
use crate::forces::{Forces, Model};
use crate::motion::{Batch, Orbit, Table};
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

type Details = (Forces, Option<Covariance>, Vec<Sample>);

impl Catalogue {
    pub fn len(&self) -> usize {
        self.epochs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.epochs.is_empty()
    }

    pub fn push(&mut self, estimate: Estimate) {
        let Estimate {
            orbit,
            model,
            covariance,
            samples,
            brightness,
        } = estimate;
        if !orbit.forces.is_empty() || covariance.is_some() || !samples.is_empty() {
            self.details
                .insert(self.len(), (orbit.forces, covariance, samples));
        }
        self.epochs.push(orbit.epoch);
        self.states.push(orbit.state);
        self.models.push(model);
        self.brightness.push(brightness);
    }

    /// The orbit in a row. Panics if there is no such row.
    pub fn row(&self, index: usize) -> Estimate {
        let (forces, covariance, samples) = self.details.get(&index).cloned().unwrap_or_default();
        Estimate {
            orbit: Orbit::new(self.epochs[index], self.states[index]).with_forces(forces),
            model: self.models[index],
            covariance,
            samples,
            brightness: self.brightness[index],
        }
    }

    /// The rows that have samples.
    pub(crate) fn sampled(&self) -> Vec<usize> {
        let rows = self
            .details
            .iter()
            .filter(|(_, details)| !details.2.is_empty());
        rows.map(|(&index, _)| index).collect()
    }

    /// Each orbit at `epoch`, with its errors; `None` if it does not get there.
    pub fn at(&self, batch: &Batch, epoch: Tdb) -> Result<Table<Option<Estimate>>> {
        batch.tabulate(
            [self.len(), 1],
            None,
            |index| self.models[index],
            |integrator, index, row| {
                let own = Some(self.row(index)).filter(|own| own.orbit.state.is_finite())?;
                own.at(integrator, epoch)
                    .map(|moved| row[0] = Some(moved))
                    .err()
            },
        )
    }
}

impl FromIterator<Estimate> for Catalogue {
    fn from_iter<I: IntoIterator<Item = Estimate>>(estimates: I) -> Self {
        let mut catalogue = Self::default();
        estimates
            .into_iter()
            .for_each(|estimate| catalogue.push(estimate));
        catalogue
    }
}
