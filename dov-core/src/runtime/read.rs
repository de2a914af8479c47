//! Helpers with which generated code reads a value.

use serde_core::Serialize;
use serde_json::Value;

use crate::context::Context;
use crate::path::Position;
use crate::view::{Argument, Required, View};

/// What stands at one path, looked up when first wanted.
#[derive(Debug)]
pub struct Slot<'a>(Option<View<'a>>);

impl<'a> Slot<'a> {
    /// One that has looked nothing up.
    pub const EMPTY: Self = Self(None);

    /// The value of `key` in `parent`.
    #[inline]
    pub fn key(&mut self, parent: View<'a>, key: &str) -> View<'a> {
        if parent.is_present() { self.key_of_present(&parent, key) } else { View::Absent }
    }

    /// Out of line, which keeps slots in memory. As variables, they are copied at every branch of a large match.
    #[inline(never)]
    fn key_of_present(&mut self, parent: &View<'a>, key: &str) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.get(key))
    }

    /// The element of `parent` at `position`.
    #[inline]
    pub fn element(&mut self, parent: View<'a>, position: Position) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.at(position))
    }

    /// The JSON inside `parent`.
    #[inline]
    pub fn json(&mut self, parent: View<'_>, context: &'a Context) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.json(context))
    }
}

/// The first rule to try after rule `failed` did not match. At the start, `failed` is `usize::MAX`, which gives 0.
#[inline]
pub fn rule_after(failed: usize) -> usize {
    // An optimizer that sees the number specializes every branch for every rule, and the code grows with their square.
    failed.checked_add(1).map_or(0, std::hint::black_box)
}

/// Calls a closure guard. Going through here gives a parameter with no type its type.
#[inline]
pub fn passes<T>(value: T, guard: impl FnOnce(T) -> bool) -> bool {
    guard(value)
}

/// The result for each element of `array`, but for `head` at its start and `tail` at its end, if all have one.
#[inline]
pub fn collect_between<'a, T>(
    array: View<'a>,
    head: usize,
    tail: usize,
    read: impl FnMut(View<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    let end = if tail == 0 { usize::MAX } else { array.array_len()?.checked_sub(tail)? };
    array.elements()?.take(end).skip(head).map(read).collect()
}

/// The argument of `eq(..)`. What can be viewed is compared in place; the rest falls to [`SerializedExpected`].
#[derive(Debug)]
pub struct Expected<'s, T: ?Sized>(pub &'s T);

impl<'s, T: Argument<'s, 's> + ?Sized> Expected<'s, T> {
    /// Whether `view` is this value. `None` is `null`, as serde writes it.
    #[inline]
    pub fn is(&self, view: View<'_>) -> bool {
        match self.0.view() {
            View::Absent => view.is_null(),
            expected => expected.equals(view),
        }
    }

    /// This value.
    pub fn to_json(&self) -> Option<Value> {
        Some(self.0.view().build())
    }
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
        serde_json::to_value(self.0).ok()
    }
}

/// Compiles only for an argument that is never absent.
#[inline]
pub fn require<T: Required + ?Sized>(_: &T) {}
