//! What stands at each path of one value, looked up when first wanted and then remembered.

use serde_json::Value;
use smallvec::SmallVec;

use crate::context::Context;
use crate::json::Raw;
use crate::path::{PathEntry, PathId, Paths, Step, gate};
use crate::steps;
use crate::view::{FEW_KEYS, View};

/// The memory is of a fixed size, so that it needs no allocation. Paths and values past these
/// counts are looked up each time.
const REMEMBERED_PATHS: usize = 128;
const REMEMBERED_VALUES: usize = 32;

/// From this many paths, it pays to see first which keys an object has.
const PATHS_WORTH_GATES: usize = 12;

/// A path's state is one of these two, or `FOUND` plus an index into `found`.
const UNKNOWN: u8 = 0;
const ABSENT: u8 = 1;
const FOUND: u8 = 2;

pub(super) struct Lookups<'a> {
    pub(super) paths: &'a Paths,
    pub(super) context: &'a Context,
    pub(super) root: View<'a>,
    /// Whether the root is a flat text, which was scanned for these paths.
    is_flat: bool,
    states: [u8; REMEMBERED_PATHS],
    found: SmallVec<[View<'a>; REMEMBERED_VALUES]>,
}

impl<'a> Lookups<'a> {
    #[inline(always)]
    pub(super) fn new(paths: &'a Paths, context: &'a Context, root: View<'a>) -> Self {
        let is_flat = matches!(root, View::Raw(raw) if raw.is_flat());
        Self { paths, context, root, is_flat, states: [UNKNOWN; _], found: SmallVec::new() }
    }

    /// A bit for the [`gate`] of each path that the value may have.
    #[inline]
    pub(super) fn gates(&self) -> u64 {
        match self.root {
            _ if self.paths.len() < PATHS_WORTH_GATES => !0,
            View::Arguments(views) => views.iter().fold(1, |gates, view| gates | gates_of(*view)),
            View::Value(Value::Array(_)) => !0,
            View::Raw(raw) if raw.is_array() => !0,
            root => 1 | gates_of(root),
        }
    }

    #[inline(always)]
    pub(super) fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// The root, if its scan has seen every path that has a value. That needs a flat text, and no rule with `json(..)`.
    #[inline]
    pub(super) fn fully_scanned(&self) -> Option<Raw<'a>> {
        match self.root {
            View::Raw(raw) if self.is_flat && self.paths.are_all_scanned() => Some(raw),
            _ => None,
        }
    }

    /// Whether a path that can have many values has one at most here, so that [`get`](Self::get) can find it.
    #[inline(always)]
    pub(super) fn has_one(&self, path: PathId) -> bool {
        self.is_flat && self.paths.entry(path).is_by_keys
    }

    #[inline(always)]
    pub(super) fn get(&mut self, path: PathId) -> View<'a> {
        // The scan has remembered these already.
        if let View::Raw(root) = self.root
            && let entry = self.paths.entry(path)
            && entry.is_by_keys
            && path != PathId::ROOT
        {
            return root.indexed_descendant(entry.scanned).into();
        }
        match self.states.get(path.index()).copied().unwrap_or(UNKNOWN) {
            _ if path == PathId::ROOT => self.root,
            UNKNOWN => self.look_up(path),
            ABSENT => View::Absent,
            state => self.found[usize::from(state - FOUND)],
        }
    }

    /// The nearest path above `path` at which only one value can stand, and that value.
    #[inline]
    pub(super) fn anchor(&mut self, mut path: PathId) -> Anchored<'a> {
        while self.paths.entry(path).is_many {
            path = self.paths.parent(path);
        }
        Anchored { paths: self.paths, context: self.context, path, view: self.get(path) }
    }

    fn look_up(&mut self, path: PathId) -> View<'a> {
        let view = step(self.paths.entry(path), self.context, self.get(self.paths.parent(path)));
        let Some(state) = self.states.get_mut(path.index()) else { return view };
        if !view.is_present() {
            *state = ABSENT;
        } else if self.found.len() < REMEMBERED_VALUES {
            *state = FOUND + self.found.len() as u8;
            self.found.push(view);
        }
        view
    }
}

fn gates_of(view: View<'_>) -> u64 {
    match view {
        View::Value(Value::Object(map)) if map.len() <= FEW_KEYS => {
            map.keys().fold(0, |gates, key| gates | 1 << gate(key.as_bytes()))
        }
        View::Value(Value::Object(_)) => !0,
        View::Raw(raw) => raw.gates(),
        _ => 0,
    }
}

