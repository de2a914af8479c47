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

/// The keys wanted of one object.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyTable {
    paths: TextMap<PathId>,
    /// Like `longest`, it does not shrink on removal.
    filter: KeyFilter,
    longest: usize,
    /// Whether some key is a field, for which the dots in the object's keys matter.
    has_fields: bool,
}

impl KeyTable {
    pub(super) fn insert(&mut self, key: &str, path: PathId) {
        self.paths.insert(key.as_bytes(), path);
        self.filter.add(key.as_bytes());
        self.longest = self.longest.max(key.len());
    }

    pub(super) fn remove(&mut self, key: &str) {
        self.paths.remove(key.as_bytes());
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

    #[inline]
    pub(crate) fn filter(&self) -> &KeyFilter {
        &self.filter
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &[u8]) -> Option<PathId> {
        self.paths.get(key).copied()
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
