//! The simple tests, as the tree, the matcher and generated code all make them.

use super::View;
use crate::number::NumberKey;
use crate::text_map::same_text;

impl View<'_> {
    /// Whether it is this string.
    #[inline]
    pub fn is_string(self, text: &str) -> bool {
        self.string_bytes().is_some_and(|own| same_text(own, text.as_bytes()))
    }

    /// Whether it is a string that starts so.
    #[inline]
    pub fn has_prefix(self, prefix: &str) -> bool {
        self.string_bytes().is_some_and(|text| text.starts_with(prefix.as_bytes()))
    }

    /// Whether it is a string that ends so.
    #[inline]
    pub fn has_suffix(self, suffix: &str) -> bool {
        self.string_bytes().is_some_and(|text| text.ends_with(suffix.as_bytes()))
    }

    /// Whether it is a string that holds this one.
    #[inline]
    pub fn has_substring(self, substring: &str) -> bool {
        self.as_str().is_some_and(|text| text.contains(substring))
    }

    /// Whether it is this `bool`.
    #[inline]
    pub fn is_bool(self, value: bool) -> bool {
        self.as_bool() == Some(value)
    }

    /// Whether it is a number whose key is from `first` to `last`.
    #[inline]
    pub fn is_between(self, first: NumberKey, last: NumberKey) -> bool {
        self.number_key().is_some_and(|key| (first..=last).contains(&key))
    }

    /// Whether it is an array of `len` elements. Of JSON text, no more are read.
    #[inline]
    pub fn has_len(self, len: usize) -> bool {
        self.elements().is_some_and(|elements| elements.count_up_to(len + 1) == len)
    }

    /// Whether it is an array of at least `len` elements.
    #[inline]
    pub fn has_min_len(self, len: usize) -> bool {
        self.elements().is_some_and(|elements| elements.count_up_to(len) == len)
    }

    /// Whether it is an array of `least` elements or more, and of no more than `most`.
    #[inline]
    pub fn has_len_between(self, least: usize, most: Option<usize>) -> bool {
        let Some(most) = most else { return self.has_min_len(least) };
        self.elements().is_some_and(|elements| (least..=most).contains(&elements.count_up_to(most + 1)))
    }

    /// Whether it is an object with no keys but these.
    pub fn has_only_keys<'k>(self, keys: impl IntoIterator<Item = &'k str>) -> bool {
        self.has_at_most_keys(keys.into_iter().filter(|key| self.get(key).is_present()).count())
    }
}
