//! Walking the tree for one value.
//!
//! A walk finds rules in any order, but they must be tried in rank order, since the guard of a rule after the winner
//! must not run. So a walk keeps only the best candidate so far, and skips every branch that cannot beat it. If the
//! caller rejects that candidate, another walk starts from the next rank. This needs no allocation, but many walks
//! would take quadratic time. So once the walks have cost `MOST_COST_OF_WALKS`, one last walk collects all the
//! remaining candidates.

use dov_base::steps;
use dov_json::{Context, View};
use dov_pattern::{Atom, PathId, Rank, RuleSlot, Sureness};
use smallvec::SmallVec;

use super::Tree;
use super::fork::{Child, Fork, Tail};
use super::index::{Ranked, Visitor};
use super::lookups::{Lookups, Reached, for_each_child};
use super::members::{Hits, overlap};
use super::switch::{Sets, Switch};
use super::visited::Visited;

/// The total cost after which a search stops repeating walks. Trying one switch or one branch costs 1.
const MOST_COST_OF_WALKS: usize = 4096;

/// The cost of starting another walk, and also the cost of testing one element of an array.
const HIGH_COST: usize = 32;

/// Passing over this many keys costs about as much as trying one switch.
const KEYS_FOR_A_SWITCH: usize = 4;

/// A rule whose route a value passes.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) rank: Rank,
    pub(crate) slot: RuleSlot,
    pub(crate) sureness: Sureness,
}

/// Most values have only a few candidates, and then the list needs no allocation.
pub(crate) type Candidates = SmallVec<[Candidate; 4]>;

impl Candidate {
    /// Comes after every rule.
    const NONE: Self = Self { rank: Rank::LAST, slot: RuleSlot(0), sureness: Sureness::Never };
}

impl Tree {
    /// Offers the candidates for `root` to `accept` in rank order, starting at the rank `from`, until `accept` returns
    /// `Some`.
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
        let mut walk = TreeWalk::new(&mut lookups, self, from);
        while walk.cost < MOST_COST_OF_WALKS {
            walk.fork(&self.root);
            let best = std::mem::replace(&mut walk.best, Candidate::NONE);
            walk.from = best.rank.next()?;
            if let Some(accepted) = accept(best) {
                return Some(accepted);
            }
            walk.cost += HIGH_COST;
            walk.visited.clear();
        }
        walk.all_remaining(&self.root, &mut remaining);
        remaining.iter().copied().find_map(accept)
    }

    /// Puts every candidate for `root` into `all`, best first, from one walk. Returning them would cost a slow copy.
    #[inline(always)]
    pub(crate) fn collect(&self, root: View<'_>, context: &Context, all: &mut Candidates) {
        let mut lookups = Lookups::new(&self.paths, context, root);
        TreeWalk::new(&mut lookups, self, Rank::FIRST).all_remaining(&self.root, all);
    }
}

struct TreeWalk<'w, 'a> {
    lookups: &'w mut Lookups<'a>,
    tree: &'w Tree,
    /// Created on first use, because `Hits` is large and most walks do not need it.
    hits: Option<Hits>,
    /// The gates of the keys that the value may have.
    gates: u64,
    /// The walk wants only the ranks in `from..best.rank`.
    from: Rank,
    best: Candidate,
    /// If this is set, the walk collects every candidate here, instead of keeping only the best.
    all: Option<&'w mut Candidates>,
    visited: Visited,
    cost: usize,
    /// Whether the route to the current node went through a path with many values.
    is_past_many: bool,
    /// The cost of the latest `wide_fork`, or 0 before the first. A later fork uses `wide_fork` only if it has more
    /// switches than this.
    cost_of_paths: usize,
}

