//! Orbits as they cross the boundary: the columns of a `Catalogue`, or the fields of one `Orbit`.

use std::collections::HashMap;

use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;

use super::columns::{Columns, named};
use crate::forces::{Force, Forces, Law, Model};
use crate::motion::{Orbit, STATE_NAMES, Termination};
use crate::orbit::{Brightness, Catalogue, Covariance, Estimate, Sample};
use crate::time::Tdb;
use crate::{Result, State};

/// What only some rows have, by row.
type Sparse<'py> = HashMap<usize, Columns<'py>>;

pub fn model(name: &str) -> Result<Model> {
    named(
        "force model",
        Model::ALL.map(|model| (model.name(), model)),
        name,
    )
}

/// The orbits of a catalogue's columns.
pub fn catalogue(columns: &Columns) -> PyResult<Catalogue> {
    let count = columns.len_of("epoch")?;
    let column = |name| columns.values::<f64>(name, count);
    let (epochs, states, models) = (
        column("epoch")?,
        columns.rows("state", count)?,
        columns.texts("model", count)?,
    );
    let (h, g, slope) = (column("h_mag")?, column("g_slope")?, column("comet_slope")?);
    let covariances = optional(columns, "covariance", 36 * count)?;
    let (forces, samples): (Sparse, Sparse) = (columns.get("nongrav")?, columns.get("samples")?);
    let known = |value: f64| Some(value).filter(|value| !value.is_nan());
    let row = |k: usize| {
        let orbit = Orbit::new(Tdb::from_jd(epochs[k]), states[k].into());
        let covariance = covariances
            .as_ref()
            .map(|all| &all[36 * k..][..36])
            .filter(|own| !own[0].is_nan());
        let mut estimate = with_details(
            Estimate::new(orbit, model(models.at(k))?),
            covariance,
            forces.get(&k),
            samples.get(&k),
        )?;
        estimate.brightness = Brightness {
            h_mag: known(h[k]),
            g_slope: g[k],
            comet_slope: known(slope[k]),
        };
        Ok(estimate)
    };
    (0..count).map(row).collect()
}

/// The orbit of an `Orbit`'s fields.
pub fn estimate(fields: &Columns) -> PyResult<Estimate> {
    let orbit = Orbit::new(
        Tdb::from_jd(fields.get("epoch")?),
        fields.rows("state", 1)?[0].into(),
    );
    let mut plain = Estimate::new(orbit, model(&fields.get::<String>("model")?)?);
    plain.brightness.comet_slope = fields.get("comet_slope")?;
    let (force, samples): (Option<Columns>, Option<Columns>) =
        (fields.get("nongrav")?, fields.get("samples")?);
    with_details(
        plain,
        optional(fields, "covariance", 36)?.as_deref(),
        force.as_ref(),
        samples.as_ref(),
    )
}

fn optional(columns: &Columns, name: &str, count: usize) -> PyResult<Option<Vec<f64>>> {
    let given: Option<PyReadonlyArrayDyn<f64>> = columns.get(name)?;
    given.map(|_| columns.values(name, count)).transpose()
}

fn with_details(
    mut estimate: Estimate,
    covariance: Option<&[f64]>,
    force: Option<&Columns>,
    samples: Option<&Columns>,
) -> PyResult<Estimate> {
    let mut of_force = None;
    if let Some(force) = force {
        let law = named(
            "law",
            Law::ALL.map(|law| (law.name(), law)),
            &force.get::<String>("law")?,
        )?;
        estimate.orbit.forces =
            law.with_values([force.get("a1")?, force.get("a2")?, force.get("a3")?]);
        of_force = optional(force, "covariance", 27)?;
    }
    estimate.covariance = covariance.map(|of_state| match &of_force {
        Some(rest) => Covariance::new(nine(), |i, j| match (i, j) {
            (..6, ..6) => of_state[6 * i + j],
            _ => rest[9 * (i.max(j) - 6) + i.min(j)],
        }),
        None => Covariance::new(STATE_NAMES, |i, j| of_state[6 * i + j]),
    });
    if let Some(samples) = samples {
        let count = samples.len_of("weights")?;
        let pairs = samples
            .rows("states", count)?
            .into_iter()
            .zip(samples.values("weights", count)?);
        estimate.samples = pairs
            .map(|(state, weight)| Sample::new(State::from(state), weight))
            .collect();
    }
    Ok(estimate)
}

