//! `trisight._core.astrometry`: the columns of an `Observations`, and what a fit makes of them.

use std::collections::HashMap;

use pyo3::prelude::*;

use super::columns::{Columns, Texts};
use super::data::Almanac;
use super::support::detached;
use crate::astrometry::{self, Observation, Reduced, Ruling, Unusable, star_catalogues, weights};
use crate::time::Utc;

const NUMBERS: &str = "jd_utc ra_deg dec_deg rms_ra_arcsec rms_dec_arcsec rms_corr rms_time_s mag \
    precision_time_s precision_ra_arcsec precision_dec_arcsec";
const TEXTS: &str = "site band mode catalog program observer_frame";

/// A table of observations, copied so that it can be read without the GIL.
pub struct Observations {
    numbers: HashMap<&'static str, Vec<f64>>,
    texts: HashMap<&'static str, Texts>,
    positions: Vec<[f64; 3]>,
    deprecated: Vec<bool>,
    lines: Vec<i64>,
    /// Negative if the row is excluded, and positive if it is kept.
    rulings: Vec<i8>,
}

impl Observations {
    pub fn new(columns: &Columns) -> PyResult<Self> {
        let count = columns.len_of("line")?;
        let numbers = |name| Ok((name, columns.values(name, count)?));
        let texts = |name| Ok((name, columns.texts(name, count)?));
        Ok(Self {
            numbers: NUMBERS.split(' ').map(numbers).collect::<PyResult<_>>()?,
            texts: TEXTS.split(' ').map(texts).collect::<PyResult<_>>()?,
            positions: columns.rows("observer_position", count)?,
            deprecated: columns.values("deprecated", count)?,
            lines: columns.values("line", count)?,
            rulings: columns.values("ruling", count)?,
        })
    }

    pub fn rows(&self) -> impl Iterator<Item = Observation<'_>> {
        let (number, text) = (|name| &self.numbers[name], |name| &self.texts[name]);
        let [jd, ra, dec, mag] = ["jd_utc", "ra_deg", "dec_deg", "mag"].map(number);
        let rms = ["rms_ra_arcsec", "rms_dec_arcsec"].map(number);
        let steps = ["precision_ra_arcsec", "precision_dec_arcsec"].map(number);
        let [corr, rms_time, step_time] =
            ["rms_corr", "rms_time_s", "precision_time_s"].map(number);
        let [site, band, mode] = ["site", "band", "mode"].map(text);
        let [catalog, program, frame] = ["catalog", "program", "observer_frame"].map(text);
        (0..self.lines.len()).map(move |row| Observation {
            rms_arcsec: rms.map(|column| column[row]),
            rms_corr: corr[row],
            rms_time_s: rms_time[row],
            mag: mag[row],
            band: band.at(row),
            mode: mode.at(row),
            catalog: catalog.at(row),
            program: program.at(row),
            precision_time_s: step_time[row],
            precision_arcsec: steps.map(|column| column[row]),
            observer_frame: frame.at(row),
            observer_position: self.positions[row],
            deprecated: self.deprecated[row],
            line: self.lines[row],
            ruling: match self.rulings[row] {
                ..0 => Ruling::Excluded,
                0 => Ruling::Open,
                1.. => Ruling::Kept,
            },
            ..Observation::new(Utc::from_jd(jd[row]), ra[row], dec[row], site.at(row))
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
    let rows = reduced.iter().enumerate();
    rows.filter_map(|(row, one)| Some((row, one.unusable.as_ref()?)))
}

#[pyfunction]
fn reduce<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    debias: bool,
) -> PyResult<Columns<'py>> {
    let (py, table) = (observations.py(), Observations::new(&observations)?);
    let rows = &detached(py, || table.reduced(almanac, debias))?;
    let angles = &Vec::from_iter(rows.iter().map(|one| one.angles));
    with_unusable(Columns::new(py), unusable_of(rows))?
        .column("jd_tdb", angles, |one| one.time.jd())?
        .column("ra_rad", angles, |one| one.ra_rad)?
        .column("dec_rad", angles, |one| one.dec_rad)?
        .vectors("observer_au", angles, |one| one.observer_au.data.0[0])?
        .column("sigma_ra_arcsec", angles, |one| one.sigma_arcsec[0])?
        .column("sigma_dec_arcsec", angles, |one| one.sigma_arcsec[1])?
        .column("correlation", angles, |one| one.correlation)?
        .column("sigma_time_s", angles, |one| {
            one.sigma_time_s.unwrap_or(0.0)
        })?
        .column("crowding", angles, |one| one.crowding)?
        .column("stated", rows, |one| one.stated)?
        .column("debiased", rows, |one| one.debiased)?
        .column("usable", rows, |one| one.angles.usable)
}

/// Each row's own sigmas, and the word for their `source`.
#[pyfunction]
fn errors(observations: Columns<'_>) -> PyResult<Columns<'_>> {
    let (table, mut names) = (Observations::new(&observations)?, HashMap::new());
    let rows = &Vec::from_iter(table.rows().map(|one| {
        let name = || star_catalogues::name(one.catalog);
        weights::ellipse(&one, names.entry(one.catalog).or_insert_with(name))
    }));
    Columns::new(observations.py())
        .column("sigma_ra_arcsec", rows, |one| one.0[0])?
        .column("sigma_dec_arcsec", rows, |one| one.0[1])?
        .letters("source", 1, rows.iter().map(|one| one.2.into()))
}

#[pyfunction]
fn catalog_name(text: &str) -> &str {
    star_catalogues::name(text)
}

#[pyfunction]
fn tile(ra_rad: f64, dec_rad: f64) -> usize {
    astrometry::tile(ra_rad, dec_rad)
}

exports! { reduce, errors, catalog_name, tile; ; CATALOGS = HashMap::from(star_catalogues::CODES) }
