//! Lets a deserialized type borrow strings that outlive the view it is read from.

use serde_json::Value;

use crate::text::{Document, part_of};
use crate::view::Context;

/// Turns strings that last for `'view` into strings that last for `'de`.
pub trait Lender<'view, 'de>: Copy {
    /// `text` with the lifetime `'de`, or `None` if the type must copy the string.
    fn lend(self, text: &'view str) -> Option<&'de str>;

    /// A context that can keep generated text alive for `'de`, such as the JSON text of a parsed value.
    fn context(self) -> Option<&'de Context> {
        None
    }
}

/// The lender for a view that lives as long as the deserialized type. It can lend every string.
impl<'a> Lender<'a, 'a> for Option<&'a Context> {
    #[inline]
    fn lend(self, text: &'a str) -> Option<&'a str> {
        Some(text)
    }

    fn context(self) -> Self {
        self
    }
}

/// The lender for a document that is dropped before its text. A string that is not a slice of the text is copied into
/// the context.
impl<'view, 'de> Lender<'view, 'de> for (&Document<'de>, &'de Context) {
    fn lend(self, text: &'view str) -> Option<&'de str> {
        self.0.lend(text).or_else(|| self.1.keep(Value::from(text)).as_str())
    }

    fn context(self) -> Option<&'de Context> {
        Some(self.1)
    }
}

/// The lender for a type that outlives the dispatch. It lends only the strings that are slices of this input.
impl<'de> Lender<'_, 'de> for &'de [u8] {
    #[inline]
    fn lend(self, text: &str) -> Option<&'de str> {
        part_of(self, text)
    }
}

/// A lender as a function.
pub(crate) type Lending<'l, 'view, 'de> = &'l dyn Fn(&'view str) -> Option<&'de str>;

impl<'view, 'de> Lender<'view, 'de> for Lending<'_, 'view, 'de> {
    #[inline]
    fn lend(self, text: &'view str) -> Option<&'de str> {
        self(text)
    }
}

#[derive(Clone, Copy)]
pub struct Copying;

impl<'de> Lender<'_, 'de> for Copying {
    fn lend(self, _: &str) -> Option<&'de str> {
        None
    }
}
