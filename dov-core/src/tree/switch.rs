//! All the branches that one fork has for one path.

use std::collections::BTreeSet;

use dov_base::{HashMap, steps};
use dov_pattern::{Atom, PathId, Paths, Rank, Test, members_of};
use slab::Slab;
use smallvec::SmallVec;

use super::fork::{Child, Shared};
use super::index::{Index, Ranked};
use super::members::MemberId;

/// Maps the old child of a test to the new child. As the argument or as the result, `None` means that there is no
/// branch.
type Edit<'e> = &'e mut dyn FnMut(Option<Child>, &mut Shared<'_>) -> Option<Child>;

#[derive(Clone)]
pub(super) struct Switch {
    pub(super) path: PathId,
    /// The gate of `path`, which is copied here to save a lookup.
    pub(super) gate: u8,
    /// No rule below this switch has a better rank than `best`.
    pub(super) best: Rank,
    pub(super) index: Index<Child>,
    pub(super) sets: Option<Box<Sets>>,
}

/// The branches whose test is a set or a single substring. `holders` maps each member to the sets that contain it.
#[derive(Clone, Default)]
pub(super) struct Sets {
    numbers: HashMap<Test, SetNumber>,
    /// A child is `None` only while it is edited.
    children: Slab<Option<Child>>,
    holders: HashMap<MemberId, Holders>,
}

/// An index into `Sets::children`. Sets that were added earlier tend to have lower numbers, and usually better ranks
/// too.
pub(super) type SetNumber = usize;

/// The sets that contain one given member. Most members are in a single set, and then this needs no allocation.
#[derive(Clone)]
struct Holders {
    first: SetNumber,
    later: BTreeSet<SetNumber>,
}

impl Switch {
    pub(super) fn new(path: PathId, paths: &Paths) -> Self {
        Self { path, gate: paths.entry(path).gate, best: Rank::LAST, index: Index::default(), sets: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.index.is_empty() && self.sets.is_none()
    }

    pub(super) fn edit(&mut self, atom: &Atom, shared: &mut Shared<'_>, edit: Edit<'_>) {
        let best = &mut self.best;
        let edit: Edit<'_> = &mut |child, shared| edit(child, shared).inspect(|child| *best = child.best().min(*best));
        if members_of(&atom.test).is_none() {
            return self.index.edit(&atom.test, &mut |child| edit(child, shared));
        }
        self.sets.get_or_insert_default().edit(atom, shared, edit);
        self.sets.take_if(|sets| sets.numbers.is_empty());
    }
}

impl Sets {
    fn edit(&mut self, set: &Atom, shared: &mut Shared<'_>, edit: Edit<'_>) {
        let known = self.numbers.get(&set.test).copied();
        match (known, edit(known.and_then(|number| self.children[number].take()), shared)) {
            (Some(number), Some(child)) => self.children[number] = Some(child),
            (None, Some(child)) => {
                // Most switches never get a second set.
                self.children.reserve_exact(usize::from(self.children.is_empty()));
                let number = self.children.insert(Some(child));
                self.numbers.insert(set.test.clone(), number);
                for id in shared.members.hold(set).iter() {
                    let holders = Holders::with(self.holders.remove(id), number);
                    self.holders.insert(*id, holders);
                }
            }
            (Some(number), None) => {
                self.numbers.remove(&set.test);
                self.children.remove(number);
                for id in shared.members.release(set).iter() {
                    if let Some(holders) = self.holders.remove(id).and_then(|holders| holders.without(number)) {
                        self.holders.insert(*id, holders);
                    }
                }
            }
            (None, None) => {}
        }
    }

    #[inline]
    pub(super) fn child(&self, number: SetNumber) -> Option<&Child> {
        self.children[number].as_ref()
    }

    /// Adds the numbers of the sets that contain one of `hits`, in ascending order. It iterates over `hits` or over
    /// `holders`, whichever is shorter.
    #[inline]
    pub(super) fn passed(&self, hits: &[MemberId], numbers: &mut SmallVec<[SetNumber; 32]>) {
        let mut add = |holders: &Holders| {
            numbers.push(holders.first);
            if !holders.later.is_empty() {
                numbers.extend(holders.later.iter().copied());
            }
        };
        if hits.len() <= self.holders.len() {
            hits.iter().filter_map(|id| self.holders.get(id)).for_each(add);
        } else {
            self.holders.iter().filter(|(id, _)| hits.binary_search(id).is_ok()).for_each(|(_, holders)| add(holders));
        }
        steps::note(hits.len().min(self.holders.len()) + numbers.len());
        if numbers.len() > 1 {
            numbers.sort_unstable();
            numbers.dedup();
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
}
