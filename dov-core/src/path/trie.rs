//! The places in a value that rules look at, as a trie.
//!
//! The scanner notes where these stand in a text, and passes over all else. It knows only keys and "any
//! element". So each other path has a twin of those steps, as which it is *scanned*: `/items/0/id` and
//! `/items/-1/id` are both scanned as `/items/*/id`.

use super::{KeyTable, Links, Position, Step, gate};
use crate::text_map::{Packed, TextMap};

/// The number of a path. The numbers of removed paths are used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PathId(pub(crate) u32);

/// A set of paths, each with all its ancestors.
#[derive(Clone, Debug)]
pub struct Paths {
    entries: Vec<PathEntry>,
    pub(crate) links: Links,
    vacant: Vec<PathId>,
    /// How many of them lead into the JSON in a string.
    unscanned_count: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct PathEntry {
    /// From the parent. The root's means nothing.
    pub(crate) step: Step,
    /// The key of the step if it is a short one, or else [`Packed::NONE`].
    packed_key: Packed,
    pub(crate) depth: u16,
    /// Whether several values can stand here.
    pub(crate) is_many: bool,
    /// Whether only keys and fields lead to it. In a [flat](crate::json::Raw::is_flat) text it then has one value.
    pub(crate) is_by_keys: bool,
    /// What it is scanned as, and what its parent is. Inside `json(..)`, both are [`PathId::NONE`].
    pub(crate) scanned: PathId,
    pub(crate) scanned_parent: PathId,
    /// The children that are keys.
    pub(crate) keys: Option<Box<KeyTable>>,
    /// The children that are fields.
    pub(crate) fields: Option<Box<TextMap<PathId>>>,
    /// The other children.
    pub(crate) others: Vec<PathId>,
    /// The child for any element, or [`PathId::NONE`].
    any_element: PathId,
    /// How many elements of an array here are wanted. It does not shrink on removal.
    pub(crate) wanted_elements: u32,
    /// Whether a field is scanned as this path.
    pub(crate) is_field: bool,
    holders: u32,
}

impl PathId {
    pub(crate) const ROOT: Self = Self(0);
    /// No path has this number. It leaves the highest bit free.
    pub(crate) const NONE: Self = Self(u32::MAX >> 1);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) fn if_any(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

impl PathEntry {
    fn root() -> Self {
        Self {
            step: Step::Json,
            packed_key: Packed::NONE,
            depth: 0,
            is_many: false,
            is_by_keys: true,
            scanned: PathId::ROOT,
            scanned_parent: PathId::NONE,
            keys: None,
            fields: None,
            others: Vec::new(),
            any_element: PathId::NONE,
            wanted_elements: 0,
            is_field: false,
            holders: 0,
        }
    }
}

impl Default for Paths {
    fn default() -> Self {
        Self { entries: vec![PathEntry::root()], links: Links::default(), vacant: Vec::new(), unscanned_count: 0 }
    }
}

impl Paths {
    /// The path of the value, or of one of several arguments, if any rule looks into it.
    #[inline]
    pub(crate) fn of_argument(&self, argument: Option<usize>) -> PathId {
        argument.map_or(PathId::ROOT, |_| self.entry(PathId::ROOT).any_element)
    }

    /// One more than the highest number of a path.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn entry(&self, path: PathId) -> &PathEntry {
        &self.entries[path.index()]
    }

    /// The root is its own parent.
    #[inline(always)]
    pub(crate) fn parent(&self, path: PathId) -> PathId {
        self.links.of(path).parent
    }

    #[inline(always)]
    pub(crate) fn packed_key(&self, path: PathId) -> Option<&Packed> {
        Some(&self.entries.get(path.index())?.packed_key)
    }

    #[inline]
    pub(crate) fn keys(&self, path: PathId) -> Option<&KeyTable> {
        self.entries.get(path.index())?.keys.as_deref()
    }

    /// For an array at `path`, the path that its elements are scanned as and how many are wanted, if any is.
    #[inline]
    pub(crate) fn elements(&self, path: PathId) -> Option<(PathId, u32)> {
        let entry = self.entries.get(path.index())?;
        // A field looks through arrays, so there the elements stand at the same path.
        Some((entry.any_element.if_any().or(entry.is_field.then_some(path))?, entry.wanted_elements))
    }

    /// Whether the scanner finds every path.
    #[inline]
    pub(crate) fn are_all_scanned(&self) -> bool {
        self.unscanned_count == 0
    }

    /// The paths that some rule holds.
    pub(super) fn held(&self) -> impl Iterator<Item = (PathId, &PathEntry)> {
        (0..).map(PathId).zip(&self.entries).filter(|(_, entry)| entry.holders > 0)
    }

    pub(crate) fn steps(&self, mut path: PathId) -> Vec<Step> {
        let mut steps = Vec::new();
        while path != PathId::ROOT {
            steps.push(self.entry(path).step.clone());
            path = self.parent(path);
        }
        steps.reverse();
        steps
    }

    /// The path by `step` from `parent`. It and its scanned twin are made if they are new.
    pub(crate) fn child(&mut self, parent: PathId, step: &Step) -> PathId {
        let wanted_elements = match step {
            Step::Element(Position::FromStart(index)) => u32::try_from(index + 1).unwrap_or(u32::MAX),
            _ => u32::MAX,
        };
        self.child_wanting(parent, step, wanted_elements)
    }

    /// As [`child`](Self::child). If the step leads to elements, so many are wanted.
    pub(super) fn child_wanting(&mut self, parent: PathId, step: &Step, wanted_elements: u32) -> PathId {
        let scanned_parent = self.entry(parent).scanned;
        let scanned = match step {
            _ if scanned_parent == PathId::NONE => PathId::NONE,
            Step::Json => PathId::NONE,
            Step::Key(_) => self.find_or_create(scanned_parent, step, None),
            Step::Element(_) | Step::AnyElement => {
                let array = &mut self.entries[scanned_parent.index()];
                array.wanted_elements = array.wanted_elements.max(wanted_elements);
                self.find_or_create(scanned_parent, &Step::AnyElement, None)
            }
            Step::AnyInField(key) => self.scanned_field(scanned_parent, key),
        };
        let is_its_own_twin = scanned_parent == parent && matches!(step, Step::Key(_) | Step::AnyElement);
        if is_its_own_twin { scanned } else { self.find_or_create(parent, step, Some(scanned)) }
    }

    fn scanned_field(&mut self, parent: PathId, key: &str) -> PathId {
        let child = self.find_or_create(parent, &Step::Key(key.into()), None);
        let entry = &mut self.entries[child.index()];
        entry.wanted_elements = u32::MAX;
        if !std::mem::replace(&mut entry.is_field, true) {
            self.entries[parent.index()].keys.get_or_insert_default().watch_for_dots(key);
        }
        child
    }

    /// `scanned` is `None` for a path that is its own twin.
    fn find_or_create(&mut self, parent: PathId, step: &Step, scanned: Option<PathId>) -> PathId {
        let above = self.entry(parent);
        let known = match step {
            Step::Key(key) => above.keys.as_ref().and_then(|keys| keys.get(key.as_bytes())),
            Step::AnyInField(key) => above.fields.as_ref().and_then(|fields| fields.get(key.as_bytes()).copied()),
            _ => above.others.iter().copied().find(|child| self.entry(*child).step == *step),
        };
        known.unwrap_or_else(|| self.create(parent, step, scanned))
    }

    fn create(&mut self, parent: PathId, step: &Step, scanned: Option<PathId>) -> PathId {
        let path = self.vacant.pop().unwrap_or(PathId(self.entries.len() as u32));
        let above = &mut self.entries[parent.index()];
        match step {
            Step::Key(key) => above.keys.get_or_insert_default().insert(key, path),
            Step::AnyInField(key) => above.fields.get_or_insert_default().insert(key.as_bytes(), path),
            _ => above.others.push(path),
        }
        if *step == Step::AnyElement {
            above.any_element = path;
        }
        let gate = match (step, above.depth, &above.step) {
            (Step::Key(key), 0, _) | (Step::Key(key), 1, Step::Element(_) | Step::AnyElement) => gate(key.as_bytes()),
            _ => self.links.of(parent).gate,
        };
        let scanned = scanned.unwrap_or(path);
        let entry = PathEntry {
            step: step.clone(),
            packed_key: step.key().and_then(|key| Packed::new(key.as_bytes())).unwrap_or(Packed::NONE),
            depth: above.depth + 1,
            is_many: above.is_many || step.is_many(),
            is_by_keys: above.is_by_keys && matches!(step, Step::Key(_) | Step::AnyInField(_)),
            scanned,
            scanned_parent: scanned.if_any().map_or(PathId::NONE, |_| above.scanned),
            ..PathEntry::root()
        };
        self.unscanned_count += usize::from(scanned == PathId::NONE);
        self.links.add(path, parent, gate);
        if entry.is_by_keys && scanned != path {
            self.links.add_alias(path, scanned);
        }
        match self.entries.get_mut(path.index()) {
            Some(vacant) => *vacant = entry,
            None => self.entries.push(entry),
        }
        path
    }

    /// The twin of `path` that must be held with it, if it has one.
    fn twin(&self, path: PathId) -> Option<PathId> {
        self.entry(path).scanned.if_any().filter(|twin| *twin != path)
    }

    pub(crate) fn hold(&mut self, path: PathId) {
        for held in [path].into_iter().chain(self.twin(path)) {
            self.entries[held.index()].holders += 1;
        }
    }

    /// Undoes a `hold`, and drops the path with the last. Children are released before their parents.
    pub(crate) fn release(&mut self, path: PathId) {
        for held in [path].into_iter().chain(self.twin(path)) {
            self.release_one(held);
        }
    }

    fn release_one(&mut self, path: PathId) {
        let entry = &mut self.entries[path.index()];
        entry.holders -= 1;
        if entry.holders > 0 {
            return;
        }
        let PathEntry { step, scanned, keys, fields, others, .. } = std::mem::replace(entry, PathEntry::root());
        self.unscanned_count -= usize::from(scanned == PathId::NONE);
        self.links.remove_alias(path, scanned);
        debug_assert!(keys.is_none() && fields.is_none() && others.is_empty(), "a path was dropped before its child");
        let parent = &mut self.entries[self.links.of(path).parent.index()];
        match (&step, &mut parent.keys, &mut parent.fields) {
            (Step::Key(key), Some(keys), _) => keys.remove(key),
            (Step::AnyInField(key), _, Some(fields)) => drop(fields.remove(key.as_bytes())),
            _ => parent.others.retain(|other| *other != path),
        }
        if step == Step::AnyElement {
            parent.any_element = PathId::NONE;
        }
        parent.keys.take_if(|keys| keys.len() == 0);
        parent.fields.take_if(|fields| fields.is_empty());
        self.vacant.push(path);
    }
}
