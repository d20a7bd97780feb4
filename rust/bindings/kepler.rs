//! `trisight._core.kepler`. A batch fills the arrays it is given and returns the first row refused.

pub(super) mod batch;

use pyo3::prelude::*;

use self::batch::{Argument, Input, Output, results, run};
use super::columns::named;
use super::support::{common_length, flat};
use crate::Result;
use crate::kepler::{self, Anomaly, Checked};
use crate::threads::Threads;

const CHUNK: usize = 8192;

type Kernel = Box<dyn Fn(&[f64], &[f64], &mut [f64]) -> Checked + Sync>;

const ANOMALIES: [(&str, Anomaly); 4] = [
    ("mean", Anomaly::Mean),
    ("eccentric", Anomaly::Eccentric),
    ("true", Anomaly::True),
    ("pseudo", Anomaly::Pseudo),
];

/// The function from one named anomaly to another. As a target, "elliptic" and "hyperbolic" are
/// the eccentric anomaly of just that conic.
fn kernel(source: &str, target: &str) -> Result<Kernel> {
    Ok(match (source, target) {
        ("mean", "elliptic") => Box::new(kepler::eccentric_anomalies),
        ("mean", "hyperbolic") => Box::new(kepler::hyperbolic_anomalies),
        _ => {
            let anomaly = |name| named("anomaly", ANOMALIES, name);
            let (from, to) = (anomaly(source)?, anomaly(target)?);
            Box::new(move |angle, e, out| kepler::convert_all(angle, e, from, to, out))
        }
    })
}

fn arguments<'a>(angle: &'a Input, e: &'a Input, rows: usize) -> Result<[Argument<'a, f64>; 2]> {
    let argument = |array| Argument::new(flat(array)?, rows, CHUNK);
    Ok([argument(angle)?, argument(e)?])
}

/// One row of `convert`, or `None` if it is refused.
#[pyfunction]
fn convert_one(source: &str, target: &str, angle: f64, e: f64) -> Result<Option<f64>> {
    let mut out = [0.0];
    let checked = kernel(source, target)?(&[angle], &[e], &mut out);
    Ok(checked.ok().map(|()| out[0]))
}

#[pyfunction]
fn convert(
    source: &str,
    target: &str,
    angle: Input,
    e: Input,
    mut out: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    let (py, kernel) = (angle.py(), kernel(source, target)?);
    let out = results::<1>(&mut out)?.as_flattened_mut();
    let [angle, e] = arguments(&angle, &e, out.len())?;
    run(py, threads, CHUNK, out.chunks_mut(CHUNK), |first, out| {
        kernel(angle.part(first, out.len()), e.part(first, out.len()), out)
    })
}

/// One row of `sin_cos`, or `None` if it is refused.
#[pyfunction]
fn sin_cos_one(mean: f64, e: f64) -> Option<(f64, f64)> {
    let (mut sin, mut cos) = ([0.0], [0.0]);
    kepler::true_anomalies_sin_cos(&[mean], &[e], &mut sin, &mut cos).ok()?;
    Some((sin[0], cos[0]))
}

#[pyfunction]
fn sin_cos(
    mean: Input,
    e: Input,
    mut sin: Output,
    mut cos: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    let sin = results::<1>(&mut sin)?.as_flattened_mut();
    let cos = results::<1>(&mut cos)?.as_flattened_mut();
    let py = mean.py();
    let [mean, e] = arguments(&mean, &e, common_length(&[sin.len(), cos.len()])?)?;
    let parts = sin.chunks_mut(CHUNK).zip(cos.chunks_mut(CHUNK));
    run(py, threads, CHUNK, parts, |first, (sin, cos)| {
        let (mean, e) = (mean.part(first, sin.len()), e.part(first, sin.len()));
        kepler::true_anomalies_sin_cos(mean, e, sin, cos)
    })
}

exports! { convert_one, convert, sin_cos_one, sin_cos }