impl<'w, 'a> TreeWalk<'w, 'a> {
    #[inline(always)]
    fn new(lookups: &'w mut Lookups<'a>, tree: &'w Tree, from: Rank) -> Self {
        lookups.begin();
        Self {
            gates: lookups.gates(),
            lookups,
            tree,
            hits: None,
            from,
            best: Candidate::NONE,
            all: None,
            visited: Visited::default(),
            cost: 0,
            is_past_many: false,
            cost_of_paths: 0,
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
        if fork.by_path.is_some() && fork.switches.len() > self.cost_of_paths {
            return self.wide_fork(fork);
        }
        self.cost += fork.switches.len();
        for switch in &fork.switches {
            steps::note(1);
            if self.gates >> switch.gate & 1 == 0 || !self.wants(switch.best) {
                continue;
            }
            match self.lookups.get(switch.path) {
                Some(view) if !view.is_present() => {}
                Some(view) => self.switch_on_one(switch, view),
                None => self.switch_on_each(switch),
            }
        }
    }

    #[inline(always)]
    fn switch_on_one(&mut self, switch: &Switch, view: View<'_>) {
        switch.index.search(view, self);
        if let Some(sets) = &switch.sets {
            self.sets(switch.path, sets);
        }
    }

    /// Walks a fork that has too many switches to try each one. It iterates over the paths that the value has instead.
    #[inline(never)]
    fn wide_fork(&mut self, fork: &Fork) {
        self.cost_of_paths = self.switches_below(fork, PathId::ROOT, self.lookups.root, false);
        self.cost += self.cost_of_paths;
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

    /// Follows the switches that a wide fork has for `path` and for the paths below it. Returns the cost of finding the
    /// values at those paths.
    #[inline(never)]
    fn switches_below(&mut self, fork: &Fork, path: PathId, view: View<'_>, is_one_of_many: bool) -> usize {
        match fork.position(path).map(|index| &fork.switches[index]) {
            Some(switch) if is_one_of_many => {
                self.switch_on_one_of_many(switch, view);
                if let Some(sets) = switch.sets.as_deref().filter(|sets| self.visited.insert(*sets)) {
                    self.sets(path, sets);
                }
            }
            Some(switch) => self.switch_on_one(switch, view),
            None => {}
        }
        let mut cost = 1;
        let Lookups { paths, context, .. } = *self.lookups;
        let Some(children) = &paths.entry(path).children else { return cost };
        let cost_here = for_each_child(paths, context, children, view, |child, found| {
            steps::note(1);
            match found {
                Reached::One(view) if !view.is_present() => {}
                Reached::One(view) => cost += self.switches_below(fork, child, view, is_one_of_many),
                Reached::Many(parent) => cost += self.switches_below_each(fork, child, parent),
            }
        });
        cost + cost_here / KEYS_FOR_A_SWITCH
    }

    /// As [`switches_below`](Self::switches_below), for each value that the last step of `path` leads to from `parent`.
    #[inline(never)]
    fn switches_below_each(&mut self, fork: &Fork, path: PathId, parent: View<'_>) -> usize {
        let Lookups { paths, context, .. } = *self.lookups;
        let mut cost = 0;
        parent.any_by_step(&paths.entry(path).step, context, |one| {
            cost += self.switches_below(fork, path, one, true);
            false
        });
        cost
    }

    #[inline(never)]
    fn switch_on_each(&mut self, switch: &Switch) {
        if !switch.index.is_empty() {
            self.lookups.anchor(switch.path).any(switch.path, &mut |view| {
                self.switch_on_one_of_many(switch, view);
                !self.wants(switch.best)
            });
        }
        if let Some(sets) = switch.sets.as_ref().filter(|_| self.wants(switch.best)) {
            self.sets(switch.path, sets);
        }
    }

    #[inline(never)]
    fn switch_on_one_of_many(&mut self, switch: &Switch, view: View<'_>) {
        steps::note(1);
        self.cost += HIGH_COST;
        let was_past_many = std::mem::replace(&mut self.is_past_many, true);
        switch.index.search(view, &mut Repeating(self));
        self.is_past_many = was_past_many;
    }

    /// Follows the branches whose sets pass. One call covers all the values at `path`.
    #[inline(never)]
    fn sets(&mut self, path: PathId, sets: &Sets) {
        let mut numbers = SmallVec::new();
        let (hits, has_many_values) = self.hits.get_or_insert_default().at(path, &self.tree.members, self.lookups);
        sets.passed(hits, &mut numbers);
        self.cost += hits.len();
        let was_past_many = self.is_past_many;
        self.is_past_many |= has_many_values;
        numbers.iter().filter_map(|number| sets.child(*number)).for_each(|child| self.visit(child));
        self.is_past_many = was_past_many;
    }

    #[inline(always)]
    fn passes_all(&mut self, tail: &Tail) -> bool {
        if tail.members.is_empty() {
            tail.atoms.iter().all(|atom| self.passes(atom))
        } else {
            self.passes_with_hits(tail)
        }
    }

    #[inline(never)]
    fn passes_with_hits(&mut self, tail: &Tail) -> bool {
        tail.atoms.iter().zip(&tail.members).all(|(atom, members)| {
            let Some(members) = members else { return self.passes(atom) };
            let (hits, has_many_values) =
                self.hits.get_or_insert_default().at(atom.path, &self.tree.members, self.lookups);
            self.is_past_many |= has_many_values;
            overlap(hits, members)
        })
    }

    #[inline(always)]
    fn passes(&mut self, atom: &Atom) -> bool {
        match self.lookups.get(atom.path) {
            Some(view) => atom.test.passes(view),
            None => self.some_passes(atom),
        }
    }

    #[inline(never)]
    fn some_passes(&mut self, atom: &Atom) -> bool {
        self.is_past_many = true;
        self.lookups.anchor(atom.path).any(atom.path, &mut |view| {
            self.cost += HIGH_COST;
            atom.test.passes(view)
        })
    }

    /// Whether the value satisfies the absences of a rule. Returns `None` if one of their paths has many values,
    /// because then the evaluator must decide.
    #[inline(never)]
    fn has_absences(&mut self, slot: RuleSlot) -> Option<bool> {
        for absence in self.tree.absences.get(&slot).into_iter().flatten() {
            if self.lookups.get(absence.path)?.is(absence.kinds) {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Records a candidate, unless the value fails its absences. The caller has checked that its rank is wanted.
    #[inline]
    fn offer(&mut self, mut candidate: Candidate) {
        steps::note(1);
        if candidate.sureness == Sureness::IfSingle && !self.is_past_many {
            match if self.tree.absences.is_empty() { Some(true) } else { self.has_absences(candidate.slot) } {
                Some(true) => candidate.sureness = Sureness::Always,
                Some(false) => return,
                None => {}
            }
        }
        match &mut self.all {
            None => self.best = candidate,
            Some(all) => all.push(candidate),
        }
    }
}

impl Visitor<Child> for TreeWalk<'_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        rank < self.best.rank
    }

    fn visit(&mut self, child: &Child) {
        steps::note(1);
        self.cost += 1;
        match *child {
            _ if !self.wants(child.best()) => {}
            Child::Fork { ref fork, .. } => self.fork(fork),
            Child::Tail { rank, slot, sureness, ref tail } => {
                let was_past_many = self.is_past_many;
                if rank >= self.from && self.passes_all(tail) {
                    self.offer(Candidate { rank, slot, sureness });
                }
                self.is_past_many = was_past_many;
            }
        }
    }
}

/// A visitor for a path with many values. Several values may lead to the same branch, which it visits only once.
struct Repeating<'r, 'w, 'a>(&'r mut TreeWalk<'w, 'a>);

impl Visitor<Child> for Repeating<'_, '_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        self.0.wants(rank)
    }

    #[inline]
    fn visit(&mut self, child: &Child) {
        if self.wants(child.best()) && self.0.visited.insert(child) {
            self.0.visit(child);
        }
    }
}
