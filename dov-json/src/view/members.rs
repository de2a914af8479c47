//! The elements of an array and the entries of an object.

use std::collections::BTreeMap;
use std::slice;

use dov_base::{Elements, steps};
use serde_json::{Map, Value, map};
use smallvec::SmallVec;

use super::{View, Viewed};
use crate::text::{TextElements, TextEntries};

/// Whether serde_json's feature `preserve_order` is off. No API tells this, but the feature makes `Map` larger than a
/// `BTreeMap`.
pub(crate) const MAPS_ARE_SORTED: bool = size_of::<Map<String, Value>>() == size_of::<BTreeMap<String, Value>>();

/// Up to this many keys, a linear search is faster than the map's own lookup, because most keys differ in length and
/// need not be read.
pub const FEW_KEYS: usize = 24;

pub enum ElementViews<'a> {
    Values(slice::Iter<'a, Value>),
    Views(slice::Iter<'a, View<'a>>),
    Text(TextElements<'a>),
}

impl<'a> Iterator for ElementViews<'a> {
    type Item = View<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<View<'a>> {
        match self {
            Self::Values(values) => values.next().map(View::of_value),
            Self::Views(views) => views.next().copied(),
            Self::Text(cursors) => cursors.next().map(View::of_cursor),
        }
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<View<'a>> {
        match self {
            Self::Values(values) => values.nth(index).map(View::of_value),
            Self::Views(views) => views.nth(index).copied(),
            Self::Text(cursors) => cursors.nth(index).map(View::of_cursor),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Values(values) => values.size_hint(),
            Self::Views(views) => views.size_hint(),
            Self::Text(cursors) => cursors.size_hint(),
        }
    }
}

impl ExactSizeIterator for ElementViews<'_> {}

/// The entries of an object. A repeated key appears once, with its last value.
pub enum EntryViews<'a> {
    /// In the map's own order.
    Map(map::Iter<'a>),
    /// In the order of the text.
    Text(TextEntries<'a>),
}

impl EntryViews<'_> {
    /// `true` only if the next entry has this key.
    #[inline]
    pub(crate) fn starts_with(&self, key: &str) -> bool {
        match self {
            Self::Map(entries) => entries.clone().next().is_some_and(|(own, _)| own == key),
            Self::Text(entries) => entries.starts_with(key),
        }
    }
}

impl<'a> Iterator for EntryViews<'a> {
    type Item = (&'a str, View<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Map(entries) => entries.next().map(|(key, value)| (key.as_str(), View::of_value(value))),
            Self::Text(entries) => entries.next().map(|(key, value)| (key, View::of_cursor(value))),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Map(entries) => entries.size_hint(),
            Self::Text(entries) => entries.size_hint(),
        }
    }
}

impl ExactSizeIterator for EntryViews<'_> {}

/// The entries of an object, either read in place or copied into a list for sorting.
#[expect(clippy::large_enum_variant, reason = "boxing would allocate in a dispatch")]
pub enum OrderedEntries<'a> {
    /// In the object's own order.
    AsStored(EntryViews<'a>),
    /// In the order of their keys.
    Listed(smallvec::IntoIter<[(&'a str, View<'a>); 16]>),
}

