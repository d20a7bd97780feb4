//! The per-line loops of the readers: text in, columns out.
//!
//! Only syntax lives here. What a column means, and every rare spelling of a value, is left to the
//! caller, which gets each distinct text once.

pub(crate) mod calendar;
mod cells;
mod column;
mod delimited;
mod obs80;
mod obs80_fields;
#[cfg(feature = "python")]
pub(crate) mod orbits;
pub(crate) mod realign;
mod submission;

pub use column::{Batch, Column, Kind, Labels, Numbers};
pub use delimited::DelimitedReader;
pub use obs80::Obs80Reader;

use crate::{Error, Result};

/// The longest line accepted, in bytes.
pub const LONGEST_LINE: usize = 65_536;

/// A reader of text that arrives in blocks of whole lines. Only the very last may lack its `\n`.
pub trait Reader: Send + Sync {
    /// Reads one line, without its ending. Lines count from 1.
    fn read_line(&mut self, number: i64, line: &str) -> Result<()>;

    /// Hands over the rows read so far, unless one of them waits for a line to come.
    fn take(&mut self) -> Option<Batch>;

    /// Gives up waiting for the rest of any row.
    fn finish(&mut self) -> Result<()>;

    /// How many lines have been skipped since the last [`Reader::take`].
    fn skipped(&self) -> usize;

    /// Whether a line has come that could belong with one that [`Reader::finish`] gave up on.
    fn has_late_partner(&self) -> bool {
        false
    }

    /// Warns that the next line has no ending, so that it may have been cut off.
    fn expect_cut(&mut self) {}

    /// Reads a block that follows `lines_before` lines, and returns the new count.
    fn read_block(&mut self, lines_before: i64, block: &str) -> Result<i64> {
        let mut number = lines_before;
        for line in block.split_inclusive('\n') {
            let line = line.strip_suffix('\n').unwrap_or_else(|| {
                self.expect_cut();
                line
            });
            number += 1;
            if line.len() > LONGEST_LINE {
                return Err(Error::Input(format!(
                    "line {number} is longer than the limit of {LONGEST_LINE} bytes"
                )));
            }
            self.read_line(number, line)?;
        }
        Ok(number)
    }
}
