//! `trisight._core.records`.

use std::collections::HashMap;

use memchr::memchr_iter;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::columns::{Columns, named};
use super::support::detached;
use crate::Result;
use crate::constants::GM_SUN;
use crate::records::orbits::{self, table::Table};
use crate::records::{self, Column, DelimitedReader, Kind, Obs80Reader, realign};
use crate::twobody::equatorial_perihelion;

/// The width of "2024 YR123". A column that starts narrower must be copied when it widens.
const USUAL_DESIGNATION: usize = 10;
const KINDS: [(&str, Kind); 4] = [
    ("text", Kind::Text),
    ("number", Kind::Number),
    ("rounded", Kind::Rounded),
    ("time", Kind::Time),
];

/// A reader of delimited rows with these `kinds` of column, or without them of 80-column records.
/// Its text follows so many `lines` of the file.
#[pyclass(module = "trisight._core.records")]
struct Reader {
    reader: Box<dyn records::Reader>,
    lines: i64,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(kinds: Option<HashMap<String, String>>, lines: i64) -> PyResult<Self> {
        let reader: Box<dyn records::Reader> = match kinds {
            Some(kinds) => Box::new(delimited(kinds)?),
            None => Box::new(Obs80Reader::default()),
        };
        Ok(Self { reader, lines })
    }

    #[getter]
    fn skipped(&self) -> usize {
        self.reader.skipped()
    }

    #[getter]
    fn has_late_partner(&self) -> bool {
        self.reader.has_late_partner()
    }

    fn read(&mut self, py: Python<'_>, block: &str) -> PyResult<()> {
        self.lines = detached(py, || self.reader.read_block(self.lines, block))?;
        Ok(())
    }

    fn take<'py>(&mut self, py: Python<'py>, give_up: bool) -> PyResult<Option<Columns<'py>>> {
        if give_up {
            detached(py, || self.reader.finish())?;
        }
        let Some(batch) = self.reader.take() else {
            return Ok(None);
        };
        let mut columns = Columns::new(py);
        for (name, column) in batch.columns {
            let cells = (!column.is_blank()).then(|| export(py, column, batch.lines.len()));
            columns = columns.set(&name, cells.transpose()?)?;
        }
        let parts = Columns::new(py)
            .shaped("lines", batch.lines, &[])?
            .set("columns", columns)?;
        parts.set("skipped", batch.skipped).map(Some)
    }
}

#[pyfunction]
fn has_header(lines: Vec<PyBackedStr>, kinds: HashMap<String, String>) -> PyResult<bool> {
    let reader = delimited(kinds)?;
    Ok(lines.iter().any(|line| reader.is_header(line)))
}

/// Whether any line may be an 80-column record, and whether any may be something else.
#[pyfunction]
fn kinds_of_line(text: &str) -> (bool, bool) {
    let kinds = text.lines().map(realign::may_be_record);
    kinds.fold((false, false), |(some, other), is| (some | is, other | !is))
}

#[pyfunction]
fn read_cells<'py>(py: Python<'py>, kind: &str, cells: Vec<PyBackedStr>) -> PyResult<Columns<'py>> {
    let mut column = Column::new(named("kind of column", KINDS, kind)?);
    for (row, cell) in cells.iter().enumerate() {
        column.read(row, cell);
    }
    export(py, column, cells.len())
}

/// The number of line endings.
#[pyfunction]
fn count_lines(text: &str) -> usize {
    memchr_iter(b'\n', text.as_bytes()).count()
}

