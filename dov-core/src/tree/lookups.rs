//! Finds the value at each path of one input. A path is looked up on first use, and the result is cached.

use dov_base::{Step, field_of_key, steps};
use dov_json::{Context, FEW_KEYS, View, Viewed};
use dov_pattern::{Children, PathEntry, PathId, Paths, gate};

use super::visited::Visited;

/// The cache has a fixed size, so that it needs no allocation. Paths and values that do not fit are looked up each
/// time.
const REMEMBERED_PATHS: usize = 128;
const REMEMBERED_VALUES: usize = 16;

/// In a tree with at least this many paths, it saves time to compute the gates of the value's keys before the walk.
const PATHS_WORTH_GATES: usize = 24;

/// The state of a path is an index into `found`. The first two have no value there.
const UNKNOWN: u8 = 0;
const MANY: u8 = 1;
const ABSENT: u8 = 2;
const ROOT: u8 = 3;

pub(super) struct Lookups<'a> {
    pub(super) paths: &'a Paths,
    pub(super) context: &'a Context,
    pub(super) root: View<'a>,
    states: [u8; REMEMBERED_PATHS],
    found: [Option<View<'a>>; REMEMBERED_VALUES],
    /// The last index of `found` that is in use.
    latest: u8,
}

impl<'a> Lookups<'a> {
    #[inline(always)]
    pub(super) fn new(paths: &'a Paths, context: &'a Context, root: View<'a>) -> Self {
        Self { paths, context, root, states: [UNKNOWN; _], found: [None; _], latest: ROOT }
    }

    /// It is not a part of `new`, because the compiler would then build the arrays elsewhere and copy them.
    #[inline(always)]
    pub(super) fn begin(&mut self) {
        self.states[PathId::ROOT.index()] = ROOT;
        (self.found[usize::from(ABSENT)], self.found[usize::from(ROOT)]) = (Some(View::ABSENT), Some(self.root));
    }

    /// A bit for the [`gate`] of each path that the value may have.
    #[inline]
    pub(super) fn gates(&self) -> u64 {
        match self.root {
            _ if self.paths.len() < PATHS_WORTH_GATES => !0,
            root if let Viewed::Arguments(views) = root.unpack() => {
                views.iter().fold(1, |gates, view| gates | gates_of(*view))
            }
            root if root.is_array() || !self.paths.has_gates() => !0,
            root => 1 | gates_of(root),
        }
    }

    /// The value at `path`, which may be [`View::ABSENT`]. Returns `None` if the path can have many values: it leads
    /// through an array, through `anywhere`, or through a field that includes dotted keys such as `"a.b"`.
    #[inline(always)]
    pub(super) fn get(&mut self, path: PathId) -> Option<View<'a>> {
        let state = self.states.get(path.index()).copied().unwrap_or(UNKNOWN);
        match self.found[usize::from(state) % REMEMBERED_VALUES] {
            None if state == UNKNOWN => self.look_up(path),
            known => known,
        }
    }

    /// The nearest path above `path` that has one value, and that value.
    pub(super) fn anchor(&mut self, mut path: PathId) -> Anchored<'a> {
        loop {
            path = self.paths.entry(path).parent;
            if let Some(view) = self.get(path) {
                return Anchored { paths: self.paths, context: self.context, path, view };
            }
        }
    }

    fn look_up(&mut self, path: PathId) -> Option<View<'a>> {
        let entry = self.paths.entry(path);
        let Some(parent) = self.get(entry.parent) else { return self.remember(path, None) };
        let found = match &entry.step {
            _ if !parent.is_present() => Some(View::ABSENT),
            Step::Key(key) => Some(parent.find(&entry.prepared(key))),
            Step::Element(position) => Some(parent.at(*position)),
            _ => self.by_rare_step(parent, entry),
        };
        self.remember(path, found)
    }

    #[inline(never)]
    fn by_rare_step(&self, parent: View<'a>, entry: &PathEntry) -> Option<View<'a>> {
        match &entry.step {
            Step::AnyInField(key) => {
                parent.plain_field(&entry.prepared(key), self.context).filter(|found| !found.is_array())
            }
            Step::AnyElement => (!parent.is_array()).then_some(View::ABSENT),
            Step::Anywhere => None,
            step @ (Step::Key(_) | Step::FirstKey(_) | Step::Element(_) | Step::Read(_)) => {
                Some(parent.step(step, self.context))
            }
        }
    }

    #[inline(always)]
    fn remember(&mut self, path: PathId, found: Option<View<'a>>) -> Option<View<'a>> {
        let Some(state) = self.states.get_mut(path.index()) else { return found };
        match found {
            None => *state = MANY,
            Some(view) if !view.is_present() => *state = ABSENT,
            Some(view) => {
                if let Some(place) = self.found.get_mut(usize::from(self.latest) + 1) {
                    self.latest += 1;
                    (*place, *state) = (Some(view), self.latest);
                }
            }
        }
        found
    }
}

fn gates_of(view: View<'_>) -> u64 {
    if view.key_count() > FEW_KEYS {
        return !0;
    }
    let mut gates = 0;
    view.select_keys(
        |key| {
            gates |= 1 << gate(key);
            None::<()>
        },
        |(), _| {},
    );
    gates
}

/// A path that has exactly one value, and that value. It is the starting point for finding the values of a longer path
/// that has many. For example, `/labels` is the anchor of `/labels/*/name`.
#[derive(Clone, Copy)]
pub(super) struct Anchored<'a> {
    paths: &'a Paths,
    context: &'a Context,
    path: PathId,
    view: View<'a>,
}

