//! Orbits as they cross the boundary: the columns of a `Catalogue`, or the fields of one `Orbit`.

use std::collections::HashMap;

use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;

use super::columns::{Columns, named};
use crate::forces::{Force, Forces, Law, Model, Role};
use crate::motion::{Orbit, STATE_NAMES, Termination};
use crate::orbit::{Brightness, Catalogue, Covariance, Estimate, Sample};
use crate::time::Tdb;
use crate::{Result, State};

/// What only some rows have, by row.
type Sparse<'py> = HashMap<usize, Columns<'py>>;

pub fn model(name: &str) -> Result<Model> {
    let models = Model::ALL.map(|model| (model.name(), model));
    named("force model", models, name)
}

/// The orbits of a catalogue's columns.
pub fn catalogue(columns: &Columns) -> PyResult<Catalogue> {
    let count = columns.len_of("epoch")?;
    let column = |name| columns.values::<f64>(name, count);
    let (epochs, states) = (column("epoch")?, columns.rows("state", count)?);
    let models = columns.texts("model", count)?;
    let (h, g, slope) = (column("h_mag")?, column("g_slope")?, column("comet_slope")?);
    let covariances = optional(columns, "covariance", 36 * count)?;
    let (forces, samples): (Sparse, Sparse) = (columns.get("nongrav")?, columns.get("samples")?);
    let considered: Sparse = columns.get("considered")?;
    let known = |value: f64| Some(value).filter(|value| !value.is_nan());
    let row = |k: usize| {
        let orbit = Orbit::new(Tdb::from_jd(epochs[k]), states[k].into());
        let plain = Estimate::new(orbit, model(models.at(k))?);
        let covariance = covariances.as_ref().map(|all| &all[36 * k..][..36]);
        let covariance = covariance.filter(|own| !own[0].is_nan());
        let mut estimate = with_details(
            plain,
            covariance,
            [forces.get(&k), considered.get(&k)],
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
    let state = fields.rows("state", 1)?[0].into();
    let orbit = Orbit::new(Tdb::from_jd(fields.get("epoch")?), state);
    let mut plain = Estimate::new(orbit, model(&fields.get::<String>("model")?)?);
    plain.brightness.comet_slope = fields.get("comet_slope")?;
    let (force, cloud): (Option<_>, Option<_>) = (fields.get("nongrav")?, fields.get("samples")?);
    let covariance = optional(fields, "covariance", 36)?;
    let considered: Option<_> = fields.get("considered")?;
    with_details(
        plain,
        covariance.as_deref(),
        [force.as_ref(), considered.as_ref()],
        cloud.as_ref(),
    )
}

fn optional(columns: &Columns, name: &str, count: usize) -> PyResult<Option<Vec<f64>>> {
    let given: Option<PyReadonlyArrayDyn<f64>> = columns.get(name)?;
    given.map(|_| columns.values(name, count)).transpose()
}

fn with_details(
    mut estimate: Estimate,
    covariance: Option<&[f64]>,
    [force, unfitted]: [Option<&Columns>; 2],
    samples: Option<&Columns>,
) -> PyResult<Estimate> {
    let (mut of_force, considered) = (None, force.is_none());
    if let Some(force) = force.or(unfitted) {
        let laws = Law::ALL.map(|law| (law.name(), law));
        let law = named("law", laws, &force.get::<String>("law")?)?;
        let values = [force.get("a1")?, force.get("a2")?, force.get("a3")?];
        estimate.orbit.forces = match considered {
            // The covariance, not the role, says how large it may be.
            true => law.with_roles(
                [Role::Considered {
                    sigma: f64::INFINITY,
                }; 3],
            ),
            false => law.with_values(values),
        };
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
        let states = samples.rows("states", count)?;
        let weights = samples.values("weights", count)?;
        let sample = |k: usize| Sample::new(State::from(states[k]), weights[k]);
        estimate.samples = (0..count).map(sample).collect();
    }
    Ok(estimate)
}

/// A catalogue's columns, but for the names. An orbit that is absent is NaN.
pub fn columns<'py>(py: Python<'py>, rows: &[Option<&Estimate>]) -> PyResult<Columns<'py>> {
    let [mut forces, mut considered, mut samples]: [Sparse; 3] = Default::default();
    for (k, one) in rows.iter().enumerate() {
        let Some(one) = one else { continue };
        let fields = force(py, &one.orbit.forces, one.covariance.as_ref())?;
        let home = if Law::among(&one.orbit.forces).is_some() {
            &mut forces
        } else {
            &mut considered
        };
        home.extend(fields.map(|fields| (k, fields)));
        if let cloud @ [_, ..] = &one.samples[..] {
            let own = Columns::new(py).vectors("states", cloud, |one| one.state.to_array())?;
            samples.insert(k, own.column("weights", cloud, |one| one.weight)?);
        }
    }
    let state =
        |one: &Option<&Estimate>| one.map_or([f64::NAN; 6], |one| one.orbit.state.to_array());
    let covariances = || rows.iter().map(|&one| one?.covariance.as_ref());
    let of_state = |own: Option<&Covariance>| {
        own.map_or(vec![f64::NAN; 36], |own| own.of(STATE_NAMES).data.into())
    };
    let (columns, all) = (Columns::new(py), covariances().flat_map(of_state));
    let columns = match covariances().any(|own| own.is_some()) {
        true => columns.shaped("covariance", all.collect(), &[6, 6])?,
        false => columns.set("covariance", py.None())?,
    };
    let number = |value: fn(&Estimate) -> Option<f64>| {
        move |one: &Option<&Estimate>| one.and_then(value).unwrap_or(f64::NAN)
    };
    let comet_slope = number(|one| one.brightness.comet_slope);
    columns
        .column("epoch", rows, number(|one| Some(one.orbit.epoch.jd())))?
        .vectors("state", rows, state)?
        .column("h_mag", rows, number(|one| one.brightness.h_mag))?
        .column("g_slope", rows, number(|one| Some(one.brightness.g_slope)))?
        .column("comet_slope", rows, comet_slope)?
        .set("nongrav", forces)?
        .set("considered", considered)?
        .set("samples", samples)
}

