//! `trisight._core.twobody`. A batch fills the array it is given and returns the first row refused.

use numpy::PyArray1;
use pyo3::prelude::*;

use super::kepler::batch::{Argument, Input, Output, results, run};
use super::support::{flat, rows};
use crate::kepler::Refused;
use crate::threads::Threads;
use crate::twobody::{self, Revolutions};
use crate::{State, Vec3};

/// Rows in a chunk of the vector kernel, and of the slower functions of one row.
const CHUNK: usize = 2048;
const SHORT_CHUNK: usize = 128;

/// Fills `out` with `work(six numbers, time, gm)`, which gives `None` to refuse a row.
/// A row that is not finite gives NaN.
fn each_row<const N: usize>(
    (values, time, gm, mut out): (Input, Input, Input, Output),
    threads: Threads,
    work: impl Fn([f64; 6], f64, f64) -> Option<[f64; N]> + Sync,
) -> PyResult<Option<usize>> {
    let (py, out) = (values.py(), results::<N>(&mut out)?);
    let values = Argument::new(rows::<6, _>(&values)?, out.len(), 1)?;
    let time = Argument::new(flat(&time)?, out.len(), 1)?;
    let gm = Argument::new(flat(&gm)?, out.len(), 1)?;
    let parts = out.chunks_mut(SHORT_CHUNK);
    run(py, threads, SHORT_CHUNK, parts, |first, out| {
        for (row, out) in (first..).zip(out.iter_mut()) {
            let (values, [time, gm]) = (
                values.part(row, 1)[0],
                [&time, &gm].map(|a| a.part(row, 1)[0]),
            );
            let known = !gm.is_nan() && time.is_finite() && values.iter().all(|x| x.is_finite());
            *out = match known {
                true => work(values, time, gm).filter(|_| gm > 0.0),
                false => Some([f64::NAN; N]),
            }
            .ok_or(Refused(row - first))?;
        }
        Ok(())
    })
}

/// One row of `propagate`, or `None` if it is refused.
#[pyfunction]
fn propagate_one(
    py: Python<'_>,
    state: [f64; 6],
    dt: f64,
    gm: f64,
) -> Option<Bound<'_, PyArray1<f64>>> {
    let mut out = [[0.0; 6]];
    twobody::propagate_all(&[state], &[dt], &[gm], &mut out).ok()?;
    Some(PyArray1::from_slice(py, &out[0]))
}

#[pyfunction]
fn propagate(
    states: Input,
    dt: Input,
    gm: Input,
    mut out: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    let (py, out) = (states.py(), results::<6>(&mut out)?);
    let states = Argument::new(rows::<6, _>(&states)?, out.len(), CHUNK)?;
    let dt = Argument::new(flat(&dt)?, out.len(), CHUNK)?;
    let gm = Argument::new(flat(&gm)?, out.len(), CHUNK)?;
    run(py, threads, CHUNK, out.chunks_mut(CHUNK), |first, out| {
        let [dt, gm] = [&dt, &gm].map(|values| values.part(first, out.len()));
        twobody::propagate_all(states.part(first, out.len()), dt, gm, out)
    })
}

#[pyfunction]
fn to_elements(
    states: Input,
    epoch: Input,
    gm: Input,
    out: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    each_row((states, epoch, gm, out), threads, |state, epoch, gm| {
        let mut elements = twobody::ecliptic_elements(&state.into(), gm);
        elements[7] = epoch - elements[7];
        elements[7].is_finite().then_some(elements)
    })
}

/// Each row of `elements` is q, e, i, node, peri and the time of perihelion.
#[pyfunction]
fn from_elements(
    elements: Input,
    epoch: Input,
    gm: Input,
    out: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    each_row((elements, epoch, gm, out), threads, |row, epoch, gm| {
        let [q, e, i, node, peri, tp] = row;
        let state = twobody::equatorial_state([q, e, i, node, peri, epoch - tp], gm);
        (q > 0.0 && e >= 0.0 && state.is_finite()).then(|| state.to_array())
    })
}

/// Each row of `positions` is r₁ and r₂, and each row of `out` becomes v₁ and v₂.
#[pyfunction]
fn lambert(
    route: (bool, u32, bool),
    positions: Input,
    dt: Input,
    gm: Input,
    out: Output,
    threads: Threads,
) -> PyResult<Option<usize>> {
    let (long_way, count, long_period) = route;
    let revolutions = Revolutions { count, long_period };
    each_row((positions, dt, gm, out), threads, |ends, dt, gm| {
        let [r1, r2] = [&ends[..3], &ends[3..]].map(Vec3::from_row_slice);
        match twobody::lambert_revolving(&r1, &r2, dt, gm, long_way, revolutions) {
            Some((v1, v2)) => Some(State::new(v1, v2).to_array()),
            // A sound problem that only lacks the time for its revolutions is not refused.
            None => twobody::lambert(&r1, &r2, dt, gm, long_way).map(|_| [f64::NAN; 6]),
        }
    })
}

exports! { propagate_one, propagate, to_elements, from_elements, lambert }
