//! `trisight._core.fit`.

use std::collections::HashMap;

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use super::astrometry::{Observations, unusable_of, with_unusable};
use super::columns::{Columns, named};
use super::data::Almanac;
use super::orbits;
use super::radar::Records;
use super::support::interruptible;
use crate::astrometry::echoes;
use crate::fitting::clocks::find_clocks;
use crate::fitting::comparison::Comparison;
use crate::fitting::{
    Control, Dataset, Delay, Held, NonGravityRule, Outcome, Remark, against, determine_many,
};
use crate::forces::Law;
use crate::measure::{Echo, RadarResidual, Radius, Residual};
use crate::motion::Integrator;
use crate::threads::Threads;
use crate::time::Tdb;

type Hold = fn(f64) -> Held;

const ELEMENTS: [(&str, Hold); 4] = [
    ("a_au", Held::AxisAu),
    ("q_au", Held::PerihelionAu),
    ("e", Held::Eccentricity),
    ("i_deg", Held::InclinationDeg),
];
const RULES: [(&str, NonGravityRule); 3] = [
    ("auto", NonGravityRule::Auto),
    ("off", NonGravityRule::Off),
    ("on", NonGravityRule::On),
];

/// Fits each of `objects`, whose `n_obs` rows follow one another in `observations`, as their
/// `n_radar` do in its `radar`.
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
    let (radar, echoes): (_, Vec<usize>) = (Records::new(&observations)?, objects.get("n_radar")?);
    let starts: HashMap<usize, Columns> = objects.get("start")?;
    let start = |(&k, fields)| Ok((k, orbits::estimate(fields)?));
    let starts: HashMap<_, _> = starts.iter().map(start).collect::<PyResult<_>>()?;
    let outcomes = interruptible(py, watch, sizes.len() < 2 || threads == Some(1), |cancel| {
        let (mut rows, mut records) = (table.rows(), radar.rows());
        let dataset = |k: usize| Dataset {
            comet: comets[k],
            start: starts.get(&k).cloned(),
            radar: Vec::from_iter(records.by_ref().take(echoes[k])),
            ..Dataset::from(Vec::from_iter(rows.by_ref().take(sizes[k])))
        };
        let objects: Vec<_> = (0..sizes.len()).map(dataset).collect();
        let almanac = &almanac.0;
        Ok(determine_many(almanac, &objects, &control, threads, cancel))
    })?;

    let (mut residuals, mut unusable) = (Vec::new(), Vec::new());
    let (mut misses, mut unusable_radar) = (Vec::new(), Vec::new());
    for outcome in &outcomes {
        let own = outcome.unusable_radar.iter();
        unusable_radar.extend(own.map(|(row, why)| (misses.len() + row, why)));
        misses.extend(outcome.radar.iter().copied());
        let own = outcome.unusable.iter();
        unusable.extend(own.map(|(row, why)| (residuals.len() + row, why)));
        residuals.extend(&outcome.residuals);
    }
    let (each, text) = (|| outcomes.iter(), |text| PyString::intern(py, text));
    let solutions = Vec::from_iter(each().flat_map(|one| &one.solutions).map(Some));
    let codes = |one: &Outcome| PyTuple::new(py, one.remarks.iter().map(Remark::code).map(text));
    let resisting = |one: &Outcome| PyTuple::new(py, &one.resisting);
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
        .set(
            "resisting",
            each().map(resisting).collect::<PyResult<Vec<_>>>()?,
        )?
        .set("n_orbits", counts)?
        .set("orbits", orbits::columns(py, &solutions)?)?
        .set("residuals", residuals)?
        .set(
            "radar",
            radar.residuals(py, misses, unusable_radar.into_iter())?,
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
    radius_km: Option<f64>,
) -> PyResult<Columns<'py>> {
    let (py, estimate) = (orbit.py(), orbits::estimate(&orbit)?);
    let table = Observations::new(&observations)?;
    let radar = Records::new(&observations)?;
    let radius = Radius::new(radius_km, || estimate.brightness.asteroid_h());
    let (reduced, residuals, misses, unusable) = interruptible(py, None, true, |cancel| {
        let reduced = table.reduced(almanac, debias)?;
        let angles: Vec<_> = reduced.iter().map(|one| one.angles).collect();
        let mut integrator = Integrator::new(&almanac.0.system, estimate.model)?.until(cancel);
        let residuals = against(&mut integrator, &estimate.orbit, &angles);
        let (echoes, unusable) = echoes(
            &almanac.0,
            &Vec::from_iter(radar.rows()),
            [radius.is_some(), true],
        )?;
        let mut path = integrator.trajectory(&estimate.orbit);
        let miss =
            |echo: Option<Echo>| RadarResidual::of(echo.map(|own| own.centred(radius)), &mut path);
        let misses = Vec::from_iter(echoes.into_iter().map(miss));
        Ok((reduced, residuals, misses, unusable))
    })?;
    let unusable = unusable.iter().map(|(row, why)| (*row, why));
    let debiased = reduced.iter().filter(|one| one.debiased).count();
    let residuals = with_unusable(columns(py, &residuals)?, unusable_of(&reduced))?;
    Columns::new(py)
        .set("residuals", residuals)?
        .set("radar", radar.residuals(py, misses, unusable)?)?
        .set("n_debiased", debiased)
}

