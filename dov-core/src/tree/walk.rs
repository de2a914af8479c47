//! Walking the tree for one value.
//!
//! A walk meets rules out of order, but they must be tried in order, since a guard after the winner
//! may not run. So a walk keeps only the best that it has met, and skips what cannot beat that. If the
//! caller turns that rule down, the next walk takes up after it. That needs no allocation. Only when the
//! walks have cost much does one collect all that remain, to keep the worst case from being quadratic.

use smallvec::SmallVec;

use super::fork::{Child, Fork};
use super::index::{Ranked, Visitor};
use super::lookups::{Lookups, for_each_child};
use super::routes::{Absences, Atom, Sureness};
use super::switch::{Holders, Sets, Switch};
use super::visited::Visited;
use super::{Rank, Tree};
use crate::context::Context;
use crate::json::Raw;
use crate::path::PathId;
use crate::rule::RuleSlot;
use crate::steps;
use crate::view::View;

/// Each walk costs one, and so does each element of an array that it reads.
const MOST_COST_OF_WALKS: usize = 128;

/// A rule whose route a value passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) rank: Rank,
    pub(crate) slot: RuleSlot,
    pub(crate) sureness: Sureness,
}

/// Most values have only a few, which then need no allocation.
pub(crate) type Candidates = SmallVec<[Candidate; 4]>;

impl Candidate {
    /// Comes after every rule.
    const NONE: Self = Self { rank: Rank::LAST, slot: RuleSlot(0), sureness: Sureness::Never };
}

impl Tree {
    /// Offers the candidates for `root` to `accept`, best first from the rank `from` on, until it takes one.
    #[inline]
    pub(crate) fn search<R>(
        &self,
        root: View<'_>,
        context: &Context,
        from: Rank,
        mut accept: impl FnMut(Candidate) -> Option<R>,
    ) -> Option<R> {
        let mut remaining = Candidates::new();
        let mut lookups = Lookups::new(&self.paths, context, root);
        let mut walk = Walk::new(&mut lookups, &self.absences, from);
        while walk.cost < MOST_COST_OF_WALKS {
            walk.fork(&self.root);
            let best = std::mem::replace(&mut walk.best, Candidate::NONE);
            walk.from = best.rank.next()?;
            if let Some(accepted) = accept(best) {
                return Some(accepted);
            }
            walk.cost += 1;
            walk.visited.clear();
        }
        walk.all_remaining(&self.root, &mut remaining);
        remaining.iter().copied().find_map(accept)
    }

    /// Puts every candidate for `root` into `all`, best first, from one walk. Returning them would cost a slow copy.
    #[inline(always)]
    pub(crate) fn collect(&self, root: View<'_>, context: &Context, all: &mut Candidates) {
        let mut lookups = Lookups::new(&self.paths, context, root);
        Walk::new(&mut lookups, &self.absences, Rank::FIRST).all_remaining(&self.root, all);
    }
}

struct Walk<'w, 'a> {
    lookups: &'w mut Lookups<'a>,
    absences: &'w Absences,
    /// The gates of the keys that the value may have.
    gates: u64,
    /// Only ranks from this on, and before that of `best`, are wanted.
    from: Rank,
    best: Candidate,
    /// Where the last walk collects.
    all: Option<&'w mut Candidates>,
    visited: Visited,
    cost: usize,
}

impl<'w, 'a> Walk<'w, 'a> {
    #[inline(always)]
    fn new(lookups: &'w mut Lookups<'a>, absences: &'w Absences, from: Rank) -> Self {
        Self {
            gates: lookups.gates(),
            lookups,
            absences,
            from,
            best: Candidate::NONE,
            all: None,
            visited: Visited::default(),
            cost: 0,
        }
    }

    #[inline(never)]
    fn all_remaining(&mut self, root: &Fork, all: &'w mut Candidates) {
        self.all = Some(all);
        self.fork(root);
        if let Some(all) = self.all.take().filter(|all| all.len() > 1) {
            all.sort_unstable_by_key(|candidate| candidate.rank);
            all.dedup_by_key(|candidate| candidate.rank);
        }
    }

    fn fork(&mut self, fork: &Fork) {
        if !fork.ends.is_empty() {
            self.ends(fork);
        }
        if fork.by_path.is_some() {
            return self.wide_fork(fork);
        }
        for switch in &fork.switches {
            steps::note(1);
            if self.gates >> switch.gate & 1 == 0 || !self.wants(switch.best) {
                continue;
            }
            if switch.is_many && !self.lookups.has_one(switch.path) {
                self.switch_on_each(switch);
                continue;
            }
            let view = self.lookups.get(switch.path);
            if view.is_present() {
                self.switch_on_one(switch, view);
            }
        }
    }

    #[inline(always)]
    fn switch_on_one(&mut self, switch: &Switch, view: View<'a>) {
        switch.index.search(view, self);
        self.sets(switch, view);
    }

    /// It has too many switches to try each, so this starts from the paths that the value has.
    #[inline(never)]
    fn wide_fork(&mut self, fork: &Fork) {
        let Some(root) = self.lookups.fully_scanned() else {
            return self.switches_below(fork, PathId::ROOT, self.lookups.root);
        };
        let links = &self.lookups.paths.links;
        if let Some(switch) = fork.hinted_switch(PathId::ROOT, links.of(PathId::ROOT)) {
            self.switch_on_text(switch, root);
        }
        for scanned in root.seen_paths() {
            let mut path = *scanned;
            while let Some(link) = links.get(path) {
                steps::note(1);
                if let Some(switch) = fork.hinted_switch(path, link)
                    && let Some(found) = root.indexed_descendant(*scanned)
                {
                    self.switch_on_text(switch, found);
                }
                path = link.next_alias;
            }
        }
    }

