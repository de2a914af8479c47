//! The elements of an array and the entries of an object.

use std::collections::BTreeMap;
use std::slice;

use serde_json::{Map, Value, map};
use smallvec::SmallVec;

use super::View;
use crate::context::Elements;
use crate::json::RawElements;

/// serde_json has no way to ask whether `preserve_order` is on, but the map that it brings is larger.
pub(crate) const MAPS_ARE_SORTED: bool = size_of::<Map<String, Value>>() == size_of::<BTreeMap<String, Value>>();

/// Up to this many keys, trying each is faster than a search, because most differ in length and need not be read.
pub(crate) const FEW_KEYS: usize = 24;

type Listed<'a> = SmallVec<[(&'a str, View<'a>); 16]>;

/// The elements of an array.
#[derive(Debug)]
pub enum ElementViews<'a> {
    /// Of a parsed array.
    Values(slice::Iter<'a, Value>),
    /// Of several arguments.
    Views(slice::Iter<'a, View<'a>>),
    /// Of an array in JSON text.
    Raw(RawElements<'a>),
}

impl<'a> Iterator for ElementViews<'a> {
    type Item = View<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<View<'a>> {
        match self {
            Self::Values(values) => values.next().map(View::Value),
            Self::Views(views) => views.next().copied(),
            Self::Raw(raws) => raws.next().map(View::Raw),
        }
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<View<'a>> {
        match self {
            Self::Values(values) => values.nth(index).map(View::Value),
            Self::Views(views) => views.nth(index).copied(),
            Self::Raw(raws) => raws.nth(index).map(View::Raw),
        }
    }

    #[inline]
    fn count(self) -> usize {
        match self {
            Self::Values(values) => values.len(),
            Self::Views(views) => views.len(),
            Self::Raw(raws) => raws.known_len().unwrap_or_else(|| raws.count()),
        }
    }
}

impl ElementViews<'_> {
    /// How many are left, or fewer if only reading the text could tell.
    #[inline]
    pub(super) fn least_len(&self) -> usize {
        match self {
            Self::Values(values) => values.len(),
            Self::Views(views) => views.len(),
            Self::Raw(raws) => raws.known_len().unwrap_or(0),
        }
    }

    #[inline]
    pub(super) fn count_up_to(self, limit: usize) -> usize {
        match self {
            Self::Raw(raws) if raws.known_len().is_none() => raws.take(limit).count(),
            _ => self.count().min(limit),
        }
    }
}

/// The entries of an object. Of a repeated key, only the last is among them.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "boxing would allocate in a dispatch")]
pub enum EntryViews<'a> {
    /// In the map's own order.
    Map(map::Iter<'a>),
    /// In the order of their keys.
    Listed(smallvec::IntoIter<[(&'a str, View<'a>); 16]>),
}

impl<'a> Iterator for EntryViews<'a> {
    type Item = (&'a str, View<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Map(entries) => entries.next().map(|(key, value)| (key.as_str(), View::Value(value))),
            Self::Listed(entries) => entries.next(),
        }
    }
}

impl<'a> View<'a> {
    /// The elements of the array that it is.
    #[inline(always)]
    pub fn elements(self) -> Option<ElementViews<'a>> {
        match self {
            Self::Value(Value::Array(values)) => Some(ElementViews::Values(values.iter())),
            Self::Slice(values) => Some(ElementViews::Values(values.iter())),
            Self::Arguments(views) => Some(ElementViews::Views(views.iter())),
            Self::Raw(raw) => raw.elements().map(ElementViews::Raw),
            _ => None,
        }
    }

    /// The elements that `list[p]` looks at.
    #[inline]
    pub fn sampled_elements(self, elements: Elements) -> Option<impl Iterator<Item = View<'a>>> {
        Some(self.elements()?.take(elements.limit()))
    }

    /// The entries of the object that it is, in no certain order.
    pub fn entries(self) -> Option<EntryViews<'a>> {
        match self {
            Self::Value(Value::Object(map)) => Some(EntryViews::Map(map.iter())),
            Self::Raw(raw) if raw.is_object() => Some(sorted(
                raw.members().map(|(key, value)| (key.as_str().unwrap_or_default(), View::Raw(value))).collect(),
            )),
            _ => None,
        }
    }

    /// The entries of the object that it is, in the order of their keys.
    pub fn sorted_entries(self) -> Option<EntryViews<'a>> {
        Some(match self.entries()? {
            entries @ EntryViews::Map(_) if !MAPS_ARE_SORTED => sorted(entries.collect()),
            entries => entries,
        })
    }

    /// The entries that `dict[k, p]` looks at. The first is the one with the least key.
    pub fn sampled_entries(self, elements: Elements) -> Option<impl Iterator<Item = (&'a str, View<'a>)>> {
        let mut entries = self.entries()?;
        if elements == Elements::First && !MAPS_ARE_SORTED {
            entries = sorted(entries.min_by_key(|(key, _)| *key).into_iter().collect());
        }
        Some(entries.take(elements.limit()))
    }

    /// Whether the object that it is has at most `limit` different keys.
    pub(super) fn has_at_most_keys(self, limit: usize) -> bool {
        match self {
            Self::Value(Value::Object(map)) => map.len() <= limit,
            Self::Raw(raw) if raw.is_object() && limit < FEW_KEYS => {
                let mut seen = SmallVec::<[&[u8]; FEW_KEYS]>::new();
                raw.members().filter_map(|(key, _)| key.string_bytes()).all(|key| {
                    if !seen.contains(&key) {
                        seen.push(key);
                    }
                    seen.len() <= limit
                })
            }
            _ => self.entries().is_some_and(|entries| entries.count() <= limit),
        }
    }

    /// The values of several keys at once. `index_of` gives a key's index in `keys`, or one past them.
    /// If JSON text was scanned for as many keys here, they must be these.
    ///
    /// It fills `fields`, which start absent, since the compiler would copy a returned array piece by piece.
    #[inline]
    pub fn read_fields<const N: usize>(
        self,
        keys: &[&str; N],
        fields: &mut [Self; N],
        index_of: impl Fn(&str) -> usize,
    ) {
        match self {
            Self::Value(Value::Object(map)) if map.len() <= FEW_KEYS.max(4 * N) => {
                for (key, value) in map {
                    if let Some(field) = fields.get_mut(index_of(key)) {
                        *field = Self::Value(value);
                    }
                }
            }
            Self::Raw(raw) if raw.indexed_key_count() == N => raw.for_each_indexed_member(|key, value| {
                fields.get_mut(index_of(key)).into_iter().for_each(|field| *field = Self::Raw(value));
            }),
            _ => self.get_each(keys, fields),
        }
    }

    fn get_each(self, keys: &[&str], fields: &mut [Self]) {
        for (field, key) in fields.iter_mut().zip(keys) {
            *field = self.get(key);
        }
    }
}

/// Sorts by key and keeps the last of equal keys.
fn sorted(mut entries: Listed<'_>) -> EntryViews<'_> {
    entries.reverse();
    entries.sort_by_key(|(key, _)| *key);
    entries.dedup_by_key(|(key, _)| *key);
    EntryViews::Listed(entries.into_iter())
}
