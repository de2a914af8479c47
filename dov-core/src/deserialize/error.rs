//! The error type of dov's `Deserializer`.

use std::borrow::Cow;
use std::fmt;

use serde_core::de::{self, Expected, Unexpected};

use super::{Misfit, wording};
use crate::kind::Kind;
use crate::number::Number;
use crate::words::Quoted;

/// Why a value does not fit a type. The error may hold a part of the value, so it becomes a `Misfit` before it is
/// shown.
#[derive(Debug)]
pub struct Error(pub(super) Box<Details>);

#[derive(Debug)]
pub(super) struct Details {
    /// The keys and indices that lead to the value at fault, innermost first.
    pub(super) path: Vec<Member>,
    pub(super) culprit: Culprit,
    pub(super) complaint: Complaint,
}

#[derive(Debug)]
pub(super) enum Member {
    Key(String),
    Index(usize),
}

/// How to recognize the value at fault.
///
/// For `flatten` and for tagged enums, serde copies a container and reads the copy. The path then ends at that
/// container, and the value at fault has to be searched for inside it.
#[derive(Debug)]
pub(super) enum Culprit {
    /// The value at fault is at the end of the path.
    Here,
    /// The error does not describe the value at fault.
    Unknown,
    Kind(Kind),
    Number(Number),
    String(String),
    /// This string, or an object with this key.
    Variant(String),
    ArrayOfLen(usize),
    ObjectWith(String),
    ObjectWithout(&'static str),
}

#[derive(Debug)]
pub(super) enum Complaint {
    /// A description of the expected value.
    Expected(Cow<'static, str>),
    /// Like `Expected`, for an array that has the wrong length.
    Length(String),
    /// What the key of the value should be.
    Key(&'static str),
    Missing(&'static str),
    /// The value's key is unknown.
    Unknown,
    /// A custom message from the type's own `Deserialize`.
    Message(String),
    /// The misfit that a derived type reported. Its pointer is relative to the value of that type.
    Placed(Box<Misfit>),
}

impl Error {
    #[cold]
    pub(super) fn new(culprit: Culprit, complaint: Complaint) -> Self {
        Self(Box::new(Details { path: Vec::new(), culprit, complaint }))
    }

    #[cold]
    pub(super) fn expected(words: &'static str) -> Self {
        Self::new(Culprit::Here, Complaint::Expected(words.into()))
    }

    #[cold]
    pub(super) fn mismatch(expected: &dyn Expected) -> Self {
        Self::new(Culprit::Here, Complaint::Expected(wording::expectation(expected)))
    }

    #[cold]
    pub(super) fn under_key(mut self, key: &str) -> Self {
        self.0.path.push(Member::Key(key.to_owned()));
        self
    }

    #[cold]
    pub(super) fn under_index(mut self, index: usize) -> Self {
        self.0.path.push(Member::Index(index));
        self
    }

    /// Notes that the value which is being read is at fault, unless the error comes from one of its members.
    #[cold]
    pub(super) fn here(mut self) -> Self {
        if self.0.path.is_empty() {
            self.0.culprit = Culprit::Here;
        }
        self
    }

    /// Like [`here`](Self::here), but only if the error says that one of `fields` is missing.
    #[cold]
    pub(super) fn here_if_it_lacks(self, fields: &[&str]) -> Self {
        if matches!(self.0.complaint, Complaint::Missing(field) if fields.contains(&field)) {
            self.here()
        } else {
            self
        }
    }
}

impl From<Unexpected<'_>> for Culprit {
    fn from(unexpected: Unexpected<'_>) -> Self {
        match unexpected {
            Unexpected::Unit => Self::Kind(Kind::Null),
            Unexpected::Bool(_) => Self::Kind(Kind::Bool),
            Unexpected::Seq => Self::Kind(Kind::Array),
            Unexpected::Map => Self::Kind(Kind::Object),
            Unexpected::Unsigned(unsigned) => Self::Number(Number::Unsigned(unsigned)),
            Unexpected::Signed(signed) => Number::from_integer(signed.into()).map_or(Self::Unknown, Self::Number),
            Unexpected::Float(float) => Self::Number(Number::Float(float)),
            Unexpected::Str(text) => Self::String(text.to_owned()),
            _ => Self::Unknown,
        }
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(Culprit::Unknown, wording::complaint(message.to_string()))
    }

    #[cold]
    fn invalid_type(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(unexpected.into(), Complaint::Expected(wording::expectation(expected)))
    }

    #[cold]
    fn invalid_value(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(unexpected, expected)
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        Self::new(Culprit::ArrayOfLen(len), Complaint::Length(wording::expectation(expected).into_owned()))
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        Self::new(Culprit::Variant(variant.to_owned()), Complaint::Expected(wording::one_of(expected).into()))
    }

    #[cold]
    fn unknown_field(field: &str, _: &'static [&'static str]) -> Self {
        Self::new(Culprit::ObjectWith(field.to_owned()), Complaint::Unknown)
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Self::new(Culprit::ObjectWithout(field), Complaint::Missing(field))
    }

    /// The reader gives each key only once. So a duplicate means that two keys are aliases of the same field.
    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        Self::new(Culprit::Unknown, Complaint::Expected(format!("only one key for {}", Quoted(field)).into()))
    }
}

/// A type's own `Deserialize` may put this text into its message, for example after it has tried several forms.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.complaint {
            Complaint::Expected(words) => write!(f, "expected {words}"),
            Complaint::Length(words) => write!(f, "expected {words}"),
            Complaint::Key(words) => write!(f, "expected {words}"),
            Complaint::Missing(field) => write!(f, "missing field `{field}`"),
            Complaint::Unknown => f.write_str("unknown field"),
            Complaint::Message(message) => f.write_str(message),
            Complaint::Placed(misfit) => misfit.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
