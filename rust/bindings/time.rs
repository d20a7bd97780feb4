//! `trisight._core.time`. An array of any shape gives one of the same.

use std::path::PathBuf;

use numpy::{PyArrayDyn, PyReadonlyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use super::columns::named;
use super::support::{common_length, each, flat};
use crate::astrometry;
use crate::time::{LeapSeconds, Precision, Tdb, Utc};

const PRECISIONS: [(&str, Precision); 4] = [
    ("day", Precision::Day),
    ("minute", Precision::Minute),
    ("second", Precision::Second),
    ("millisecond", Precision::Millisecond),
];

type Input<'py> = PyReadonlyArrayDyn<'py, f64>;
type Output<'py> = PyResult<Bound<'py, PyArrayDyn<f64>>>;

#[pyclass(frozen, module = "trisight._core.time")]
struct Clock(LeapSeconds);

#[pymethods]
impl Clock {
    #[new]
    fn new(leap_seconds: PathBuf) -> PyResult<Self> {
        Ok(Self(LeapSeconds::open(&leap_seconds)?))
    }

    fn utc_to_tdb<'py>(&self, jd_utc: Input<'py>) -> Output<'py> {
        each(&jd_utc, |_, jd| self.0.tdb(Utc::from_jd(jd)).jd())
    }

    fn tdb_to_utc<'py>(&self, jd_tdb: Input<'py>) -> Output<'py> {
        each(&jd_tdb, |_, jd| self.0.utc(Tdb::from_jd(jd)).jd())
    }

    fn tt_to_utc<'py>(&self, jd_tt: Input<'py>) -> Output<'py> {
        each(&jd_tt, |_, jd| self.0.utc(Tdb::from_tt(jd)).jd())
    }

    fn day_length_s<'py>(&self, midnight_jd: Input<'py>) -> Output<'py> {
        each(&midnight_jd, |_, jd| self.0.day_length_s(jd))
    }

    fn jd_utc<'py>(&self, midnight_jd: Input<'py>, seconds: Input<'py>) -> Output<'py> {
        let seconds = flat(&seconds)?;
        common_length(&[flat(&midnight_jd)?.len(), seconds.len()])?;
        each(&midnight_jd, |k, jd| self.0.reading(jd, seconds[k]).jd())
    }

    fn seconds_of_day<'py>(&self, jd_utc: Input<'py>) -> Output<'py> {
        each(&jd_utc, |_, jd| self.0.clock_s(Utc::from_jd(jd)).0)
    }

    fn iso(
        &self,
        jd: PyReadonlyArray1<f64>,
        precision: &str,
        scale: &str,
    ) -> PyResult<Vec<Option<String>>> {
        let precision = named("precision", PRECISIONS, precision)?;
        let is_utc = named("time scale", [("utc", true), ("tdb", false)], scale)?;
        let text = |&jd: &f64| match is_utc {
            true => self.0.iso(Utc::from_jd(jd), precision),
            false => Tdb::from_jd(jd).iso(precision),
        };
        Ok(flat(&jd)?.iter().map(text).collect())
    }
}

#[pyfunction]
fn tt_to_tdb(jd_tt: f64) -> f64 {
    Tdb::from_tt(jd_tt).jd()
}

#[pyfunction]
fn nights(jd: PyReadonlyArray1<f64>) -> PyResult<Vec<usize>> {
    Ok(astrometry::nights(flat(&jd)?.iter().copied()))
}

exports! { tt_to_tdb, nights; Clock }
