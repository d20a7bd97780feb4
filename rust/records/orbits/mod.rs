//! The per-line loops of the readers of orbits: the MPC's lines, and the rows of tables.

mod comet_els;
mod line;
mod mpcorb;
pub(crate) mod table;
mod words;

use line::Line;

/// What a line of MPCORB.DAT or CometEls.txt says, or what is wrong with it. `None` for any other.
pub(crate) fn parse(text: &str) -> Option<Result<Line<'_>, String>> {
    mpcorb::parse(text).or_else(|| comet_els::parse(text))
}
