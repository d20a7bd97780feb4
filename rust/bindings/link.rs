//! `trisight._core.link`: fields, identification, and the steps of linking.

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::astrometry::{Observations, unusable_of, with_unusable};
use super::columns::Columns;
use super::data::Almanac;
use super::dynamics::run;
use super::orbits;
use super::support::{common_length, flat, interruptible, rows};
use crate::astrometry::{Reduced, reduce};
use crate::constants::ARCSEC;
use crate::link::{self, Candidate, Detection, Field, Limits, NUMBERS, Quality, Stage, Survey};
use crate::motion::Batch;
use crate::threads::{self, Threads};
use crate::time::{Tdb, Utc};
use crate::{Error, Result};

/// A catalogue that remembers its last nights.
#[pyclass(frozen, module = "trisight._core.link")]
struct Sky(link::Sky);

#[pymethods]
impl Sky {
    #[new]
    fn new(catalogue: Columns) -> PyResult<Self> {
        Ok(Self(link::Sky::new(orbits::catalogue(&catalogue)?)))
    }

    /// Each row of `fields` is RA, Dec and radius in degrees, and a Julian date in UTC.
    fn within<'py>(
        &self,
        almanac: &Almanac,
        fields: PyReadonlyArray2<'py, f64>,
        itrf_km: [f64; 3],
        threads: Threads,
    ) -> PyResult<Columns<'py>> {
        let field = |&[ra_deg, dec_deg, radius_deg, jd]: &[f64; 4]| Field {
            ra_deg,
            dec_deg,
            radius_deg,
            time: Utc::from_jd(jd),
        };
        let (py, fields) = (
            fields.py(),
            Vec::from_iter(rows(&fields)?.iter().map(field)),
        );
        let work = |batch: &Batch| {
            self.0
                .within(batch, &almanac.0.earth, &fields, &itrf_km.into())
        };
        let table = run(py, almanac, self.0.catalogue.len(), threads, work)?;
        let rows = &table.rows;
        Columns::new(py)
            .column("field", rows, |one| one.field as i64)?
            .column("orbit", rows, |one| one.orbit as i64)?
            .column("ra_deg", rows, |one| one.row.ra_deg)?
            .column("dec_deg", rows, |one| one.row.dec_deg)?
            .column("mag", rows, |one| one.row.mag)?
            .column("separation_arcsec", rows, |one| one.separation / ARCSEC)?
            .column("ra_rate_arcsec_h", rows, |one| one.row.rate_arcsec_h[0])?
            .column("dec_rate_arcsec_h", rows, |one| one.row.rate_arcsec_h[1])?
            .column("distance_au", rows, |one| one.row.distance_au)?
            .set("ended", orbits::ends(py, &table.ended)?)
    }

    /// `about` has each row's `tracklet`, and each orbit's `uncertainty_u` and `last_jd_utc`.
    fn identify<'py>(
        &self,
        almanac: &Almanac,
        observations: Columns<'py>,
        about: Columns<'py>,
        threads: Threads,
    ) -> PyResult<Columns<'py>> {
        let (py, table, count) = (
            about.py(),
            Observations::new(&observations)?,
            self.0.catalogue.len(),
        );
        let owners: Vec<i64> = about.values("tracklet", observations.len_of("line")?)?;
        let (u, last) = (
            about.values("uncertainty_u", count)?,
            about.values("last_jd_utc", count)?,
        );
        let quality = |k: usize| Quality {
            uncertainty_u: u[k],
            last_seen: Tdb::from_jd(last[k]),
        };
        let qualities = Vec::from_iter((0..count).map(quality));
        let (reduced, found) = run(py, almanac, count, threads, |batch| {
            let reduced = singly(batch, almanac, &table)?;
            let mut tracklets =
                vec![Vec::new(); owners.iter().max().map_or(0, |&last| last as usize + 1)];
            owners
                .iter()
                .zip(&reduced)
                .for_each(|(&owner, one)| tracklets[owner as usize].push(one.angles));
            Ok((
                reduced,
                link::identify(batch, &self.0.catalogue, &qualities, &tracklets)?,
            ))
        })?;
        let rows = &found.rows;
        with_unusable(Columns::new(py), unusable_of(&reduced))?
            .column("tracklet", rows, |one| one.tracklet as i64)?
            .column("orbit", rows, |one| one.orbit as i64)?
            .column("separation_arcsec", rows, |one| one.separation / ARCSEC)?
            .column("chi2", rows, |one| one.chi2)?
            .column("freedom", rows, |one| one.freedom as i64)?
            .column("log_odds", rows, |one| one.log_odds)?
            .column("mag", rows, |one| one.mag)?
            .set("ended", orbits::ends(py, &found.ended)?)
    }
}

/// Each row as an object of its own.
fn singly(batch: &Batch, almanac: &Almanac, table: &Observations) -> Result<Vec<Reduced>> {
    let one = |row| {
        batch
            .check()
            .and_then(|()| Ok(reduce(&almanac.0, &[row], true)?.remove(0)))
    };
    table.rows().map(one).collect()
}

fn limits(choices: &Columns) -> PyResult<Limits> {
    Ok(Limits {
        rate: choices.get::<f64>("max_rate_deg_day")?.to_radians(),
        gap: choices.get::<f64>("max_gap_hours")? / 24.0,
        length: choices.get::<f64>("max_length_deg")?.to_radians(),
    })
}

fn detections_of(numbers: &PyReadonlyArray2<f64>) -> Result<Vec<Detection>> {
    Ok(rows::<NUMBERS, _>(numbers)?
        .iter()
        .map(|&one| one.into())
        .collect())
}

