//! What stands at each path of one value, looked up when first wanted and then remembered.

use serde_json::Value;
use smallvec::SmallVec;

use crate::context::Context;
use crate::path::{PathId, Paths, Step, gate};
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
    states: [u8; REMEMBERED_PATHS],
    found: SmallVec<[View<'a>; REMEMBERED_VALUES]>,
}

impl<'a> Lookups<'a> {
    #[inline(always)]
    pub(super) fn new(paths: &'a Paths, context: &'a Context, root: View<'a>) -> Self {
        Self { paths, context, root, states: [UNKNOWN; _], found: SmallVec::new() }
    }

    /// A bit for the [`gate`] of each path that the value may have.
    #[inline]
    pub(super) fn gates(&self) -> u64 {
        match self.root {
            _ if self.paths.len() < PATHS_WORTH_GATES => !0,
            View::Arguments(views) => views.iter().fold(1, |gates, view| gates | gates_of(*view)),
            View::Value(Value::Array(_)) => !0,
            View::Raw(raw) if raw.elements().is_some() => !0,
            root => 1 | gates_of(root),
        }
    }

    #[inline(always)]
    pub(super) fn get(&mut self, path: PathId) -> View<'a> {
        match self.states.get(path as usize).copied().unwrap_or(UNKNOWN) {
            _ if path == Paths::ROOT => self.root,
            UNKNOWN => self.look_up(path),
            ABSENT => View::Absent,
            state => self.found[usize::from(state - FOUND)],
        }
    }

    fn look_up(&mut self, path: PathId) -> View<'a> {
        let view = step(self.paths, self.context, self.get(self.paths.entry(path).parent), path);
        let Some(state) = self.states.get_mut(path as usize) else { return view };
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

/// What stands at `path`, given what stands at its parent.
#[inline(always)]
fn step<'a>(paths: &Paths, context: &'a Context, parent: View<'a>, path: PathId) -> View<'a> {
    let entry = paths.entry(path);
    match (parent, &entry.step) {
        (View::Raw(raw), Step::Key(_)) if raw.is_indexed_at(entry.parent) => raw.indexed_child(path).into(),
        (_, Step::Key(key)) => parent.get(key),
        (_, Step::Element(position)) => parent.at(*position),
        (_, Step::Json) => parent.json(context),
    }
}

/// Calls `visit` for each child of `path` that `view` has, at a cost bound by the smaller of the two.
pub(super) fn for_each_child<'a>(
    paths: &Paths,
    context: &'a Context,
    path: PathId,
    view: View<'a>,
    visit: &mut dyn FnMut(PathId, View<'a>),
) {
    let mut look_up = |child: PathId| match step(paths, context, view, child) {
        View::Absent => {}
        found => visit(child, found),
    };
    paths.entry(path).others.iter().copied().for_each(&mut look_up);
    let Some(keys) = paths.keys(path) else { return };
    match view {
        View::Raw(raw) if raw.is_indexed_at(path) && keys.len() > FEW_KEYS => raw.indexed_children().for_each(look_up),
        View::Raw(_) if keys.len() <= FEW_KEYS => keys.paths().for_each(look_up),
        View::Value(Value::Object(map)) if keys.len() <= map.len() => keys.paths().for_each(look_up),
        _ => {
            for (key, value) in view.entries().into_iter().flatten() {
                keys.get(key.as_bytes()).into_iter().for_each(|child| visit(child, value));
            }
        }
    }
}
