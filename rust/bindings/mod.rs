//! The `trisight._core` extension: converts arrays, releases the GIL and maps errors.

mod astrometry;
mod classical;
mod columns;
mod data;
mod dynamics;
mod eigen;
mod fit;
mod kepler;
mod lagrange;
mod orbit;
mod orbits;
mod records;
mod sky;
mod support;
mod time;
mod triplet;
mod twobody;

use pyo3::prelude::*;

use crate::constants::*;
use crate::forces::{Force, Law, Model};
use crate::orbit::Brightness;
use crate::records::calendar::YEARS_1_TO_9999;

const CONSTANTS: [(&str, f64); 15] = [
    ("ARCSEC", ARCSEC),
    ("AU_KM", AU_KM),
    ("DAY_S", DAY_S),
    ("EARTH_FLATTENING", EARTH_FLATTENING),
    ("EARTH_RADIUS_KM", EARTH_RADIUS_KM),
    ("GM_SUN", GM_SUN),
    ("LIGHT_SPEED", LIGHT_SPEED),
    ("MJD_ZERO", MJD_ZERO),
    ("NEO_PERIHELION_AU", NEO_PERIHELION_AU),
    ("OBLIQUITY", OBLIQUITY),
    ("USUAL_COMET_SLOPE", Brightness::USUAL_COMET_SLOPE),
    ("USUAL_G", Brightness::USUAL_G),
    ("YEAR_1", YEARS_1_TO_9999.start),
    ("YEAR_10000", YEARS_1_TO_9999.end),
    ("YEAR_DAYS", YEAR_DAYS),
];

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

const SUBMODULES: [(&str, Register); 14] = [
    ("astrometry", astrometry::register),
    ("classical", classical::register),
    ("data", data::register),
    ("dynamics", dynamics::register),
    ("eigen", eigen::register),
    ("fit", fit::register),
    ("kepler", kepler::register),
    ("lagrange", lagrange::register),
    ("orbit", orbit::register),
    ("records", records::register),
    ("sky", sky::register),
    ("time", time::register),
    ("triplet", triplet::register),
    ("twobody", twobody::register),
];

#[pyfunction]
fn simd_levels() -> Vec<&'static str> {
    crate::simd::available()
        .iter()
        .map(|level| level.0)
        .collect()
}

#[pyfunction]
fn simd_level() -> &'static str {
    crate::simd::selected().0
}

#[pyfunction]
fn thread_count(threads: Option<usize>) -> usize {
    crate::threads::count(threads)
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MODELS", Model::ALL.map(Model::name))?;
    module.add("LAWS", Law::ALL.map(|law| law.name()))?;
    for (name, value) in CONSTANTS {
        module.add(name, value)?;
    }
    module.add_function(wrap_pyfunction!(simd_levels, module)?)?;
    module.add_function(wrap_pyfunction!(simd_level, module)?)?;
    module.add_function(wrap_pyfunction!(thread_count, module)?)?;
    let loaded = py.import("sys")?.getattr("modules")?;
    for (name, register) in SUBMODULES {
        let full_name = format!("trisight._core.{name}");
        let submodule = PyModule::new(py, &full_name)?;
        register(&submodule)?;
        module.add(name, &submodule)?;
        loaded.set_item(full_name, submodule)?;
    }
    Ok(())
}
