//! The crate's error type.

use std::fmt;

/// Why a call gave no result. The message names the cause and, where there is one, the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// An argument or a file is unusable.
    Input(String),
    /// The input is sound, but the method reached no answer.
    Numerical(String),
}

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn cancelled() -> Self {
        Self::Numerical("the work was cancelled".into())
    }

    /// What a panic becomes.
    pub(crate) fn internal() -> Self {
        Self::Numerical("an internal fault in trisight: please report it".into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::Numerical(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for Error {}
