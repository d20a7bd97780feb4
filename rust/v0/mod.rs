//! The types and functions of release 0.1, as adapters. Their times are days of TDB from J2000.

pub mod dynamics;
pub mod fit;
