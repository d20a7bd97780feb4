//! Linear least squares in square-root form, for any number of unknowns. It knows no astronomy.

mod loss;
mod rows;
mod triangle;

pub(crate) use loss::{Loss, doubt, variance_factor};
pub(crate) use rows::Record;
pub use rows::Rows;
pub(crate) use triangle::{Root, Step, Triangle};
