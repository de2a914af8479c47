//! All the branches that one fork has for one path.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Rank;
use super::fork::Child;
use super::index::{Index, Ranked};
use super::probe::{Probe, ProbeSet};
use crate::path::{PathId, Paths};
use crate::text_map::HashMap;

#[derive(Clone, Debug)]
pub(super) struct Switch {
    pub(super) path: PathId,
    /// These two are those of its path.
    pub(super) gate: u8,
    pub(super) is_many: bool,
    /// No rank below is better.
    pub(super) best: Rank,
    pub(super) index: Index<Child>,
    pub(super) sets: Option<Box<Sets>>,
}

/// The branches whose probe is a set. Each member of a set leads to the number of its branch.
#[derive(Clone, Debug, Default)]
pub(super) struct Sets {
    numbers: HashMap<Arc<ProbeSet>, SetNumber>,
    pub(super) children: HashMap<SetNumber, Child>,
    pub(super) members: Index<Holders>,
    added_count: u64,
}

/// Earlier sets have lower numbers, and most often the better ranks too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct SetNumber(u64);

/// The sets that have one probe. Most probes are in a single set, which needs no allocation.
#[derive(Clone, Debug)]
pub(super) struct Holders {
    first: SetNumber,
    later: BTreeSet<SetNumber>,
}

impl Switch {
    pub(super) fn new(path: PathId, paths: &Paths) -> Self {
        let (gate, is_many) = (paths.links.of(path).gate, paths.entry(path).is_many);
        Self { path, gate, is_many, best: Rank::LAST, index: Index::default(), sets: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.index.is_empty() && self.sets.is_none()
    }

    /// Replaces the child for `probe`. `None` stands for no branch, both ways.
    pub(super) fn edit(&mut self, probe: &Probe, edit: impl FnOnce(Option<Child>) -> Option<Child>) {
        let best = &mut self.best;
        let edit = |child| edit(child).inspect(|child| *best = child.best().min(*best));
        let Probe::AnyOf(set) = probe else { return self.index.edit(probe, edit) };
        self.sets.get_or_insert_default().edit(set, edit);
        self.sets.take_if(|sets| sets.children.is_empty());
    }

    /// Every branch, in no certain order.
    pub(super) fn branches(&self) -> Vec<(Probe, &Child)> {
        let mut branches = self.index.entries();
        if let Some(sets) = &self.sets {
            branches.extend(
                sets.numbers.iter().map(|(set, number)| (Probe::AnyOf(Arc::clone(set)), &sets.children[number])),
            );
        }
        branches
    }
}

impl Sets {
    fn edit(&mut self, set: &Arc<ProbeSet>, edit: impl FnOnce(Option<Child>) -> Option<Child>) {
        let known = self.numbers.get(set).copied();
        match (known, edit(known.and_then(|number| self.children.remove(&number)))) {
            (Some(number), Some(child)) => drop(self.children.insert(number, child)),
            (None, Some(child)) => {
                let number = SetNumber(self.added_count);
                self.added_count += 1;
                self.numbers.insert(Arc::clone(set), number);
                self.children.insert(number, child);
                for member in set.members() {
                    self.members.edit(member, |holders| Some(Holders::with(holders, number)));
                }
            }
            (Some(number), None) => {
                self.numbers.remove(set);
                for member in set.members() {
                    self.members.edit(member, |holders| holders?.without(number));
                }
            }
            (None, None) => {}
        }
    }
}

impl Holders {
    fn with(holders: Option<Self>, number: SetNumber) -> Self {
        let Some(mut holders) = holders else { return Self { first: number, later: BTreeSet::new() } };
        holders.later.insert(number);
        holders
    }

    fn without(mut self, number: SetNumber) -> Option<Self> {
        if self.first == number {
            self.first = self.later.pop_first()?;
        } else {
            self.later.remove(&number);
        }
        Some(self)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &SetNumber> {
        [&self.first].into_iter().chain(&self.later)
    }
}

impl Ranked for Holders {
    fn best(&self) -> Rank {
        Rank::FIRST
    }
}
