//! The columns of a `Radar`, and those of its residuals.

use pyo3::prelude::*;

use super::astrometry::with_unusable;
use super::columns::{Columns, Texts};
use crate::astrometry::{Radar, Unusable};
use crate::measure::RadarResidual;
use crate::time::Utc;

/// The radar records of a table of observations, copied so that they can be read without the GIL.
#[derive(Default)]
pub struct Records {
    /// The date, the frequency, and the delay and the Doppler shift with their sigmas.
    numbers: [Vec<f64>; 6],
    stations: [Texts; 2],
    surface: Vec<bool>,
    excluded: Vec<bool>,
    lines: Vec<i64>,
}

impl Records {
    pub fn new(observations: &Columns) -> PyResult<Self> {
        let Some(columns) = observations.get::<Option<Columns>>("radar")? else {
            return Ok(Self::default());
        };
        let count = columns.len_of("line")?;
        let (numbers, texts) = (
            |name| columns.values(name, count),
            |name| columns.texts(name, count),
        );
        Ok(Self {
            numbers: [
                numbers("jd_utc")?,
                numbers("frequency_mhz")?,
                numbers("delay_us")?,
                numbers("sigma_delay_us")?,
                numbers("doppler_hz")?,
                numbers("sigma_doppler_hz")?,
            ],
            stations: [texts("transmitter")?, texts("receiver")?],
            surface: columns.values("surface", count)?,
            excluded: columns.values("excluded", count)?,
            lines: columns.values("line", count)?,
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = Radar<'_>> {
        (0..self.lines.len()).map(|row| {
            let [jd, mhz, us, sigma_us, hz, sigma_hz] = self.numbers.each_ref().map(|all| all[row]);
            let (time, stations) = (
                Utc::from_jd(jd),
                self.stations.each_ref().map(|all| all.at(row)),
            );
            let plain = match us.is_nan() {
                true => Radar::doppler(time, stations, mhz, hz, sigma_hz),
                false => Radar::delay(time, stations, us, sigma_us),
            };
            Radar {
                surface: self.surface[row],
                line: self.lines[row],
                excluded: self.excluded[row],
                ..plain
            }
        })
    }

    /// The fields of a `RadarResiduals`, from one residual for each record; `None` if there are none.
    pub fn residuals<'py, 'u>(
        &self,
        py: Python<'py>,
        residuals: impl IntoIterator<Item = RadarResidual>,
        unusable: impl Iterator<Item = (usize, &'u Unusable)>,
    ) -> PyResult<Option<Columns<'py>>> {
        let rows = &Vec::from_iter(self.rows().zip(residuals));
        if rows.is_empty() {
            return Ok(None);
        }
        let of = |delay: bool, value: fn(&RadarResidual) -> f64| {
            move |(record, residual): &(Radar, RadarResidual)| match record.doppler_of_mhz.is_none()
                == delay
            {
                true => value(residual),
                false => f64::NAN,
            }
        };
        let columns = Columns::new(py)
            .column("delay_us", rows, of(true, |one| one.miss))?
            .column("doppler_hz", rows, of(false, |one| one.miss))?
            .column("used", rows, |row| row.1.used)?
            .column("sigma_delay_us", rows, of(true, |one| one.sigma))?
            .column("sigma_doppler_hz", rows, of(false, |one| one.sigma))?;
        with_unusable(columns, unusable).map(Some)
    }
}
