//! `trisight._core.orbit`: what follows from one orbit, which comes as its fields, or from many.

use numpy::{PyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use super::columns::Columns;
use super::data::Almanac;
use super::orbits;
use super::support::{common_length, detached, flat, rows};
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::encounter::{self, Host};
use crate::motion::{Integrator, Orbit, STATE_NAMES};
use crate::orbit::{Covariance, Estimate, InverseAxis, Traits, diameter_km};
use crate::threads;
use crate::time::Tdb;

const ROWS_A_TASK: usize = 256;
const ELEMENTS: &str = "a_au q_au e i_deg node_deg peri_deg mean_anomaly_deg tp_jd_tdb";

#[pyfunction]
fn is_finite(values: PyReadonlyArrayDyn<f64>) -> PyResult<bool> {
    Ok(flat(&values)?.iter().all(|value| value.is_finite()))
}

#[pyfunction]
fn is_covariance(matrix: PyReadonlyArrayDyn<f64>) -> PyResult<bool> {
    let entries = flat(&matrix)?;
    common_length(&[entries.len(), 36])?;
    Ok(Covariance::new(STATE_NAMES, |i, j| entries[6 * i + j]).is_sound())
}

#[pyfunction]
fn traits(orbit: Columns<'_>) -> PyResult<Columns<'_>> {
    let (py, estimate) = (orbit.py(), orbits::estimate(&orbit)?);
    let traits = Traits::of(&estimate);
    let by_name = |sigmas: [f64; 8]| {
        let mut named = ELEMENTS.split(' ').zip(sigmas);
        named.try_fold(Columns::new(py), |all, (name, sigma)| all.set(name, sigma))
    };
    Columns::new(py)
        .set("sigmas", traits.sigmas.map(by_name).transpose()?)?
        .set("uncertainty_u", traits.uncertainty_u)?
        .set("orbit_class", traits.class)?
        .set("tisserand", traits.tisserand)?
        .set(
            "diameter_km",
            estimate.brightness.asteroid_h().map(diameter_km),
        )
}

/// Which of many 6 x 6 matrices can be covariances.
#[pyfunction]
fn are_covariances<'py>(
    matrices: PyReadonlyArrayDyn<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let is_sound = |own: &[f64; 36]| {
        own.iter().all(|entry| entry.is_finite())
            && Covariance::new(STATE_NAMES, |i, j| own[6 * i + j]).is_sound()
    };
    let all = rows(&matrices)?.iter().map(is_sound);
    Ok(PyArray1::from_iter(matrices.py(), all))
}

/// `traits` for a few thousand rows of a catalogue, with NaN for `None`; and which are
/// `near_planet`. The Earth's MOID is worked out only where it `has_moid`.
#[pyfunction]
fn traits_of_rows<'py>(
    almanac: &Almanac,
    catalogue: Columns<'py>,
    has_moid: Vec<bool>,
) -> PyResult<Columns<'py>> {
    let (py, catalogue) = (catalogue.py(), orbits::catalogue(&catalogue)?);
    let system = &almanac.0.system;
    let count = common_length(&[catalogue.len(), has_moid.len()])?;
    let work = |k: usize| {
        let own = catalogue.row(k);
        let earth = has_moid[k].then(|| system.heliocentric(Body::EARTH, own.orbit.epoch));
        let moid = earth.map(|earth| encounter::moid(&own.orbit.state, &earth, GM_SUN));
        let diameter = own.brightness.asteroid_h().map(diameter_km);
        let is_near = Host::of(system, &own.orbit).is_some();
        (Traits::of(&own), moid, diameter, is_near)
    };
    let task = |k: usize| Vec::from_iter((k * ROWS_A_TASK..count).take(ROWS_A_TASK).map(work));
    let all = detached(py, || {
        Ok(threads::map(None, count.div_ceil(ROWS_A_TASK), task).concat())
    })?;
    let u = |own: &Traits| own.uncertainty_u.map_or(f64::NAN, f64::from);
    Columns::new(py)
        .vectors("sigmas", &all, |own| own.0.sigmas.unwrap_or([f64::NAN; 8]))?
        .column("uncertainty_u", &all, |own| u(&own.0))?
        .letters("orbit_class", 1, all.iter().map(|own| own.0.class))?
        .column("tisserand", &all, |own| own.0.tisserand)?
        .column("earth_moid_au", &all, |own| own.1.unwrap_or(f64::NAN))?
        .vectors("diameter_km", &all, |own| own.2.unwrap_or([f64::NAN; 2]))?
        .column("near_planet", &all, |own| own.3)
}

/// The original and the future 1/a, each with its sigma.
#[pyfunction]
fn inverse_axes(almanac: &Almanac, orbit: Columns) -> PyResult<[(Option<f64>, Option<f64>); 2]> {
    let (system, estimate) = (&almanac.0.system, orbits::estimate(&orbit)?);
    let both = InverseAxis::original_and_future(system, &estimate);
    Ok(both.map(|own| own.map_or((None, None), |own| (Some(own.value), own.sigma))))
}

#[pyfunction]
fn earth_moid_au(almanac: &Almanac, jd_tdb: f64, state: [f64; 6]) -> f64 {
    let (system, time) = (&almanac.0.system, Tdb::from_jd(jd_tdb));
    let earth = system.heliocentric(Body::EARTH, time);
    encounter::moid(&state.into(), &earth, GM_SUN)
}

/// The planet within whose sphere of influence the state is, and whether it is bound to it.
#[pyfunction]
fn host(almanac: &Almanac, jd_tdb: f64, state: [f64; 6]) -> Option<(&'static str, bool)> {
    let orbit = Orbit::new(Tdb::from_jd(jd_tdb), state.into());
    Host::of(&almanac.0.system, &orbit).map(|host| (host.planet.name(), host.bound))
}

/// A date before the encounter that the orbit is in, if it is in one.
#[pyfunction]
fn before_encounter(almanac: &Almanac, orbit: Columns) -> PyResult<Option<f64>> {
    let (system, Estimate { orbit, model, .. }) = (&almanac.0.system, orbits::estimate(&orbit)?);
    let before = |host: Host| host.before(&mut Integrator::of(system, model), &orbit);
    Ok(Host::of(system, &orbit).and_then(before).map(Tdb::jd))
}

exports! {
    is_finite, is_covariance, are_covariances, traits, traits_of_rows, inverse_axes, earth_moid_au,
    host, before_encounter
}
