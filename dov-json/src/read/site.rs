//! How generated code converts a value, and learns why it did not fit.
//!
//! Each conversion returns an `Option`, since most failures only mean that the next rule is tried. A caller that needs
//! the cause also passes a `Site` in which the conversion notes it.

use std::borrow::Cow;
use std::cell::RefCell;

use serde_core::{Deserialize, Deserializer};

use super::error::ReadError;
use super::reader::Reader;
use super::remainder::Remainder;
use super::{Captured, Gathered, Lender, PatternKeys};
use crate::errors::Misfit;
use crate::view::{Context, MAPS_ARE_SORTED, Segment, View, Viewed};

/// `Deserialize`, with a message that speaks of captures.
#[diagnostic::on_unimplemented(
    message = "dov cannot build a `{Self}` from JSON",
    label = "does not implement `Deserialize`",
    note = "derive `serde::Deserialize` for it, or take a `Value`",
    note = "to get the error, write `Result<T, dov::Invalid>` itself, and not an alias of it"
)]
pub trait Capture<'a>: Sized {
    fn read<D: Deserializer<'a>>(reader: D) -> Result<Self, D::Error>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Deserialize<'a>> Capture<'a> for T {
    #[inline]
    fn read<D: Deserializer<'a>>(reader: D) -> Result<Self, D::Error> {
        T::deserialize(reader)
    }
}

/// The first misfit since a conversion last succeeded. So when conversions are nested, the innermost failure is kept.
#[derive(Default)]
pub struct Noted(RefCell<Option<Box<Misfit>>>);

/// Where a value stands, and where to note that it does not fit.
#[derive(Clone, Copy)]
pub struct Site<'s> {
    noted: Option<&'s Noted>,
    trail: &'s [Segment<'s>],
}

impl Noted {
    #[inline]
    pub fn site(&self) -> Site<'_> {
        Site { noted: Some(self), trail: &[] }
    }

    #[inline]
    pub fn take(&self) -> Option<Box<Misfit>> {
        self.0.take()
    }

    #[cold]
    #[inline(never)]
    fn keep_first(&self, trail: &[Segment<'_>], misfit: impl FnOnce() -> Misfit) {
        self.0.replace(Some(self.take().unwrap_or_else(|| Box::new(misfit().below(trail)))));
    }

    /// The converted value, or else the noted cause of the failure.
    #[inline]
    pub fn result<T>(&self, converted: Option<T>) -> Result<T, Box<Misfit>> {
        // A conversion fails without a note only if a guard gave different answers for the same value.
        converted.ok_or_else(|| self.take().unwrap_or_else(|| Box::new(Misfit::of_kind("a match", View::ABSENT))))
    }
}

impl<'s> Site<'s> {
    /// A site that notes nothing, for a caller that does not need the cause.
    pub const QUIET: Self = Self { noted: None, trail: &[] };

    /// The site at the end of `trail`, which starts at the root.
    #[inline]
    #[must_use]
    pub fn at(self, trail: &'s [Segment<'s>]) -> Self {
        Self { trail, ..self }
    }

    #[inline]
    fn watch<T>(self, converted: Option<T>, misfit: impl FnOnce() -> Misfit) -> Option<T> {
        match (self.noted, &converted) {
            (None, _) => {}
            (Some(noted), Some(_)) => drop(noted.take()),
            (Some(noted), None) => noted.keep_first(self.trail, misfit),
        }
        converted
    }

    /// Returns `converted`. If it is `None`, notes that `view` is not what was `expected`.
    #[inline]
    pub fn expect<T>(self, converted: Option<T>, expected: &str, view: View<'_>) -> Option<T> {
        self.watch(converted, || Misfit::of_kind(expected, view))
    }

    /// As [`expect`](Self::expect), for a tuple.
    #[inline]
    pub fn expect_len<T>(self, converted: Option<T>, len: usize, view: View<'_>) -> Option<T> {
        self.watch(converted, || Misfit::of_kind(&format!("an array of {len}"), view).with_len(view))
    }

    /// `view` as a `T`, if it is one. With a `context`, a `&RawValue` can be read from a parsed value too.
    #[inline]
    pub fn deserialize<'a, T: Capture<'a>>(self, view: View<'a>, context: Option<&'a Context>) -> Option<T> {
        self.settle(T::read(Reader::new(view, context)), |error| {
            Misfit::of_error(as_if_parsed::<T>(error, view, context), view)
        })
    }

    /// Like [`deserialize`](Self::deserialize), for a field of a derived type. After a failure it does not call
    /// `as_if_parsed`, because in a recursive type the second read would double the work at each level.
    #[inline]
    pub fn field<'view, L, T>(
        self,
        view: View<'view>,
        lender: L,
        read: impl FnOnce(Reader<'view, L>) -> Result<T, ReadError>,
    ) -> Option<T> {
        self.settle(read(Reader::new(view, lender)), |error| Misfit::of_error(error, view))
    }

    /// As [`field`](Self::field), for an object of which the pattern names some `keys`.
    #[inline]
    pub fn remainder<'view, L, T>(
        self,
        view: View<'view>,
        keys: PatternKeys,
        lender: L,
        read: impl FnOnce(Remainder<'view, L>) -> Result<T, ReadError>,
    ) -> Option<T> {
        self.field(view, lender, |reader| read(Remainder(reader, keys)))
    }

    /// As [`field`](Self::field), for the elements of `array` without the first `head` and the last `tail`.
    pub fn between<'view, L: Copy, T>(
        self,
        array: View<'view>,
        (head, tail): (usize, usize),
        lender: L,
        read: impl FnOnce(Gathered<'view, L>) -> Result<T, ReadError>,
    ) -> Option<T> {
        let elements = array.elements_between(head, tail)?;
        let gathered = Gathered(Captured::Many(elements.map(Captured::One).collect()), lender);
        self.settle(read(gathered), |error| Misfit::of_error(error, View::between(array.in_document(), head, tail)))
    }

    /// The string in `view`, borrowed if possible. serde's `Deserialize` for `Cow` would always copy it.
    #[inline]
    pub fn cow<'view, 'a>(self, view: View<'view>, lender: impl Lender<'view, 'a>) -> Option<Cow<'a, str>> {
        let text =
            view.as_str().map(|text| lender.lend(text).map_or_else(|| Cow::Owned(text.to_owned()), Cow::Borrowed));
        self.expect(text, "str", view)
    }

    #[inline]
    pub(crate) fn settle<T, E>(self, read: Result<T, E>, cause: impl FnOnce(E) -> Misfit) -> Option<T> {
        match read {
            Ok(value) => {
                self.noted.map(Noted::take);
                Some(value)
            }
            Err(error) => self.watch(None, || cause(error)),
        }
    }
}

/// The error that `T` gives for the parsed value. Text has its keys in the order in which they were sent, and a parsed
/// map has them sorted. So if there are several faults, text could otherwise report a different one.
#[cold]
fn as_if_parsed<'a, T: Capture<'a>>(error: ReadError, view: View<'a>, context: Option<&'a Context>) -> ReadError {
    match view.unpack() {
        Viewed::Text(cursor) if MAPS_ARE_SORTED => {
            T::read(Reader::new(View::of_value(cursor.value()), context)).err().unwrap_or(error)
        }
        _ => error,
    }
}
