//! The tables' cells, and interpolation in a table.

use pyo3::prelude::*;

use super::rowwise::{Named, rowwise};
use crate::bindings::columns::Columns;
use crate::classical::ephemeris::{Ellipse, interpolated_pseudo_anomaly};
use crate::classical::ratios::series_coefficients;
use crate::classical::table::{self, Table};
use crate::threads::Threads;
use crate::{State, Vec3};

/// A table's row arguments, column arguments and values.
fn parts(table: &Columns) -> PyResult<[Vec<f64>; 3]> {
    let (rows, columns) = (table.len_of("rows")?, table.len_of("columns")?);
    Ok([
        table.values("rows", rows)?,
        table.values("columns", columns)?,
        table.values("values", rows * columns)?,
    ])
}

#[pyfunction]
fn table_i(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(
        &input,
        ["P cos_psi", "pull r_squared"],
        threads,
        |&[p, cos_psi]| table::table_i(p, cos_psi),
    )
}

#[pyfunction]
fn table_x(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, ["x cos_psi", "p"], threads, |&[x, cos_psi]| {
        [table::table_x(x, cos_psi)]
    })
}

#[pyfunction]
fn table_xi(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(
        &input,
        ["r_squared", "inverse_cube"],
        threads,
        |&[square]| [table::table_xi(square)],
    )
}

#[pyfunction]
fn alpha_beta_gamma(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, ["n1", "alpha beta gamma"], threads, |&[n1]| {
        series_coefficients(n1)
    })
}

#[pyfunction]
fn look_up<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    let [rows, columns, values] = &parts(&table)?;
    let table = Table {
        rows,
        columns,
        values,
    };
    rowwise(
        &input,
        ["first second", "value"],
        threads,
        |&[row, column]| [table.look_up(row, column).unwrap_or(f64::NAN)],
    )
}

#[pyfunction]
fn invert<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    let [rows, columns, values] = &parts(&table)?;
    let table = Table {
        rows,
        columns,
        values,
    };
    rowwise(
        &input,
        ["first second", "least greatest"],
        threads,
        |&[value, column]| {
            let widened = |[low, high]: [f64; 2], row: f64| [low.min(row), high.max(row)];
            table.invert(value, column).fold([f64::NAN; 2], widened)
        },
    )
}

#[pyfunction]
fn pseudo_anomaly<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    let [rows, columns, values] = &parts(&table)?;
    let table = Table {
        rows,
        columns,
        values,
    };
    rowwise(&input, ["M e", "u"], threads, |&[mean, e]| {
        [interpolated_pseudo_anomaly(&table, mean, e)]
    })
}

#[pyfunction]
fn ephemeris<'py>(
    input: Columns<'py>,
    table: Columns<'py>,
    gm: f64,
    light_time: f64,
    threads: Threads,
) -> Named<'py> {
    let [rows, columns, values] = &parts(&table)?;
    let table = Table {
        rows,
        columns,
        values,
    };
    rowwise(
        &input,
        [
            "state[6] elapsed observers[3]",
            "u position[3] ra dec distance",
        ],
        threads,
        |&[x, y, z, vx, vy, vz, dt, ox, oy, oz]| {
            let ellipse = Ellipse::new(&table, &State::from([x, y, z, vx, vy, vz]), gm);
            let observer = Vec3::new(ox, oy, oz);
            let (u, r) = ellipse.seen(dt, &observer, light_time);
            let [ra, dec] = crate::classical::sightings::angles(&(r - observer));
            [u, r.x, r.y, r.z, ra, dec, (r - observer).norm()]
        },
    )
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(table_i, module)?)?;
    module.add_function(wrap_pyfunction!(table_x, module)?)?;
    module.add_function(wrap_pyfunction!(table_xi, module)?)?;
    module.add_function(wrap_pyfunction!(alpha_beta_gamma, module)?)?;
    module.add_function(wrap_pyfunction!(look_up, module)?)?;
    module.add_function(wrap_pyfunction!(invert, module)?)?;
    module.add_function(wrap_pyfunction!(pseudo_anomaly, module)?)?;
    module.add_function(wrap_pyfunction!(ephemeris, module)?)
}