/// A catalogue's columns, but for the names. An orbit that is absent is NaN.
pub fn columns<'py>(py: Python<'py>, rows: &[Option<&Estimate>]) -> PyResult<Columns<'py>> {
    let (mut forces, mut samples) = (Sparse::new(), Sparse::new());
    for (k, one) in rows
        .iter()
        .enumerate()
        .filter_map(|(k, &one)| Some((k, one?)))
    {
        forces
            .extend(force(py, &one.orbit.forces, one.covariance.as_ref())?.map(|force| (k, force)));
        if !one.samples.is_empty() {
            let states = one
                .samples
                .iter()
                .flat_map(|sample| sample.state.to_array())
                .collect();
            let own = Columns::new(py).shaped("states", states, &[6])?;
            samples.insert(
                k,
                own.column("weights", &one.samples, |sample| sample.weight)?,
            );
        }
    }
    let states = rows
        .iter()
        .flat_map(|one| one.map_or([f64::NAN; 6], |one| one.orbit.state.to_array()));
    let covariances = || rows.iter().map(|&one| one?.covariance.as_ref());
    let of_state = |own: Option<&Covariance>| {
        own.map_or(vec![f64::NAN; 36], |own| own.of(STATE_NAMES).data.into())
    };
    let columns = match covariances().any(|own| own.is_some()) {
        true => Columns::new(py).shaped(
            "covariance",
            covariances().flat_map(of_state).collect(),
            &[6, 6],
        )?,
        false => Columns::new(py).set("covariance", py.None())?,
    };
    let number = |value: fn(&Estimate) -> Option<f64>| {
        move |one: &Option<&Estimate>| one.and_then(value).unwrap_or(f64::NAN)
    };
    columns
        .column("epoch", rows, number(|one| Some(one.orbit.epoch.jd())))?
        .shaped("state", states.collect(), &[6])?
        .column("h_mag", rows, number(|one| one.brightness.h_mag))?
        .column("g_slope", rows, number(|one| Some(one.brightness.g_slope)))?
        .column(
            "comet_slope",
            rows,
            number(|one| one.brightness.comet_slope),
        )?
        .set("nongrav", forces)?
        .set("samples", samples)
}

/// The fields of a `NonGravity`.
fn force<'py>(
    py: Python<'py>,
    forces: &Forces,
    covariance: Option<&Covariance>,
) -> PyResult<Option<Columns<'py>>> {
    let Some((law, [a1, a2, a3])) = Law::among(forces) else {
        return Ok(None);
    };
    let fields = Columns::new(py)
        .set("law", law.name())?
        .set("a1", a1)?
        .set("a2", a2)?
        .set("a3", a3)?;
    Ok(Some(match covariance.filter(|own| own.names().len() > 6) {
        Some(own) => fields.shaped(
            "covariance",
            own.of(nine()).as_slice()[9 * 6..].to_vec(),
            &[9],
        )?,
        None => fields.set("covariance", py.None())?,
    }))
}

fn nine() -> impl Iterator<Item = &'static str> {
    STATE_NAMES.into_iter().chain(Law::PARAMETERS)
}

/// For each path that ended early, the fields of a `PathEnd`.
pub fn ends<'py>(py: Python<'py>, ended: &[(usize, Termination)]) -> PyResult<Vec<Columns<'py>>> {
    let fields = |&(index, end): &(usize, Termination)| {
        let (cause, body, jd_tdb) = match end {
            Termination::Impact { body, time } => ("impact", body.name(), time.jd()),
            Termination::OutsideEphemeris => ("outside-ephemeris", "", f64::NAN),
            Termination::Stalled => ("stalled", "", f64::NAN),
        };
        Columns::new(py)
            .set("orbit", index)?
            .set("cause", cause)?
            .set("body", body)?
            .set("jd_tdb", jd_tdb)
    };
    ended.iter().map(fields).collect()
}
