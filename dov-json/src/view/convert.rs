//! From a view to a Rust scalar. A value that does not fit gives `None`, never a cast.

use std::str::FromStr;

use dov_base::Number;

use super::{View, Viewed};
use crate::text::Original;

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
        view.unescaped().or_else(|| view.as_str().map(str::to_owned))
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
        match (view.unpack(), view.original()) {
            // An argument reaches its handler as it was passed, finite or not.
            (Viewed::Number(number), _) => Some(number.nearest_float()),
            (_, Some(Original::NotFinite(float))) => Some(*float),
            _ => view.as_number().map(Number::nearest_float),
        }
    }
}

impl Scalar<'_> for f32 {
    #[inline]
    fn from_view(view: View<'_>) -> Option<Self> {
        let wide = f64::from_view(view)?;
        let mut narrow = wide as f32;
        // The cast rounds a second time. That is wrong only if the first rounding ended exactly between two `f32`s.
        let neighbour = if f64::from(narrow) < wide { narrow.next_up() } else { narrow.next_down() };
        let is_tie = f64::from(narrow).midpoint(neighbour.into()) == wide || narrow.is_infinite();
        if is_tie && wide.is_finite() {
            narrow = view.parse_digits().unwrap_or(narrow);
        }
        (narrow.is_finite() == wide.is_finite()).then_some(narrow)
    }
}

impl View<'_> {
    /// Parses the digits of a number. A parsed float has the shortest digits that spell it.
    #[cold]
    fn parse_digits<T: FromStr>(self) -> Option<T> {
        self.json_text().parse().ok()
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Scalar<'_> for $type {
            #[inline]
            fn from_view(view: View<'_>) -> Option<Self> {
                match view.as_unsigned() {
                    Some(unsigned) => unsigned.try_into().ok(),
                    None if <$type>::MIN == 0 => None,
                    None => view.as_number()?.as_integer()?.try_into().ok(),
                }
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
                let number = view.as_number()?;
                if number.is_beyond_integers() { view.parse_digits() } else { number.as_integer()?.try_into().ok() }
            }
        }
    )*};
}

wide_integers!(u128, i128);