/// Each position's χ² against an orbit as it stands, with the orbit's errors added to its own.
#[pyfunction]
fn misses<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    orbit: Columns<'py>,
    debias: bool,
) -> PyResult<Vec<f64>> {
    let (table, estimate) = (Observations::new(&observations)?, orbits::estimate(&orbit)?);
    interruptible(orbit.py(), None, true, |cancel| {
        let rows = Vec::from_iter(table.rows());
        Comparison::new(&almanac.0, &estimate, debias, cancel)?.chi2(&rows)
    })
}

/// The clock of each of the `count` sites. `rows` has each row's `site`, negative if it is not to
/// count, and whether it is `used`; and whether the orbit `is_fitted` to these.
#[pyfunction]
fn clocks<'py>(
    almanac: &Almanac,
    observations: Columns<'py>,
    orbit: Columns<'py>,
    debias: bool,
    rows: Columns<'py>,
) -> PyResult<Columns<'py>> {
    let (table, estimate) = (Observations::new(&observations)?, orbits::estimate(&orbit)?);
    let (optical, is_fitted) = (Vec::from_iter(table.rows()), rows.get("is_fitted")?);
    let sites: Vec<i64> = rows.values("site", optical.len())?;
    let used: Vec<bool> = rows.values("used", optical.len())?;
    let mut groups = vec![Vec::new(); rows.get("count")?];
    for (row, &site) in sites.iter().enumerate() {
        let own = usize::try_from(site).ok().and_then(|k| groups.get_mut(k));
        own.into_iter().for_each(|own| own.push(row));
    }
    let found = &interruptible(orbit.py(), None, true, |cancel| {
        let mut comparison = Comparison::new(&almanac.0, &estimate, debias, cancel)?;
        find_clocks(&mut comparison, &optical, (&groups, &used), is_fitted)
    })?;
    Columns::new(orbit.py())
        .column("clock_s", found, |one| one.offset_s)?
        .column("sigma_clock_s", found, |one| one.sigma_s)
}

fn control(choices: &Columns) -> PyResult<Control> {
    let (rule, model): (String, String) = (choices.get("nongrav")?, choices.get("model")?);
    let law: Option<String> = choices.get("law")?;
    let law = law.as_deref().map(orbits::law).transpose()?;
    let delay = match choices.get::<Option<f64>>("delay_days")? {
        None if choices.get("fits_delay")? => Delay::Fitted,
        days => days.map_or(Delay::Auto, Delay::Days),
    };
    let held: Vec<(String, f64)> = choices.get("constrain")?;
    let hold = |(name, value): &(String, f64)| Ok(named("element", ELEMENTS, name)?(*value));
    Ok(Control {
        laws: law.map_or(Law::ALL.into(), |law| vec![law]),
        terms: choices.get("terms")?,
        delay,
        held: held.iter().map(hold).collect::<PyResult<_>>()?,
        radar: choices.get("radar")?,
        radius_km: choices.get("radius_km")?,
        model: orbits::model(if model == "auto" { "planets" } else { &model })?,
        asteroids_if_felt: model == "auto",
        reject_chi2: choices.get("reject_chi2")?,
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

exports! { fit_all, residuals, misses, clocks }
