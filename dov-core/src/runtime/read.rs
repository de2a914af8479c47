//! Helpers with which generated code reads a value.

use std::rc::Rc;
use std::sync::Arc;

use serde_core::Serialize;
use serde_json::Value;

use super::write::json_form;
use crate::context::Context;
use crate::path::{Position, Reading};
use crate::pattern::Pattern;
use crate::view::{Argument, Required, View, read_text};

/// Caches the value at one path. The value is looked up when it is first needed.
#[derive(Debug)]
pub struct Slot<'a>(Option<View<'a>>);

impl<'a> Slot<'a> {
    /// A slot that has not looked up its value yet.
    pub const EMPTY: Self = Self(None);

    /// The value of `key` in `parent`.
    #[inline]
    pub fn key(&mut self, parent: View<'a>, key: &str) -> View<'a> {
        match self.0 {
            Some(view) => view,
            None if parent.is_present() => self.key_of_present(&parent, key),
            None => View::Absent,
        }
    }

    /// Not inlined, so that the slots stay in memory. If the optimizer turned them into local values, it would copy
    /// them at every branch of a large match.
    #[inline(never)]
    fn key_of_present(&mut self, parent: &View<'a>, key: &str) -> View<'a> {
        *self.0.insert(parent.get(key))
    }

    /// The value of the first of `keys` that `parent` has.
    #[inline(never)]
    pub fn first_key(&mut self, parent: View<'a>, keys: &[&str]) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.get_first(keys))
    }

    /// The element of `parent` at `position`.
    #[inline]
    pub fn element(&mut self, parent: View<'a>, position: Position) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.at(position))
    }

    /// What is read from `parent` in this way.
    #[inline]
    pub fn read(&mut self, parent: View<'_>, reading: Reading, context: &'a Context) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.read(reading, context))
    }
}

/// The first rule to try after rule `failed` did not match. At the start, `failed` is `usize::MAX`, which gives 0.
#[inline]
pub fn rule_after(failed: usize) -> usize {
    // Hide the number from the optimizer. Otherwise it specializes every branch for every rule, and the size of the
    // code is quadratic in the number of rules.
    failed.checked_add(1).map_or(0, std::hint::black_box)
}

/// Calls a closure guard. Passing the closure to this function lets the compiler infer the type of its parameter.
#[inline]
pub fn passes<T>(value: T, guard: impl FnOnce(T) -> bool) -> bool {
    guard(value)
}

/// Applies `read` to each element of `array` except the first `head` and the last `tail`. `None` if any `read` fails.
#[inline]
pub fn collect_between<'a, T>(
    array: View<'a>,
    head: usize,
    tail: usize,
    read: impl FnMut(View<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    array.elements_between(head, tail)?.map(read).collect()
}

/// Gives `read` the JSON that the string `text` holds, as text. The parsed value that tests see has lost some digits.
pub fn in_text<T>(text: View<'_>, read: impl FnOnce(View<'_>) -> Option<T>) -> Option<T> {
    read_text(text.string_bytes()?, read)
}

/// A type under a name that tells a macro nothing about it, for a field that a function of the user's reads or writes.
pub type Opaque<T> = T;

/// The argument of `eq(..)`. A type that implements `Argument` is compared in place. Any other type uses the methods of
/// [`SerializedExpected`].
#[derive(Debug)]
pub struct Expected<'s, T: ?Sized>(pub &'s T);

impl<'s, T: Argument<'s, 's> + ?Sized> Expected<'s, T> {
    /// Whether `view` is this value. `None` is `null`, as serde writes it.
    #[inline]
    pub fn is(&self, view: View<'_>) -> bool {
        match self.0.view() {
            View::Absent => view.is_null(),
            expected => !is_not_finite(expected) && expected.equals(view),
        }
    }

    /// This value, unless it has no JSON form.
    pub fn to_json(&self) -> Option<Value> {
        Some(self.0.view()).filter(|view| !is_not_finite(*view)).map(View::build)
    }
}

/// Whether `view` is NaN or an infinity. As an argument such a number counts as `null`, but nothing equals it.
#[inline]
fn is_not_finite(view: View<'_>) -> bool {
    matches!(view, View::Number(number) if !number.nearest_float().is_finite())
}

/// No type implements it. It gives the compile error for `eq(..)` of a pattern.
#[diagnostic::on_unimplemented(
    message = "`eq(..)` compares with a value, and cannot match a `Pattern`",
    label = "this is a `Pattern`",
    note = "name the pattern with `dov::define!`, or match it in a guard: `|value: &Value| pattern.matches(value)`"
)]
pub trait NotAPattern {}

macro_rules! refuse_patterns {
    ($($type:ty),*) => {$(
        /// The compiler prefers these methods to those of [`SerializedExpected`], which would compare with the text of
        /// the pattern. A call of either does not compile.
        impl<'s> Expected<'s, $type> {
            #[doc(hidden)]
            pub fn is(&self, _: View<'_>) -> bool where &'s Pattern: NotAPattern {
                false
            }

            #[doc(hidden)]
            pub fn to_json(&self) -> Option<Value> where &'s Pattern: NotAPattern {
                None
            }
        }
    )*};
}

refuse_patterns! {
    Pattern, &Pattern, &&Pattern, &mut Pattern, Box<Pattern>, Rc<Pattern>, Arc<Pattern>, Option<Pattern>,
    Option<&Pattern>, Vec<Pattern>, &[Pattern]
}

/// The methods of [`Expected`], for a type that has to be serialized.
pub trait SerializedExpected {
    /// This value, unless it has no JSON form.
    fn to_json(&self) -> Option<Value>;

    /// Whether `view` is this value.
    fn is(&self, view: View<'_>) -> bool {
        self.to_json().is_some_and(|expected| View::Value(&expected).equals(view))
    }
}

impl<T: Serialize + ?Sized> SerializedExpected for Expected<'_, T> {
    fn to_json(&self) -> Option<Value> {
        json_form(self.0).ok()
    }
}

/// Compiles only for an argument that is never absent.
#[inline]
pub fn require<T: Required + ?Sized>(_: &T) {}
