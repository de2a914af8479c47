//! Why bytes are not JSON.

use std::fmt;

/// The input is not one whole JSON value. For a syntax error, the message and the position come from serde_json.
///
/// ```
/// let rules = dov::Registry::<()>::new();
/// let error = rules.find_json(r#"{"ok": true,"#).unwrap_err();
/// assert_eq!(error.to_string(), "line 1, column 12: EOF while parsing a value");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    line: usize,
    column: usize,
    message: String,
}

impl JsonError {
    pub(super) fn at_start(message: &str) -> Self {
        Self(Box::new(Details { line: 1, column: 1, message: message.to_owned() }))
    }

    pub(super) fn from_serde(error: &serde_json::Error) -> Self {
        let line = error.line();
        let column = error.column();
        let text = error.to_string();
        let message = match text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text) {
            "recursion limit exceeded" => "recursion limit exceeded: JSON may nest 127 deep",
            cause => cause,
        };
        Self(Box::new(Details { line, column, message: message.to_owned() }))
    }

    /// The line, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in bytes of UTF-8, from 1. It is 0 where the input ends at the start of a line.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The cause, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for JsonError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line(), self.column(), self.message())
    }
}

impl std::error::Error for JsonError {}
