//! Which known objects are in a field, which one a tracklet is, and which detections belong together.
//!
//! Each question looks in a `tree` of boxes. The first two carry every orbit once through the
//! `nights` that are asked about, unless its `conic` shows it far from every target, and look closely
//! only where its cap meets one: a `field`, or a tracklet to `identify`. That is to `judge` it by the
//! orbit's `doubt` or its `cloud` of samples, against `chance`.
//!
//! Linking pairs `detections` into `tracklets`, and those of two nights into `seeds`. A seed that a
//! two-body `track` can fit will `grow` over the other nights. `search` does that for a part of the
//! sky, and `settle` decides among what all parts have found.

mod chance;
mod cloud;
mod conic;
mod detections;
mod doubt;
mod field;
mod grow;
mod identify;
mod judge;
mod nights;
mod search;
mod seeds;
mod settle;
mod track;
mod tracklets;
mod tree;

pub use conic::Unperturbed;
pub use detections::{Detection, NUMBERS, Survey, detections};
pub use doubt::Quality;
pub use field::{Field, Sky};
pub use identify::identify;
pub use search::{Candidate, Stage, search};
pub use settle::settle;
pub use tracklets::{Limits, load};