impl<'a> Iterator for OrderedEntries<'a> {
    type Item = (&'a str, View<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::AsStored(entries) => entries.next(),
            Self::Listed(entries) => entries.next(),
        }
    }
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn elements(self) -> Option<ElementViews<'a>> {
        match self.unpack() {
            Viewed::Value(Value::Array(values)) => Some(ElementViews::Values(values.iter())),
            Viewed::Slice(values) => Some(ElementViews::Values(values.iter())),
            Viewed::Arguments(views) => Some(ElementViews::Views(views.iter())),
            Viewed::Text(cursor) => cursor.elements().map(ElementViews::Text),
            _ => None,
        }
    }

    /// The elements that `list[p]` looks at.
    #[inline]
    pub fn sampled_elements(self, elements: Elements) -> Option<impl Iterator<Item = View<'a>>> {
        Some(self.elements()?.take(elements.limit()))
    }

    /// The entries in an unspecified order, if this is an object.
    #[inline]
    pub fn entries(self) -> Option<EntryViews<'a>> {
        match self.unpack() {
            Viewed::Value(Value::Object(map)) => Some(EntryViews::Map(map.iter())),
            Viewed::Text(cursor) => cursor.entries().map(EntryViews::Text),
            _ => None,
        }
    }

    /// The entries sorted by key, if this is an object.
    pub fn sorted_entries(self) -> Option<OrderedEntries<'a>> {
        Some(match self.entries()? {
            entries @ EntryViews::Map(_) if MAPS_ARE_SORTED => OrderedEntries::AsStored(entries),
            entries => {
                let mut listed: SmallVec<_> = entries.collect();
                steps::note(listed.len());
                listed.sort_unstable_by_key(|(key, _)| *key);
                OrderedEntries::Listed(listed.into_iter())
            }
        })
    }

    /// The entries that `dict[k, p]` looks at. Under `Elements::First`, that is only the entry with the least key.
    pub fn sampled_entries(self, elements: Elements) -> Option<impl Iterator<Item = (&'a str, View<'a>)>> {
        let entries = match self.unpack() {
            Viewed::Value(_) if elements == Elements::All || MAPS_ARE_SORTED => {
                OrderedEntries::AsStored(self.entries()?)
            }
            _ if elements == Elements::All => self.sorted_entries()?,
            _ => OrderedEntries::Listed(SmallVec::from_iter(self.entries()?.min_by_key(|(key, _)| *key)).into_iter()),
        };
        Some(entries.take(elements.limit()))
    }

    /// How many keys it has. In text, a repeated key counts each time.
    #[inline]
    pub fn key_count(self) -> usize {
        match self.unpack() {
            Viewed::Value(Value::Object(map)) => map.len(),
            Viewed::Text(cursor) => cursor.keys().len(),
            Viewed::Joined(members) => members.len(),
            _ => 0,
        }
    }

    /// For each key for which `wanted` returns `Some`, calls `visit` with that result and the key's value. If JSON text
    /// repeats a key, the last value, which is the one that counts, is visited first.
    #[inline(always)]
    pub fn select_keys<T>(self, mut wanted: impl FnMut(&'a [u8]) -> Option<T>, mut visit: impl FnMut(T, Self)) {
        steps::note(self.key_count());
        match self.unpack() {
            Viewed::Value(Value::Object(map)) => {
                for (key, value) in map {
                    if let Some(found) = wanted(key.as_bytes()) {
                        visit(found, Self::of_value(value));
                    }
                }
            }
            Viewed::Text(cursor) => {
                for (key, value) in cursor.keys().rev() {
                    if let Some(found) = wanted(key) {
                        visit(found, Self::of_cursor(value()));
                    }
                }
            }
            Viewed::Joined(members) => {
                for (key, value) in members {
                    if let Some(found) = wanted(key) {
                        visit(found, *value);
                    }
                }
            }
            _ => {}
        }
    }

    /// Reads the values of several keys at once. `index_of` returns the index of a key in `keys`, or at least `N` for
    /// any other key.
    ///
    /// The values are written to `fields`, which must all be absent at the start. An array is not returned, because the
    /// compiler would copy it piece by piece.
    #[inline]
    pub fn read_fields<const N: usize>(
        self,
        keys: &[&str; N],
        fields: &mut [Self; N],
        index_of: impl Fn(&[u8]) -> usize,
    ) {
        // In JSON text, a search skips a key much faster than `select_keys` reads one, so the limit is lower there.
        let most_keys = if self.cursor().is_some() { N } else { FEW_KEYS.max(4 * N) };
        if self.key_count() > most_keys {
            return self.get_each(keys, fields);
        }
        let fill = |index: usize, value: Self| fields[index] = fields[index].or_else(|| value);
        self.select_keys(|key| Some(index_of(key)).filter(|index| *index < N), fill);
    }

    fn get_each(self, keys: &[&str], fields: &mut [Self]) {
        for (field, key) in fields.iter_mut().zip(keys) {
            *field = self.get(key);
        }
    }
}
