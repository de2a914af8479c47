//! What stands at each path of one value, looked up when first wanted and then remembered.

use serde_json::{Map, Value};
use smallvec::SmallVec;

use super::paths::{KeyTable, PathId, Paths, Step};
use crate::context::Context;
use crate::view::{FEW_KEYS, View};

/// The memory is of a fixed size, so that it needs no allocation. Paths and values past these
/// counts are looked up each time.
const REMEMBERED_PATHS: usize = 256;
const REMEMBERED_VALUES: usize = 48;

/// From this many wanted keys, one pass over a small object finds them all.
const KEYS_WORTH_A_PASS: usize = 4;

/// A path's state is one of these two, or `FOUND` plus an index into `found`.
const UNKNOWN: u8 = 0;
const ABSENT: u8 = 1;
const FOUND: u8 = 2;
/// Set beside the state once every key of the object has been remembered.
const PASSED: u8 = 0x80;

pub(super) struct Lookups<'a> {
    paths: &'a Paths,
    context: &'a Context,
    states: [u8; REMEMBERED_PATHS],
    found: SmallVec<[View<'a>; REMEMBERED_VALUES]>,
}

impl<'a> Lookups<'a> {
    #[inline]
    pub(super) fn new(paths: &'a Paths, context: &'a Context) -> Self {
        Self { paths, context, states: [UNKNOWN; _], found: SmallVec::new() }
    }

    /// Must come before any `get`.
    #[inline]
    pub(super) fn set_root(&mut self, root: View<'a>) {
        self.remember(Paths::ROOT, root);
    }

    #[inline]
    pub(super) fn get(&mut self, path: PathId) -> View<'a> {
        match self.state(path) & !PASSED {
            UNKNOWN => self.look_up(path),
            state => self.recall(state),
        }
    }

    #[inline]
    fn state(&self, path: PathId) -> u8 {
        self.states.get(path as usize).copied().unwrap_or(UNKNOWN)
    }

    #[inline]
    fn recall(&self, state: u8) -> View<'a> {
        if state < FOUND { View::Absent } else { self.found[usize::from(state - FOUND)] }
    }

    #[inline]
    fn remember(&mut self, path: PathId, view: View<'a>) {
        let Some(state) = self.states.get_mut(path as usize) else { return };
        if !view.is_present() {
            *state = ABSENT;
        } else if self.found.len() < REMEMBERED_VALUES {
            *state = FOUND + self.found.len() as u8;
            self.found.push(view);
        }
    }

    fn look_up(&mut self, path: PathId) -> View<'a> {
        let entry = self.paths.entry(path);
        let parent = self.get(entry.parent);
        let is_remembered = (path as usize) < REMEMBERED_PATHS;
        let view = match (parent, &entry.step) {
            (View::Absent, _) => View::Absent,
            (View::Value(Value::Object(map)), Step::Key(_)) if is_remembered && self.pass_over(entry.parent, map) => {
                return self.recall(self.state(path));
            }
            _ => step(self.paths, self.context, parent, path),
        };
        self.remember(path, view);
        view
    }

    /// Whether every wanted key of `map` is now remembered.
    #[inline]
    fn pass_over(&mut self, path: PathId, map: &'a Map<String, Value>) -> bool {
        if self.state(path) & PASSED != 0 {
            return true;
        }
        let is_worth = |keys: &&KeyTable| keys.len() >= KEYS_WORTH_A_PASS && map.len() <= FEW_KEYS;
        let has_room = self.state(path) != UNKNOWN && self.found.len() + map.len() <= REMEMBERED_VALUES;
        let Some(keys) = self.paths.keys(path).filter(is_worth).filter(|_| has_room) else { return false };
        for (key, value) in map {
            if let Some(child) = keys.get(key.as_bytes()) {
                self.remember(child, View::Value(value));
            }
        }
        self.states[path as usize] |= PASSED;
        true
    }
}

/// What stands at `path`, given what stands at its parent.
#[inline]
fn step<'a>(paths: &Paths, context: &'a Context, parent: View<'a>, path: PathId) -> View<'a> {
    match (parent, &paths.entry(path).step) {
        (View::Raw(raw), Step::Key(_)) if raw.is_indexed() => raw.indexed_child(path),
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
        View::Raw(raw) if raw.is_indexed() && keys.len() > FEW_KEYS => raw.indexed_children().for_each(look_up),
        View::Raw(_) if keys.len() <= FEW_KEYS => keys.paths().for_each(look_up),
        View::Value(Value::Object(map)) if keys.len() <= map.len() => keys.paths().for_each(look_up),
        _ => {
            for (key, value) in view.entries().into_iter().flatten() {
                keys.get(key.as_bytes()).into_iter().for_each(|child| visit(child, value));
            }
        }
    }
}
