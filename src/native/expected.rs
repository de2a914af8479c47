//! Compares a view with the argument of `eq(..)`.

use dov_json::{Argument, View, Viewed, json_form};
use serde_core::Serialize;
use serde_json::Value;

/// The argument of `eq(..)`. Method resolution tries [`ExpectedInPlace`] first, since it takes `self` by value.
pub struct Expected<'s, T: ?Sized>(pub &'s T);

/// The methods of [`Expected`], for a type that can be compared with no copy.
pub trait ExpectedInPlace {
    /// Whether `view` is this value. `None` is `null`, as serde writes it.
    fn is(self, view: View<'_>) -> bool;

    /// This value, unless it has no JSON form.
    fn to_json(self) -> Option<Value>;
}

impl<'s, T: Argument<'s, 's> + ?Sized> ExpectedInPlace for Expected<'s, T> {
    #[inline]
    fn is(self, view: View<'_>) -> bool {
        match self.0.view() {
            absent if !absent.is_present() => view.is_null(),
            expected => !is_not_finite(expected) && expected.equals(view),
        }
    }

    fn to_json(self) -> Option<Value> {
        Some(self.0.view()).filter(|view| !is_not_finite(*view)).map(View::build)
    }
}

/// Whether `view` is NaN or an infinity. As an argument such a number counts as `null`, but nothing equals it.
#[inline]
fn is_not_finite(view: View<'_>) -> bool {
    matches!(view.unpack(), Viewed::Number(number) if !number.nearest_float().is_finite())
}

/// The methods of [`Expected`], for a type that has to be serialized.
pub trait SerializedExpected {
    /// This value, unless it has no JSON form.
    fn to_json(&self) -> Option<Value>;

    fn is(&self, view: View<'_>) -> bool {
        self.to_json().is_some_and(|expected| View::of_value(&expected).equals(view))
    }
}

impl<T: Serialize + ?Sized> SerializedExpected for Expected<'_, T> {
    fn to_json(&self) -> Option<Value> {
        json_form(self.0).ok()
    }
}