/// A path with its one value, from which the many values of a path below it are found.
#[derive(Clone, Copy)]
pub(super) struct Anchored<'a> {
    paths: &'a Paths,
    context: &'a Context,
    path: PathId,
    view: View<'a>,
}

impl<'a> Anchored<'a> {
    /// Whether a value at `path` passes `test`.
    pub(super) fn any(&self, path: PathId, test: &mut dyn FnMut(View<'a>) -> bool) -> bool {
        let entry = self.paths.entry(path);
        let parent = self.paths.parent(path);
        if parent == self.path {
            return any_child(entry, self.context, self.view, test);
        }
        self.any(parent, &mut |above| any_child(entry, self.context, above, test))
    }
}

/// What stands at the path of `entry`, given what stands at its parent. Its step must lead to one value.
#[inline(always)]
fn step<'a>(entry: &PathEntry, context: &'a Context, parent: View<'a>) -> View<'a> {
    match (parent, &entry.step) {
        (View::Raw(raw), Step::Key(_)) if raw.is_indexed_at(entry.scanned_parent) => {
            raw.indexed_child(entry.scanned).into()
        }
        (View::Value(_), Step::Key(key)) => parent.get(key),
        (_, step) => parent.step(step, context),
    }
}

/// Whether something at the path of `entry` passes `test`, given one value at its parent.
#[inline]
fn any_child<'a>(
    entry: &PathEntry,
    context: &'a Context,
    parent: View<'a>,
    test: &mut dyn FnMut(View<'a>) -> bool,
) -> bool {
    steps::note(1);
    match (parent, &entry.step) {
        (_, Step::Key(_)) => {
            let found = step(entry, context, parent);
            found.is_present() && test(found)
        }
        (View::Raw(raw), Step::AnyInField(_)) if raw.is_indexed_at(entry.scanned_parent) && !raw.may_have_dots() => {
            View::from(raw.indexed_child(entry.scanned)).any_leaf(test)
        }
        (_, step) => parent.any_by_step(step, context, test),
    }
}

/// Calls `visit` for each value that `view` has at a child of `path`, at a cost bound by the smaller of the two.
pub(super) fn for_each_child<'a>(
    paths: &Paths,
    context: &'a Context,
    path: PathId,
    view: View<'a>,
    visit: &mut dyn FnMut(PathId, View<'a>),
) {
    let entry = paths.entry(path);
    let mut look_up = |child: PathId| {
        any_child(paths.entry(child), context, view, &mut |found| {
            visit(child, found);
            false
        });
    };
    entry.others.iter().copied().for_each(&mut look_up);
    let mut key_count = entry.keys.as_ref().map_or(0, |keys| keys.len());
    key_count += entry.fields.as_ref().map_or(0, |fields| fields.len());
    let is_cheaper_by_path = match view {
        View::Value(Value::Object(map)) => key_count <= map.len(),
        View::Raw(raw) if raw.is_object() => key_count <= FEW_KEYS,
        _ => return,
    };
    if is_cheaper_by_path {
        let keys = entry.keys.iter().flat_map(|keys| keys.paths());
        return keys.chain(entry.fields.iter().flat_map(|fields| fields.values().copied())).for_each(look_up);
    }
    if let Some(keys) = &entry.keys {
        for_each_member(view, entry.scanned, |key, value| {
            keys.get(key.as_bytes()).into_iter().for_each(|child| visit(child, value))
        });
    }
    if let Some(fields) = &entry.fields {
        let has_no_dots = matches!(view, View::Raw(raw) if raw.is_indexed_at(entry.scanned) && !raw.may_have_dots());
        for_each_member(if has_no_dots { view } else { view.undotted(context) }, entry.scanned, |key, value| {
            if let Some(child) = fields.get(key.as_bytes()) {
                value.any_leaf(|leaf| {
                    visit(*child, leaf);
                    false
                });
            }
        });
    }
}

/// Calls `visit` for the entries of `object`. Of text that was scanned at `scanned`, only for the wanted ones.
fn for_each_member<'a>(object: View<'a>, scanned: PathId, mut visit: impl FnMut(&str, View<'a>)) {
    match object {
        View::Raw(raw) if raw.is_indexed_at(scanned) => {
            raw.for_each_indexed_member(|key, value| visit(key, View::Raw(value)))
        }
        _ => object.entries().into_iter().flatten().for_each(|(key, value)| visit(key, value)),
    }
}
