//! `trisight._core.orbit`: what follows from one orbit, which comes as its fields.

use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;

use super::columns::Columns;
use super::data::Almanac;
use super::orbits;
use super::support::{common_length, flat, interruptible};
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::encounter::{self, Impact};
use crate::motion::{Integrator, STATE_NAMES};
use crate::orbit::{Covariance, Traits};
use crate::time::{Tdb, Utc};

const ELEMENTS: [&str; 8] = [
    "a_au",
    "q_au",
    "e",
    "i_deg",
    "node_deg",
    "peri_deg",
    "mean_anomaly_deg",
    "tp_jd_tdb",
];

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
    let (py, traits) = (orbit.py(), Traits::of(&orbits::estimate(&orbit)?));
    let by_name = |sigmas: [f64; 8]| {
        (0..8).try_fold(Columns::new(py), |all, k| all.set(ELEMENTS[k], sigmas[k]))
    };
    Columns::new(py)
        .set("sigmas", traits.sigmas.map(by_name).transpose()?)?
        .set("uncertainty_u", traits.uncertainty_u)?
        .set("orbit_class", traits.class)
}

#[pyfunction]
fn earth_moid_au(almanac: &Almanac, jd_tdb: f64, state: [f64; 6]) -> f64 {
    let earth = almanac
        .0
        .system
        .heliocentric(Body::EARTH, Tdb::from_jd(jd_tdb));
    encounter::moid(&state.into(), &earth, GM_SUN)
}

/// For each orbit, and the date on which it was last seen, the fields of an `Impact` or `None`.
#[pyfunction]
fn impacts<'py>(
    py: Python<'py>,
    almanac: &Almanac,
    seen: Vec<(Columns<'py>, f64)>,
) -> PyResult<Vec<Option<Columns<'py>>>> {
    let estimate =
        |(fields, jd_utc): &(Columns, f64)| Ok((orbits::estimate(fields)?, Utc::from_jd(*jd_utc)));
    let (seen, almanac) = (
        seen.iter().map(estimate).collect::<PyResult<Vec<_>>>()?,
        &almanac.0,
    );
    let found: Vec<_> = interruptible(py, None, true, |cancel| {
        let soon = seen
            .iter()
            .take_while(|_| !cancel())
            .map(|(estimate, last)| {
                let mut integrator =
                    Integrator::new(&almanac.system, estimate.model)?.until(cancel);
                Ok(encounter::impact_soon(
                    &mut integrator,
                    estimate,
                    almanac.earth.leap_seconds.tdb(*last),
                ))
            });
        soon.collect()
    })?;
    let fields = |impact: Impact| {
        Columns::new(py)
            .set("body", impact.body.name())?
            .set("jd_tdb", impact.time.jd())?
            .set("probability", impact.probability)?
            .set("earliest_jd_tdb", impact.earliest.jd())?
            .set("latest_jd_tdb", impact.latest.jd())?
            .set("nominal", impact.nominal)
    };
    found
        .into_iter()
        .map(|one| one.map(fields).transpose())
        .collect()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(is_finite, module)?)?;
    module.add_function(wrap_pyfunction!(is_covariance, module)?)?;
    module.add_function(wrap_pyfunction!(traits, module)?)?;
    module.add_function(wrap_pyfunction!(earth_moid_au, module)?)?;
    module.add_function(wrap_pyfunction!(impacts, module)?)
}
