//! How generated code converts a value, and learns why it did not fit.
//!
//! Each conversion gives an `Option`, since most that fail only mean that the next rule is tried. Where the
//! cause is wanted, the conversion is also given a place to note it.

use std::cell::RefCell;

use serde_core::Deserialize;

use super::error::Error;
use super::{Misfit, Reader, Segment};
use crate::context::Context;
use crate::view::{MAPS_ARE_SORTED, View};

/// `Deserialize`, with a message that speaks of captures.
#[diagnostic::on_unimplemented(
    message = "dov cannot build a `{Self}` from JSON",
    label = "does not implement `Deserialize`",
    note = "derive `serde::Deserialize` for it, or take a `&Value`"
)]
pub trait Capture<'a>: Sized {
    /// The value as this type.
    fn read(reader: Reader<'a>) -> Result<Self, Error>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Deserialize<'a>> Capture<'a> for T {
    #[inline]
    fn read(reader: Reader<'a>) -> Result<Self, Error> {
        T::deserialize(reader)
    }
}

/// The first misfit since a conversion last succeeded. So of nested conversions, the innermost is the cause.
#[derive(Debug, Default)]
pub struct Noted(RefCell<Option<Box<Misfit>>>);

/// Where a value stands, and where to note that it does not fit.
#[derive(Clone, Copy, Debug)]
pub struct Site<'s> {
    noted: Option<&'s Noted>,
    trail: &'s [Segment<'s>],
}

impl Noted {
    /// The site of the root.
    #[inline]
    pub fn site(&self) -> Site<'_> {
        Site { noted: Some(self), trail: &[] }
    }

    pub(crate) fn take(&self) -> Option<Box<Misfit>> {
        self.0.take()
    }

    /// What was converted, or else the cause.
    #[inline]
    pub fn result<T>(&self, converted: Option<T>) -> Result<T, Box<Misfit>> {
        // Only a guard that changes its answer can fail a conversion without a note.
        converted.ok_or_else(|| self.take().unwrap_or_else(|| Box::new(Misfit::of_kind("a match", View::Absent))))
    }
}

impl<'s> Site<'s> {
    /// For a conversion whose cause nobody wants.
    pub const QUIET: Self = Self { noted: None, trail: &[] };

    /// The site at the end of `trail`, which starts at the root.
    #[inline]
    #[must_use]
    pub fn at(self, trail: &'s [Segment<'s>]) -> Self {
        Self { trail, ..self }
    }

    #[inline]
    fn watch<T>(self, converted: Option<T>, misfit: impl FnOnce() -> Misfit) -> Option<T> {
        if let Some(Noted(noted)) = self.noted {
            let earlier = noted.take();
            noted.replace(converted.is_none().then(|| earlier.unwrap_or_else(|| Box::new(misfit().below(self.trail)))));
        }
        converted
    }

    /// Passes on what `view` was converted to. If that is `None`, it was not what is `expected`.
    #[inline]
    pub fn expect<T>(self, converted: Option<T>, expected: &str, view: View<'_>) -> Option<T> {
        self.watch(converted, || Misfit::of_kind(expected, view))
    }

    /// As [`expect`](Self::expect), for a tuple.
    #[inline]
    pub fn expect_len<T>(self, converted: Option<T>, len: usize, view: View<'_>) -> Option<T> {
        self.watch(converted, || Misfit::of_len(len, view))
    }

    /// `view` as a `T`, if it is one. With a `context`, a `&RawValue` can be read from a parsed value too.
    #[inline]
    pub fn deserialize<'a, T: Capture<'a>>(self, view: View<'a>, context: Option<&'a Context>) -> Option<T> {
        match T::read(Reader::new(view, context)) {
            Ok(value) => {
                self.noted.map(Noted::take);
                Some(value)
            }
            Err(error) => self.watch(None, || Misfit::of_error(as_if_parsed::<T>(error, view, context), view)),
        }
    }
}

/// Of several faults, text may show another one first, since its keys are not sorted. The cause must not differ.
#[cold]
fn as_if_parsed<'a, T: Capture<'a>>(error: Error, view: View<'a>, context: Option<&'a Context>) -> Error {
    match view {
        View::Raw(raw) if MAPS_ARE_SORTED => {
            T::read(Reader::new(View::Value(raw.value()), context)).err().unwrap_or(error)
        }
        _ => error,
    }
}