/// The orbits in a block of the MPC's lines, all with their endings. With them come the rows that
/// are `damaged`, those of `other` text, and what is `spelled` for an orbit's names if they are
/// unusual or if `all_spelled`.
#[pyfunction]
fn orbit_lines<'py>(py: Python<'py>, block: &str, all_spelled: bool) -> PyResult<Columns<'py>> {
    let count = count_lines(block);
    let (mut lines, mut damaged, mut other) = (Vec::with_capacity(count), vec![], vec![]);
    detached(py, || {
        let mut start = 0;
        for (row, end) in memchr_iter(b'\n', block.as_bytes()).enumerate() {
            match orbits::parse(&block[start..end]) {
                Some(Ok(line)) => lines.push(line),
                Some(Err(reason)) => damaged.push((row, reason)),
                None => other.push((row, &block[start..end])),
            }
            start = end + 1;
        }
        Ok(())
    })?;
    let names = || lines.iter().map(|line| line.names.unwrap_or_default());
    let spelled = (lines.iter().enumerate())
        .filter(|(_, line)| all_spelled || line.names.is_none())
        .map(|(k, line)| (k, line.comet, line.packed, line.readable, line.is_whole));
    Columns::new(py)
        .set("count", count)?
        .letters("object", USUAL_DESIGNATION, names().map(|both| both.0))?
        .letters("name", 1, names().map(|both| both.1))?
        .column("epoch", &lines, |line| line.epoch)?
        .column("is_comet", &lines, |line| !line.comet.is_empty())?
        .column("is_perturbed", &lines, |line| line.is_perturbed)?
        .vectors("elements", &lines, |line| line.elements)?
        .vectors("perihelion", &lines, |line| {
            equatorial_perihelion(line.elements, GM_SUN).to_array()
        })?
        .column("h_mag", &lines, |line| line.h_mag)?
        .column("slope", &lines, |line| line.slope)?
        .column("uncertainty_u", &lines, |line| line.uncertainty_u)?
        .column("last_jd_utc", &lines, |line| line.last_jd_utc)?
        .set("spelled", Vec::from_iter(spelled))?
        .set("damaged", damaged)?
        .set("other", other)
}

/// The rows of lines with this `delimiter`, or without one of JSON. A column whose kind is `None`
/// is not read.
#[pyfunction]
fn table_rows<'py>(
    py: Python<'py>,
    text: &str,
    delimiter: Option<char>,
    kinds: Vec<Option<PyBackedStr>>,
) -> PyResult<Columns<'py>> {
    let kind = |kind: &Option<PyBackedStr>| {
        let known = |kind| named("kind of column", KINDS, kind);
        kind.as_deref().map(known).transpose()
    };
    let kinds: Vec<_> = kinds.iter().map(kind).collect::<Result<_>>()?;
    let mut table = Table::new(kinds.into_iter());
    detached(py, || {
        match delimiter {
            Some(delimiter) => table.read_lines(text, delimiter as u8),
            None => table.read_json(text),
        }
        Ok(())
    })?;
    let cells = |column: Option<Column>| {
        let filled = column.filter(|column| !column.is_blank());
        let rows = table.is_whole.len();
        filled.map(|column| export(py, column, rows)).transpose()
    };
    let columns: PyResult<Vec<_>> = table.columns.into_iter().map(cells).collect();
    Columns::new(py)
        .set("columns", columns?)?
        .shaped("is_whole", table.is_whole, &[])?
        .shaped("bounds", table.bounds, &[])
}

fn delimited(kinds: HashMap<String, String>) -> Result<DelimitedReader> {
    let kind = |(name, kind): (_, String)| Ok((name, named("kind of column", KINDS, &kind)?));
    let kinds: Result<_> = kinds.into_iter().map(kind).collect();
    kinds.map(DelimitedReader::new)
}

fn export(py: Python<'_>, mut column: Column, rows: usize) -> PyResult<Columns<'_>> {
    column.pad(rows);
    if column.kind == Kind::Text {
        let codes = std::mem::take(&mut column.labels.codes);
        return Columns::new(py)
            .shaped("codes", codes, &[])?
            .set("names", column.labels.texts());
    }
    Columns::new(py)
        .shaped("values", column.numbers.values, &[])?
        .shaped("steps", column.numbers.steps, &[])?
        .shaped("days", column.numbers.days, &[])?
        .set("odd", column.numbers.odd)
}

exports! {
    has_header, kinds_of_line, read_cells, count_lines, orbit_lines, table_rows; Reader;
    LONGEST_LINE = records::LONGEST_LINE, NOT_A_RECORD = Obs80Reader::NOT_A_RECORD
}
