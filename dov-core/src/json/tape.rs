//! Where the wanted elements of arrays stand, and the wanted keys inside them.
//!
//! The index has one place for each path, but `/items/*/id` stands once in every element. So arrays get a
//! second pass, which records a tree of *nodes*. It follows the wanted paths and skips all else. After it,
//! any number of rules can look at any element or key without reading the text between them.
//!
//! The children of a node stand together, so the nth element and the length cost nothing. For the path
//! `/*/id` in `[{"id": 1, "x": [..]}, 2]`, the nodes are:
//!
//! ```text
//! 0  `1` at /*/id
//! 1  the object at /*, with the children 0..1
//! 2  `2` at /*
//! 3  the array, with the children 1..3
//! ```

use std::ops::Range;

use super::index::Index;
use super::key_reader::KeyReader;
use super::landmarks::Landmarks;
use super::lexeme::{after_colon, byte_at, bytes_at, skip_space};
use crate::path::{KeyTable, PathId, Paths};
use crate::steps;
use crate::text_map::Packed;

/// An object with more wanted keys than this has them sorted by path.
const FEW_MEMBERS: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Tape {
    nodes: Vec<TapeNode>,
    /// For each path of the index, the node of its array. It is stale unless that node starts where the array does.
    arrays: Vec<u32>,
    /// The children of the containers that are open.
    pending: Vec<TapeNode>,
    pub(super) key_reader: KeyReader,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TapeNode {
    pub(super) start: u32,
    pub(super) path: PathId,
    first_child: u32,
    child_count: u32,
}

impl TapeNode {
    #[inline(always)]
    pub(super) fn children(&self) -> Range<u32> {
        self.first_child..self.first_child + self.child_count
    }
}

impl Tape {
    /// Reads every array with wanted elements that the index has found. The whole `text` stands at `root`.
    pub(super) fn record(&mut self, text: &[u8], paths: &Paths, root: PathId, index: &Index) {
        self.nodes.clear();
        self.key_reader.has_dots = false;
        if self.arrays.len() < paths.len() {
            self.arrays.resize(paths.len(), 0);
        }
        let seen = index.seen().iter().filter_map(|path| Some((*path, index.offset(*path, 0)?)));
        for (path, start) in seen.chain([(root, skip_space(text, 0))]) {
            if byte_at(text, start) == b'[' && paths.elements(path).is_some() {
                let mut recorder = Recorder { tape: self, text, paths, landmarks: &index.landmarks };
                let first = recorder.tape.pending.len();
                recorder.elements(start, path);
                let array = self.close(start, path, first);
                self.arrays[path.index()] = self.nodes.len() as u32;
                self.nodes.push(array);
            }
        }
    }

    pub(super) fn capacity(&self) -> usize {
        self.nodes.capacity() + self.pending.capacity()
    }

    #[inline(always)]
    pub(super) fn node(&self, number: u32) -> &TapeNode {
        &self.nodes[number as usize]
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Option<&TapeNode> {
        self.nodes.get(number as usize)
    }

    /// The node of the array that the index has at `path` and `start`.
    #[inline]
    pub(super) fn array(&self, path: PathId, start: u32) -> Option<&TapeNode> {
        self.nodes.get(*self.arrays.get(path.index())? as usize).filter(|node| node.start == start)
    }

    /// The number of the member of `object` at `path`. Of a repeated key, it is the last.
    #[inline]
    pub(super) fn member(&self, object: &TapeNode, path: PathId) -> Option<u32> {
        let members = &self.nodes[object.first_child as usize..][..object.child_count as usize];
        let found = if members.len() <= FEW_MEMBERS {
            members.iter().rposition(|member| member.path == path)
        } else {
            members
                .partition_point(|member| member.path <= path)
                .checked_sub(1)
                .filter(|last| members[*last].path == path)
        };
        Some(object.first_child + found? as u32)
    }

    /// As [`member`](Self::member), by a search that spares the hash of `key`. It gives up if there are many members.
    #[inline(always)]
    pub(super) fn member_named(&self, object: &TapeNode, key: Packed, paths: &Paths) -> Option<(u32, &TapeNode)> {
        let first = object.first_child as usize;
        let members = self.nodes.get(first..first + object.child_count as usize)?;
        let is_named = |member: &TapeNode| paths.packed_key(member.path) == Some(&key);
        let found = (members.len() <= FEW_MEMBERS).then(|| members.iter().rposition(is_named))??;
        Some((object.first_child + found as u32, &members[found]))
    }

    /// The node of a container whose children are pending from `first` on.
    #[inline(always)]
    fn close(&mut self, start: usize, path: PathId, first: usize) -> TapeNode {
        let first_child = self.nodes.len() as u32;
        self.nodes.extend_from_slice(&self.pending[first..]);
        self.pending.truncate(first);
        TapeNode { start: start as u32, path, first_child, child_count: self.nodes.len() as u32 - first_child }
    }
}

/// It reads valid text, which nests at most 127 deep.
struct Recorder<'a> {
    tape: &'a mut Tape,
    text: &'a [u8],
    paths: &'a Paths,
    landmarks: &'a Landmarks,
}

impl Recorder<'_> {
    /// Leaves the node of the value at `start` pending, and gives the offset of the comma or bracket after it.
    #[inline(always)]
    fn value(&mut self, start: usize, path: PathId) -> usize {
        self.note(start, path)
            .map_or_else(|| self.landmarks.after_value(self.text, start), |end| skip_space(self.text, end))
    }

    /// Leaves the node of the value at `start` pending. If that takes reading all of it, gives the offset just past it.
    #[inline(always)]
    fn note(&mut self, start: usize, path: PathId) -> Option<usize> {
        steps::note(1);
        if matches!(byte_at(self.text, start), b'{' | b'[') {
            return self.container(start, path);
        }
        self.tape.pending.push(TapeNode { start: start as u32, path, first_child: 0, child_count: 0 });
        None
    }

    fn container(&mut self, start: usize, path: PathId) -> Option<usize> {
        let first = self.tape.pending.len();
        let end = match (byte_at(self.text, start), self.paths.keys(path)) {
            (b'{', Some(keys)) => Some(self.members(start, keys)),
            (b'[', _) => self.elements(start, path),
            _ => None,
        };
        let node = self.tape.close(start, path, first);
        self.tape.pending.push(node);
        end
    }

    /// The offset just past the array, unless the wanted elements end before it does.
    fn elements(&mut self, start: usize, path: PathId) -> Option<usize> {
        let (element_path, wanted_count) = self.paths.elements(path)?;
        let mut at = skip_space(self.text, start + 1);
        for _ in 0..wanted_count {
            if byte_at(self.text, at) == b']' {
                return Some(at + 1);
            }
            let end = self.value(at, element_path);
            at = self.past_comma(end);
        }
        None
    }

    /// Gives the offset just past the object.
    fn members(&mut self, start: usize, keys: &KeyTable) -> usize {
        let first = self.tape.pending.len();
        let end = if self.landmarks.are_kept() {
            self.members_by_landmarks(start, keys)
        } else {
            self.members_in_turn(start, keys)
        };
        let members = &mut self.tape.pending[first..];
        if members.len() > FEW_MEMBERS {
            members.sort_unstable_by_key(|member| (member.path, member.start));
        }
        end
    }

    /// Reads each key, and passes over each value, once.
    #[inline(always)]
    fn members_in_turn(&mut self, start: usize, keys: &KeyTable) -> usize {
        let mut at = skip_space(self.text, start + 1);
        while byte_at(self.text, at) == b'"' {
            let end = match self.member(at, keys) {
                (Some(path), value) => self.value(value, path),
                (None, value) => self.landmarks.after_value(self.text, value),
            };
            at = self.past_comma(end);
        }
        at + 1
    }

    /// Goes from comma to comma, and reads only the keys that start as a wanted one does.
    #[inline(always)]
    fn members_by_landmarks(&mut self, start: usize, keys: &KeyTable) -> usize {
        let Self { text, landmarks, .. } = *self;
        self.member_after(start, keys);
        landmarks.walk(
            text,
            start,
            #[inline(always)]
            |comma| self.member_after(comma, keys),
        )
    }

    #[inline(always)]
    fn member_after(&mut self, separator: usize, keys: &KeyTable) {
        let (quote, start) = match bytes_at(self.text, separator + 1) {
            Some(&[b'"', first, second]) => (separator + 1, [first, second]),
            _ => {
                let quote = skip_space(self.text, separator + 1);
                let Some(&[b'"', first, second]) = bytes_at(self.text, quote) else { return };
                (quote, [first, second])
            }
        };
        if keys.filter().lets_through(start) {
            self.likely_member(quote, keys);
        }
    }

    #[inline(never)]
    fn likely_member(&mut self, quote: usize, keys: &KeyTable) {
        if let (Some(path), value) = self.member(quote, keys) {
            self.note(value, path);
        }
    }

    /// The path of the key that opens at `quote`, if it is wanted, and the offset of its value.
    #[inline(always)]
    fn member(&mut self, quote: usize, keys: &KeyTable) -> (Option<PathId>, usize) {
        let (path, key_end) = self.tape.key_reader.read(self.text, quote, keys);
        (path, after_colon(self.text, key_end))
    }

    /// From a comma to the start of the next member. At a closing bracket it stays.
    #[inline(always)]
    fn past_comma(&self, at: usize) -> usize {
        if byte_at(self.text, at) == b',' { skip_space(self.text, at + 1) } else { at }
    }
}
