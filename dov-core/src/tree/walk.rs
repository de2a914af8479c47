//! Walking the tree for one value.
//!
//! A walk meets rules out of order, but they must be tried in order, since a guard after the winner
//! may not run. So a walk keeps a short list of the best, cut off at the first that is sure to match.
//! If all of those fail, the next walk takes up after them. That needs no allocation; only after many
//! walks does one collect all that remain, to keep the worst case from being quadratic.

use smallvec::SmallVec;

use super::fork::{Child, Fork};
use super::lookups::{Lookups, for_each_child};
use super::paths::{PathId, Paths};
use super::ranges::RangeVisitor;
use super::routes::Sureness;
use super::switch::{Indexes, Switch};
use super::{Rank, Tree};
use crate::context::Context;
use crate::view::View;

const SHORT_LIST: usize = 8;
const MOST_SHORT_WALKS: usize = 64;

/// A rule whose route a value passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub(crate) rank: Rank,
    pub(crate) slot: u32,
    pub(crate) sureness: Sureness,
}

/// The candidates for one value, best first.
pub(crate) struct Candidates<'a> {
    tree: &'a Tree,
    root: View<'a>,
    context: &'a Context,
    list: SmallVec<[Candidate; SHORT_LIST]>,
    next: usize,
    /// The rank at which the next walk takes up, if any rule may remain.
    resume: Option<Rank>,
    short_walks_left: usize,
}

impl Tree {
    /// For a caller that stops at the first match.
    #[inline]
    pub(crate) fn candidates<'a>(&'a self, root: View<'a>, context: &'a Context) -> Candidates<'a> {
        Candidates {
            tree: self,
            root,
            context,
            list: SmallVec::new(),
            next: 0,
            resume: Some(0),
            short_walks_left: MOST_SHORT_WALKS,
        }
    }

    /// For a caller that wants them all.
    pub(crate) fn all_candidates<'a>(&'a self, root: View<'a>, context: &'a Context) -> Candidates<'a> {
        Candidates { short_walks_left: 0, ..self.candidates(root, context) }
    }
}

impl Iterator for Candidates<'_> {
    type Item = Candidate;

    #[inline]
    fn next(&mut self) -> Option<Candidate> {
        if self.next == self.list.len() {
            self.walk(self.resume?);
        }
        let candidate = *self.list.get(self.next)?;
        self.next += 1;
        Some(candidate)
    }
}

impl Candidates<'_> {
    fn walk(&mut self, from: Rank) {
        self.list.clear();
        self.next = 0;
        let is_short = self.short_walks_left > 0;
        self.short_walks_left -= usize::from(is_short);
        let paths = &self.tree.paths;
        let mut lookups = Lookups::new(paths, self.context);
        lookups.set_root(self.root);
        let mut walk = Walk {
            paths,
            context: self.context,
            root: self.root,
            lookups: &mut lookups,
            list: &mut self.list,
            from,
            until: Rank::MAX,
            is_short,
        };
        walk.fork(&self.tree.root);
        self.resume = walk.until.checked_add(1);
        if !is_short {
            self.list.sort_unstable_by_key(|candidate| candidate.rank);
            self.list.dedup_by_key(|candidate| candidate.rank);
        }
    }
}

struct Walk<'w, 'a> {
    paths: &'a Paths,
    context: &'a Context,
    root: View<'a>,
    lookups: &'w mut Lookups<'a>,
    list: &'w mut SmallVec<[Candidate; SHORT_LIST]>,
    /// Only ranks from `from` and before `until` are wanted.
    from: Rank,
    until: Rank,
    is_short: bool,
}

impl<'a> Walk<'_, 'a> {
    fn fork(&mut self, fork: &Fork) {
        if !fork.ends.is_empty() {
            self.ends(fork);
        }
        if !fork.by_path.is_empty() {
            return self.switches_below(fork, Paths::ROOT, self.root);
        }
        for switch in &fork.switches {
            if switch.best < self.until {
                let view = self.lookups.get(switch.path);
                if view.is_present() {
                    self.switch(switch, view);
                }
            }
        }
    }

    fn ends(&mut self, fork: &Fork) {
        for (rank, end) in fork.ends.range(self.from..) {
            if *rank >= self.until {
                return;
            }
            self.offer(*end);
        }
    }

    /// Takes the switches of a wide fork at `path` and under it.
    fn switches_below(&mut self, fork: &Fork, path: PathId, view: View<'a>) {
        if let Some(index) = fork.by_path.get(&path) {
            self.switch(&fork.switches[*index], view);
        }
        for_each_child(self.paths, self.context, path, view, &mut |child, view| self.switches_below(fork, child, view));
    }

    fn switch(&mut self, switch: &Switch, view: View<'a>) {
        if !switch.strings.is_empty()
            && let Some(child) = view.string_bytes().and_then(|text| switch.strings.get(text))
        {
            self.visit(child);
        }
        if let Some(indexes) = &switch.indexes {
            self.indexes(indexes, view);
        }
        for (test, child) in &switch.others {
            if child.best() < self.until && test.passes(view) {
                self.visit(child);
            }
        }
    }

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
        if !self.is_short {
            return self.list.push(candidate);
        }
        let index = self.list.iter().take_while(|listed| listed.rank < candidate.rank).count();
        if candidate.sureness.holds(self.context.strict) {
            self.list.truncate(index);
            self.list.push(candidate);
            self.until = candidate.rank;
        } else if self.list.get(index).is_none_or(|listed| listed.rank != candidate.rank) {
            self.list.truncate(SHORT_LIST - 1);
            self.list.insert(index, candidate);
            if let Some(last) = self.list.get(SHORT_LIST - 1) {
                self.until = last.rank;
            }
        }
    }
}

impl RangeVisitor for Walk<'_, '_> {
    #[inline]
    fn wants(&self, rank: Rank) -> bool {
        rank < self.until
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
