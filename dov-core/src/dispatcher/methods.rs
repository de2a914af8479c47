//! The rules of an `impl`, for `explain`, the picture of the tree and `with_rule`. Methods dispatch without them.

use std::sync::OnceLock;

use dov_base::{Elements, Run, Strictness};
use dov_json::{Shelf, View};
use dov_pattern::Node;

use super::rebuild;
use crate::explain::{Explanation, Verdict};
use crate::pattern::checked;
use crate::rule::{Rule, RuleOptions};
use crate::table::RuleTable;
use crate::tree::MatchTree;

/// The text of a rule's pattern, a function that makes the parts for its `$`s, and its options.
pub type MethodRule = (&'static str, fn() -> Vec<Node>, RuleOptions);

/// A rule is known by its position in the order.
pub struct MethodTable(RuleTable);

/// All the instantiations of a generic `impl` share one static, but each needs its own patterns.
pub struct MethodTables(OnceLock<Shelf<usize, MethodTable>>);

impl MethodTable {
    pub fn new(rules: &[MethodRule], elements: Elements, run: Run) -> Self {
        let mut table = RuleTable::default();
        table.set_elements(elements);
        table.run = run;
        for (text, holes, options) in rules {
            table.add(checked(rebuild::node(text, holes())), options.clone());
        }
        Self(table)
    }

    #[inline]
    pub fn rule(&self, position: usize) -> Option<&Rule> {
        self.0.entries.get(position).map(|entry| &entry.rule)
    }

    /// `rehearse` builds the arguments of the rule at a position, and runs its `if`.
    pub fn explain(
        &self,
        view: View<'_>,
        strictness: Strictness,
        rehearse: &mut dyn FnMut(usize, bool) -> Verdict,
    ) -> Explanation {
        self.0.explain(view, strictness, &mut |slot, is_last| rehearse(slot.index(), is_last))
    }

    #[cfg(feature = "schema")]
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.0.in_order().map(|entry| &entry.rule)
    }

    #[cfg(feature = "schema")]
    pub fn schema(&self, default: Option<&crate::schema::RuleDescription>) -> schemars::Schema {
        self.0.schema(default)
    }

    pub fn tree(&self) -> MatchTree {
        self.0.picture()
    }
}

impl MethodTables {
    #[expect(clippy::new_without_default, reason = "only generated code calls it")]
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The table that `build` makes on first use. The key is the address of `build`, because a type that is not
    /// `'static` has no `TypeId`.
    pub fn get(&self, build: fn() -> MethodTable) -> &MethodTable {
        let address = build as usize;
        self.0.get_or_init(Shelf::default).slot(&address, || address).get_or_init(build)
    }
}
