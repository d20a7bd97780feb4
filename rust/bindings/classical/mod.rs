//! `trisight._core.classical`. A kernel takes named columns and gives named columns.

mod equations;
mod orbits;
mod rowwise;
mod tables;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    equations::register(module)?;
    orbits::register(module)?;
    tables::register(module)
}
