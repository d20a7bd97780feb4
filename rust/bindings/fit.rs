//! `trisight._core.fit`.

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use super::astrometry::{Observations, unusable_of, with_unusable};
use super::columns::{Columns, named};
use super::data::Almanac;
use super::orbits;
use super::support::interruptible;
use crate::fitting::{Control, Dataset, NonGravityRule, Outcome, against, determine_many};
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
    let (py, table, control) = (
        observations.py(),
        Observations::new(&observations)?,
        control(&choices)?,
    );
    let (sizes, comets): (Vec<usize>, Vec<bool>) = (objects.get("n_obs")?, objects.get("comet")?);
    let outcomes = interruptible(py, watch, sizes.len() < 2 || threads == Some(1), |cancel| {
        let mut rows = table.rows();
        let dataset = |(&size, comet)| Dataset {
            comet,
            ..Dataset::from(Vec::from_iter(rows.by_ref().take(size)))
        };
        let objects: Vec<_> = sizes.iter().zip(comets).map(dataset).collect();
        Ok(determine_many(
            &almanac.0, &objects, &control, threads, cancel,
        ))
    })?;

    let (mut residuals, mut unusable) = (Vec::new(), Vec::new());
    for outcome in &outcomes {
        unusable.extend(
            outcome
                .unusable
                .iter()
                .map(|(row, why)| (residuals.len() + row, why)),
        );
        residuals.extend(&outcome.residuals);
    }
    let solutions: Vec<_> = outcomes
        .iter()
        .flat_map(|one| &one.solutions)
        .map(Some)
        .collect();
    let codes = |one: &Outcome| {
        PyTuple::new(
            py,
            one.remarks
                .iter()
                .map(|remark| PyString::intern(py, remark.code())),
        )
    };
    let each = || outcomes.iter();
    Columns::new(py)
        .set(
            "status",
            Vec::from_iter(each().map(|one| PyString::intern(py, one.status.name()))),
        )?
        .set("message", Vec::from_iter(each().map(Outcome::message)))?
        .set("remarks", each().map(codes).collect::<PyResult<Vec<_>>>()?)?
        .set(
            "n_orbits",
            Vec::from_iter(each().map(|one| one.solutions.len())),
        )?
        .set("orbits", orbits::columns(py, &solutions)?)?
        .set(
            "residuals",
            with_unusable(columns(py, &residuals)?, unusable.into_iter())?,
        )?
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
    let (py, table, estimate) = (
        orbit.py(),
        Observations::new(&observations)?,
        orbits::estimate(&orbit)?,
    );
    let (reduced, residuals) = interruptible(py, None, true, |cancel| {
        let reduced = table.reduced(almanac, debias)?;
        let angles: Vec<_> = reduced.iter().map(|one| one.angles).collect();
        let mut integrator = Integrator::new(&almanac.0.system, estimate.model)?.until(cancel);
        Ok((reduced, against(&mut integrator, &estimate.orbit, &angles)))
    })?;
    Columns::new(py)
        .set(
            "residuals",
            with_unusable(columns(py, &residuals)?, unusable_of(&reduced))?,
        )?
        .set(
            "n_debiased",
            reduced.iter().filter(|one| one.debiased).count(),
        )
}

fn control(choices: &Columns) -> PyResult<Control> {
    let start: Option<Columns> = choices.get("start")?;
    Ok(Control {
        model: orbits::model(&choices.get::<String>("model")?)?,
        start: start
            .map(|fields| orbits::estimate(&fields))
            .transpose()?
            .map(|start| start.orbit),
        epoch: choices.get::<Option<f64>>("epoch")?.map(Tdb::from_jd),
        non_gravity: named(
            "rule for nongrav",
            RULES,
            &choices.get::<String>("nongrav")?,
        )?,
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

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(fit_all, module)?)?;
    module.add_function(wrap_pyfunction!(residuals, module)?)
}
