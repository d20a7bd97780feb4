//! `trisight._core.dynamics`: paths, and what is seen of them. Each result lists the paths that `ended`.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use super::columns::Columns;
use super::data::Almanac;
use super::orbits;
use super::support::{flat, interruptible};
use crate::earth::{Earth, Horizon};
use crate::forces::{Law, Role};
use crate::measure::{self, EphemerisRow, View};
use crate::motion::{Batch, Orbit, Table};
use crate::spk::write::{self, Part};
use crate::threads::Threads;
use crate::time::{Tdb, Utc};
use crate::{Result, Vec3};

type Number = fn(&EphemerisRow) -> f64;

/// An ephemeris's columns of numbers. They are filled from so many rows at a time.
const NUMBERS: [(&str, Number); 21] = [
    ("ra_deg", |row| row.ra_deg),
    ("dec_deg", |row| row.dec_deg),
    ("ra_rate_arcsec_h", |row| row.rate_arcsec_h[0]),
    ("dec_rate_arcsec_h", |row| row.rate_arcsec_h[1]),
    ("distance_au", |row| row.distance_au),
    ("sun_distance_au", |row| row.sun_distance_au),
    ("elongation_deg", |row| row.elongation_deg),
    ("phase_deg", |row| row.phase_deg),
    ("mag", |row| row.mag),
    ("altitude_deg", |row| row.altitude_deg),
    ("azimuth_deg", |row| row.azimuth_deg),
    ("sigma_major_arcsec", |row| row.sigma_arcsec[0]),
    ("sigma_minor_arcsec", |row| row.sigma_arcsec[1]),
    ("sigma_angle_deg", |row| row.sigma_angle_deg),
    ("reach_50_arcsec", |row| row.reach_arcsec[0]),
    ("reach_90_arcsec", |row| row.reach_arcsec[1]),
    ("reach_99_arcsec", |row| row.reach_arcsec[2]),
    ("moon_separation_deg", |row| row.moon_separation_deg),
    ("airmass", |row| row.airmass()),
    ("rate_arcsec_min", |row| row.rate_arcsec_min()),
    ("motion_angle_deg", |row| row.motion_angle_deg()),
];
const ROWS_IN_CACHE: usize = 256;

/// Runs `work` on a batch of so many orbits, without the GIL and until Ctrl-C.
pub fn run<T: Send>(
    py: Python<'_>,
    almanac: &Almanac,
    orbits: usize,
    threads: Threads,
    work: impl FnOnce(&Batch) -> Result<T> + Send,
) -> PyResult<T> {
    interruptible(py, None, orbits < 2, |cancel| {
        let mut batch = Batch::new(&almanac.0.system);
        (batch.threads, batch.cancel) = (threads, cancel);
        work(&batch)
    })
}

pub fn state_columns(py: Python<'_>, table: Table<[f64; 6]>) -> PyResult<Columns<'_>> {
    Columns::new(py)
        .shaped("state", table.rows.into_flattened(), &[6])?
        .set("ended", orbits::ends(py, &table.ended)?)
}

#[pyfunction]
fn propagate<'py>(
    almanac: &Almanac,
    model: &str,
    starts: Columns<'py>,
    jd_tdb: PyReadonlyArray1<f64>,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (py, model, count) = (starts.py(), orbits::model(model)?, starts.len_of("epoch")?);
    let (epochs, states) = (starts.values("epoch", count)?, starts.rows("state", count)?);
    let mut orbits =
        Vec::from_iter((0..count).map(|k| Orbit::new(Tdb::from_jd(epochs[k]), states[k].into())));
    if let Some(force) = starts.get::<Option<Columns>>("nongrav")? {
        let (law, terms) = (
            orbits::law(&force.get::<String>("law")?)?,
            force.rows("terms", count)?,
        );
        let delays = force.values("delay_days", count)?;
        for k in (0..count).filter(|&k| terms[k] != [0.0; 3]) {
            orbits[k].forces = Law::delayed(&law.with_values(terms[k]), delays[k], Role::Fixed);
        }
    }
    let times: Vec<_> = flat(&jd_tdb)?.iter().copied().map(Tdb::from_jd).collect();
    let table = run(py, almanac, count, threads, |batch| {
        batch.propagate(model, &orbits, &times)
    })?;
    state_columns(py, table)
}

/// A catalogue's states, so many `days` from J2000: a Julian date would blur them by a metre.
#[pyfunction]
fn states<'py>(
    almanac: &Almanac,
    catalogue: Columns<'py>,
    days: PyReadonlyArray1<f64>,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (py, catalogue) = (catalogue.py(), orbits::catalogue(&catalogue)?);
    let times: Vec<_> = flat(&days)?.iter().copied().map(Tdb::from_days).collect();
    let table = run(py, almanac, catalogue.len(), threads, |batch| {
        catalogue.states(batch, &times)
    })?;
    state_columns(py, table)
}

