//! Why a pattern was refused.

use std::fmt;

/// A pattern was refused. The message gives the cause and the remedy.
///
/// ```
/// let error = dov::Pattern::parse(r#"{"tags": all_sane(str)}"#).unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "line 1, column 10: `all_sane` is not a pattern: did you mean `all_same`?",
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatternError {
    line: usize,
    column: usize,
    message: String,
}

impl PatternError {
    pub(crate) fn in_text(text: &str, offset: usize, message: String) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let last_line = before.rsplit('\n').next().unwrap_or_default();
        Self { line: before.matches('\n').count() + 1, column: last_line.chars().count() + 1, message }
    }

    pub(super) fn without_text(message: String) -> Self {
        Self { line: 0, column: 0, message }
    }

    /// The line of the text, from 1. It is 0 for a pattern made with constructors.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1. It is 0 for a pattern made with constructors.
    #[must_use]
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause and the remedy, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line > 0 {
            write!(f, "line {}, column {}: ", self.line, self.column)?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for PatternError {}
