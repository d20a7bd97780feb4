//! `trisight._core.astrometry`: the columns of an `Observations`, and what a fit makes of them.

use std::collections::HashMap;

use pyo3::prelude::*;

use super::columns::{Columns, Texts};
use super::data::Almanac;
use super::support::detached;
use crate::astrometry::{self, Observation, Reduced, Unusable, star_catalogues};
use crate::time::Utc;

const NUMBERS: [&str; 11] = [
    "jd_utc",
    "ra_deg",
    "dec_deg",
    "rms_ra_arcsec",
    "rms_dec_arcsec",
    "rms_corr",
    "rms_time_s",
    "mag",
    "precision_time_s",
    "precision_ra_arcsec",
    "precision_dec_arcsec",
];
const TEXTS: [&str; 6] = [
    "site",
    "band",
    "mode",
    "catalog",
    "program",
    "observer_frame",
];

/// A table of observations, copied so that it can be read without the GIL.
pub struct Observations {
    numbers: Vec<Vec<f64>>,
    texts: Vec<Texts>,
    positions: Vec<[f64; 3]>,
    deprecated: Vec<bool>,
    lines: Vec<i64>,
}

impl Observations {
    pub fn new(columns: &Columns) -> PyResult<Self> {
        let count = columns.len_of("line")?;
        Ok(Self {
            numbers: NUMBERS
                .iter()
                .map(|name| columns.values(name, count))
                .collect::<PyResult<_>>()?,
            texts: TEXTS
                .iter()
                .map(|name| columns.texts(name, count))
                .collect::<PyResult<_>>()?,
            positions: columns.rows("observer_position", count)?,
            deprecated: columns.values("deprecated", count)?,
            lines: columns.values("line", count)?,
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = Observation<'_>> {
        (0..self.lines.len()).map(|row| {
            let [
                jd,
                ra_deg,
                dec_deg,
                rms_ra,
                rms_dec,
                rms_corr,
                rms_time_s,
                mag,
                precision_time_s,
                step_ra,
                step_dec,
            ] = std::array::from_fn(|k| self.numbers[k][row]);
            let [site, band, mode, catalog, program, observer_frame] =
                std::array::from_fn(|k| self.texts[k].at(row));
            Observation {
                time: Utc::from_jd(jd),
                ra_deg,
                dec_deg,
                site,
                rms_arcsec: [rms_ra, rms_dec],
                rms_corr,
                rms_time_s,
                mag,
                band,
                mode,
                catalog,
                program,
                precision_time_s,
                precision_arcsec: [step_ra, step_dec],
                observer_frame,
                observer_position: self.positions[row],
                deprecated: self.deprecated[row],
                line: self.lines[row],
            }
        })
    }

    /// All the rows, as one object's.
    pub fn reduced(&self, almanac: &Almanac, debias: bool) -> crate::Result<Vec<Reduced>> {
        astrometry::reduce(&almanac.0, &self.rows().collect::<Vec<_>>(), debias)
    }
}

/// `columns` with the rows that cannot be used: the `rows`, their `codes` and their `reasons`.
pub fn with_unusable<'py, 'u>(
    columns: Columns<'py>,
    all: impl Iterator<Item = (usize, &'u Unusable)>,
) -> PyResult<Columns<'py>> {
    let described = all.map(|(row, why)| (row, why.code(), why.to_string()));
    let (rows, codes, reasons): (Vec<_>, Vec<_>, Vec<_>) = described.collect();
    let unusable = Columns::new(columns.py())
        .set("rows", rows)?
        .set("codes", codes)?
        .set("reasons", reasons)?;
    columns.set("unusable", unusable)
}

pub fn unusable_of(reduced: &[Reduced]) -> impl Iterator<Item = (usize, &Unusable)> {
    reduced
        .iter()
        .enumerate()
        .filter_map(|(row, one)| Some((row, one.unusable.as_ref()?)))
}

#[pyfunction]
fn reduce<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    debias: bool,
) -> PyResult<Columns<'py>> {
    let (py, table) = (observations.py(), Observations::new(&observations)?);
    let rows = &detached(py, || table.reduced(almanac, debias))?;
    with_unusable(Columns::new(py), unusable_of(rows))?
        .column("jd_tdb", rows, |one| one.angles.time.jd())?
        .column("ra_rad", rows, |one| one.angles.ra_rad)?
        .column("dec_rad", rows, |one| one.angles.dec_rad)?
        .shaped(
            "observer_au",
            rows.iter()
                .flat_map(|one| one.angles.observer_au.data.0[0])
                .collect(),
            &[3],
        )?
        .column("sigma_ra_arcsec", rows, |one| one.angles.sigma_arcsec[0])?
        .column("sigma_dec_arcsec", rows, |one| one.angles.sigma_arcsec[1])?
        .column("correlation", rows, |one| one.angles.correlation)?
        .column("sigma_time_s", rows, |one| {
            one.angles.sigma_time_s.unwrap_or(0.0)
        })?
        .column("crowding", rows, |one| one.angles.crowding)?
        .column("stated", rows, |one| one.stated)?
        .column("debiased", rows, |one| one.debiased)?
        .column("usable", rows, |one| one.angles.usable)
}

#[pyfunction]
fn catalog_name(text: &str) -> &str {
    star_catalogues::name(text)
}

#[pyfunction]
fn tile(ra_rad: f64, dec_rad: f64) -> usize {
    astrometry::tile(ra_rad, dec_rad)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("CATALOGS", HashMap::from(star_catalogues::CODES))?;
    module.add_function(wrap_pyfunction!(reduce, module)?)?;
    module.add_function(wrap_pyfunction!(catalog_name, module)?)?;
    module.add_function(wrap_pyfunction!(tile, module)?)
}