/// The fields of a `NonGravity`.
fn force<'py>(
    py: Python<'py>,
    forces: &Forces,
    covariance: Option<&Covariance>,
) -> PyResult<Option<Columns<'py>>> {
    let Some((law, [a1, a2, a3])) = Law::declared(forces) else {
        return Ok(None);
    };
    let fields = Columns::new(py).set("law", law.name())?;
    let fields = fields.set("a1", a1)?.set("a2", a2)?.set("a3", a3)?;
    let last_rows = |own: &Covariance| own.of(nine()).as_slice()[9 * 6..].to_vec();
    Ok(Some(match covariance.filter(|own| own.names().len() > 6) {
        Some(own) => fields.shaped("covariance", last_rows(own), &[9])?,
        None => fields.set("covariance", py.None())?,
    }))
}

fn nine() -> impl Iterator<Item = &'static str> {
    STATE_NAMES.into_iter().chain(Law::PARAMETERS)
}

/// For each path that ended early, the fields of a `PathEnd`.
pub fn ends<'py>(py: Python<'py>, ended: &[(usize, Termination)]) -> PyResult<Vec<Columns<'py>>> {
    let fields = |&(index, end): &(usize, Termination)| {
        let fields = Columns::new(py).set("orbit", index)?;
        match (fields.set("cause", <&str>::from(end))?, end) {
            (fields, Termination::Impact { body, time }) => {
                fields.set("body", body.name())?.set("jd_tdb", time.jd())
            }
            (fields, _) => Ok(fields),
        }
    };
    ended.iter().map(fields).collect()
}
