//! What a lookup from bytes reads of each path that it meets.
//!
//! It stands apart from the rest of the path's entry, so that many paths fit in the processor's cache.

use super::PathId;

/// One for each path.
#[derive(Clone, Debug)]
pub(crate) struct Links(Vec<Link>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) parent: PathId,
    /// The [`gate`](super::gate) of its first key, if that is a key of the value or of an argument. Else 0.
    pub(crate) gate: u8,
    /// Its place among the switches of the wide fork that last placed it. `None` if no wide fork has tested it.
    pub(crate) switch_hint: Option<u32>,
    /// Leads from a path of keys through its *aliases*, the paths with fields that are scanned as it.
    pub(crate) next_alias: PathId,
}

impl Link {
    fn new(parent: PathId, gate: u8) -> Self {
        Self { parent, gate, switch_hint: None, next_alias: PathId::NONE }
    }
}

impl Default for Links {
    fn default() -> Self {
        Self(vec![Link::new(PathId::ROOT, 0)])
    }
}

impl Links {
    #[inline(always)]
    pub(crate) fn of(&self, path: PathId) -> &Link {
        &self.0[path.index()]
    }

    /// `None` for [`PathId::NONE`].
    #[inline(always)]
    pub(crate) fn get(&self, path: PathId) -> Option<&Link> {
        self.0.get(path.index())
    }

    pub(crate) fn hint_switch(&mut self, path: PathId, index: usize) {
        self.0[path.index()].switch_hint = Some(index as u32);
    }

    /// Takes a new path, whose number is a vacant one or the next.
    pub(super) fn add(&mut self, path: PathId, parent: PathId, gate: u8) {
        match self.0.get_mut(path.index()) {
            Some(vacant) => *vacant = Link::new(parent, gate),
            None => self.0.push(Link::new(parent, gate)),
        }
    }

    pub(super) fn add_alias(&mut self, alias: PathId, scanned: PathId) {
        self.0[alias.index()].next_alias = std::mem::replace(&mut self.0[scanned.index()].next_alias, alias);
    }

    /// Does nothing if it is no alias of `scanned`.
    pub(super) fn remove_alias(&mut self, alias: PathId, scanned: PathId) {
        let mut paths = std::iter::successors(scanned.if_any(), |path| self.of(*path).next_alias.if_any());
        if let Some(previous) = paths.find(|path| self.of(*path).next_alias == alias) {
            self.0[previous.index()].next_alias = self.of(alias).next_alias;
        }
    }
}
