//! One way to look at a value, whether it is parsed, still text, or a list of Rust arguments.
//!
//! The tree, the evaluator, generated code and serde all read through [`View`], so each is written once. A `context`
//! holds what a reader has to build.

mod argument;
#[cfg(feature = "cache")]
mod cache;
mod context;
mod convert;
mod deep;
mod descent;
mod document;
mod equal;
mod fields;
mod loops;
mod map_search;
mod members;
mod nesting;
mod packed;
mod pointer;
mod predicates;
mod shelf;

use std::collections::HashSet;

use dov_base::{Key, Kind, Kinds, Number, NumberKey, Position, Reading, Step, steps};
use serde_json::Value;

pub use self::argument::{Argument, Lend, Required};
pub use self::context::Context;
pub use self::convert::Scalar;
pub use self::document::read_text;
pub use self::loops::room_for;
pub use self::members::FEW_KEYS;
pub(crate) use self::members::{EntryViews, MAPS_ARE_SORTED};
pub use self::nesting::Frame;
pub(crate) use self::nesting::Rereading;
pub use self::packed::{View, Viewed};
pub use self::pointer::{Segment, pointer_of};
pub use self::shelf::Shelf;
use crate::text::{json_of, number_of};

#[cfg(feature = "cache")]
pub use self::cache::Cache;

