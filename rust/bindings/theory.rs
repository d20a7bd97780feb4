//! `trisight._core.theory`: orbits among chosen planets, their secular rates, and springs by steps.

use std::collections::HashMap;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use super::columns::{Columns, named};
use super::data::Almanac;
use super::dynamics::{run, state_columns};
use super::support::{flat, interruptible};
use crate::bodies::{Body, MAJOR_BODIES};
use crate::forces::Model;
use crate::motion::Integrator;
use crate::theory::evolution::Evolution;
use crate::theory::secular::Ring;
use crate::theory::springs::Springs;
use crate::threads::{self, Threads};
use crate::time::Tdb;
use crate::{Error, Result, State};

fn major() -> impl Iterator<Item = Body> {
    (1..MAJOR_BODIES).map(Body)
}

fn bodies(names: &[String]) -> Result<Vec<Body>> {
    let known = || major().map(|body| (body.name(), body));
    names
        .iter()
        .map(|name| named("planet", known(), name))
        .collect()
}

/// The states of each of `starts` at each date, under the Sun and the bodies with these `names`.
#[pyfunction]
fn evolve<'py>(
    almanac: &Almanac,
    starts: Columns<'py>,
    jd_tdb: PyReadonlyArray1<f64>,
    names: Vec<String>,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (py, count, bodies) = (starts.py(), starts.len_of("epoch")?, bodies(&names)?);
    let (epochs, states) = (starts.values("epoch", count)?, starts.rows("state", count)?);
    let times: Vec<_> = flat(&jd_tdb)?.iter().copied().map(Tdb::from_jd).collect();
    let table = run(py, almanac, count, threads, |batch| {
        let fill = |_: &mut Integrator, k: usize, rows: &mut [_]| {
            let (epoch, state) = (Tdb::from_jd(epochs[k]), State::from(states[k]));
            batch.system.covers(epoch).then_some(())?;
            Evolution::new(batch.system, &bodies, epoch, state).follow(&times, rows, batch.cancel)
        };
        batch.tabulate(
            [count, times.len()],
            [f64::NAN; 6],
            |_| Model::TwoBody,
            fill,
        )
    })?;
    state_columns(py, table)
}

/// For each pair of a `state` and a `planet`'s, each with the `gm` of its motion about the Sun: the
/// `rates` that the planet's `mass` gives, and how near the two orbits come.
#[pyfunction]
fn secular_rates(pairs: Columns<'_>, threads: Threads) -> PyResult<Columns<'_>> {
    let (py, count) = (pairs.py(), pairs.len_of("state")?);
    let (states, planets) = (pairs.rows("state", count)?, pairs.rows("planet", count)?);
    let (gm, mass) = (
        pairs.rows::<2>("gm", count)?,
        pairs.values::<f64>("mass", count)?,
    );
    // One orbit's pairs are not worth waking a thread for.
    let alone = count <= MAJOR_BODIES;
    let rows = interruptible(py, None, alone, |cancel| {
        let rates = |k: usize| {
            let ring = |state: [f64; 6], gm| Ring::through(&state.into(), gm);
            let (own, planet) = (ring(states[k], gm[k][0]), ring(planets[k], gm[k][1]));
            (!cancel()).then(|| own.rates(&planet, mass[k]))
        };
        let workers = if alone { Some(1) } else { threads };
        let rows: Option<Vec<_>> = threads::map(workers, count, rates).into_iter().collect();
        rows.ok_or_else(Error::cancelled)
    })?;
    Columns::new(py)
        .vectors("rates", &rows, |row| row.0)?
        .column("nearest", &rows, |row| row.1)
}

/// The states, after each of `days`, of `bodies` that have a `gm` and a `state`.
#[pyfunction]
fn stepwise<'py>(
    bodies: Columns<'py>,
    days: PyReadonlyArray1<f64>,
    step: f64,
) -> PyResult<Columns<'py>> {
    let (py, count, days) = (bodies.py(), bodies.len_of("gm")?, flat(&days)?);
    let gm = bodies.values("gm", count)?;
    let start = Vec::from_iter(bodies.rows("state", count)?.into_iter().map(State::from));
    let rows = interruptible(py, None, true, |cancel| {
        Springs::new(&gm).follow(&start, days, step, cancel)
    })?;
    Columns::new(py).vectors("state", &rows, State::to_array)
}

fn masses() -> HashMap<&'static str, f64> {
    HashMap::from_iter(major().map(|body| (body.name(), body.gm())))
}

exports! { evolve, secular_rates, stepwise; ; GM = masses() }
