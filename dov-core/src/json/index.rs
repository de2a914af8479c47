//! Where the wanted paths stand in a text, and how the scanner notes them.
//!
//! Only paths made of keys are noted. What stands inside arrays is found later, for the `tape`.

use super::key_reader::KeyReader;
use super::landmarks::Landmarks;
use super::lexeme::{after_colon, byte_at, skip_space};
use crate::path::{KeyFilter, KeyTable, PathId, Paths};

/// Its size depends on the rules. Only the landmarks depend on the text, and they have a limit.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// One for each path.
    marks: Vec<Mark>,
    base: u64,
    next_base: u64,
    /// The paths seen in this text.
    seen: Vec<PathId>,
    /// A bit for the gate of each of those.
    pub(super) gates: u64,
    /// Whether an array with wanted elements was seen.
    pub(super) has_arrays: bool,
    pub(super) key_reader: KeyReader,
    pub(super) landmarks: Landmarks,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    /// `base` plus the offset of the path's latest value. A value counts only if it comes after its parent's
    /// latest. That lets the last of a repeated key win, at any depth, and makes the marks of earlier texts
    /// stale with no clearing.
    start: u64,
    /// These link the children of a path that were seen in this text.
    first_child: PathId,
    next_sibling: PathId,
}

impl Index {
    /// Begins on a new text, which stands at `path`.
    #[inline]
    pub(super) fn start<'a>(&'a mut self, text: &'a [u8], paths: &'a Paths, path: PathId) -> Indexer<'a> {
        self.base = self.next_base + 1;
        self.next_base = self.base + text.len() as u64;
        self.seen.clear();
        self.landmarks.clear();
        self.gates = 0;
        self.key_reader.has_dots = false;
        if self.marks.len() < paths.len() {
            self.marks.resize(paths.len(), Mark { start: 0, first_child: PathId::NONE, next_sibling: PathId::NONE });
        }
        if let Some(root) = self.marks.get_mut(path.index()) {
            root.first_child = PathId::NONE;
        }
        let start = skip_space(text, 0);
        self.has_arrays = byte_at(text, start) == b'[' && paths.elements(path).is_some();
        let next_object = if paths.keys(path).is_some() { (start, path) } else { (usize::MAX, PathId::ROOT) };
        Indexer { index: self, text, paths, path: PathId::ROOT, keys: None, unwanted_depth: 0, next_object }
    }

    /// The offset of the value at `path`, whose parent starts at `parent_start`.
    #[inline]
    pub(super) fn offset(&self, path: PathId, parent_start: usize) -> Option<usize> {
        let start = self.marks.get(path.index())?.start;
        (start > self.base + parent_start as u64).then(|| (start - self.base) as usize)
    }

    pub(super) fn seen(&self) -> &[PathId] {
        &self.seen
    }

    /// The children of `path` that were seen, if `path` itself was.
    #[inline]
    pub(super) fn seen_children(&self, path: PathId) -> impl Iterator<Item = PathId> {
        let first = self.marks.get(path.index()).and_then(|mark| mark.first_child.if_any());
        std::iter::successors(first, |child| self.marks[child.index()].next_sibling.if_any())
    }

    #[inline(always)]
    fn note(&mut self, path: PathId, parent: PathId, offset: usize) {
        let start = self.base + offset as u64;
        if self.marks[path.index()].start >= self.base {
            self.marks[path.index()].start = start;
            return;
        }
        self.seen.push(path);
        let next_sibling = std::mem::replace(&mut self.marks[parent.index()].first_child, path);
        self.marks[path.index()] = Mark { start, first_child: PathId::NONE, next_sibling };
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

    /// Takes the masks of the next blocks.
    #[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn landmarks(&mut self, commas: &[u64], brackets: &[u64]) {
        self.index.landmarks.extend(self.text.len(), commas, brackets);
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
            _ => self.enter(self.paths.parent(self.path)),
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
        let (Some(path), end) = self.index.key_reader.read(self.text, quote, keys) else { return };
        let value = after_colon(self.text, end);
        self.index.note(path, self.path, value.min(self.text.len()));
        let entry = self.paths.entry(path);
        self.index.gates |= 1 << self.paths.links.of(path).gate;
        match byte_at(self.text, value) {
            b'{' if entry.keys.is_some() => self.next_object = (value, path),
            b'[' => self.index.has_arrays |= entry.wanted_elements > 0,
            _ => {}
        }
    }
}
