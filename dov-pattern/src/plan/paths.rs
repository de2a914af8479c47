//! The paths that the tree tests, as a trie. Each path has a number, so that a walk can cache the value at that path.

use dov_base::{Key, Step, TextMap, shortened};
use slab::Slab;

/// The number of a path. The numbers of removed paths are used again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PathId(u32);

/// A set of paths, each with all its ancestors.
#[derive(Clone)]
pub struct Paths {
    entries: Slab<PathEntry>,
}

#[derive(Clone)]
pub struct PathEntry {
    /// The root is its own parent.
    pub parent: PathId,
    /// The step from the parent to this path. It is unused for the root.
    pub step: Step,
    /// The head and the mask of the [`Key`], if the step has one.
    head: (u64, u64),
    pub(super) depth: u16,
    /// The [`gate`] of the path's first key, if the path starts with a key, or with an element (an argument) and then a
    /// key. Otherwise it is 0.
    pub gate: u8,
    /// Whether every step of the path is a key or a field. Such a path has one value, unless one of the fields holds an
    /// array.
    pub(super) is_by_keys: bool,
    /// Most paths have no children, so the maps are boxed.
    pub children: Option<Box<Children>>,
    holders: u32,
}

#[derive(Clone, Default)]
pub struct Children {
    pub keys: TextMap<PathId>,
    pub fields: TextMap<PathId>,
    pub others: Vec<PathId>,
}

/// A hash of a key, from 0 to 63. A walk sets one bit of a `u64` for the gate of each top-level key of the value. Most
/// rules start with a key that the value lacks, and the walk skips them by testing one bit.
#[inline]
pub fn gate(key: &[u8]) -> u8 {
    let ends = [key.first(), key.last()].map(|byte| byte.copied().unwrap_or(0));
    (u32::from_le_bytes([ends[0], ends[1], key.len() as u8, 0]).wrapping_mul(0x9e37_79b1) >> 26) as u8
}

impl PathId {
    pub const ROOT: Self = Self(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl PathEntry {
    const ROOT: Self = Self {
        parent: PathId::ROOT,
        step: Step::AnyElement,
        head: (0, 0),
        depth: 0,
        gate: 0,
        is_by_keys: true,
        children: None,
        holders: 0,
    };

    /// `key` must be the key of its step.
    #[inline]
    pub fn prepared<'k>(&self, key: &'k str) -> Key<'k> {
        Key(key, self.head.0, self.head.1)
    }
}

impl Default for Paths {
    fn default() -> Self {
        let mut entries = Slab::new();
        entries.insert(PathEntry::ROOT);
        Self { entries }
    }
}

impl Paths {
    #[expect(clippy::len_without_is_empty, reason = "the root is always there")]
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn entry(&self, path: PathId) -> &PathEntry {
        &self.entries[path.index()]
    }

    /// Whether any path starts with a key. A field has no gate, since several keys may belong to it.
    #[inline]
    pub fn has_gates(&self) -> bool {
        self.entry(PathId::ROOT).children.as_ref().is_some_and(|children| !children.keys.is_empty())
    }

    /// The steps to `path`. A key with more than `most_key_len` characters is cut short.
    pub(super) fn steps(&self, mut path: PathId, most_key_len: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        while path != PathId::ROOT {
            steps.push(match &self.entry(path).step {
                Step::Key(key) => Step::Key(shortened(key, most_key_len).into()),
                Step::AnyInField(key) => Step::AnyInField(shortened(key, most_key_len).into()),
                step => step.clone(),
            });
            path = self.entry(path).parent;
        }
        steps.reverse();
        steps
    }

    /// The path that `step` leads to from `parent`. It is created if it does not exist.
    pub(super) fn child(&mut self, parent: PathId, step: &Step) -> PathId {
        let known = self.entry(parent).children.as_ref().and_then(|children| match step {
            Step::Key(key) => children.keys.get(key.as_bytes()).copied(),
            Step::AnyInField(key) => children.fields.get(key.as_bytes()).copied(),
            _ => children.others.iter().copied().find(|child| self.entry(*child).step == *step),
        });
        known.unwrap_or_else(|| self.create(parent, step))
    }

    fn create(&mut self, parent: PathId, step: &Step) -> PathId {
        let path = PathId(self.entries.vacant_key() as u32);
        let above = &mut self.entries[parent.index()];
        let children = above.children.get_or_insert_default();
        match step {
            Step::Key(key) => children.keys.insert(key.as_bytes(), path),
            Step::AnyInField(key) => children.fields.insert(key.as_bytes(), path),
            _ => children.others.push(path),
        }
        let Key(_, head, mask) = Key::new(if let Step::Key(key) | Step::AnyInField(key) = step { key } else { "" });
        let entry = PathEntry {
            parent,
            step: step.clone(),
            head: (head, mask),
            depth: above.depth + 1,
            gate: match (step, above.depth, &above.step) {
                (Step::Key(key), 0, _) | (Step::Key(key), 1, Step::Element(_)) => gate(key.as_bytes()),
                _ => above.gate,
            },
            is_by_keys: above.is_by_keys && matches!(step, Step::Key(_) | Step::AnyInField(_)),
            ..PathEntry::ROOT
        };
        self.entries.insert(entry);
        path
    }

    pub fn hold(&mut self, path: PathId) {
        self.entries[path.index()].holders += 1;
    }

    /// Undoes one `hold`, and removes the path when it has no holder left. Release children before their parents.
    pub fn release(&mut self, path: PathId) {
        let entry = &mut self.entries[path.index()];
        entry.holders -= 1;
        if entry.holders > 0 {
            return;
        }
        let PathEntry { parent, step, children, .. } = self.entries.remove(path.index());
        debug_assert!(children.is_none(), "a path was dropped before its child");
        self.entries[parent.index()].children.take_if(|siblings| {
            match &step {
                Step::Key(key) => drop(siblings.keys.remove(key.as_bytes())),
                Step::AnyInField(key) => drop(siblings.fields.remove(key.as_bytes())),
                _ => siblings.others.retain(|other| *other != path),
            }
            siblings.keys.is_empty() && siblings.fields.is_empty() && siblings.others.is_empty()
        });
    }
}
