//! Gives back the memory of a table that has lost most of its rules.
//!
//! The tree has many vectors and hash tables, and they keep their capacity when a rule is removed. So the whole table
//! is rebuilt once it has shrunk to a quarter of its greatest size. The cost is amortized over the earlier removals.

use dov_pattern::{Field, Form, Node, RuleSlot, Term};
use slab::Slab;

use super::{Entry, RuleTable};

/// A table whose weight was never more than this is not rebuilt.
const SMALL: usize = 256;

/// This many bytes of text weigh as much as one term.
const BYTES_IN_A_TERM: usize = 16;

/// The weight of a table's rules: now, and at its greatest since the last rebuild.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    now: usize,
    greatest: usize,
}

impl Load {
    pub(super) fn add(&mut self, root: &Node, term: &Term) {
        self.now += weight(root, term);
        self.greatest = self.greatest.max(self.now);
    }

    pub(super) fn remove(&mut self, root: &Node, term: &Term) {
        self.now -= weight(root, term);
    }
}

/// About how much work it is to add a rule or to remove it. Both lower the pattern, and read all its strings and keys.
fn weight(root: &Node, term: &Term) -> usize {
    term.size() + text_len(root) / BYTES_IN_A_TERM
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

impl RuleTable {
    /// Whether it has rebuilt the table. The rules then have the first slots, in the order of their old slots.
    pub(crate) fn compact_if_sparse(&mut self) -> bool {
        if self.load.greatest <= SMALL.max(4 * self.load.now) {
            return false;
        }
        (self.tree, self.wanted, self.moved, self.near_misses, self.load) = Default::default();
        for (_, entry) in std::mem::replace(&mut self.entries, Slab::with_capacity(self.ranked.len())) {
            let slot = RuleSlot(self.entries.len() as u32);
            if slot != entry.rule.id.slot {
                self.moved.insert(entry.rule.id, slot);
            }
            self.insert(Entry { slot, ..entry });
        }
        true
    }
}
