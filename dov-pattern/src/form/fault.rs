//! A mistake in a pattern.

use dov_base::without_long_quotes;

use super::Place;

/// The error message for a `p?` in a place where no value can be missing.
pub(crate) const MISPLACED_OPTION: &str =
    "`?` ends the pattern of a key, or of the last elements of an array without `..`: here, write `p | null`";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub place: Place,
    /// The cause and the remedy.
    pub message: String,
}

impl Fault {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: without_long_quotes(message.into()) }
    }
}
