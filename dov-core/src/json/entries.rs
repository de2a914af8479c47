//! The entries of an object in validated text, with each key once.
//!
//! Of a repeated key the last value counts, and a visitor must not see the others. So all the keys are found
//! before the first is given. One pass over blocks finds the object's own commas, and a key follows each of
//! them. No value is read until it is asked for, so an unwanted one costs only its share of that pass.

use std::collections::hash_map::Entry;

use smallvec::SmallVec;

use super::Fragment;
use super::lexeme::{plain_string, skip_space, string_end};
use crate::text_map::HashMap;

/// Up to this many keys, comparing each pair is faster than hashing.
const FEW_KEYS: usize = 6;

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
    /// The object's text. Checking its UTF-8 at once costs less than checking each key's.
    source: &'a str,
    keys: SmallVec<[Key; 24]>,
    has_escaped_keys: bool,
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
        let source = text.get(..end - self.start).and_then(|source| simdutf8::basic::from_utf8(source).ok());
        let mut entries = FragmentEntries {
            object: self,
            source: source.unwrap_or_default(),
            keys,
            has_escaped_keys,
            given_count: 0,
        };
        if has_escaped_keys || may_repeat(text, &entries.keys) {
            entries.drop_repeats();
        }
        entries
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
        if self.has_escaped_keys {
            return self.decoded(key);
        }
        self.source.get(key.start as usize..key.end as usize).unwrap_or_default()
    }

    #[cold]
    fn decoded(&self, key: Key) -> &'a str {
        self.object.value_from(self.object.start + key.start as usize - 1).as_str().unwrap_or_default()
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
