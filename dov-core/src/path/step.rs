//! The moves from a value to its parts.

/// One move from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// To the value of a key.
    Key(Box<str>),
    /// To an element.
    Element(Position),
    /// To the JSON that a string holds.
    Json,
}

/// Where an element stands in its array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    /// 0 is the first element.
    FromStart(usize),
    /// 1 is the last element.
    FromEnd(usize),
}

impl Position {
    /// The index in an array of `len` elements, unless it is too short.
    #[inline]
    pub fn index(self, len: usize) -> Option<usize> {
        match self {
            Self::FromStart(index) => (index < len).then_some(index),
            Self::FromEnd(back) => len.checked_sub(back),
        }
    }
}
