//! A mistake in a pattern, and the limit on its depth.

use super::Place;
use crate::words::without_long_quotes;

/// How deep a pattern may nest.
pub const MAX_DEPTH: usize = 128;

/// The error message for a `p?` in a place where no value can be missing.
pub(crate) const MISPLACED_OPTION: &str =
    "`?` ends the pattern of a key, or of the last elements of an array without `..`: here, write `p | null`";

/// The error message for a pattern that nests too deep.
pub fn too_deep() -> String {
    format!("this pattern nests deeper than the limit of {MAX_DEPTH}")
}

/// A mistake in a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The tokens at fault.
    pub place: Place,
    /// The cause and the remedy.
    pub message: String,
}

impl Fault {
    pub(crate) fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: without_long_quotes(message.into()) }
    }
}
