//! Which known objects are in a field, which one a tracklet is, and which detections belong together.
//!
//! Each question looks in a `tree` of boxes. The first two carry every orbit once through the
//! `nights` that are asked about, and look closely only where its cap meets a target: a `field`, or a
//! tracklet to `identify` within the orbit's `doubt`.
//!
//! Linking pairs `detections` into `tracklets`, and those of two nights into `seeds`. A seed that a
//! two-body `track` can fit will `grow` over the other nights. `search` does that for a part of the
//! sky, and `settle` decides among what all parts have found.

mod chance;
mod detections;
mod doubt;
mod field;
mod grow;
mod identify;
mod nights;
mod search;
mod seeds;
mod settle;
mod track;
mod tracklets;
mod tree;

pub use detections::{Detection, NUMBERS, Survey, detections};
pub use field::{Field, Sky};
pub use identify::{Quality, identify};
pub use search::{Candidate, Stage, search};
pub use settle::settle;
pub use tracklets::{Limits, load};
