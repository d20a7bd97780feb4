//! JPL's SPK files, with segments of Chebyshev series (type 2).

mod read;
#[cfg(feature = "python")]
pub mod series;
#[cfg(feature = "python")]
pub mod write;

pub use read::{Segment, Spk};

const RECORD_WORDS: usize = 128;
const SUMMARY_WORDS: usize = 5;
const MOST_SUMMARIES: usize = 25;