    #[inline(never)]
    fn switch_on_text(&mut self, switch: &Switch, raw: Raw<'a>) {
        self.switch_on_one(switch, View::Raw(raw));
    }

    #[inline(never)]
    fn ends(&mut self, fork: &Fork) {
        for (rank, end) in fork.ends.range(self.from..) {
            if !self.wants(*rank) {
                return;
            }
            self.offer(*end);
        }
    }

    /// Takes the switches of a wide fork at `path` and under it.
    #[inline(never)]
    fn switches_below(&mut self, fork: &Fork, path: PathId, view: View<'a>) {
        match fork.position(path).map(|index| &fork.switches[index]) {
            Some(switch) if switch.is_many => self.switch_on_one_of_many(switch, view),
            Some(switch) => self.switch_on_one(switch, view),
            None => {}
        }
        for_each_child(self.lookups.paths, self.lookups.context, path, view, &mut |child, view| {
            self.switches_below(fork, child, view)
        });
    }

    #[inline(never)]
    fn switch_on_each(&mut self, switch: &Switch) {
        self.lookups.anchor(switch.path).any(switch.path, &mut |view| {
            self.switch_on_one_of_many(switch, view);
            !self.wants(switch.best)
        });
    }

    #[inline(never)]
    fn switch_on_one_of_many(&mut self, switch: &Switch, view: View<'a>) {
        steps::note(1);
        self.cost += 1;
        switch.index.search(view, &mut Repeating(self));
        self.sets(switch, view);
    }

    #[inline(always)]
    fn sets(&mut self, switch: &Switch, view: View<'a>) {
        if let Some(sets) = &switch.sets {
            self.search_sets(sets, view);
        }
    }

    #[inline(never)]
    fn search_sets(&mut self, sets: &Sets, view: View<'a>) {
        sets.members.search(view, &mut InSets { walk: self, sets });
    }

    #[inline(always)]
    fn passes(&mut self, atom: &Atom) -> bool {
        if atom.is_many && !self.lookups.has_one(atom.path) {
            self.some_passes(atom)
        } else {
            atom.probe.passes(self.lookups.get(atom.path))
        }
    }

    #[inline(never)]
    fn some_passes(&mut self, atom: &Atom) -> bool {
        self.lookups.anchor(atom.path).any(atom.path, &mut |view| {
            self.cost += 1;
            atom.probe.passes(view)
        })
    }

    #[inline(never)]
    fn has_absences(&mut self, slot: RuleSlot) -> bool {
        let absences = self.absences.get(&slot).map_or(&[][..], |absences| absences);
        absences.iter().all(|absence| !self.lookups.get(absence.path).is(absence.kinds))
    }

    /// Takes a candidate whose rank is wanted.
    #[inline]
    fn offer(&mut self, mut candidate: Candidate) {
        steps::note(1);
        if candidate.sureness == Sureness::IfFlat && self.lookups.is_flat() {
            if !self.absences.is_empty() && !self.has_absences(candidate.slot) {
                return;
            }
            candidate.sureness = Sureness::Always;
        }
        match &mut self.all {
            None => self.best = candidate,
            Some(all) => all.push(candidate),
        }
    }
}

impl Visitor<Child> for Walk<'_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        rank < self.best.rank
    }

    fn visit(&mut self, child: &Child) {
        steps::note(1);
        match *child {
            _ if !self.wants(child.best()) => {}
            Child::Fork { ref fork, .. } => self.fork(fork),
            Child::Tail { rank, slot, sureness, ref atoms } => {
                if rank >= self.from && atoms.0.iter().all(|atom| self.passes(atom)) {
                    self.offer(Candidate { rank, slot, sureness });
                }
            }
        }
    }

    #[inline]
    fn visit_once(&mut self, child: &Child) {
        if self.wants(child.best()) && self.visited.insert(child) {
            self.visit(child);
        }
    }
}

/// A walk at a path with many values, several of which may lead to one branch.
struct Repeating<'r, 'w, 'a>(&'r mut Walk<'w, 'a>);

impl Visitor<Child> for Repeating<'_, '_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        self.0.wants(rank)
    }

    #[inline]
    fn visit(&mut self, child: &Child) {
        self.0.visit_once(child);
    }

    #[inline]
    fn visit_once(&mut self, child: &Child) {
        self.0.visit_once(child);
    }
}

/// A walk on its way from the member of a set to the set's branch.
struct InSets<'r, 'w, 'a> {
    walk: &'r mut Walk<'w, 'a>,
    sets: &'r Sets,
}

impl Visitor<Holders> for InSets<'_, '_, '_> {
    fn wants(&self, _: Rank) -> bool {
        true
    }

    fn visit(&mut self, holders: &Holders) {
        self.visit_once(holders);
    }

    fn visit_once(&mut self, holders: &Holders) {
        if self.walk.visited.insert(holders) {
            holders.iter().for_each(|number| self.walk.visit_once(&self.sets.children[number]));
        }
    }
}
