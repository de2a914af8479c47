//! The nodes of the tree, and how routes are inserted and removed.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dov_base::{HashMap, steps};
use dov_pattern::{Atom, PathId, Paths, Rank, RuleSlot, Sureness, Test, members_of};
use smallvec::SmallVec;

use super::Candidate;
use super::index::Ranked;
use super::members::{MemberIds, SetMembers};
use super::switch::Switch;

/// Above this many switches, a fork indexes them by path.
const FEW_SWITCHES: usize = 32;

/// A node of the tree. Routes end here, or continue through one of the switches.
#[derive(Clone, Default)]
pub(super) struct Fork {
    pub(super) ends: BTreeMap<Rank, Candidate>,
    /// Most forks have one switch. It is stored inline, which saves a cache miss.
    pub(super) switches: SmallVec<[Switch; 1]>,
    /// The index in `switches` for each path. It is `None` while there are at most `FEW_SWITCHES` switches.
    pub(super) by_path: Option<Box<HashMap<PathId, usize>>>,
}

/// What a branch leads to.
#[derive(Clone)]
pub(super) enum Child {
    /// No rank in the fork is better than `best`. A removal does not update `best`, which at worst costs a wasted
    /// visit.
    Fork { best: Rank, fork: Box<Fork> },
    /// The remaining atoms of the only route through this branch. Most of a large tree consists of tails. Equal tails
    /// are shared, so that the tree stays small enough for the processor's cache.
    Tail { rank: Rank, slot: RuleSlot, sureness: Sureness, tail: Arc<Tail> },
}

pub(super) struct Tail {
    pub(super) atoms: Box<[Atom]>,
    /// For each atom, the ids of the members of its set, or `None` if `is_tested_by_hits` is false for the atom. The
    /// slice is empty if every entry would be `None`.
    pub(super) members: Box<[Option<MemberIds>]>,
}

/// Each distinct tail, and how many branches lead to it.
#[derive(Clone, Default)]
pub(super) struct Tails(HashMap<TailKey, usize>);

/// A tail as the key of a map. It can be looked up by a slice of atoms, so finding an existing tail needs no
/// allocation.
#[derive(Clone)]
struct TailKey(Arc<Tail>);

impl Borrow<[Atom]> for TailKey {
    fn borrow(&self) -> &[Atom] {
        &self.0.atoms
    }
}

impl PartialEq for TailKey {
    fn eq(&self, other: &Self) -> bool {
        self.0.atoms == other.0.atoms
    }
}

impl Eq for TailKey {}

impl Hash for TailKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.atoms.hash(state);
    }
}

/// The tables that all the forks of a tree share.
pub(super) struct Shared<'a> {
    pub(super) paths: &'a Paths,
    pub(super) tails: &'a mut Tails,
    pub(super) members: &'a mut SetMembers,
}

/// Whether a tail tests `atom` through the hits of its path (see `members`). A set that has only literals is faster to
/// test directly.
fn is_tested_by_hits(atom: &Atom) -> bool {
    let is_literal = |test: &Test| matches!(test, Test::String(_) | Test::Number(_));
    // Literals sort first in a set, so if the last member is a literal, all members are.
    members_of(&atom.test).and_then(<[Test]>::last).is_some_and(|last| !is_literal(last))
}

impl Shared<'_> {
    fn hold_tail(&mut self, atoms: &[Atom]) -> Arc<Tail> {
        let known = self.tails.0.get_key_value(atoms).map(|(known, _)| Arc::clone(&known.0));
        let tail = known.unwrap_or_else(|| {
            let tested = if atoms.iter().any(is_tested_by_hits) { atoms } else { &[] };
            let members = tested.iter().map(|atom| is_tested_by_hits(atom).then(|| self.members.hold(atom))).collect();
            Arc::new(Tail { atoms: atoms.into(), members })
        });
        *self.tails.0.entry(TailKey(Arc::clone(&tail))).or_default() += 1;
        tail
    }

    fn release_tail(&mut self, tail: &Tail) {
        let Some(holders) = self.tails.0.get_mut(&*tail.atoms) else { return };
        *holders -= 1;
        if *holders == 0 {
            self.tails.0.remove(&*tail.atoms);
            tail.atoms.iter().filter(|atom| is_tested_by_hits(atom)).for_each(|set| drop(self.members.release(set)));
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
                tail: shared.hold_tail(route),
            };
        };
        let best = child.best().min(end.rank);
        let mut fork = match child {
            Self::Fork { fork, .. } => fork,
            Self::Tail { rank, slot, sureness, tail } => {
                let mut fork = Box::<Fork>::default();
                fork.insert(&tail.atoms, Candidate { rank, slot, sureness }, shared);
                shared.release_tail(&tail);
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
            Self::Tail { rank: own, tail, .. } => {
                debug_assert!(*own == rank && *tail.atoms == *route, "a route was removed that was never added");
                shared.release_tail(tail);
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
        let index = self.position(atom.path).unwrap_or_else(|| self.add_switch(Switch::new(atom.path, shared.paths)));
        self.switches[index].edit(atom, shared, &mut |child, shared| Some(Child::with_route(child, rest, end, shared)));
        debug_assert!(self.switches[index].best <= end.rank, "a walk could skip the new rule");
    }

    pub(super) fn remove(&mut self, route: &[Atom], rank: Rank, shared: &mut Shared<'_>) {
        let Some((atom, rest)) = route.split_first() else {
            let removed = self.ends.remove(&rank);
            debug_assert!(removed.is_some(), "a route was removed that was never added");
            return;
        };
        let Some(index) = self.position(atom.path) else { return };
        self.switches[index].edit(atom, shared, &mut |child, shared| child?.without_route(rest, rank, shared));
        if self.switches[index].is_empty() {
            self.remove_switch(index);
        }
    }

    pub(super) fn position(&self, path: PathId) -> Option<usize> {
        match &self.by_path {
            Some(by_path) => by_path.get(&path).copied(),
            None => self.switches.iter().position(|switch| switch.path == path),
        }
    }

    fn add_switch(&mut self, switch: Switch) -> usize {
        self.switches.push(switch);
        if self.switches.len() > FEW_SWITCHES {
            let indexed_count = self.by_path.get_or_insert_default().len();
            (indexed_count..self.switches.len()).for_each(|index| self.place(index));
        }
        debug_assert!(self.by_path.as_ref().is_none_or(|by_path| by_path.len() == self.switches.len()));
        self.switches.len() - 1
    }

    fn remove_switch(&mut self, index: usize) {
        let removed = self.switches.swap_remove(index);
        self.by_path.take_if(|_| self.switches.len() <= FEW_SWITCHES);
        if let Some(by_path) = &mut self.by_path {
            by_path.remove(&removed.path);
        }
        self.place(index);
    }

    /// Records the position of the switch at `index` in `by_path`, if that switch and the map both exist.
    fn place(&mut self, index: usize) {
        if let Some((by_path, switch)) = self.by_path.as_mut().zip(self.switches.get(index)) {
            by_path.insert(switch.path, index);
        }
    }
}