impl<'a> View<'a> {
    #[inline]
    pub fn of<'s, T: Argument<'s, 'a> + ?Sized>(argument: &'s T) -> Self {
        argument.view()
    }

    /// The view of an argument, and the marker that [`Lend`] needs to make a `&Value` of it.
    #[inline]
    pub fn with_origin<'s, T: Argument<'s, 'a> + ?Sized>(argument: &'s T) -> (Self, T::Origin) {
        (argument.view(), T::Origin::default())
    }

    #[inline]
    pub fn kind(self) -> Kind {
        let of_number = |number| match number {
            Number::Float(float) if !float.is_finite() => Kind::Null,
            Number::Float(_) => Kind::Float,
            _ => Kind::Int,
        };
        match self.unpack() {
            Viewed::Absent => Kind::Absent,
            Viewed::Value(Value::Null) => Kind::Null,
            Viewed::Value(Value::Bool(_)) | Viewed::Bool(_) => Kind::Bool,
            Viewed::Value(Value::Number(number)) => of_number(number_of(number)),
            Viewed::Number(number) => of_number(number),
            Viewed::Value(Value::String(_)) | Viewed::Str(_) => Kind::String,
            Viewed::Value(Value::Array(_)) | Viewed::Arguments(_) | Viewed::Slice(_) => Kind::Array,
            Viewed::Value(Value::Object(_)) | Viewed::Joined(_) => Kind::Object,
            Viewed::Text(cursor) => cursor.kind(),
        }
    }

    /// The kind of this value, but with [`Kind::Int`] for every number, so that no number in JSON text has to be
    /// parsed.
    #[inline]
    pub(crate) fn rough_kind(self) -> Kind {
        match self.unpack() {
            Viewed::Text(cursor) => cursor.rough_kind(),
            _ => Some(self.kind()).filter(|kind| *kind != Kind::Float).unwrap_or(Kind::Int),
        }
    }

    #[inline]
    pub fn is(self, kinds: Kinds) -> bool {
        match self.cursor() {
            Some(cursor) => cursor.is(kinds),
            None => kinds.contains(self.kind()),
        }
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.is(Kinds::only(Kind::Null))
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        match self.unpack() {
            Viewed::Value(&Value::Bool(value)) | Viewed::Bool(value) => Some(value),
            Viewed::Text(cursor) => cursor.as_bool(),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_number(self) -> Option<Number> {
        match self.unpack() {
            Viewed::Value(Value::Number(number)) => Some(number_of(number)),
            Viewed::Number(number) => number.nearest_float().is_finite().then_some(number),
            Viewed::Text(cursor) => cursor.as_number(),
            _ => None,
        }
    }

    /// The number, if it is an integer from zero up.
    #[inline]
    pub(crate) fn as_unsigned(self) -> Option<u64> {
        match self.cursor() {
            Some(cursor) => cursor.as_unsigned(),
            None => self.as_number()?.as_integer()?.try_into().ok(),
        }
    }

    #[inline]
    pub fn number_key(self) -> Option<NumberKey> {
        self.as_number().map(Number::key)
    }

    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        match self.unpack() {
            Viewed::Value(Value::String(text)) => Some(text),
            Viewed::Str(text) => Some(text),
            Viewed::Text(cursor) => cursor.as_str(),
            _ => None,
        }
    }

    /// A copy of the string, if it is in JSON text and has escapes. That is faster than a copy of [`as_str`](Self::as_str).
    #[inline]
    pub(crate) fn unescaped(self) -> Option<String> {
        self.cursor()?.unescaped()
    }

    /// As [`as_str`](Self::as_str), but a little faster in JSON text.
    #[inline]
    pub fn string_bytes(self) -> Option<&'a [u8]> {
        match self.cursor() {
            Some(cursor) => cursor.string_bytes(),
            None => self.as_str().map(str::as_bytes),
        }
    }

    #[inline]
    pub fn get(self, key: &str) -> Self {
        match self.cursor() {
            Some(cursor) => cursor.get_unprepared(key),
            None => self.get_parsed(key),
        }
    }

    /// As [`get`](Self::get), and faster in JSON text.
    #[inline]
    pub fn find(self, key: &Key<'_>) -> Self {
        match self.cursor() {
            Some(cursor) => cursor.get(key),
            None => self.get_parsed(key.0),
        }
    }

    #[inline(always)]
    fn get_parsed(self, key: &str) -> Self {
        if let Some(Value::Object(map)) = self.parsed() { map_search::find_in_map(map, key) } else { Self::ABSENT }
    }

    /// The value of the first of `keys` that this object has.
    #[inline(never)]
    pub fn get_first(self, keys: &[impl AsRef<str>]) -> Self {
        keys.iter().map(|key| self.get(key.as_ref())).find(|value| value.is_present()).unwrap_or(Self::ABSENT)
    }

    /// The key that [`get_first`](Self::get_first) follows. If the object has none of `keys`, it is the first of them.
    pub fn first_key(self, keys: &[impl AsRef<str>]) -> &str {
        if let [only] = keys {
            return only.as_ref();
        }
        let found = keys.iter().find(|key| self.get(key.as_ref()).is_present());
        found.or(keys.first()).map_or("", AsRef::as_ref)
    }

    /// A copy of this object without `keys`, which lives in `context`.
    pub fn without(self, keys: &[&str], context: &'a Context) -> Self {
        let named: HashSet<&str> = keys.iter().copied().collect();
        let kept = self.entries().into_iter().flatten().filter(|(key, _)| !named.contains(key));
        Self::of_value(context.keep(kept.map(|(key, value)| (key, value.build())).collect()))
    }

    #[inline]
    pub fn at(self, position: Position) -> Self {
        fn element<T>(elements: &[T], position: Position) -> Option<&T> {
            elements.get(position.index(elements.len())?)
        }
        match self.unpack() {
            Viewed::Text(cursor) => cursor.at(position).into(),
            Viewed::Value(Value::Array(values)) => element(values, position).map_or(Self::ABSENT, Self::of_value),
            Viewed::Slice(values) => element(values, position).map_or(Self::ABSENT, Self::of_value),
            Viewed::Arguments(views) => element(views, position).copied().unwrap_or(Self::ABSENT),
            _ => Self::ABSENT,
        }
    }

    /// What `step` leads to. For a step that can lead to many, see [`any_by_step`](Self::any_by_step).
    #[inline]
    pub fn step(self, step: &Step, context: &'a Context) -> Self {
        match step {
            Step::Key(key) => self.get(key),
            Step::FirstKey(keys) => self.get_first(keys),
            Step::Element(position) => self.at(*position),
            Step::Read(reading) => self.read(*reading, context),
            Step::AnyElement | Step::AnyInField(_) | Step::Anywhere => Self::ABSENT,
        }
    }

    /// The number of elements, if this is an array.
    #[inline]
    pub fn array_len(self) -> Option<usize> {
        self.elements().map(|elements| elements.len())
    }

    /// Applies `reading` to this value. Returns [`View::ABSENT`] if that fails, for example on a string that is not
    /// base64.
    pub fn read(self, reading: Reading, context: &Context) -> View<'_> {
        let built = match reading {
            Reading::Json => self.as_str().and_then(|text| context.parse(text)),
            Reading::Base64 => self.as_str().and_then(|text| context.decode(text)),
            Reading::Len => {
                return self.length().map_or(View::ABSENT, |len| View::of_number(Number::Unsigned(len as u64)));
            }
        };
        built.map_or(View::ABSENT, View::of_value)
    }

    /// How many characters, elements or different keys it has.
    pub fn length(self) -> Option<usize> {
        if let Some(text) = self.as_str() {
            steps::note(steps::for_text(text.as_bytes()));
            return Some(text.chars().count());
        }
        self.array_len().or_else(|| Some(self.entries()?.len()))
    }

    /// The same value, with a string or a number in JSON text already decoded, so that reading it many times is cheap.
    #[inline]
    pub fn settled(self) -> Self {
        let Some(cursor) = self.cursor() else { return self };
        cursor.as_str().map(Self::of_str).or_else(|| cursor.as_number().map(Self::of_number)).unwrap_or(self)
    }

    /// The `Value`, if this view is a parsed value or JSON text. Returns `None` for any other view, such as a key or a
    /// Rust string.
    #[inline]
    pub fn document_value(self) -> Option<&'a Value> {
        match self.unpack() {
            Viewed::Value(value) => Some(value),
            Viewed::Text(cursor) => Some(cursor.value()),
            _ => None,
        }
    }

    /// As [`document_value`](Self::document_value), but returns `null` instead of `None`.
    #[inline]
    pub fn in_document(self) -> &'a Value {
        self.document_value().unwrap_or(&Value::Null)
    }

    /// This view as a `Value`, which is built in `context` if necessary. An absent view gives `null`.
    #[inline]
    pub fn value(self, context: &'a Context) -> &'a Value {
        self.document_value().unwrap_or_else(|| context.keep(self.build()))
    }

    pub fn build(self) -> Value {
        match self.unpack() {
            Viewed::Str(text) => text.into(),
            Viewed::Number(number) => json_of(number),
            Viewed::Bool(value) => value.into(),
            Viewed::Arguments(views) => views.iter().map(|view| view.build()).collect(),
            Viewed::Slice(values) => values.iter().map(deep::copy).collect(),
            _ => self.document_value().map(deep::copy).unwrap_or_default(),
        }
    }

    /// The elements of `array` without the first `head` and the last `tail` elements.
    #[inline]
    pub fn between(array: &'a Value, head: usize, tail: usize) -> Self {
        let between = array.as_array().and_then(|values| values.get(head..values.len().checked_sub(tail)?));
        between.map_or(Self::ABSENT, Self::of_slice)
    }
}
