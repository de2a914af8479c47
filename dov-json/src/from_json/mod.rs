//! [`FromJson`]: the entry points of the code that the derive writes.

mod nested;
mod visitor;

use dov_base::Wanted;
use serde_json::Value;

pub use self::nested::{ChooseField, FieldType, Nested};
pub use self::visitor::deserialize;
use crate::errors::Error;
use crate::text::Scanned;
use crate::view::{Context, View};

/// What the derive writes.
#[diagnostic::on_unimplemented(note = "write `#[derive(dov::FromJson)]` on the type")]
pub trait Derived<'a>: Nested<'a> {
    /// The keys that it reads, if it is a struct that reads no others. Under `flatten`, it takes these for itself.
    const KEYS: Option<&'static [&'static str]>;

    /// The containers that its patterns look into.
    fn wanted() -> &'static Wanted;
}

/// A type that is read from JSON by patterns. Implement it with `#[derive(FromJson)]`.
///
/// `'a` is the lifetime of the input, from which the fields may borrow.
pub trait FromJson<'a>: Derived<'a> {
    /// Reads JSON text. It validates the whole text, but builds only the fields.
    ///
    /// # Errors
    ///
    /// [`Error::Json`] if the input is not one JSON value. [`Error::Invalid`] if no variant is chosen, or if the value
    /// does not fill the one that is.
    #[inline]
    fn from_json<B: AsRef<[u8]> + ?Sized>(json: &'a B) -> Result<Self, Error> {
        from_text(json.as_ref())
    }

    /// Reads a parsed value.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if no variant is chosen, or if the value does not fill the one that is.
    #[inline]
    fn from_value(value: &'a Value) -> Result<Self, Error> {
        Self::read_view(View::of_value(value), None::<&Context>).map_err(Error::Invalid)
    }
}

#[inline]
fn from_text<'a, T: Derived<'a>>(input: &'a [u8]) -> Result<T, Error> {
    let scanned = Scanned::new(input, T::wanted())?;
    T::read_view(scanned.document().root(), input).map_err(Error::Invalid)
}
