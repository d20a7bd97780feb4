//! Running a function of one row over named columns.
//!
//! A layout lists columns in the order that a row has their numbers, each with the shape of its share
//! unless that is one number: "times[3] positions[3,3] gm".

use std::array::from_fn;

use pyo3::prelude::*;

use crate::bindings::columns::Columns;
use crate::bindings::support::{common_length, detached};
use crate::threads::{self, Threads};

const CHUNK: usize = 2048;

pub type Named<'py> = PyResult<Columns<'py>>;

/// `work` of each row of the columns that `layout` names before its "->", as those after it.
pub fn rowwise<'py, const I: usize, const O: usize>(
    input: &Columns<'py>,
    layout: &str,
    threads: Threads,
    work: impl Fn(&[f64; I]) -> [f64; O] + Sync,
) -> Named<'py> {
    let (takes, gives) = layout.split_once("->").unwrap_or_default();
    split(input.py(), gives, &each_row(input, takes, threads, work)?)
}

/// `work` of each row of the columns that `layout` names.
pub fn each_row<const I: usize, T: Send>(
    input: &Columns,
    layout: &str,
    threads: Threads,
    work: impl Fn(&[f64; I]) -> T + Sync,
) -> PyResult<Vec<T>> {
    let (mut columns, mut places, mut count) = (Vec::new(), Vec::new(), None);
    for (index, (name, shape)) in parts(layout).enumerate() {
        let rows = *count.get_or_insert(input.len_of(name)?);
        let width = shape.iter().product();
        columns.push(input.values::<f64>(name, rows * width)?);
        places.extend((0..width).map(|offset| (index, width, offset)));
    }
    let (count, _) = (count.unwrap_or(0), common_length(&[places.len(), I])?);
    let row = |k: usize| from_fn(|i| columns[places[i].0][k * places[i].1 + places[i].2]);
    let chunk =
        |c: usize| Vec::from_iter((c * CHUNK..count.min((c + 1) * CHUNK)).map(|k| work(&row(k))));
    let chunks = || Ok(threads::map(threads, count.div_ceil(CHUNK), chunk));
    Ok(detached(input.py(), chunks)?
        .into_iter()
        .flatten()
        .collect())
}

/// `rows` as the columns that `layout` names.
pub fn split<'py, const O: usize>(py: Python<'py>, layout: &str, rows: &[[f64; O]]) -> Named<'py> {
    let (mut columns, mut first) = (Columns::new(py), 0);
    for (name, shape) in parts(layout) {
        let own = first..first + shape.iter().product::<usize>();
        let values = Vec::from_iter(rows.iter().flat_map(|row| &row[own.clone()]).copied());
        (columns, first) = (columns.shaped(name, values, &shape)?, own.end);
    }
    common_length(&[first, O])?;
    Ok(columns)
}

fn parts(layout: &str) -> impl Iterator<Item = (&str, Vec<usize>)> {
    layout.split_whitespace().map(|part| {
        let (name, shape) = part.split_once('[').unwrap_or((part, ""));
        (name, shape.split([',', ']']).flat_map(str::parse).collect())
    })
}
