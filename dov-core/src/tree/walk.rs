//! Walking the tree for one value.
//!
//! A walk meets rules out of order, but they must be tried in order, since a guard after the winner
//! may not run. So a walk keeps only the best that it has met, and skips what cannot beat that. If the
//! caller turns that rule down, the next walk takes up after it. That needs no allocation; only after
//! many walks does one collect all that remain, to keep the worst case from being quadratic.

use super::fork::{Child, Fork};
use super::lookups::{Lookups, for_each_child};
use super::ranges::RangeVisitor;
use super::routes::Sureness;
use super::switch::{Indexes, Switch};
use super::{Rank, Tree};
use crate::context::Context;
use crate::path::{PathId, Paths};
use crate::view::View;

const MOST_WALKS: usize = 128;

/// A rule whose route a value passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) rank: Rank,
    pub(crate) slot: u32,
    pub(crate) sureness: Sureness,
}

impl Candidate {
    /// Comes after every rule.
    const NONE: Self = Self { rank: Rank::MAX, slot: 0, sureness: Sureness::Never };
}

impl Tree {
    /// Offers the candidates for `root` to `accept`, best first, until it takes one.
    #[inline]
    pub(crate) fn search<R>(
        &self,
        root: View<'_>,
        context: &Context,
        mut accept: impl FnMut(Candidate) -> Option<R>,
    ) -> Option<R> {
        let mut lookups = Lookups::new(&self.paths, context, root);
        let mut walk = Walk::new(&mut lookups);
        for _ in 0..MOST_WALKS {
            walk.fork(&self.root);
            let best = std::mem::replace(&mut walk.best, Candidate::NONE);
            walk.from = best.rank.checked_add(1)?;
            if let Some(accepted) = accept(best) {
                return Some(accepted);
            }
        }
        walk.all_remaining(&self.root).into_iter().find_map(accept)
    }

    /// Every candidate for `root`, best first, from one walk.
    pub(crate) fn candidates(&self, root: View<'_>, context: &Context) -> Vec<Candidate> {
        Walk::new(&mut Lookups::new(&self.paths, context, root)).all_remaining(&self.root)
    }
}

struct Walk<'w, 'a> {
    lookups: &'w mut Lookups<'a>,
    /// The gates of the keys that the value may have.
    gates: u64,
    /// Only ranks from this on, and before that of `best`, are wanted.
    from: Rank,
    best: Candidate,
    /// Where the last walk collects.
    all: Option<Vec<Candidate>>,
}

impl<'w, 'a> Walk<'w, 'a> {
    #[inline(always)]
    fn new(lookups: &'w mut Lookups<'a>) -> Self {
        Self { gates: lookups.gates(), lookups, from: 0, best: Candidate::NONE, all: None }
    }

    #[inline(never)]
    fn all_remaining(&mut self, root: &Fork) -> Vec<Candidate> {
        self.all = Some(Vec::new());
        self.fork(root);
        let mut all = self.all.take().unwrap_or_default();
        all.sort_unstable_by_key(|candidate| candidate.rank);
        all.dedup_by_key(|candidate| candidate.rank);
        all
    }

    fn fork(&mut self, fork: &Fork) {
        if !fork.ends.is_empty() {
            self.ends(fork);
        }
        if fork.by_path.is_some() {
            return self.switches_below(fork, Paths::ROOT, self.lookups.root);
        }
        for switch in &fork.switches {
            if self.gates >> switch.gate & 1 == 1 && self.wants(switch.best) {
                let view = self.lookups.get(switch.path);
                if view.is_present() {
                    self.switch(switch, view);
                }
            }
        }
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
        if let Some(index) = fork.position(path) {
            self.switch(&fork.switches[index], view);
        }
        for_each_child(self.lookups.paths, self.lookups.context, path, view, &mut |child, view| {
            self.switches_below(fork, child, view)
        });
    }

    #[inline(always)]
    fn switch(&mut self, switch: &Switch, view: View<'a>) {
        if !switch.strings.is_empty()
            && let Some(text) = view.string_bytes()
            && let Some(child) = switch.strings.get(text)
        {
            self.visit(child);
        }
        if let Some(indexes) = &switch.indexes {
            self.indexes(indexes, view);
        }
        for (test, child) in &switch.others {
            if self.wants(child.best()) && test.passes(view) {
                self.visit(child);
            }
        }
    }

    #[inline(never)]
    fn indexes(&mut self, indexes: &Indexes, view: View<'a>) {
        if let Some(key) = view.number_key() {
            if let Some(child) = indexes.numbers.get(&key) {
                self.visit(child);
            }
            indexes.ranges.search(key, self);
        } else if let Some(text) = view.string_bytes() {
            for prefix in indexes.prefix_lengths.keys().map_while(|len| text.get(..*len)) {
                if let Some(child) = indexes.prefixes.get(prefix) {
                    self.visit(child);
                }
            }
        }
    }

    /// Takes a candidate whose rank is wanted.
    #[inline]
    fn offer(&mut self, candidate: Candidate) {
        match &mut self.all {
            None => self.best = candidate,
            Some(all) => all.push(candidate),
        }
    }
}

impl RangeVisitor for Walk<'_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        rank < self.best.rank
    }

    fn visit(&mut self, child: &Child) {
        match *child {
            _ if !self.wants(child.best()) => {}
            Child::Fork { ref fork, .. } => self.fork(fork),
            Child::Tail { rank, slot, sureness, ref atoms } => {
                if rank >= self.from && atoms.0.iter().all(|atom| atom.test.passes(self.lookups.get(atom.path))) {
                    self.offer(Candidate { rank, slot, sureness });
                }
            }
        }
    }
}
