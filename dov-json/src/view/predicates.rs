//! The simple tests, which the evaluator and generated code share.

use dov_base::{Kinds, Number, NumberKey, Testable, same_text};

use super::View;

impl View<'_> {
    #[inline]
    pub fn is_string(self, text: &str) -> bool {
        self.string_bytes().is_some_and(|own| same_text(own, text.as_bytes()))
    }

    /// Whether this is a string that starts with `prefix`.
    #[inline]
    pub fn has_prefix(self, prefix: &str) -> bool {
        self.string_bytes().is_some_and(|text| text.starts_with(prefix.as_bytes()))
    }

    /// Whether this is a string that ends with `suffix`.
    #[inline]
    pub fn has_suffix(self, suffix: &str) -> bool {
        self.string_bytes().is_some_and(|text| text.ends_with(suffix.as_bytes()))
    }

    #[inline]
    pub fn has_substring(self, substring: &str) -> bool {
        self.as_str().is_some_and(|text| text.contains(substring))
    }

    /// Whether it is a string from `start` on, and before `end`.
    #[inline]
    pub fn is_string_between(self, start: &str, end: Option<&str>) -> bool {
        self.string_bytes().is_some_and(|text| start.as_bytes() <= text && end.is_none_or(|end| text < end.as_bytes()))
    }

    #[inline]
    pub fn is_bool(self, value: bool) -> bool {
        self.as_bool() == Some(value)
    }

    /// Whether it is a number whose key is from `first` to `last`.
    #[inline]
    pub fn is_between(self, first: NumberKey, last: NumberKey) -> bool {
        self.number_key().is_some_and(|key| (first..=last).contains(&key))
    }

    /// Whether it is an array of `least` elements or more, and of no more than `most`.
    #[inline]
    pub fn has_len_between(self, least: usize, most: Option<usize>) -> bool {
        self.array_len().is_some_and(|len| least <= len && most.is_none_or(|most| len <= most))
    }

    /// Whether this is an object whose keys are all in `keys`.
    pub fn has_only_keys<'k>(self, keys: impl IntoIterator<Item = &'k str>) -> bool {
        let found = keys.into_iter().filter(|key| self.get(key).is_present()).count();
        // In text, `key_count` is faster than `entries`, but counts a repeated key each time.
        self.is_object() && (self.key_count() <= found || self.entries().is_some_and(|entries| entries.len() <= found))
    }
}

macro_rules! forward {
    ($($method:ident($($parameter:ident: $type:ty)?) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $parameter: $type)?) -> $result {
            self.$method($($parameter)?)
        }
    )*};
}

impl<'a> Testable<'a> for View<'a> {
    forward! {
            is_present() -> bool;
            is(kinds: Kinds) -> bool;
            as_bool() -> Option<bool>;
            as_number() -> Option<Number>;
    as_unsigned() -> Option<u64>;
            as_str() -> Option<&'a str>;
            string_bytes() -> Option<&'a [u8]>;
            array_len() -> Option<usize>;
        }
}
