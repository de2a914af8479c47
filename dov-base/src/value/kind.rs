//! The kinds of JSON value, and sets of them.

use std::borrow::Cow;
use std::fmt;

use super::Reading;

/// The kind of a JSON value, or `Absent` if there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Nothing: the key is missing, or the argument is `None`.
    Absent,
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// A number that fits `u64` or `i64`, written with no fraction or exponent.
    Int,
    /// Any other number.
    Float,
    /// A string.
    String,
    /// An array.
    Array,
    /// An object.
    Object,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.in_words())
    }
}

impl Kind {
    #[doc(hidden)]
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Absent => "nothing",
            Self::Null => "null",
            Self::Bool => "a bool",
            Self::Int => "an int",
            Self::Float => "a float",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        }
    }
}

/// A set of [`Kind`]s, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Kinds(pub u8);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const PRESENT: Self = Self(!Self::only(Kind::Absent).0);
    pub const NUMBER: Self = Self::only(Kind::Int).or(Self::only(Kind::Float));

    pub const SCALAR: Self =
        Self::NUMBER.or(Self::only(Kind::Null)).or(Self::only(Kind::Bool)).or(Self::only(Kind::String));

    pub const CONTAINER: Self = Self::only(Kind::Array).or(Self::only(Kind::Object));

    #[inline]
    pub const fn only(kind: Kind) -> Self {
        Self(1 << kind as u8)
    }

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub const fn contains(self, kind: Kind) -> bool {
        self.0 & Self::only(kind).0 != 0
    }
}

/// Writes the set as a pattern.
impl fmt::Display for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::PRESENT {
            return f.write_str("_");
        }
        let names = [
            (Kind::Null, "null"),
            (Kind::Bool, "bool"),
            (Kind::Int, "int"),
            (Kind::Float, "float"),
            (Kind::String, "str"),
            (Kind::Array, "list"),
            (Kind::Object, "dict"),
        ];
        let held: Vec<&str> = names.iter().filter(|(kind, _)| self.contains(*kind)).map(|(_, name)| *name).collect();
        f.write_str(&held.join(" | "))
    }
}

/// How a value may differ from what a pattern asks for, apart from its kind.
#[derive(Clone, Copy)]
pub enum Contrast {
    Kind,
    ArrayLen,
    Length,
    /// The pattern has literals of these kinds.
    Literal(Kinds),
}

impl Contrast {
    /// Describes the value that was found. `len` is its length, if it is an array.
    pub fn in_words(self, found: Kind, len: Option<usize>) -> Cow<'static, str> {
        match (self, len) {
            (Self::ArrayLen, Some(len)) => format!("an array of {len}").into(),
            (Self::Length, _) if Reading::Len.kinds().contains(found) => format!("{found} of another length").into(),
            (Self::Literal(kinds), _) if kinds.contains(found) => {
                format!("another {}", found.in_words().rsplit(' ').next().unwrap_or_default()).into()
            }
            _ => found.in_words().into(),
        }
    }
}
