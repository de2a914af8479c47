//! The steps from a value to its parts. A *path* is a list of steps.

use std::fmt;

use super::{Kind, Kinds, Testable};
use crate::support::push_pointer_segment;

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Key(Box<str>),
    /// To the value of the first of these keys that the object has. There are at least two.
    FirstKey(Box<[Box<str>]>),
    Element(Position),
    /// To a value that is computed from this value, such as its length.
    Read(Reading),
    AnyElement,
    /// To each value of an EventBridge field. Arrays are flattened, and `{"a.b": 1}` counts as `{"a": {"b": 1}}`.
    AnyInField(Box<str>),
    /// To the value itself, and to each value inside it at any depth.
    Anywhere,
}

/// A way to read another value from a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reading {
    /// The JSON that a string holds.
    Json,
    /// The text that a string of base64 holds.
    Base64,
    /// The number of characters, elements or keys.
    Len,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    /// 0 is the first element.
    FromStart(usize),
    /// 1 is the last element.
    FromEnd(usize),
}

/// The field that a key of an object belongs to, which is the key up to its first dot.
#[inline]
pub fn field_of_key(key: &[u8]) -> &[u8] {
    key.iter().position(|byte| *byte == b'.').map_or(key, |dot| &key[..dot])
}

impl Position {
    /// The index in an array of `len` elements, or `None` if the array is too short.
    #[inline]
    pub fn index(self, len: usize) -> Option<usize> {
        match self {
            Self::FromStart(index) => (index < len).then_some(index),
            Self::FromEnd(back) => len.checked_sub(back),
        }
    }
}

impl Reading {
    /// Its name in a pattern.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Base64 => "base64",
            Self::Len => "len",
        }
    }

    /// The kinds of value that it can read from.
    pub fn kinds(self) -> Kinds {
        let string = Kinds::only(Kind::String);
        if self == Self::Len { string.or(Kinds::CONTAINER) } else { string }
    }
}

impl Step {
    pub fn is_many(&self) -> bool {
        matches!(self, Self::AnyElement | Self::AnyInField(_) | Self::Anywhere)
    }

    pub fn keys(&self) -> &[Box<str>] {
        match self {
            Self::Key(key) => std::slice::from_ref(key),
            Self::FirstKey(keys) => keys,
            _ => &[],
        }
    }
}

/// Writes the step as a segment of a JSON Pointer, with `/-1` for the last element, `/*` for any element, and `/**` for
/// any depth.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) | Self::AnyInField(key) => {
                let mut segment = String::new();
                push_pointer_segment(&mut segment, key);
                write!(f, "{segment}{}", if self.is_many() { "[*]" } else { "" })
            }
            Self::FirstKey(keys) => {
                let each: Vec<String> = keys.iter().map(|key| Self::Key(key.clone()).to_string()).collect();
                write!(f, "({})", each.join("|"))
            }
            Self::AnyElement => f.write_str("/*"),
            Self::Anywhere => f.write_str("/**"),
            Self::Element(Position::FromStart(index)) => write!(f, "/{index}"),
            Self::Element(Position::FromEnd(back)) => write!(f, "/-{back}"),
            Self::Read(reading) => write!(f, "({})", reading.name()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    Required,
    /// The value can be missing, and then its captures are `None`.
    Optional,
    /// It can be missing or `null`, and then its captures are `None`. Only a part of a term has this.
    Nullable,
}

impl Presence {
    /// Whether a part need not match its term, because `found` is missing or `null` and this presence allows that.
    #[inline]
    pub fn excuses<'a>(self, found: impl Testable<'a>) -> bool {
        match self {
            Self::Required => false,
            Self::Optional => !found.is_present(),
            Self::Nullable => !found.is_present() || found.is(Kinds::only(Kind::Null)),
        }
    }
}