/// Each group's `size`, and their `rows` one after another.
fn members<'py, 'r>(
    py: Python<'py>,
    groups: impl Iterator<Item = &'r Vec<usize>>,
) -> PyResult<Columns<'py>> {
    let groups = Vec::from_iter(groups);
    let rows = groups.iter().copied().flatten().map(|&row| row as i64);
    Columns::new(py)
        .shaped("rows", rows.collect(), &[])?
        .column("size", &groups, |one| one.len() as i64)
}

/// The usable rows' `numbers`, in the order that the other steps need, and the `row` of each. `about`
/// has a number for each row's `site`, and one for its `name` or else -1.
#[pyfunction]
fn detections<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    about: Columns<'py>,
) -> PyResult<Columns<'py>> {
    let (py, table, count) = (
        about.py(),
        Observations::new(&observations)?,
        observations.len_of("line")?,
    );
    let sites = Vec::from_iter(
        about
            .values::<i64>("site", count)?
            .into_iter()
            .map(|site| site as usize),
    );
    let names = Vec::from_iter(
        about
            .values::<i64>("name", count)?
            .into_iter()
            .map(|name| name.try_into().ok()),
    );
    let (reduced, found) = run(py, almanac, 1, None, |batch| {
        let reduced = singly(batch, almanac, &table)?;
        let angles = Vec::from_iter(reduced.iter().map(|one| one.angles));
        Ok((reduced, link::detections(batch, &angles, &sites, &names)?))
    })?;
    with_unusable(Columns::new(py), unusable_of(&reduced))?
        .column("row", &found, |one| one.0 as i64)?
        .column("stated", &found, |one| reduced[one.0].stated)?
        .vectors("numbers", &found, |one| one.1.numbers())
}

/// For each of `choices`: the tracklets that a detection starts, and a night's in a steradian.
#[pyfunction]
fn loads(numbers: PyReadonlyArray2<f64>, choices: Vec<Columns>) -> PyResult<Vec<[f64; 2]>> {
    let (all, limits) = (
        detections_of(&numbers)?,
        choices.iter().map(limits).collect::<PyResult<Vec<_>>>()?,
    );
    interruptible(numbers.py(), None, true, |cancel| {
        let survey = Survey::new(all);
        Ok(limits
            .iter()
            .take_while(|_| !cancel())
            .map(|one| link::load(&survey, one))
            .collect())
    })
}

/// The `crowd` around each detection.
#[pyfunction]
fn crowds<'py>(numbers: PyReadonlyArray2<'py, f64>, threads: Threads) -> PyResult<Columns<'py>> {
    let all = detections_of(&numbers)?;
    let crowds = interruptible(numbers.py(), None, false, |cancel| {
        let (mut crowds, survey) = (vec![0.0; all.len()], Survey::new(all));
        threads::for_chunks(threads, &mut crowds, 1024, |first, part| {
            (first..)
                .zip(part)
                .take_while(|_| !cancel())
                .for_each(|(row, crowd)| *crowd = survey.crowd(row));
        });
        Ok(crowds)
    })?;
    Columns::new(numbers.py()).shaped("crowd", crowds, &[])
}

/// The candidates that begin at the detections which are its `own`. Their `rows` follow one another.
#[pyfunction]
fn search<'py>(
    numbers: PyReadonlyArray2<'py, f64>,
    own: PyReadonlyArray1<bool>,
    stage: Columns,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (all, own) = (detections_of(&numbers)?, flat(&own)?.to_vec());
    common_length(&[all.len(), own.len()])?;
    let ([slowest, fastest], [soonest, latest]): ([f64; 2], [f64; 2]) =
        (stage.get("rates_deg_day")?, stage.get("days")?);
    let stage = Stage {
        rates: slowest.to_radians()..fastest.to_radians(),
        days: soonest..latest,
        reach: stage.get("reach")?,
        limits: limits(&stage)?,
        min_nights: stage.get("min_nights")?,
    };
    let found = interruptible(numbers.py(), None, false, |cancel| {
        link::search(&Survey::new(all), &own, &stage, threads, cancel)
    })?;
    members(numbers.py(), found.iter().map(|one| &one.rows))?
        .column("nearness", &found, |one| one.nearness)?
        .column("evidence", &found, |one| one.evidence)
}

/// The linkages among what `search` gave: their `rows` one after another, with each row's `chi2`.
#[pyfunction]
fn settle<'py>(
    numbers: PyReadonlyArray2<'py, f64>,
    found: Columns,
    min_nights: usize,
    last: bool,
) -> PyResult<Columns<'py>> {
    let (all, count) = (detections_of(&numbers)?, found.len_of("size")?);
    let sizes: Vec<i64> = found.values("size", count)?;
    let given: Vec<i64> = found.values("rows", sizes.iter().sum::<i64>() as usize)?;
    if sizes.iter().any(|&size| size < 4) || given.iter().any(|&row| row as usize >= all.len()) {
        return Err(Error::internal().into());
    }
    let (nearness, evidence) = (
        found.values("nearness", count)?,
        found.values("evidence", count)?,
    );
    let mut given = given.into_iter().map(|row| row as usize);
    let candidate = |k: usize| Candidate {
        rows: given.by_ref().take(sizes[k] as usize).collect(),
        nearness: nearness[k],
        evidence: evidence[k],
    };
    let candidates = (0..count).map(candidate).collect();
    let linkages = interruptible(numbers.py(), None, false, |cancel| {
        link::settle(&Survey::new(all), candidates, min_nights, last, cancel)
    })?;
    members(numbers.py(), linkages.iter().map(|one| &one.rows))?.shaped(
        "chi2",
        Vec::from_iter(linkages.iter().flat_map(|one| &one.chi2).copied()),
        &[],
    )
}

exports! { detections, loads, crowds, search, settle; Sky }
