//! `trisight._core.eigen`.

use nalgebra::DMatrix;
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use super::columns::Columns;
use super::support::{detached, flat};
use crate::{Error, eigen, threads};

/// The sum of the cubed orders that is worth one task: about a millisecond.
const TASK_COST: usize = 1 << 17;
/// Tasks between two looks at Ctrl-C.
const TASKS_AT_ONCE: usize = 64;

/// The flattened eigenvalues and eigenvectors of a stack of matrices, and whether all are real.
#[pyfunction]
fn eig<'py>(
    py: Python<'py>,
    matrices: PyReadonlyArray3<'py, f64>,
    threads: Option<usize>,
) -> PyResult<Columns<'py>> {
    let [count, rows, columns] = [0, 1, 2].map(|axis| matrices.shape()[axis]);
    let entries = flat(&matrices)?;
    let solve = |index: usize| {
        let entries = &entries[index * rows * columns..][..rows * columns];
        let outcome = eigen::eig(&DMatrix::from_row_slice(rows, columns, entries));
        outcome.map_err(|error| located(error, index, count))
    };
    let per_task = (TASK_COST / (rows + 4).saturating_pow(3)).max(1);
    let (mut values, mut vectors) = (Vec::new(), Vec::with_capacity(entries.len()));
    for start in (0..count).step_by(per_task * TASKS_AT_ONCE) {
        let tasks = (count - start).div_ceil(per_task).min(TASKS_AT_ONCE);
        let task = |k: usize| -> Vec<_> {
            let indices = start + k * per_task..count;
            indices.take(per_task).map(solve).collect()
        };
        let solved = detached(py, || Ok(threads::map(threads, tasks, task)))?;
        for eigen in solved.into_iter().flatten() {
            let eigen = eigen?;
            values.extend(eigen.values);
            vectors.extend_from_slice(eigen.vectors.transpose().as_slice());
        }
        py.check_signals()?;
    }
    let real = values.iter().all(|value| value.im == 0.0);
    Columns::new(py)
        .shaped("values", values, &[])?
        .shaped("vectors", vectors, &[])?
        .set("real", real)
}

fn located(mut error: Error, index: usize, count: usize) -> Error {
    let (Error::Input(message) | Error::Numerical(message)) = &mut error;
    if count > 1 {
        *message = format!("matrix {index} of the stack: {message}");
    }
    error
}

exports! { eig }