impl<'a> Anchored<'a> {
    /// Whether a value at `path` passes `test`.
    pub(super) fn any(&self, path: PathId, test: &mut dyn FnMut(View<'_>) -> bool) -> bool {
        let entry = self.paths.entry(path);
        let mut in_parent = |parent: View<'_>| {
            steps::note(1);
            parent.any_by_step(&entry.step, self.context, &mut *test)
        };
        if entry.parent == self.path { in_parent(self.view) } else { self.any(entry.parent, &mut in_parent) }
    }
}

/// Calls `visit` with the children of a path and their values in `view`. It iterates over the children or over the keys
/// of `view`, whichever is cheaper, and returns the cost. A child that `view` lacks may be skipped.
#[inline]
pub(super) fn for_each_child(
    paths: &Paths,
    context: &Context,
    Children { keys, fields, others }: &Children,
    view: View<'_>,
    mut visit: impl FnMut(PathId, Reached<'_>),
) -> usize {
    const FEW_CHILDREN: usize = 8;
    let look_up = |path: PathId| match &paths.entry(path).step {
        Step::AnyInField(key) => view
            .plain_field(&paths.entry(path).prepared(key), context)
            .filter(|field| !field.is_array())
            .map_or(Reached::Many(view), Reached::One),
        Step::AnyElement if view.is_array() => Reached::Many(view),
        Step::Anywhere => Reached::Many(view),
        step => Reached::One(view.step(step, context)),
    };
    others.iter().for_each(|child| visit(*child, look_up(*child)));
    if keys.len() + fields.len() <= FEW_CHILDREN.max(view.key_count() / FEW_CHILDREN) {
        for child in keys.values().chain(fields.values()) {
            visit(*child, look_up(*child));
        }
        return others.len() + keys.len() + fields.len();
    }
    // JSON text can repeat a key, but each child must be visited only once.
    let mut visited = Visited::default();
    if !keys.is_empty() {
        view.select_keys(
            |key| keys.get(key).filter(|child| visited.insert(*child)),
            |child, value| visit(*child, Reached::One(value)),
        );
    }
    if !fields.is_empty() {
        let wanted = |key: &[u8]| fields.get(field_of_key(key)).filter(|child| visited.insert(*child));
        // The value of this one key is not enough: a dotted key such as `"a.b"` also belongs to the field `a`.
        view.select_keys(wanted, |child, _| visit(*child, look_up(*child)));
    }
    others.len() + view.key_count()
}

/// What a step leads to.
pub(super) enum Reached<'a> {
    One(View<'a>),
    /// Any number of values. The view is their parent, from which the step starts.
    Many(View<'a>),
}
