//! `trisight._core.data`: the tables, opened once.

use pyo3::prelude::*;

use super::columns::Columns;
use crate::astrometry;
use crate::data::DataFiles;
use crate::time::Tdb;

#[pyclass(frozen, module = "trisight._core.data")]
pub struct Almanac(pub astrometry::Almanac);

#[pymethods]
impl Almanac {
    #[new]
    fn new(paths: Columns) -> PyResult<Self> {
        let files = DataFiles {
            planets: paths.get("planets")?,
            asteroids: None,
            leap_seconds: paths.get("leap_seconds")?,
            iers_finals: paths.get("iers_finals")?,
            iers_c04: paths.get("iers_c04")?,
            stations: paths.get("stations")?,
            bias: paths.get("bias")?,
        };
        Ok(Self(astrometry::Almanac::open(&files)?))
    }

    /// The first and the last Julian date of the planets' ephemeris.
    #[getter]
    fn span(&self) -> (f64, f64) {
        let (span, jd) = (self.0.system.span(), |&days| Tdb::from_days(days).jd());
        (jd(span.start()), jd(span.end()))
    }
}

exports! { ; Almanac }
