//! The nodes of the tree, and how routes enter and leave them.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Rank;
use super::index::Ranked;
use super::routes::{Atom, Sureness};
use super::switch::Switch;
use super::walk::Candidate;
use crate::path::{Link, Links, PathId, Paths};
use crate::rule::RuleSlot;
use crate::steps;
use crate::text_map::HashMap;

/// Above this many switches, a fork indexes them by path.
const FEW_SWITCHES: usize = 32;

/// Where routes end or part.
#[derive(Clone, Debug, Default)]
pub(super) struct Fork {
    pub(super) ends: BTreeMap<Rank, Candidate>,
    /// Most forks have one, which is then found with no further cache miss.
    pub(super) switches: SmallVec<[Switch; 1]>,
    /// `None` while the switches are few.
    pub(super) by_path: Option<Box<HashMap<PathId, usize>>>,
}

/// What a branch leads to.
#[derive(Clone, Debug)]
pub(super) enum Child {
    /// No rank in the fork is better than `best`. After a removal all may be worse, which only costs a wasted visit.
    Fork { best: Rank, fork: Box<Fork> },
    /// The rest of the only route that comes this way. Most of a large tree is such tails, and equal
    /// ones are shared, so it stays small enough for the processor's cache.
    Tail { rank: Rank, slot: RuleSlot, sureness: Sureness, atoms: Arc<Tail> },
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Tail(pub(super) Box<[Atom]>);

/// Each distinct tail, and how many branches lead to it.
#[derive(Clone, Debug, Default)]
pub(super) struct Tails(HashMap<TailKey, usize>);

/// It can be looked up by its atoms, so that a known tail costs no allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct TailKey(Arc<Tail>);

impl Borrow<[Atom]> for TailKey {
    fn borrow(&self) -> &[Atom] {
        &self.0.0
    }
}

/// What all the forks of a tree use.
pub(super) struct Shared<'a> {
    pub(super) paths: &'a mut Paths,
    pub(super) tails: &'a mut Tails,
}

impl Tails {
    fn hold(&mut self, atoms: &[Atom]) -> Arc<Tail> {
        let known = self.0.get_key_value(atoms).map(|(known, _)| Arc::clone(&known.0));
        let shared = known.unwrap_or_else(|| Arc::new(Tail(atoms.into())));
        *self.0.entry(TailKey(Arc::clone(&shared))).or_default() += 1;
        shared
    }

    fn release(&mut self, tail: &Arc<Tail>) {
        if let Some(holders) = self.0.get_mut(&*tail.0) {
            *holders -= 1;
            if *holders == 0 {
                self.0.remove(&*tail.0);
            }
        }
    }
}

impl Ranked for Child {
    #[inline]
    fn best(&self) -> Rank {
        match self {
            Self::Fork { best, .. } => *best,
            Self::Tail { rank, .. } => *rank,
        }
    }
}

impl Child {
    fn with_route(child: Option<Self>, route: &[Atom], end: Candidate, shared: &mut Shared<'_>) -> Self {
        let Some(child) = child else {
            return Self::Tail {
                rank: end.rank,
                slot: end.slot,
                sureness: end.sureness,
                atoms: shared.tails.hold(route),
            };
        };
        let best = child.best().min(end.rank);
        let mut fork = match child {
            Self::Fork { fork, .. } => fork,
            Self::Tail { rank, slot, sureness, atoms } => {
                let mut fork = Box::<Fork>::default();
                fork.insert(&atoms.0, Candidate { rank, slot, sureness }, shared);
                shared.tails.release(&atoms);
                fork
            }
        };
        fork.insert(route, end, shared);
        Self::Fork { best, fork }
    }

    fn without_route(mut self, route: &[Atom], rank: Rank, shared: &mut Shared<'_>) -> Option<Self> {
        match &mut self {
            Self::Fork { fork, .. } => {
                fork.remove(route, rank, shared);
                (!fork.ends.is_empty() || !fork.switches.is_empty()).then_some(self)
            }
            Self::Tail { rank: own, atoms, .. } => {
                debug_assert!(*own == rank && *atoms.0 == *route, "a route was removed that was never added");
                shared.tails.release(atoms);
                None
            }
        }
    }
}

impl Fork {
    pub(super) fn insert(&mut self, route: &[Atom], end: Candidate, shared: &mut Shared<'_>) {
        steps::note(1);
        let Some((atom, rest)) = route.split_first() else {
            let replaced = self.ends.insert(end.rank, end);
            debug_assert!(replaced.is_none(), "two routes with one rank end at the same fork");
            return;
        };
        let index = self
            .position(atom.path)
            .unwrap_or_else(|| self.add_switch(Switch::new(atom.path, shared.paths), &mut shared.paths.links));
        self.switches[index].edit(&atom.probe, |child| Some(Child::with_route(child, rest, end, shared)));
        debug_assert!(self.switches[index].best <= end.rank, "a walk could skip the new rule");
    }

    pub(super) fn remove(&mut self, route: &[Atom], rank: Rank, shared: &mut Shared<'_>) {
        let Some((atom, rest)) = route.split_first() else {
            let removed = self.ends.remove(&rank);
            debug_assert!(removed.is_some(), "a route was removed that was never added");
            return;
        };
        let Some(index) = self.position(atom.path) else { return };
        self.switches[index].edit(&atom.probe, |child| child?.without_route(rest, rank, shared));
        if self.switches[index].is_empty() {
            self.remove_switch(index, &mut shared.paths.links);
        }
    }

    pub(super) fn position(&self, path: PathId) -> Option<usize> {
        match &self.by_path {
            Some(by_path) => by_path.get(&path).copied(),
            None => self.switches.iter().position(|switch| switch.path == path),
        }
    }

    /// The switch for `path` in a wide fork. The hint in its `link` most often spares a lookup.
    #[inline(always)]
    pub(super) fn hinted_switch(&self, path: PathId, link: &Link) -> Option<&Switch> {
        match self.switches.get(link.switch_hint? as usize) {
            Some(switch) if switch.path == path => Some(switch),
            _ => self.switches.get(self.position(path)?),
        }
    }

    fn add_switch(&mut self, switch: Switch, links: &mut Links) -> usize {
        self.switches.push(switch);
        if self.switches.len() > FEW_SWITCHES {
            let indexed_count = self.by_path.get_or_insert_default().len();
            (indexed_count..self.switches.len()).for_each(|index| self.place(index, links));
        }
        debug_assert!(self.by_path.as_ref().is_none_or(|by_path| by_path.len() == self.switches.len()));
        self.switches.len() - 1
    }

    fn remove_switch(&mut self, index: usize, links: &mut Links) {
        let removed = self.switches.swap_remove(index);
        self.by_path.take_if(|_| self.switches.len() <= FEW_SWITCHES);
        if let Some(by_path) = &mut self.by_path {
            by_path.remove(&removed.path);
        }
        self.place(index, links);
    }

    /// Notes where the switch at `index` is, if there is one and the fork is wide.
    fn place(&mut self, index: usize, links: &mut Links) {
        if let Some((by_path, switch)) = self.by_path.as_mut().zip(self.switches.get(index)) {
            by_path.insert(switch.path, index);
            links.hint_switch(switch.path, index);
        }
    }
}
