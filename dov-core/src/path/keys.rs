//! The keys that rules want of one object.

use super::{KeyFilter, PathId};
use crate::text_map::TextMap;

/// A small hash of a key. Most rules are for events that lack their first key, and a walk passes over
/// those by testing one bit among the gates of the keys that are there.
#[inline]
pub(crate) fn gate(key: &[u8]) -> u8 {
    let ends = [key.first(), key.last()].map(|byte| byte.copied().unwrap_or(0));
    (u32::from_le_bytes([ends[0], ends[1], key.len() as u8, 0]).wrapping_mul(0x9e37_79b1) >> 26) as u8
}

/// Up to this many keys, comparing a text with each is faster than finding the end of its key and hashing that.
const MOST_SPELLED: usize = 4;

/// How a short key is written with no escape, from its first byte to its closing quote.
#[derive(Clone, Debug)]
struct Spelling {
    bytes: u128,
    /// Covers those bytes.
    mask: u128,
    len: u8,
    path: PathId,
}

impl Spelling {
    /// A key with a dot has none, because the reader must notice the dot.
    fn new(key: &str, path: PathId) -> Option<Self> {
        let mut bytes = [0; size_of::<u128>()];
        let (quote, start) = bytes.get_mut(..=key.len())?.split_last_mut()?;
        start.copy_from_slice(key.as_bytes());
        *quote = b'"';
        let len = key.len() as u8 + 1;
        let mask = u128::MAX >> (u128::BITS - 8 * u32::from(len));
        (!key.contains(['"', '\\', '.'])).then_some(Self { bytes: u128::from_le_bytes(bytes), mask, len, path })
    }
}

/// The keys wanted of one object.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyTable {
    paths: TextMap<PathId>,
    /// A short cut to some of them, while they are few.
    spellings: Vec<Spelling>,
    /// This and the fields after it do not shrink on removal.
    filter: KeyFilter,
    longest: usize,
    /// Whether some key is a field, for which the dots in the object's keys matter.
    has_fields: bool,
    has_dotted_keys: bool,
}

impl KeyTable {
    pub(super) fn insert(&mut self, key: &str, path: PathId) {
        self.paths.insert(key.as_bytes(), path);
        if self.paths.len() > MOST_SPELLED {
            self.spellings = Vec::new();
        } else if let Some(spelling) = Spelling::new(key, path) {
            self.spellings.reserve_exact(1);
            self.spellings.push(spelling);
        }
        self.filter.add(key.as_bytes());
        self.has_dotted_keys |= key.contains('.');
        self.longest = self.longest.max(key.len());
    }

    pub(super) fn remove(&mut self, key: &str) {
        let removed = self.paths.remove(key.as_bytes());
        self.spellings.retain(|spelling| Some(spelling.path) != removed);
    }

    /// Lets the keys that start with `key` and a dot through the filter too.
    pub(super) fn watch_for_dots(&mut self, key: &str) {
        self.has_fields = true;
        self.filter.add(format!("{key}.").as_bytes());
        if key.is_empty() {
            (0..=u8::MAX).for_each(|second| self.filter.add(&[b'.', second]));
        }
    }

    #[inline(always)]
    pub(crate) fn has_fields(&self) -> bool {
        self.has_fields
    }

    #[inline(always)]
    pub(crate) fn has_dotted_keys(&self) -> bool {
        self.has_dotted_keys
    }

    #[inline]
    pub(crate) fn filter(&self) -> &KeyFilter {
        &self.filter
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &[u8]) -> Option<PathId> {
        self.paths.get(key).copied()
    }

    /// Given the bytes after the opening quote of a key, its path and its length with the closing quote. If this finds
    /// none, the key may still be wanted.
    #[inline(always)]
    pub(crate) fn get_spelled(&self, bytes: &[u8; 16]) -> Option<(PathId, usize)> {
        let bytes = u128::from_le_bytes(*bytes);
        let found = self.spellings.iter().find(|spelling| bytes & spelling.mask == spelling.bytes)?;
        Some((found.path, found.len.into()))
    }

    pub(crate) fn longest(&self) -> usize {
        self.longest
    }

    pub(crate) fn len(&self) -> usize {
        self.paths.len()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = PathId> {
        self.paths.values().copied()
    }
}
