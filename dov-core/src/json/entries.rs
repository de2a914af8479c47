//! The entries of an object in validated text, with each key once.
//!
//! Of a repeated key the last value counts, and a visitor must not see the others. So all the keys are found
//! before the first is given. One pass finds the object's own commas, and a key follows each of
//! them. No value is read until it is asked for, so an unwanted one costs only its share of that pass.

use std::collections::hash_map::Entry;

use smallvec::SmallVec;

use super::Fragment;
use super::lexeme::{byte_at, plain_string, skip_space, string_end};
use crate::text_map::{HashMap, same_text};

/// Up to this many keys, comparing each pair is faster than hashing.
const FEW_KEYS: usize = 6;

/// With more fields than this, searching them for each key costs more than it saves.
const MOST_FIELDS: usize = 23;

/// The size of the table that finds repeats. It stays under half full, since a slot holds a `u8`.
const SLOT_COUNT: usize = 512;

/// Where a key stands, counted from the start of its object.
#[derive(Clone, Copy)]
struct Key {
    /// Just past the opening quote.
    start: u32,
    /// The closing quote.
    end: u32,
}

/// The entries of an object, in the order of the text. A repeated key has its first place and its last value.
pub(crate) struct FragmentEntries<'a> {
    object: Fragment<'a>,
    /// The object's text, if every key is given and none has an escape. Checking its UTF-8 at once then costs least.
    source: Option<&'a str>,
    keys: SmallVec<[Key; 24]>,
    given_count: usize,
}

impl<'a> Fragment<'a> {
    /// The entries of the object that it must be.
    pub(crate) fn entries(self) -> FragmentEntries<'a> {
        let mut keys: SmallVec<[Key; 24]> = SmallVec::new();
        let end = self.each_separator(|offset| keys.push(Key { start: (offset - self.start) as u32, end: 0 }));
        let text = self.text.get(self.start..).unwrap_or_default();
        let mut has_escaped_keys = false;
        for key in &mut keys {
            let quote = skip_space(text, key.start as usize + 1);
            let end = plain_string(text, quote).map_or_else(
                || {
                    has_escaped_keys = true;
                    string_end(text, quote) - 1
                },
                |plain| quote + 1 + plain.len(),
            );
            *key = Key { start: quote as u32 + 1, end: end as u32 };
        }
        let source = text.get(..end - self.start).filter(|_| !has_escaped_keys);
        let source = source.and_then(|source| simdutf8::basic::from_utf8(source).ok());
        let mut entries = FragmentEntries { object: self, source, keys, given_count: 0 };
        if has_escaped_keys || may_repeat(text, &entries.keys) {
            entries.drop_repeats();
        }
        entries
    }

    /// Only the entries whose keys are among `fields`, and the first of the others.
    ///
    /// That is all that a derived struct needs, since it either ignores every other key or refuses the first. Most
    /// keys are then turned away by their first byte.
    #[inline(never)]
    pub(crate) fn entries_among(self, fields: &[&str]) -> FragmentEntries<'a> {
        if fields.len() > MOST_FIELDS {
            return self.entries();
        }
        let bit = |byte: u8| 1_u64 << (byte % 64);
        let first_byte = |field: &&str| field.bytes().next().unwrap_or(b'"');
        let field_starts = fields.iter().map(first_byte).fold(bit(b'\\'), |starts, byte| starts | bit(byte));
        let text = self.text.get(self.start..).unwrap_or_default();
        let mut selection = Selection { fields, ..Selection::default() };
        self.each_separator(
            #[inline(always)]
            |offset| {
                let quote = skip_space(text, offset - self.start + 1);
                let starts = if selection.has_other { field_starts } else { !0 };
                if starts & bit(byte_at(text, quote + 1)) != 0 {
                    selection.offer(text, quote);
                }
            },
        );
        if selection.has_escaped_keys {
            return self.entries();
        }
        FragmentEntries { object: self, source: None, keys: selection.keys, given_count: 0 }
    }
}