/// The `bytes` of an SPK file of a catalogue, and how many `segments` each orbit has there.
/// `about` has the `comment`, and each orbit's `code`, `name` and `span` in days from J2000.
#[pyfunction]
fn spk<'py>(
    almanac: &Almanac,
    catalogue: Columns<'py>,
    about: Columns<'py>,
    tolerance_km: f64,
) -> PyResult<Columns<'py>> {
    let (py, catalogue) = (catalogue.py(), orbits::catalogue(&catalogue)?);
    let count = catalogue.len();
    let (codes, names) = (about.values("code", count)?, about.texts("name", count)?);
    let spans = about.rows("span", count)?;
    let all = run(py, almanac, count, None, |batch| {
        catalogue.series(batch, &spans, tolerance_km)
    })?;
    let parts = all.iter().enumerate().flat_map(|(row, own)| {
        let (code, name) = (codes[row], names.at(row));
        own.iter().map(move |series| Part { code, name, series })
    });
    let bytes = write::file(&Vec::from_iter(parts), &about.get::<String>("comment")?)?;
    Columns::new(py)
        .set("bytes", bytes)?
        .column("segments", &all, Vec::len)
}

/// A catalogue at another epoch.
#[pyfunction]
fn carry<'py>(
    almanac: &Almanac,
    catalogue: Columns<'py>,
    jd_tdb: f64,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (py, catalogue) = (catalogue.py(), orbits::catalogue(&catalogue)?);
    let table = run(py, almanac, catalogue.len(), threads, |batch| {
        catalogue.at(batch, Tdb::from_jd(jd_tdb))
    })?;
    let rows: Vec<_> = table.rows.iter().map(Option::as_ref).collect();
    orbits::columns(py, &rows)?.set("ended", orbits::ends(py, &table.ended)?)
}

/// Dates, with a site on the Earth's own axes or else a geocentric state for each.
pub struct Observer {
    times: Vec<f64>,
    itrf_km: Option<[f64; 3]>,
    states: Vec<[f64; 6]>,
}

impl Observer {
    pub fn of(columns: &Columns) -> PyResult<Self> {
        let (count, itrf_km) = (columns.len_of("jd_utc")?, columns.get("itrf_km")?);
        Ok(Self {
            times: columns.values("jd_utc", count)?,
            itrf_km,
            states: match itrf_km {
                Some(_) => Vec::new(),
                None => columns.rows("state", count)?,
            },
        })
    }

    pub fn views(&self, batch: &Batch, earth: &Earth) -> Result<Vec<View>> {
        let times = self.times.iter().copied().map(Utc::from_jd);
        let in_space = |(utc, &state): (Utc, &[f64; 6])| {
            View::new(batch, earth, utc, state.into(), Horizon::none())
        };
        match self.itrf_km {
            Some(site) => measure::views(batch, earth, times, &Vec3::from(site)),
            None => times.zip(&self.states).map(in_space).collect(),
        }
    }
}

/// The rows, orbit by orbit; and in `sky`, what is the same for every orbit.
#[pyfunction]
fn ephemerides<'py>(
    almanac: &Almanac,
    catalogue: Columns<'py>,
    observer: Columns<'py>,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (py, catalogue) = (catalogue.py(), orbits::catalogue(&catalogue)?);
    let observer = Observer::of(&observer)?;
    let (table, views) = run(py, almanac, catalogue.len(), threads, |batch| {
        let views = observer.views(batch, &almanac.0.earth)?;
        Ok((measure::seen_from(batch, &catalogue, &views)?, views))
    })?;
    let sky = Columns::new(py)
        .column("sun_altitude_deg", &views, View::sun_altitude_deg)?
        .column("moon_altitude_deg", &views, View::moon_altitude_deg)?
        .column("moon_fraction", &views, View::moon_fraction)?;
    seen_columns(py, &table.rows, |row| row)?
        .set("sky", sky)?
        .set("ended", orbits::ends(py, &table.ended)?)
}

/// The columns of an ephemeris, from rows that each hold one of its own.
pub fn seen_columns<'py, R>(
    py: Python<'py>,
    rows: &[R],
    own: impl Fn(&R) -> &EphemerisRow,
) -> PyResult<Columns<'py>> {
    let mut all = NUMBERS.map(|_| Vec::with_capacity(rows.len()));
    for part in rows.chunks(ROWS_IN_CACHE) {
        py.check_signals()?;
        for (column, (_, value)) in all.iter_mut().zip(NUMBERS) {
            column.extend(part.iter().map(|row| value(own(row))));
        }
    }
    let columns = Columns::new(py).column("in_shadow", rows, |row| own(row).in_shadow)?;
    let add = |columns: Columns<'py>, (values, (name, _))| columns.shaped(name, values, &[]);
    all.into_iter().zip(NUMBERS).try_fold(columns, add)
}

exports! { propagate, states, spk, carry, ephemerides }
