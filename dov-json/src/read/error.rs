//! The error type of dov's `Deserializer`.

use std::borrow::Cow;
use std::fmt;

use dov_base::{Kind, Quoted};
use serde_core::de::{self, Expected, Unexpected};

use super::wording;
use crate::errors::Misfit;
use crate::view::Segment;

/// Why a value does not fit a type. The error may hold a part of the value, so it becomes a `Misfit` before it is
/// shown.
#[derive(Debug)]
pub struct ReadError(pub(super) Box<ReadFault>);

#[derive(Debug)]
pub(crate) struct ReadFault {
    pub(super) pointer: String,
    /// Whether the value at `pointer` is known to be at fault itself. For `flatten` and for tagged enums, serde reads
    /// a copy of a container, so the fault may be anywhere inside it.
    pub(super) is_here: bool,
    /// The kind of the value at fault, if serde has told it.
    pub(super) found: Option<Kind>,
    pub(super) complaint: Complaint,
}

#[derive(Debug)]
pub(crate) enum Complaint {
    /// A description of the expected value.
    Expected(Cow<'static, str>),
    /// Like `Expected`, for an array that has the wrong length.
    Length(String),
    /// What the key of the value should be.
    Key(&'static str),
    Missing(&'static str),
    /// The names of the variants.
    Variant(String),
    /// The type has no field for this key.
    Unknown(String),
    Message(String),
    /// The misfit that a derived type reported. Its pointer is relative to the value of that type.
    Placed(Box<Misfit>),
}

impl ReadError {
    #[cold]
    pub(super) fn new(complaint: Complaint) -> Self {
        Self::unplaced(None, complaint).here()
    }

    fn unplaced(found: Option<Kind>, complaint: Complaint) -> Self {
        Self(Box::new(ReadFault { pointer: String::new(), is_here: false, found, complaint }))
    }

    #[cold]
    pub(super) fn expected(words: &'static str) -> Self {
        Self::new(Complaint::Expected(words.into()))
    }

    #[cold]
    pub(super) fn mismatch(expected: &dyn Expected) -> Self {
        Self::new(Complaint::Expected(wording::expectation(expected)))
    }

    #[cold]
    pub(super) fn under(mut self, segment: Segment<'_>) -> Self {
        segment.prepend_to(&mut self.0.pointer);
        self
    }

    /// Notes that the value which is being read is at fault, unless the error comes from one of its members.
    #[cold]
    pub(super) fn here(mut self) -> Self {
        self.0.is_here |= self.0.pointer.is_empty();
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

impl de::Error for ReadError {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::unplaced(None, wording::complaint(message.to_string()))
    }

    #[cold]
    fn invalid_type(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match unexpected {
            Unexpected::Unit => Some(Kind::Null),
            Unexpected::Bool(_) => Some(Kind::Bool),
            Unexpected::Unsigned(_) | Unexpected::Signed(_) => Some(Kind::Int),
            Unexpected::Float(_) => Some(Kind::Float),
            Unexpected::Str(_) => Some(Kind::String),
            Unexpected::Seq => Some(Kind::Array),
            Unexpected::Map => Some(Kind::Object),
            _ => None,
        };
        Self::unplaced(found, Complaint::Expected(wording::expectation(expected)))
    }

    #[cold]
    fn invalid_value(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(unexpected, expected)
    }

    #[cold]
    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Self::unplaced(None, Complaint::Length(wording::expectation(expected).into_owned()))
    }

    #[cold]
    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self::unplaced(None, Complaint::Variant(wording::one_of(expected)))
    }

    #[cold]
    fn unknown_field(field: &str, _: &'static [&'static str]) -> Self {
        Self::unplaced(None, Complaint::Unknown(field.to_owned()))
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Self::unplaced(None, Complaint::Missing(field))
    }

    /// The reader gives each key only once. So a duplicate means that two keys are aliases of the same field.
    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        Self::unplaced(None, Complaint::Expected(format!("only one key for {}", Quoted(field)).into()))
    }
}

/// A type's own `Deserialize` may put this text into its message, for example after it has tried several forms.
impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.complaint {
            Complaint::Expected(words) => write!(f, "expected {words}"),
            Complaint::Length(words) | Complaint::Variant(words) => write!(f, "expected {words}"),
            Complaint::Key(words) => write!(f, "expected {words}"),
            Complaint::Missing(field) => write!(f, "missing field `{field}`"),
            Complaint::Unknown(_) => f.write_str("unknown field"),
            Complaint::Message(message) => f.write_str(message),
            Complaint::Placed(misfit) => misfit.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}
