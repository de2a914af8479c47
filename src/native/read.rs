//! Helpers with which generated code reads a value.

use std::fmt;

use dov_base::{Key, Position, Reading, TextTest};
use dov_json::{Context, Required, View, read_text};
use serde_json::value::RawValue;

/// Caches the value at one path. The value is looked up when it is first needed.
pub struct Slot<'a>(Option<View<'a>>);

impl<'a> Slot<'a> {
    /// A slot that has not looked up its value yet.
    pub const EMPTY: Self = Self(None);

    #[inline]
    pub fn key(&mut self, parent: View<'a>, key: &Key<'_>) -> View<'a> {
        match self.0 {
            Some(view) => view,
            None if parent.is_present() => self.key_of_present(parent, key),
            None => View::ABSENT,
        }
    }

    /// Not inlined, so that the slots stay in memory. If the optimizer turned them into local values, it would copy
    /// them at every branch of a large match.
    #[inline(never)]
    fn key_of_present(&mut self, parent: View<'a>, key: &Key<'_>) -> View<'a> {
        *self.0.insert(parent.find(key))
    }

    /// The value of the first of `keys` that `parent` has.
    #[inline(never)]
    pub fn first_key(&mut self, parent: View<'a>, keys: &[&str]) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.get_first(keys))
    }

    #[inline]
    pub fn element(&mut self, parent: View<'a>, position: Position) -> View<'a> {
        *self.0.get_or_insert_with(|| parent.at(position))
    }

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

/// The JSON text of the value that `object` has for `key`.
pub fn text_of_key(object: View<'_>, key: &str) -> Option<Box<RawValue>> {
    let value = Some(object.get(key)).filter(|value| value.is_present())?;
    RawValue::from_string(value.json_text().into_owned()).ok()
}

/// A type under a name that tells a macro nothing about it, for a field that a function of the user's reads or writes.
pub type Opaque<T> = T;

/// Compiles only for an argument that is never absent.
#[inline]
pub fn require<T: Required + ?Sized>(_: &T) {}

/// Builds a `regex(..)` test. The macro has checked that `source` compiles.
pub fn regex(source: &str) -> TextTest {
    TextTest::new("regex", source).expect("the macro has checked this regex")
}

/// The panic of `assert_match!` or `let_match!`. `value` is the expression that was matched.
#[track_caller]
#[cold]
pub fn fail_assertion(value: &str, note: Option<fmt::Arguments<'_>>, differences: &str) -> ! {
    let note = note.map(|note| format!(": {note}")).unwrap_or_default();
    panic!("`{value}` does not match the pattern{note}{differences}")
}

/// It is not inlined, because methods have a call for each object of each rule.
#[inline(never)]
pub fn has_only_keys(view: View<'_>, keys: &[&str]) -> bool {
    view.has_only_keys(keys.iter().copied())
}
