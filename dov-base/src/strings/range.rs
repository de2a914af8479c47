//! Ranges of strings. They are ordered by code points, which for UTF-8 is the order of their bytes.

use super::{TextOperator, TextTest};
use crate::support::Quoted;

/// The strings from a start on, and before an end if there is one.
#[derive(Clone, Debug)]
pub struct TextRange {
    /// The start and the end, concatenated, so that `TextTest::identity` can return both as one string.
    pub(super) ends: Box<str>,
    pub(super) start_len: usize,
    pub(super) has_end: bool,
}

impl TextRange {
    #[inline]
    pub fn start(&self) -> &str {
        &self.ends[..self.start_len]
    }

    /// The exclusive upper bound, if the range has one.
    #[inline]
    pub fn end(&self) -> Option<&str> {
        self.has_end.then(|| &self.ends[self.start_len..])
    }

    pub fn is_empty(&self) -> bool {
        !self.contains(self.start())
    }

    pub fn contains(&self, text: &str) -> bool {
        self.start() <= text && self.end().is_none_or(|end| text < end)
    }
}

impl TextTest {
    /// The test for `start..end`, or for `start..=end` if `inclusive` is true. Its `argument` is the text of the whole
    /// range.
    pub fn range(start: Option<&str>, end: Option<&str>, inclusive: bool) -> Self {
        let quoted = |end: Option<&str>| end.map(|end| Quoted(end).to_string()).unwrap_or_default();
        let argument = [quoted(start).as_str(), if inclusive { "..=" } else { ".." }, &quoted(end)].concat().into();
        let start = start.unwrap_or_default();
        // `..="b"` is stored as `.."b\0"`, because no string sorts between `"b"` and `"b\0"`.
        let ends = [start, end.unwrap_or_default(), if inclusive { "\0" } else { "" }].concat().into();
        Self {
            operator: TextOperator::Range(TextRange { ends, start_len: start.len(), has_end: end.is_some() }),
            argument,
        }
    }
}
