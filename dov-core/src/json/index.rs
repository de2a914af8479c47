//! Where the wanted paths stand in a text, and how the scanner notes them.
//!
//! Only paths made of keys are noted. Elements of arrays are found later, by skipping.

use super::lexeme::{byte_at, decoded_bytes, plain_string, skip_space, string_end};
use crate::path::{KeyFilter, KeyTable, PathId, Paths};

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
    /// A bit for the gate of each of those.
    pub(super) gates: u64,
    decoded_key: Vec<u8>,
}

impl Index {
    /// Begins on a new text, which stands at `path`.
    #[inline]
    pub(super) fn start<'a>(&'a mut self, text: &'a [u8], paths: &'a Paths, path: Option<PathId>) -> Indexer<'a> {
        self.base = self.next_base + 1;
        self.next_base = self.base + text.len() as u64;
        self.seen.clear();
        self.gates = 0;
        if self.starts.len() < paths.len() {
            self.starts.resize(paths.len(), 0);
        }
        let next_object =
            path.filter(|path| paths.keys(*path).is_some()).map_or((usize::MAX, 0), |path| (skip_space(text, 0), path));
        Indexer { index: self, text, paths, path: Paths::ROOT, keys: None, unwanted_depth: 0, next_object }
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
    /// The innermost such object that is open, and its wanted keys.
    path: PathId,
    keys: Option<&'a KeyTable>,
    /// How many other containers are open inside it.
    unwanted_depth: u32,
    /// The offset and the path of the next one, once its key has been seen.
    next_object: (usize, PathId),
}

impl<'a> Indexer<'a> {
    #[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn wants_keys(&self) -> bool {
        self.next_object.0 != usize::MAX
    }

    /// For the keys of the container that is open, if any is wanted.
    #[inline(always)]
    pub(super) fn filter(&self) -> Option<&'a KeyFilter> {
        self.keys.filter(|_| self.unwanted_depth == 0).map(KeyTable::filter)
    }

    /// A bracket stands at `offset`, in text that is valid so far.
    #[inline(always)]
    pub(super) fn bracket(&mut self, offset: usize) {
        match byte_at(self.text, offset) {
            b'{' if offset == self.next_object.0 => self.enter(self.next_object.1),
            b'{' | b'[' => self.unwanted_depth += 1,
            _ if self.unwanted_depth > 0 => self.unwanted_depth -= 1,
            _ => self.enter(self.paths.entry(self.path).parent),
        }
    }

    #[inline(always)]
    fn enter(&mut self, path: PathId) {
        (self.path, self.keys) = (path, self.paths.keys(path));
    }

    /// A key opens at `quote`. It may run on past the chunk, into text that proves invalid.
    #[inline(always)]
    pub(super) fn key(&mut self, filter: &KeyFilter, quote: usize) {
        let may_be_wanted =
            self.text.get(quote + 1..).and_then(<[u8]>::first_chunk).is_some_and(|start| filter.lets_through(*start));
        let Some(keys) = self.keys.filter(|_| may_be_wanted) else { return };
        let found = match plain_string(self.text, quote) {
            Some(key) => keys.get(key).map(|path| (path, quote + key.len() + 2)),
            None => self.escaped_key(keys, quote),
        };
        let Some((path, end)) = found else { return };
        let value = skip_space(self.text, skip_space(self.text, end) + 1);
        let start = &mut self.index.starts[path as usize];
        if *start < self.index.base {
            self.index.seen.push(path);
        }
        *start = self.index.base + value.min(self.text.len()) as u64;
        let entry = self.paths.entry(path);
        self.index.gates |= 1 << entry.gate;
        if entry.keys.is_some() && byte_at(self.text, value) == b'{' {
            self.next_object = (value, path);
        }
    }

    /// The path of the key, and the offset just past it.
    #[cold]
    fn escaped_key(&mut self, keys: &KeyTable, quote: usize) -> Option<(PathId, usize)> {
        self.index.decoded_key.clear();
        self.index.decoded_key.extend(decoded_bytes(self.text, quote).take(keys.longest() + 1));
        Some((keys.get(&self.index.decoded_key)?, string_end(self.text, quote)))
    }
}
