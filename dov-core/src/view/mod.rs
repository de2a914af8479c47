//! One way to look at a value, whether it is parsed, still text, or a list of Rust arguments.
//!
//! The matcher, the tree and the generated code all read through [`View`], so each is written once.

mod argument;
mod convert;
mod document;
mod equal;
mod fields;
mod loops;
mod map_search;
mod members;
mod predicates;

use serde_json::Value;

pub use self::argument::{Argument, Lend, Required};
pub use self::convert::Scalar;
pub(crate) use self::members::{ElementViews, FEW_KEYS, MAPS_ARE_SORTED};
use crate::context::Context;
use crate::json::Raw;
use crate::kind::{Kind, Kinds};
use crate::number::{Number, NumberKey};
use crate::path::{Position, Step};

/// A value, or the lack of one. Asking for a part that is not there gives [`View::Absent`].
#[derive(Clone, Copy, Debug)]
// With a tag of one byte, each copy also moves the padding, and stalls on the narrow store before it.
#[repr(u64)]
pub enum View<'a> {
    /// A missing key, or an argument that is `None`.
    Absent,
    /// A parsed value.
    Value(&'a Value),
    /// A value in JSON text that has been validated.
    Raw(Raw<'a>),
    /// A string argument, or a key.
    Str(&'a str),
    /// A number argument. One that is not finite counts as `null`, as it does for `json!`.
    Number(Number),
    /// A `bool` argument.
    Bool(bool),
    /// Several arguments, as an array.
    Arguments(&'a [View<'a>]),
    /// Part of an array.
    Slice(&'a [Value]),
}

impl<'a> View<'a> {
    /// The view of an argument.
    #[inline]
    pub fn of<'s, T: Argument<'s, 'a> + ?Sized>(argument: &'s T) -> Self {
        argument.view()
    }

    /// The view of an argument, and the marker that [`Lend`] needs to make a `&Value` of it.
    #[inline]
    pub fn with_origin<'s, T: Argument<'s, 'a> + ?Sized>(argument: &'s T) -> (Self, T::Origin) {
        (argument.view(), T::Origin::default())
    }

    /// What kind of thing it is.
    #[inline]
    pub fn kind(self) -> Kind {
        let of_number = |number| match number {
            Number::Float(float) if !float.is_finite() => Kind::Null,
            Number::Float(_) => Kind::Float,
            _ => Kind::Int,
        };
        match self {
            Self::Absent => Kind::Absent,
            Self::Value(Value::Null) => Kind::Null,
            Self::Value(Value::Bool(_)) | Self::Bool(_) => Kind::Bool,
            Self::Value(Value::Number(number)) => of_number(Number::from_json(number)),
            Self::Number(number) => of_number(number),
            Self::Value(Value::String(_)) | Self::Str(_) => Kind::String,
            Self::Value(Value::Array(_)) | Self::Arguments(_) | Self::Slice(_) => Kind::Array,
            Self::Value(Value::Object(_)) => Kind::Object,
            Self::Raw(raw) => raw.kind(),
        }
    }

    /// Whether it is of one of these kinds.
    #[inline]
    pub fn is(self, kinds: Kinds) -> bool {
        match self {
            Self::Raw(raw) => raw.is(kinds),
            _ => kinds.contains(self.kind()),
        }
    }

    /// Whether there is a value.
    #[inline]
    pub fn is_present(self) -> bool {
        !matches!(self, Self::Absent)
    }

    /// Whether it is `null`.
    #[inline]
    pub fn is_null(self) -> bool {
        self.is(Kinds::only(Kind::Null))
    }

    /// The `bool` that it is.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        match self {
            Self::Value(&Value::Bool(value)) | Self::Bool(value) => Some(value),
            Self::Raw(raw) => raw.as_bool(),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_number(self) -> Option<Number> {
        match self {
            Self::Value(Value::Number(number)) => Some(Number::from_json(number)),
            Self::Number(number) => number.nearest_float().is_finite().then_some(number),
            Self::Raw(raw) => raw.as_number(),
            _ => None,
        }
    }

    /// The key of the number that it is.
    #[inline]
    pub fn number_key(self) -> Option<NumberKey> {
        self.as_number().map(Number::key)
    }

    /// The string that it is.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        match self {
            Self::Value(Value::String(text)) => Some(text),
            Self::Str(text) => Some(text),
            Self::Raw(raw) => raw.as_str(),
            _ => None,
        }
    }

    /// As [`as_str`](Self::as_str), but spares JSON text a second check of its UTF-8.
    #[inline(always)]
    pub(crate) fn string_bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Raw(raw) => raw.string_bytes(),
            _ => self.as_str().map(str::as_bytes),
        }
    }

    /// The value of `key`.
    #[inline(always)]
    pub fn get(self, key: &str) -> Self {
        match self {
            Self::Value(Value::Object(map)) => map_search::find_in_map(map, key).map_or(Self::Absent, Self::Value),
            Self::Raw(raw) => raw.get(key).into(),
            _ => Self::Absent,
        }
    }

    /// The element at `position`.
    #[inline]
    pub fn at(self, position: Position) -> Self {
        let index = match position {
            Position::FromStart(index) => Some(index),
            Position::FromEnd(_) => self.array_len().and_then(|len| position.index(len)),
        };
        index.and_then(|index| self.elements()?.nth(index)).unwrap_or(Self::Absent)
    }

    /// What `step` leads to. For a step that can lead to many, see [`any_by_step`](Self::any_by_step).
    #[inline]
    pub(crate) fn step(self, step: &Step, context: &'a Context) -> Self {
        match step {
            Step::Key(key) => self.get(key),
            Step::Element(position) => self.at(*position),
            Step::Json => self.json(context),
            Step::AnyElement | Step::AnyInField(_) => Self::Absent,
        }
    }

    /// The length of the array that it is.
    #[inline]
    pub fn array_len(self) -> Option<usize> {
        self.elements().map(Iterator::count)
    }

    /// The JSON inside the string that it is.
    pub fn json<'c>(self, context: &'c Context) -> View<'c> {
        self.as_str().and_then(|text| context.parse(text)).map_or(View::Absent, View::Value)
    }

    /// The same value, in a form that costs little to read again and again.
    #[inline]
    pub fn settled(self) -> Self {
        let Self::Raw(raw) = self else { return self };
        raw.as_str().map(Self::Str).or_else(|| raw.as_number().map(Self::Number)).unwrap_or(self)
    }

    /// The value, where it is known to be part of a document and not a Rust argument or a key.
    #[inline]
    pub fn document_value(self) -> Option<&'a Value> {
        match self {
            Self::Value(value) => Some(value),
            Self::Raw(raw) => Some(raw.value()),
            _ => None,
        }
    }

    /// As [`document_value`](Self::document_value), with `null` for what is not one.
    #[inline]
    pub fn in_document(self) -> &'a Value {
        self.document_value().unwrap_or(&Value::Null)
    }

    /// The value, built in `context` if it has to be. What is absent gives `null`.
    #[inline]
    pub fn value(self, context: &'a Context) -> &'a Value {
        self.document_value().unwrap_or_else(|| context.keep(self.build()))
    }

    pub(crate) fn build(self) -> Value {
        match self {
            Self::Str(text) => text.into(),
            Self::Number(number) => number.to_json(),
            Self::Bool(value) => value.into(),
            Self::Arguments(views) => views.iter().map(|view| view.build()).collect(),
            Self::Slice(values) => values.into(),
            _ => self.document_value().cloned().unwrap_or_default(),
        }
    }

    /// The elements of an array but for `head` at its start and `tail` at its end.
    #[inline]
    pub fn between(array: &'a Value, head: usize, tail: usize) -> Self {
        let between = array.as_array().and_then(|values| values.get(head..values.len().checked_sub(tail)?));
        between.map_or(Self::Absent, Self::Slice)
    }
}
