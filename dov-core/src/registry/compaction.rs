//! Gives back the memory of a table that has lost most of its rules.
//!
//! The tree has many vectors and hash tables, and they keep their capacity when a rule is removed. So the whole table
//! is rebuilt once it has shrunk to a quarter of its greatest size. The cost is amortized over the earlier removals.

use super::Registry;
use crate::form::{Field, Form, Node};
use crate::json::Wanted;
use crate::lowered::Term;
use crate::pattern::Pattern;
use crate::rule::RuleSlot;
use crate::text_map::HashMap;
use crate::tree::Tree;

/// A table whose weight was never more than this is not rebuilt.
const SMALL: usize = 256;

/// This many bytes of text weigh as much as one term.
const BYTES_IN_A_TERM: usize = 16;

/// The weight of a table's rules: now, and at its greatest since the last rebuild.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    now: usize,
    greatest: usize,
}

impl Load {
    pub(super) fn add(&mut self, pattern: &Pattern, term: &Term) {
        self.now += weight(pattern, term);
        self.greatest = self.greatest.max(self.now);
    }

    pub(super) fn remove(&mut self, pattern: &Pattern, term: &Term) {
        self.now -= weight(pattern, term);
    }
}

/// About how much work it is to add a rule or to remove it. Both lower the pattern, and read all its strings and keys.
fn weight(pattern: &Pattern, term: &Term) -> usize {
    term.size() + text_len(pattern.root()) / BYTES_IN_A_TERM
}

/// The bytes of the strings, keys and names in `node`. Any other part counts one.
fn text_len(node: &Node) -> usize {
    let own = if let Form::String(text) = &node.form {
        text.len()
    } else if let Form::Text(test) = &node.form {
        test.argument.len()
    } else if let Form::Object(object) = &node.form {
        object.fields.iter().flat_map(Field::names).map(str::len).sum()
    } else if let Form::Capture(name, _) = &node.form {
        name.len()
    } else if let Form::EventBridge(pattern) = &node.form {
        pattern.text.len()
    } else {
        1
    };
    own + node.children().map(text_len).sum::<usize>()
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
