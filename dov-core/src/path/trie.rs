//! The places in a value that rules look at, as a trie. The scanner notes where these stand in a
//! text, and passes over all else.

use super::{KeyFilter, Position, Step};
use crate::text_map::TextMap;

/// The number of a path. The numbers of removed paths are used again.
pub(crate) type PathId = u32;

/// A set of paths, each with all its ancestors.
#[derive(Clone, Debug)]
pub struct Paths {
    entries: Vec<PathEntry>,
    vacant: Vec<PathId>,
}

#[derive(Clone, Debug)]
pub(crate) struct PathEntry {
    pub(crate) parent: PathId,
    /// From the parent. The root's means nothing.
    pub(crate) step: Step,
    pub(crate) depth: u16,
    /// The [`gate`] of its first key, if that is a key of the value or of an argument. Else 0.
    pub(crate) gate: u8,
    /// The children that are keys.
    pub(crate) keys: Option<Box<KeyTable>>,
    /// The other children.
    pub(crate) others: Vec<PathId>,
    holders: u32,
}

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
}

impl KeyTable {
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

impl PathEntry {
    fn new(parent: PathId, step: Step, depth: u16, gate: u8) -> Self {
        Self { parent, step, depth, gate, keys: None, others: Vec::new(), holders: 0 }
    }
}

impl Default for Paths {
    fn default() -> Self {
        Self { entries: vec![PathEntry::new(Self::ROOT, Step::Json, 0, 0)], vacant: Vec::new() }
    }
}

impl Paths {
    pub(crate) const ROOT: PathId = 0;

    /// The paths that generated code reads, each as its keys. `argument` says which of several
    /// arguments they start from.
    pub fn from_keys(argument: Option<usize>, each: &[&[&str]]) -> Self {
        let mut paths = Self::default();
        let start =
            argument.map_or(Self::ROOT, |index| paths.child(Self::ROOT, Step::Element(Position::FromStart(index))));
        for keys in each {
            keys.iter().fold(start, |parent, key| paths.key_child(parent, key));
        }
        paths
    }

    /// The paths below the value, or below one of several arguments, that are made of keys alone.
    pub fn to_keys(&self, argument: Option<usize>) -> Vec<Vec<Box<str>>> {
        let start = argument.map(|index| Step::Element(Position::FromStart(index)));
        let keys_of = |path| {
            let steps = self.steps(path);
            let keys = steps.strip_prefix(start.as_slice())?.iter();
            keys.map(|step| if let Step::Key(key) = step { Some(key.clone()) } else { None }).collect()
        };
        (0..self.len() as PathId).filter(|path| self.entry(*path).holders > 0).filter_map(keys_of).collect()
    }

    /// The path of the value, or of one of several arguments, if any rule looks into it.
    #[inline]
    pub(crate) fn of_argument(&self, argument: Option<usize>) -> Option<PathId> {
        argument
            .map_or(Some(Self::ROOT), |index| self.other_child(Self::ROOT, &Step::Element(Position::FromStart(index))))
    }

    /// One more than the highest number of a path.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn entry(&self, path: PathId) -> &PathEntry {
        &self.entries[path as usize]
    }

    #[inline]
    pub(crate) fn keys(&self, path: PathId) -> Option<&KeyTable> {
        self.entries.get(path as usize)?.keys.as_deref()
    }

    pub(crate) fn steps(&self, mut path: PathId) -> Vec<Step> {
        let mut steps = Vec::new();
        while path != Self::ROOT {
            steps.push(self.entry(path).step.clone());
            path = self.entry(path).parent;
        }
        steps.reverse();
        steps
    }

    fn other_child(&self, parent: PathId, step: &Step) -> Option<PathId> {
        self.entry(parent).others.iter().copied().find(|child| self.entry(*child).step == *step)
    }

    /// The path to `key` of `parent`, made if it is new.
    pub(crate) fn key_child(&mut self, parent: PathId, key: &str) -> PathId {
        if let Some(child) = self.keys(parent).and_then(|keys| keys.get(key.as_bytes())) {
            return child;
        }
        let child = self.create(parent, Step::Key(key.into()));
        let keys = self.entries[parent as usize].keys.get_or_insert_default();
        keys.paths.insert(key.as_bytes(), child);
        keys.filter.add(key.as_bytes());
        keys.longest = keys.longest.max(key.len());
        child
    }

    /// The path by a `step` other than a key from `parent`, made if it is new.
    pub(crate) fn child(&mut self, parent: PathId, step: Step) -> PathId {
        self.other_child(parent, &step).unwrap_or_else(|| {
            let child = self.create(parent, step);
            self.entries[parent as usize].others.push(child);
            child
        })
    }

    fn create(&mut self, parent: PathId, step: Step) -> PathId {
        let above = self.entry(parent);
        let gate = match (&step, above.depth, &above.step) {
            (Step::Key(key), 0, _) | (Step::Key(key), 1, Step::Element(Position::FromStart(_))) => gate(key.as_bytes()),
            _ => above.gate,
        };
        let entry = PathEntry::new(parent, step, above.depth + 1, gate);
        if let Some(path) = self.vacant.pop() {
            self.entries[path as usize] = entry;
            return path;
        }
        self.entries.push(entry);
        (self.entries.len() - 1) as PathId
    }

    pub(crate) fn hold(&mut self, path: PathId) {
        self.entries[path as usize].holders += 1;
    }

    /// Undoes a `hold`, and drops the path with the last. Children are released before their parents.
    pub(crate) fn release(&mut self, path: PathId) {
        let entry = &mut self.entries[path as usize];
        entry.holders -= 1;
        if entry.holders > 0 {
            return;
        }
        let (parent, step) = (entry.parent, std::mem::replace(&mut entry.step, Step::Json));
        let parent = &mut self.entries[parent as usize];
        match (step, &mut parent.keys) {
            (Step::Key(key), Some(keys)) => drop(keys.paths.remove(key.as_bytes())),
            _ => parent.others.retain(|other| *other != path),
        }
        parent.keys.take_if(|keys| keys.paths.is_empty());
        self.vacant.push(path);
    }
}
