//! The rows of a table whose header is known, from lines of text or from JSON.

use std::borrow::Cow;

use serde_json::{Deserializer, Value};

use crate::records::cells::Cells;
use crate::records::{Column, Kind};

/// A row for each line or record. One that has not a cell for each heading is left blank.
pub(crate) struct Table {
    /// One for each heading, or `None` if it is not wanted.
    pub columns: Vec<Option<Column>>,
    pub is_whole: Vec<bool>,
    /// Where each row's text begins, in bytes, and lastly where the last ends.
    pub bounds: Vec<usize>,
}

impl Table {
    pub fn new(kinds: impl Iterator<Item = Option<Kind>>) -> Self {
        Self {
            columns: kinds.map(|kind| kind.map(Column::new)).collect(),
            is_whole: Vec::new(),
            bounds: vec![0],
        }
    }

    pub fn read_lines(&mut self, block: &str, delimiter: u8) {
        let (mut cells, mut end) = (Vec::new(), 0);
        for line in block.split_inclusive('\n') {
            let mut splitter = Cells::new(line.trim_end_matches('\n'), delimiter);
            cells.clear();
            cells.extend(splitter.by_ref());
            end += line.len();
            self.push(if splitter.open_quote { &[] } else { &cells }, end);
        }
    }

    /// Reads arrays, with commas between them, until something else comes or the text ends.
    pub fn read_json(&mut self, text: &str) {
        let mut end = 0;
        loop {
            let rest = text[end..].trim_start_matches([',', ' ', '\t', '\n']);
            let mut stream = Deserializer::from_str(rest).into_iter::<Vec<Value>>();
            let Some(Ok(values)) = stream.next() else {
                return;
            };
            let cells = values.into_iter().map(|value| match value {
                Value::Null => Cow::from(""),
                Value::String(text) => text.into(),
                other => other.to_string().into(),
            });
            end = text.len() - rest.len() + stream.byte_offset();
            self.push(&Vec::from_iter(cells), end);
        }
    }

    fn push(&mut self, cells: &[Cow<'_, str>], end: usize) {
        let (row, is_whole) = (self.is_whole.len(), cells.len() == self.columns.len());
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if let Some(column) = column.as_mut().filter(|_| is_whole) {
                column.read(row, cell);
            }
        }
        self.is_whole.push(is_whole);
        self.bounds.push(end);
    }
}
