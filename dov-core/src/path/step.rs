//! The moves from a value to its parts.

use std::fmt;

use crate::words::push_pointer_segment;

/// One move from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// To the value of a key.
    Key(Box<str>),
    /// To an element.
    Element(Position),
    /// To the JSON that a string holds.
    Json,
    /// To each element.
    AnyElement,
    /// To each thing that EventBridge sees under a key: it looks through arrays, and splits the value's keys at dots.
    AnyInField(Box<str>),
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

impl Step {
    /// Whether it can lead to several values.
    pub fn is_many(&self) -> bool {
        matches!(self, Self::AnyElement | Self::AnyInField(_))
    }

    /// The key that it leads to, if it leads to one.
    pub fn key(&self) -> Option<&str> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }
}

/// Writes it as a piece of a JSON Pointer, with `/-1` for the last element and `*` for any.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) | Self::AnyInField(key) => {
                let mut segment = String::new();
                push_pointer_segment(&mut segment, key);
                write!(f, "{segment}{}", if self.is_many() { "[*]" } else { "" })
            }
            Self::AnyElement => f.write_str("/*"),
            Self::Element(Position::FromStart(index)) => write!(f, "/{index}"),
            Self::Element(Position::FromEnd(back)) => write!(f, "/-{back}"),
            Self::Json => f.write_str("(json)"),
        }
    }
}
