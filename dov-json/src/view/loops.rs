//! Loops over the members of a value, for the evaluator and for generated code.

use dov_base::{Elements, Step};
use serde_json::Value;

use super::{Context, View, Viewed};

impl<'a> View<'a> {
    /// Returns `self` if it is present, and otherwise the result of `other`.
    #[inline]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_present() { self } else { other() }
    }

    /// The elements as a slice, if this is an array in a document or a part of one. A list of arguments gives `None`.
    #[inline]
    pub fn as_values(self) -> Option<&'a [Value]> {
        match self.unpack() {
            Viewed::Slice(values) => Some(values),
            _ => self.document_value()?.as_array().map(Vec::as_slice),
        }
    }

    #[inline]
    pub fn all_elements(self, elements: Elements, test: impl FnMut(Self) -> bool) -> bool {
        self.sampled_elements(elements).is_some_and(|mut elements| elements.all(test))
    }

    #[inline]
    pub fn all_entries(self, elements: Elements, mut test: impl FnMut(Self, Self) -> bool) -> bool {
        self.sampled_entries(elements)
            .is_some_and(|mut entries| entries.all(|(key, value)| test(Self::of_str(key), value)))
    }

    /// Whether it is an array with an element that passes.
    #[inline]
    pub fn any_element(self, test: impl FnMut(Self) -> bool) -> bool {
        self.elements().is_some_and(|mut elements| elements.any(test))
    }

    /// Whether any value that `step` leads to passes `test`.
    #[inline]
    pub fn any_by_step(self, step: &Step, context: &'a Context, mut test: impl FnMut(View<'_>) -> bool) -> bool {
        match step {
            Step::AnyElement => self.any_element(test),
            Step::AnyInField(key) => self.any_in_field(key, context, test),
            Step::Anywhere => self.any_inside(test),
            Step::Key(_) | Step::FirstKey(_) | Step::Element(_) | Step::Read(_) => {
                let found = self.step(step, context);
                found.is_present() && test(found)
            }
        }
    }

    /// The first `Some` that `read` returns for an element.
    #[inline]
    pub fn find_element<T>(self, read: impl FnMut(Self) -> Option<T>) -> Option<T> {
        self.elements()?.find_map(read)
    }

    /// The first present view that `read` gives for an element.
    #[inline]
    pub fn first_in_elements(self, elements: Elements, read: impl FnMut(Self) -> Self) -> Self {
        self.sampled_elements(elements)
            .and_then(|elements| elements.map(read).find(|view| view.is_present()))
            .unwrap_or(Self::ABSENT)
    }

    /// The first present view that `read` gives for an entry.
    #[inline]
    pub fn first_in_entries(self, elements: Elements, mut read: impl FnMut(Self, Self) -> Self) -> Self {
        let entries = self.sampled_entries(elements).into_iter().flatten();
        entries
            .map(|(key, value)| read(Self::of_str(key), value))
            .find(|view| view.is_present())
            .unwrap_or(Self::ABSENT)
    }

    /// The elements without the first `head` and the last `tail`.
    #[inline]
    pub fn elements_between(self, head: usize, tail: usize) -> Option<impl Iterator<Item = Self>> {
        let end = if tail == 0 { usize::MAX } else { self.array_len()?.checked_sub(tail)? };
        Some(self.elements()?.take(end).skip(head))
    }

    /// Collects the result of `read` for each element. Returns `None` if any result is `None`, or if this is not an
    /// array.
    #[inline]
    pub fn collect_elements<T>(self, mut read: impl FnMut(Self) -> Option<T>) -> Option<Vec<T>> {
        let elements = self.elements()?;
        let mut results = room(elements.len());
        for element in elements {
            results.push(read(element)?);
        }
        Some(results)
    }

    /// Collects the result of `read` for each entry, in key order. Returns `None` if any result is `None`, or if this
    /// is not an object.
    #[inline]
    pub fn collect_entries<C: FromIterator<T>, T>(self, mut read: impl FnMut(Self, Self) -> Option<T>) -> Option<C> {
        self.sorted_entries()?.map(|(key, value)| read(Self::of_str(key), value)).collect()
    }
}

/// An empty `Vec` with capacity for the elements of `array`, up to 16 KiB.
#[inline]
pub fn room_for<T>(array: View<'_>) -> Vec<T> {
    room(array.array_len().unwrap_or(0))
}

/// Reserves only a limited capacity, because reading a long array may fail at its first element.
#[inline]
fn room<T>(len: usize) -> Vec<T> {
    const MOST_RESERVED_BYTES: usize = 16 << 10;
    Vec::with_capacity(len.min(MOST_RESERVED_BYTES / size_of::<T>().max(1)))
}
