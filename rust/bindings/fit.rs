//! `trisight._core.fit`.

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use super::astrometry::{Observations, unusable_of, with_unusable};
use super::columns::{Columns, named};
use super::data::Almanac;
use super::orbits;
use super::support::interruptible;
use crate::fitting::{Control, Dataset, NonGravityRule, Outcome, Remark, against, determine_many};
use crate::measure::Residual;
use crate::motion::Integrator;
use crate::threads::Threads;
use crate::time::Tdb;

const RULES: [(&str, NonGravityRule); 3] = [
    ("auto", NonGravityRule::Auto),
    ("off", NonGravityRule::Off),
    ("on", NonGravityRule::On),
];

/// Fits each of `objects`, whose `n_obs` rows follow one another in `observations`.
#[pyfunction]
fn fit_all<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    objects: Columns<'py>,
    choices: Columns<'py>,
    threads: Threads,
    watch: Option<Py<PyAny>>,
) -> PyResult<Columns<'py>> {
    let (py, control) = (observations.py(), control(&choices)?);
    let table = Observations::new(&observations)?;
    let (sizes, comets): (Vec<usize>, Vec<bool>) = (objects.get("n_obs")?, objects.get("comet")?);
    let outcomes = interruptible(py, watch, sizes.len() < 2 || threads == Some(1), |cancel| {
        let mut rows = table.rows();
        let dataset = |(&size, comet)| Dataset {
            comet,
            ..Dataset::from(Vec::from_iter(rows.by_ref().take(size)))
        };
        let objects: Vec<_> = sizes.iter().zip(comets).map(dataset).collect();
        let almanac = &almanac.0;
        Ok(determine_many(almanac, &objects, &control, threads, cancel))
    })?;

    let (mut residuals, mut unusable) = (Vec::new(), Vec::new());
    for outcome in &outcomes {
        let own = outcome.unusable.iter();
        unusable.extend(own.map(|(row, why)| (residuals.len() + row, why)));
        residuals.extend(&outcome.residuals);
    }
    let (each, text) = (|| outcomes.iter(), |text| PyString::intern(py, text));
    let solutions = Vec::from_iter(each().flat_map(|one| &one.solutions).map(Some));
    let codes = |one: &Outcome| PyTuple::new(py, one.remarks.iter().map(Remark::code).map(text));
    let statuses = Vec::from_iter(each().map(|one| text(one.status.name())));
    let counts = Vec::from_iter(each().map(|one| one.solutions.len()));
    let residuals = with_unusable(columns(py, &residuals)?, unusable.into_iter())?;
    Columns::new(py)
        .set("status", statuses)?
        .set("message", Vec::from_iter(each().map(Outcome::message)))?
        .set("remarks", each().map(codes).collect::<PyResult<Vec<_>>>()?)?
        .set(
            "model",
            Vec::from_iter(each().map(|one| text(one.model.name()))),
        )?
        .set(
            "orbit_models",
            Vec::from_iter(solutions.iter().flatten().map(|one| text(one.model.name()))),
        )?
        .set("n_orbits", counts)?
        .set("orbits", orbits::columns(py, &solutions)?)?
        .set("residuals", residuals)?
        .set("n_debiased", each().map(|one| one.debiased).sum::<usize>())
}

/// All of `observations` against an orbit as it stands.
#[pyfunction]
fn residuals<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    orbit: Columns<'py>,
    debias: bool,
) -> PyResult<Columns<'py>> {
    let (py, estimate) = (orbit.py(), orbits::estimate(&orbit)?);
    let table = Observations::new(&observations)?;
    let (reduced, residuals) = interruptible(py, None, true, |cancel| {
        let reduced = table.reduced(almanac, debias)?;
        let angles: Vec<_> = reduced.iter().map(|one| one.angles).collect();
        let mut integrator = Integrator::new(&almanac.0.system, estimate.model)?.until(cancel);
        Ok((reduced, against(&mut integrator, &estimate.orbit, &angles)))
    })?;
    let debiased = reduced.iter().filter(|one| one.debiased).count();
    let residuals = with_unusable(columns(py, &residuals)?, unusable_of(&reduced))?;
    Columns::new(py)
        .set("residuals", residuals)?
        .set("n_debiased", debiased)
}

fn control(choices: &Columns) -> PyResult<Control> {
    let start: Option<Columns> = choices.get("start")?;
    let start = start.as_ref().map(orbits::estimate).transpose()?;
    let (rule, model): (String, String) = (choices.get("nongrav")?, choices.get("model")?);
    Ok(Control {
        model: orbits::model(if model == "auto" { "planets" } else { &model })?,
        asteroids_if_felt: model == "auto",
        start: start.map(|start| start.orbit),
        epoch: choices.get::<Option<f64>>("epoch")?.map(Tdb::from_jd),
        non_gravity: named("rule for nongrav", RULES, &rule)?,
        debias: choices.get("debias")?,
        ..Control::default()
    })
}

fn columns<'py>(py: Python<'py>, rows: &[Residual]) -> PyResult<Columns<'py>> {
    Columns::new(py)
        .column("ra_arcsec", rows, |row| row.offset_arcsec[0])?
        .column("dec_arcsec", rows, |row| row.offset_arcsec[1])?
        .column("used", rows, |row| row.used)?
        .column("chi2", rows, |row| row.chi2)?
        .column("sigma_ra_arcsec", rows, |row| row.sigma_arcsec[0])?
        .column("sigma_dec_arcsec", rows, |row| row.sigma_arcsec[1])
}

exports! { fit_all, residuals }
