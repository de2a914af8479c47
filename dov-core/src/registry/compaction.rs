//! Gives back the memory of a table that has lost most of its rules.
//!
//! The tree has many vectors and hash tables, and they keep their capacity when a rule is removed. So the whole table
//! is rebuilt once it has shrunk to a quarter of its greatest size. The cost is amortized over the earlier removals.

use super::Registry;
use crate::json::Wanted;
use crate::lowered::Term;
use crate::rule::RuleSlot;
use crate::text_map::HashMap;
use crate::tree::Tree;

/// A table that never had more terms than this is not rebuilt.
const SMALL: usize = 256;

/// The number of terms in a table: now, and at its greatest since the last rebuild.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    now: usize,
    greatest: usize,
}

impl Load {
    pub(super) fn add(&mut self, term: &Term) {
        self.now += term.size();
        self.greatest = self.greatest.max(self.now);
    }

    pub(super) fn remove(&mut self, term: &Term) {
        self.now -= term.size();
    }
}

impl<T> Registry<T> {
    pub(super) fn compact_if_sparse(&mut self) {
        if self.load.greatest <= SMALL.max(4 * self.load.now) {
            return;
        }
        self.load.greatest = self.load.now;
        (self.tree, self.wanted) = (Tree::default(), Wanted::default());
        (self.vacant, self.moved) = (Vec::new(), HashMap::default());
        self.near_misses = Default::default();
        let entries = std::mem::replace(&mut self.entries, Vec::with_capacity(self.ranked.len()));
        let items = std::mem::replace(&mut self.items, Vec::with_capacity(self.ranked.len()));
        for (entry, item) in entries.into_iter().zip(items).filter(|(_, item)| item.is_some()) {
            let slot = RuleSlot(self.items.len() as u32);
            let term = entry.rule.pattern.lowered();
            self.tree.insert(&term, entry.rank, slot);
            entry.rule.pattern.hold_containers(&term, &mut self.wanted, 1);
            self.ranked.insert(entry.rank, slot);
            if slot != entry.rule.id.slot {
                self.moved.insert(entry.rule.id, slot);
            }
            self.entries.push(entry);
            self.items.push(item);
        }
    }
}
