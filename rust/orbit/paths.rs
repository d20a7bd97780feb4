//! A catalogue's paths, each under its own model and forces.

use super::catalogue::Catalogue;
use crate::constants::{AU_KM, DAY_S};
use crate::motion::{Batch, Integrator, Table};
use crate::spk::series::{Series, follow};
use crate::time::Tdb;
use crate::{Error, Result};

impl Catalogue {
    /// The heliocentric states `x y z vx vy vz`.
    pub(crate) fn states(&self, batch: &Batch, times: &[Tdb]) -> Result<Table<[f64; 6]>> {
        let (model, orbit) = (|index| self.models[index], |index| self.row(index).orbit);
        batch.states(self.len(), model, orbit, times)
    }

    /// For each orbit, series that follow it over its span, which is in days from J2000.
    pub(crate) fn series(
        &self,
        batch: &Batch,
        spans: &[[f64; 2]],
        tolerance_km: f64,
    ) -> Result<Vec<Vec<Series>>> {
        let fill = |integrator: &mut Integrator, index: usize, row: &mut [_]| {
            let [first, last] = spans[index];
            let mut path = integrator.trajectory(&self.row(index).orbit);
            let position = |seconds: f64| {
                batch.check()?;
                let state = path.at(Tdb::from_days((seconds / DAY_S).clamp(first, last)));
                let ended = |_| Error::Numerical("the path ends within the span".into());
                Ok(state.map_err(ended)?.position * AU_KM)
            };
            row[0] = follow(position, [first * DAY_S, last * DAY_S], tolerance_km);
            None
        };
        let model = |index| self.models[index];
        let table = batch.tabulate([self.len(), 1], Ok(Vec::new()), model, fill)?;
        table.rows.into_iter().collect()
    }
}
