//! Why a dispatch gave no result.

mod demand;
mod invalid;
mod misfit;

use std::fmt;

pub use self::demand::{Asks, Demand, unfilled, unmatched};
pub use self::invalid::{Invalid, invalid};
pub use self::misfit::Misfit;
use crate::text::JsonError;

/// No rule matched the value.
///
/// It holds none of the value, so it is free to make and safe to log. `explain` says why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DispatchFailed;

impl fmt::Display for DispatchFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no rule matches the value")
    }
}

impl std::error::Error for DispatchFailed {}

/// Why a dispatch or [`FromJson`](crate::FromJson) gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not JSON. No handler ran.
    Json(JsonError),
    /// No rule matches the value.
    NoMatch(DispatchFailed),
    /// The value does not fill the rule that its tests chose, or does not fit a type with `#[derive(FromJson)]`.
    Invalid(Invalid),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Json(error) => error.fmt(f),
            Self::NoMatch(error) => error.fmt(f),
            Self::Invalid(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<JsonError> for Error {
    fn from(error: JsonError) -> Self {
        Self::Json(error)
    }
}

impl From<DispatchFailed> for Error {
    fn from(error: DispatchFailed) -> Self {
        Self::NoMatch(error)
    }
}

impl From<Invalid> for Error {
    fn from(error: Invalid) -> Self {
        Self::Invalid(error)
    }
}
