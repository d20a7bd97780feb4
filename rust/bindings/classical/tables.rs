//! The tables' cells, and interpolation in a table.

use pyo3::prelude::*;

use super::rowwise::{Named, rowwise};
use crate::Vec3;
use crate::bindings::columns::Columns;
use crate::classical::ephemeris::{Ellipse, interpolated_pseudo_anomaly};
use crate::classical::ratios::series_coefficients;
use crate::classical::table::{self, Table};
use crate::threads::Threads;

/// `work` with the table whose row arguments, column arguments and values these are.
fn with_table<'py>(parts: &Columns, work: impl FnOnce(&Table) -> Named<'py>) -> Named<'py> {
    let (height, width) = (parts.len_of("rows")?, parts.len_of("columns")?);
    work(&Table {
        rows: &parts.values("rows", height)?,
        columns: &parts.values("columns", width)?,
        values: &parts.values("values", height * width)?,
    })
}

#[pyfunction]
fn table_i(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let cell = |&[p, cos_psi]: &[f64; 2]| table::table_i(p, cos_psi);
    rowwise(&input, "P cos_psi -> pull r_squared", threads, cell)
}

#[pyfunction]
fn table_x(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let cell = |&[x, cos_psi]: &[f64; 2]| [table::table_x(x, cos_psi)];
    rowwise(&input, "x cos_psi -> p", threads, cell)
}

#[pyfunction]
fn table_xi(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let cell = |&[square]: &[f64; 1]| [table::table_xi(square)];
    rowwise(&input, "r_squared -> inverse_cube", threads, cell)
}

#[pyfunction]
fn alpha_beta_gamma(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let cell = |&[n1]: &[f64; 1]| series_coefficients(n1);
    rowwise(&input, "n1 -> alpha beta gamma", threads, cell)
}

#[pyfunction]
fn look_up<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    with_table(&table, |table| {
        let value = |&[row, column]: &[f64; 2]| [table.look_up(row, column).unwrap_or(f64::NAN)];
        rowwise(&input, "first second -> value", threads, value)
    })
}

#[pyfunction]
fn invert<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    let widened = |[low, high]: [f64; 2], row: f64| [low.min(row), high.max(row)];
    with_table(&table, |table| {
        rowwise(
            &input,
            "first second -> least greatest",
            threads,
            |row: &[f64; 2]| table.invert(row[0], row[1]).fold([f64::NAN; 2], widened),
        )
    })
}

#[pyfunction]
fn pseudo_anomaly<'py>(input: Columns<'py>, table: Columns<'py>, threads: Threads) -> Named<'py> {
    with_table(&table, |table| {
        let u = |&[mean, e]: &[f64; 2]| [interpolated_pseudo_anomaly(table, mean, e)];
        rowwise(&input, "M e -> u", threads, u)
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
    let layout = "state[6] elapsed observers[3] -> u position[3] ra dec distance";
    with_table(&table, |table| {
        rowwise(&input, layout, threads, |row: &[f64; 10]| {
            let [state @ .., elapsed, x, y, z] = *row;
            let (ellipse, observer) = (Ellipse::new(table, &state.into(), gm), Vec3::new(x, y, z));
            let (u, r) = ellipse.seen(elapsed, &observer, light_time);
            let [ra, dec] = crate::classical::sightings::angles(&(r - observer));
            [u, r.x, r.y, r.z, ra, dec, (r - observer).norm()]
        })
    })
}

exports! {
    table_i, table_x, table_xi, alpha_beta_gamma, look_up, invert, pseudo_anomaly, ephemeris
}
