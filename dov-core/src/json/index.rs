//! Where the wanted paths stand in a text, and how the scanner notes them.
//!
//! Only paths made of keys are noted. Elements of arrays are found later, by skipping.

use super::lexeme::{byte_at, decoded_bytes, is_space, skip_space};
use crate::tree::{KeyTable, PathId, Paths};

/// Its size depends on the rules, never on the text.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// For each path, `base` plus the offset of its latest value. A value counts only if it comes
    /// after its parent's latest. That lets the last of a repeated key win, at any depth, and makes
    /// the entries of earlier texts stale with no clearing.
    starts: Vec<u64>,
    base: u64,
    next_base: u64,
    /// The paths seen in this text.
    seen: Vec<PathId>,
    decoded_key: Vec<u8>,
}

impl Index {
    /// Begins on a new text, which stands at `path`.
    #[inline]
    pub(super) fn start<'a>(&'a mut self, text: &'a [u8], paths: &'a Paths, path: Option<PathId>) -> Indexer<'a> {
        self.base = self.next_base + 1;
        self.next_base = self.base + text.len() as u64;
        self.seen.clear();
        if self.starts.len() < paths.len() {
            self.starts.resize(paths.len(), 0);
        }
        let next_object =
            path.filter(|path| paths.keys(*path).is_some()).map_or((usize::MAX, 0), |path| (skip_space(text, 0), path));
        Indexer { index: self, text, paths, path: Paths::ROOT, keys: None, depth: 0, next_object }
    }

    /// The offset of the value at `path`, whose parent starts at `parent_start`.
    #[inline]
    pub(super) fn offset(&self, path: PathId, parent_start: usize) -> Option<usize> {
        let start = *self.starts.get(path as usize)?;
        (start > self.base + parent_start as u64).then(|| (start - self.base) as usize)
    }

    pub(super) fn seen(&self) -> &[PathId] {
        &self.seen
    }
}

/// Follows the scanner through the objects that have wanted keys.
#[derive(Debug)]
pub(super) struct Indexer<'a> {
    index: &'a mut Index,
    text: &'a [u8],
    paths: &'a Paths,
    /// The innermost such object that is open, its wanted keys, and its depth (0 for none).
    path: PathId,
    keys: Option<&'a KeyTable>,
    depth: u32,
    /// The offset and the path of the next one, once its key has been seen.
    next_object: (usize, PathId),
}

impl<'a> Indexer<'a> {
    /// The keys wanted of the container that is open at `depth`.
    #[inline(always)]
    pub(super) fn wanted_at(&self, depth: u32) -> Option<&'a KeyTable> {
        self.keys.filter(|_| depth == self.depth)
    }

    /// An object opens at `offset`, and its members are at `depth`.
    #[inline(always)]
    pub(super) fn open_object(&mut self, offset: usize, depth: u32) {
        if offset == self.next_object.0 {
            self.path = self.next_object.1;
            self.keys = self.paths.keys(self.path);
            self.depth = depth;
        }
    }

    /// The container whose members are at `depth` closes.
    #[inline(always)]
    pub(super) fn close(&mut self, depth: u32) {
        if depth == self.depth {
            self.path = self.paths.entry(self.path).parent;
            self.keys = self.paths.keys(self.path).filter(|_| depth > 1);
            self.depth -= 1;
        }
    }

    /// A key opens at `quote` and has its colon at `colon`. The text may yet prove invalid.
    #[inline(never)]
    pub(super) fn key(&mut self, keys: &KeyTable, quote: usize, colon: usize, has_escapes: bool) {
        let key = if has_escapes {
            self.index.decoded_key.clear();
            self.index.decoded_key.extend(decoded_bytes(self.text, quote).take(keys.longest() + 1));
            &self.index.decoded_key
        } else {
            let mut end = colon.saturating_sub(1);
            while end > quote && is_space(byte_at(self.text, end)) {
                end -= 1;
            }
            self.text.get(quote + 1..end).unwrap_or_default()
        };
        let Some(path) = keys.get(key) else { return };
        let value = skip_space(self.text, colon + 1);
        let start = &mut self.index.starts[path as usize];
        if *start < self.index.base {
            self.index.seen.push(path);
        }
        *start = self.index.base + value as u64;
        if self.paths.keys(path).is_some() {
            self.next_object = (value, path);
        }
    }
}
