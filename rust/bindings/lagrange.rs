//! `trisight._core.lagrange`.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use super::columns::Columns;
use super::support::{common_length, detached, flat};
use crate::lagrange::{Equations, Roots, solve_all};
use crate::threads::{self, Threads};

const CHUNK: usize = 2048;
const BLOCK: usize = 64;

/// For each row, three values of `rho` and of `r`, NaN where there is no root.
#[pyfunction]
fn roots<'py>(
    py: Python<'py>,
    p: PyReadonlyArray1<'py, f64>,
    q: PyReadonlyArray1<'py, f64>,
    r: PyReadonlyArray1<'py, f64>,
    cos_psi: PyReadonlyArray1<'py, f64>,
    threads: Threads,
) -> PyResult<Columns<'py>> {
    let (p, q, r, cos_psi) = (flat(&p)?, flat(&q)?, flat(&r)?, flat(&cos_psi)?);
    let count = common_length(&[p.len(), q.len(), r.len(), cos_psi.len()])?;
    let equations = |i: usize| Equations {
        p: p[i],
        q: q[i],
        r: r[i],
        cos_psi: cos_psi[i],
    };
    let table = detached(py, || {
        let mut table = vec![[[0.0; 3]; 2]; count];
        threads::for_chunks(threads, &mut table, CHUNK, |first, rows| {
            for (start, rows) in (first..).step_by(BLOCK).zip(rows.chunks_mut(BLOCK)) {
                let block: Vec<_> = (start..start + rows.len()).map(equations).collect();
                let mut roots = [Roots::default(); BLOCK];
                solve_all(&block, &mut roots[..block.len()]);
                for (row, roots) in rows.iter_mut().zip(&roots) {
                    let [a, b, c] = roots.padded();
                    *row = [[a.rho, b.rho, c.rho], [a.r, b.r, c.r]];
                }
            }
        });
        Ok(table)
    })?;
    Columns::new(py)
        .vectors("rho", &table, |row| row[0])?
        .vectors("r", &table, |row| row[1])
}

exports! { roots }
