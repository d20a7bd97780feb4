//! `trisight._core.records`.

use std::collections::HashMap;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::columns::Columns;
use super::support::detached;
use crate::records::{self, Column, DelimitedReader, Kind, Numbers, Obs80Reader};
use crate::{Error, Result};

/// A reader of delimited rows with these `kinds` of column, or without them of 80-column records.
#[pyclass(module = "trisight._core.records")]
struct Reader {
    reader: Box<dyn records::Reader>,
    lines: i64,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(kinds: Option<HashMap<String, String>>) -> PyResult<Self> {
        let reader: Box<dyn records::Reader> = match kinds {
            Some(kinds) => Box::new(delimited(kinds)?),
            None => Box::new(Obs80Reader::default()),
        };
        Ok(Self { reader, lines: 0 })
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

#[pyfunction]
fn read_cells<'py>(py: Python<'py>, kind: &str, cells: Vec<PyBackedStr>) -> PyResult<Columns<'py>> {
    let mut column = Column::new(named_kind(kind)?);
    for (row, cell) in cells.iter().enumerate() {
        column.read(row, cell);
    }
    export(py, column, cells.len())
}

fn delimited(kinds: HashMap<String, String>) -> Result<DelimitedReader> {
    let kinds = kinds
        .into_iter()
        .map(|(name, kind)| Ok((name, named_kind(&kind)?)));
    kinds.collect::<Result<_>>().map(DelimitedReader::new)
}

fn named_kind(name: &str) -> Result<Kind> {
    match name {
        "text" => Ok(Kind::Text),
        "number" => Ok(Kind::Number),
        "rounded" => Ok(Kind::Rounded),
        "time" => Ok(Kind::Time),
        _ => Err(Error::Input(format!("{name} is not a kind of column"))),
    }
}

fn export(py: Python<'_>, mut column: Column, rows: usize) -> PyResult<Columns<'_>> {
    column.pad(rows);
    if column.kind == Kind::Text {
        let codes = std::mem::take(&mut column.labels.codes);
        return Columns::new(py)
            .shaped("codes", codes, &[])?
            .set("names", column.labels.texts());
    }
    let Numbers {
        values,
        steps,
        days,
        odd,
    } = column.numbers;
    Columns::new(py)
        .shaped("values", values, &[])?
        .shaped("steps", steps, &[])?
        .shaped("days", days, &[])?
        .set("odd", odd)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("LONGEST_LINE", records::LONGEST_LINE)?;
    module.add("NOT_A_RECORD", Obs80Reader::NOT_A_RECORD)?;
    module.add_class::<Reader>()?;
    module.add_function(wrap_pyfunction!(has_header, module)?)?;
    module.add_function(wrap_pyfunction!(read_cells, module)?)
}
