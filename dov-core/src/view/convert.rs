//! From a view to a Rust scalar. A value that does not fit gives `None`, never a cast.

use serde_core::de::DeserializeOwned;

use super::View;
use crate::number::{KEEPS_DIGITS, Number};

/// A type that is read from one JSON scalar.
pub trait Scalar<'a>: Sized {
    /// The view's value, if it is of this type.
    fn from_view(view: View<'a>) -> Option<Self>;
}

impl<'a> Scalar<'a> for &'a str {
    #[inline]
    fn from_view(view: View<'a>) -> Option<Self> {
        view.as_str()
    }
}

impl Scalar<'_> for String {
    #[inline]
    fn from_view(view: View<'_>) -> Option<Self> {
        view.as_str().map(str::to_owned)
    }
}

impl Scalar<'_> for bool {
    #[inline]
    fn from_view(view: View<'_>) -> Option<Self> {
        view.as_bool()
    }
}

impl Scalar<'_> for f64 {
    #[inline]
    fn from_view(view: View<'_>) -> Option<Self> {
        match view {
            // An argument reaches its handler as it was passed, finite or not.
            View::Number(number) => Some(number.nearest_float()),
            _ => view.as_number().map(Number::nearest_float),
        }
    }
}

impl Scalar<'_> for f32 {
    #[inline]
    fn from_view(view: View<'_>) -> Option<Self> {
        let wide = f64::from_view(view)?;
        // Convert an integer or the original digits directly to `f32`. Converting from `wide` would round twice.
        let narrow = from_digits(view).or_else(|| Some(view.as_number()?.as_integer()? as f32)).unwrap_or(wide as f32);
        (narrow.is_finite() == wide.is_finite()).then_some(narrow)
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Scalar<'_> for $type {
            #[inline]
            fn from_view(view: View<'_>) -> Option<Self> {
                view.as_number()?.as_integer()?.try_into().ok()
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

macro_rules! wide_integers {
    ($($type:ty),*) => {$(
        impl Scalar<'_> for $type {
            #[inline]
            fn from_view(view: View<'_>) -> Option<Self> {
                view.as_number()?.as_integer().map_or_else(|| from_digits(view), |integer| integer.try_into().ok())
            }
        }
    )*};
}

wide_integers!(u128, i128);

/// Parses the original digits of a number as a `T`. Returns `None` unless `arbitrary_precision` has kept the digits.
#[inline]
fn from_digits<T: DeserializeOwned>(view: View<'_>) -> Option<T> {
    KEEPS_DIGITS.then(|| T::deserialize(view.document_value()?).ok()).flatten()
}
