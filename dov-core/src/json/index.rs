//! Where the wanted paths stand in a text, and how the scanner notes them.
//!
//! Only paths made of keys are noted. What stands inside arrays is found later, for the `tape`.

use super::key_reader::KeyReader;
use super::landmarks::Landmarks;
use super::lexeme::{after_colon, byte_at, bytes_at, skip_space};
use crate::path::{KeyTable, PathId, Paths};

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
    pub(super) fn start<'a>(&'a mut self, text: &[u8], paths: &'a Paths, path: PathId) -> Indexer<'a> {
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
        self.has_arrays = paths.elements(path).is_some() && byte_at(text, skip_space(text, 0)) == b'[';
        Indexer { index: self, paths, root: path }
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

/// Takes the keys that a scanner meets in one text.
#[derive(Debug)]
pub(super) struct Indexer<'a> {
    pub(super) index: &'a mut Index,
    pub(super) paths: &'a Paths,
    /// The path of the whole text.
    pub(super) root: PathId,
}

/// An object that has wanted keys.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted<'a> {
    pub(super) path: PathId,
    pub(super) keys: &'a KeyTable,
}

impl Wanted<'_> {
    /// Whether the key that opens at `quote` starts as one of them does.
    #[inline(always)]
    pub(super) fn may_have(self, text: &[u8], quote: usize) -> bool {
        bytes_at(text, quote + 1).is_some_and(|start| self.keys.filter().lets_through(*start))
    }
}

impl<'a> Indexer<'a> {
    /// What is wanted of an object at `path`, if anything is.
    #[inline(always)]
    pub(super) fn wanted(&self, path: PathId) -> Option<Wanted<'a>> {
        Some(Wanted { path, keys: self.paths.keys(path)? })
    }

    /// A key of `object` opens at `quote`. If it is wanted, this notes and gives its path and the offset of its value.
    /// The text from `quote` on may still prove invalid.
    #[inline(always)]
    pub(super) fn key(&mut self, text: &[u8], object: Wanted<'_>, quote: usize) -> Option<(PathId, usize)> {
        let (path, end) = self.index.key_reader.read(text, quote, object.keys);
        let (path, value) = (path?, after_colon(text, end));
        self.note(text, object, path, value);
        Some((path, value))
    }

    /// The wanted key of `object` at `path` has its value at the offset `value`.
    #[inline(always)]
    pub(super) fn note(&mut self, text: &[u8], object: Wanted<'_>, path: PathId, value: usize) {
        self.index.note(path, object.path, value.min(text.len()));
        self.index.gates |= 1 << self.paths.links.of(path).gate;
        if text.get(value) == Some(&b'[') {
            self.index.has_arrays |= self.paths.entry(path).wanted_elements > 0;
        }
    }
}
