//! What every binding needs: checked views of arrays, and work outside the GIL.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use numpy::ndarray::Dimension;
use numpy::{
    Element, IntoPyArray, PyArrayDyn, PyArrayMethods, PyReadonlyArray, PyReadonlyArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::threads::Cancel;
use crate::{Error, Result};

/// The time between two looks for Ctrl-C, and the cheap rows that take about as long.
const PATIENCE: Duration = Duration::from_millis(50);
const ROWS_A_LOOK: usize = 1 << 15;

pyo3::import_exception!(trisight.errors, InputError);
pyo3::import_exception!(trisight.errors, TrisightError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => InputError::new_err(message),
            Error::Numerical(message) => TrisightError::new_err(message),
        }
    }
}

/// The array's numbers in C order. `as_slice` alone would accept Fortran order and scramble them.
pub fn flat<'a, T: Element, D: Dimension>(array: &'a PyReadonlyArray<'_, T, D>) -> Result<&'a [T]> {
    let slice = array.as_slice().ok().filter(|_| array.is_c_contiguous());
    slice.ok_or_else(|| Error::Input("an array is not C-contiguous and aligned".into()))
}

/// The array's numbers as rows of `N`.
pub fn rows<'a, const N: usize, D: Dimension>(
    array: &'a PyReadonlyArray<'_, f64, D>,
) -> Result<&'a [[f64; N]]> {
    let (rows, rest) = flat(array)?.as_chunks();
    let uneven = || Error::Input(format!("an array does not hold rows of {N} numbers"));
    rest.is_empty().then_some(rows).ok_or_else(uneven)
}

/// Checks that arrays which describe the same rows have one length, and returns it.
pub fn common_length(lengths: &[usize]) -> Result<usize> {
    let differ = || Error::Input(format!("the arrays' lengths differ: {lengths:?}"));
    let common = |first: &usize| lengths.iter().all(|n| n == first);
    lengths.first().copied().filter(common).ok_or_else(differ)
}

/// Runs `work` without the GIL. A panic becomes an ordinary `TrisightError`.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
    Ok(outcome.unwrap_or_else(|_| Err(Error::internal()))?)
}

/// `work(k)` for each `k` below `count`, on this thread and until Ctrl-C.
pub fn collected<T: Send>(
    py: Python<'_>,
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> PyResult<Vec<T>> {
    let mut all = Vec::with_capacity(count);
    for first in (0..count).step_by(ROWS_A_LOOK) {
        py.check_signals()?;
        let mut rows = first..count.min(first + ROWS_A_LOOK);
        let keep = |k| work(k).map(|one| all.push(one));
        detached(py, || rows.try_for_each(keep))?;
    }
    Ok(all)
}

/// The array of the same shape that holds `work(flat index, value)`.
pub fn each<'py>(
    array: &PyReadonlyArrayDyn<'py, f64>,
    work: impl Fn(usize, f64) -> f64 + Sync,
) -> PyResult<Bound<'py, PyArrayDyn<f64>>> {
    let (py, values) = (array.py(), flat(array)?);
    let found = collected(py, values.len(), |k| Ok(work(k, values[k])))?;
    found.into_pyarray(py).reshape(array.shape())
}

/// Like `detached`, for long work that asks its `Cancel` now and then. Only Python's main thread sees
/// Ctrl-C, so another can pass a function, `watch`, that raises when the work is no longer wanted.
///
/// Work that stays `alone` on this thread does the looking itself. Any other runs on a thread of its
/// own, which takes longer to start than a small job does to finish, while this one looks.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    watch: Option<Py<PyAny>>,
    alone: bool,
    work: impl FnOnce(Cancel) -> Result<T> + Send,
) -> PyResult<T> {
    let (flag, watch) = (AtomicBool::new(false), AssertUnwindSafe(watch));
    let looked = Mutex::new((Instant::now(), Ok(())));
    let cancelled = || flag.load(Ordering::Relaxed);
    let look = || {
        if let Ok((last, signal @ Ok(()))) = looked.lock().as_deref_mut()
            && last.elapsed() >= PATIENCE
        {
            let check = |py: Python<'_>| match watch.as_ref() {
                Some(watch) => watch.call0(py).map(drop),
                None => py.check_signals(),
            };
            (*signal, *last) = (Python::try_attach(check).unwrap_or(Ok(())), Instant::now());
            flag.store(signal.is_err(), Ordering::Relaxed);
        }
        cancelled()
    };
    let outcome = detached(py, || match alone {
        true => work(&look),
        false => std::thread::scope(|scope| {
            let ((sender, receiver), cancelled) = (mpsc::channel(), &cancelled);
            scope.spawn(move || sender.send(work(cancelled)).is_ok());
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::internal()),
                    Err(RecvTimeoutError::Timeout) => look(),
                };
            }
        }),
    });
    looked.into_inner().map_or(Ok(()), |(_, signal)| signal)?;
    outcome
}