/// The keys that [`Fragment::entries_among`] has taken so far.
#[derive(Default)]
struct Selection<'f> {
    fields: &'f [&'f str],
    keys: SmallVec<[Key; 24]>,
    /// Whether one of them is no field.
    has_other: bool,
    has_escaped_keys: bool,
}

impl Selection<'_> {
    #[inline(never)]
    fn offer(&mut self, text: &[u8], quote: usize) {
        let Some(name) = plain_string(text, quote) else {
            self.has_escaped_keys = true;
            return;
        };
        let is_field = self.fields.iter().any(|field| same_text(field.as_bytes(), name));
        if !is_field && std::mem::replace(&mut self.has_other, true) {
            return;
        }
        let key = Key { start: quote as u32 + 1, end: (quote + 1 + name.len()) as u32 };
        match self.keys.iter_mut().find(|known| same_text(known.bytes(text), name)) {
            Some(known) => *known = key,
            None => self.keys.push(key),
        }
    }
}

impl Key {
    #[inline]
    fn bytes(self, text: &[u8]) -> &[u8] {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

/// `false` if it is certain that no two of `keys`, which have no escapes, are equal.
#[inline(never)]
fn may_repeat(text: &[u8], keys: &[Key]) -> bool {
    if keys.len() <= FEW_KEYS {
        let is_repeat = |index: usize| keys[..index].iter().any(|other| other.bytes(text) == keys[index].bytes(text));
        return (1..keys.len()).any(is_repeat);
    }
    if keys.len() >= usize::from(u8::MAX) {
        return true;
    }
    // Each slot holds 0, or the index of a key plus 1.
    let mut slots = [0_u8; SLOT_COUNT];
    for (index, key) in keys.iter().enumerate() {
        let key = key.bytes(text);
        let mut slot = quick_hash(key);
        while let Some(other) = slots[slot % SLOT_COUNT].checked_sub(1) {
            if keys[usize::from(other)].bytes(text) == key {
                return true;
            }
            slot += 1;
        }
        slots[slot % SLOT_COUNT] = index as u8 + 1;
    }
    false
}

/// Reads only the ends of a key. Keys that are made to collide cost little, since the table is small.
#[inline]
fn quick_hash(key: &[u8]) -> usize {
    let ends = match (key.first_chunk(), key.last_chunk()) {
        (Some(first), Some(last)) => u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last)),
        _ => key.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    };
    ((ends ^ key.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_COUNT.ilog2())) as usize
}

impl<'a> FragmentEntries<'a> {
    #[inline]
    fn text_of(&self, key: Key) -> &'a str {
        let text = match self.source {
            Some(source) => source.get(key.start as usize..key.end as usize),
            None => self.object.value_from(self.object.start + key.start as usize - 1).as_str(),
        };
        text.unwrap_or_default()
    }

    #[cold]
    fn drop_repeats(&mut self) {
        let mut places: HashMap<&str, usize> = HashMap::default();
        for key in std::mem::take(&mut self.keys) {
            match places.entry(self.text_of(key)) {
                Entry::Occupied(place) => self.keys[*place.get()] = key,
                Entry::Vacant(place) => {
                    place.insert(self.keys.len());
                    self.keys.push(key);
                }
            }
        }
    }

    /// Moves on to the next entry.
    #[inline]
    pub(crate) fn next_key(&mut self) -> Option<&'a str> {
        let key = *self.keys.get(self.given_count)?;
        self.given_count += 1;
        Some(self.text_of(key))
    }

    /// The value of the latest key.
    #[inline]
    pub(crate) fn value(&self) -> Option<Fragment<'a>> {
        let key = self.keys.get(self.given_count.wrapping_sub(1))?;
        let colon = skip_space(self.object.text, self.object.start + key.end as usize + 1);
        Some(self.object.value_from(colon + 1))
    }

    /// How many keys are still to come.
    #[inline]
    pub(crate) fn remaining(&self) -> usize {
        self.keys.len() - self.given_count
    }
}
