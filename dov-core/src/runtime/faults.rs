//! Finds out why a value is invalid, when generated code knows only that the value failed.
//!
//! The macro passes a function that makes the patterns. The patterns are made once, and the failure is then found in
//! the same way as in `explain`.

use std::sync::LazyLock;

use crate::context::Context;
use crate::explain::nearest_misfit;
use crate::form::Node;
use crate::invalid::{Invalid, invalid};
use crate::pattern::{Pattern, checked};
use crate::rule::{Rule, RuleId, RuleSlot};
use crate::rule_options::RuleOptions;
use crate::shelf::Shelf;
use crate::view::View;

/// The rules, keyed by the address of the function that makes them. Generated code cannot store them itself, because a
/// generic function cannot have a separate static for each type.
static RULES: LazyLock<Shelf<usize, Vec<Rule>>> = LazyLock::new(Shelf::default);

fn rule((pattern, options): (Pattern, RuleOptions)) -> Rule {
    Rule { id: RuleId::new(RuleSlot(0)), pattern, options }
}

/// Why `view`, for which the rule `name` was chosen, does not match the rule's `filling`.
#[cold]
pub fn unfilled(name: Option<&str>, filling: fn() -> Node, view: View<'_>, context: &Context) -> Invalid {
    let make = || vec![rule((checked(filling()), RuleOptions::new()))];
    let address = filling as usize;
    invalid(name, nearest_misfit(RULES.slot(&address, || address).get_or_init(make), view, context))
}

/// Why none of the `variants` of a derived type was chosen for `view`.
#[cold]
pub fn unmatched(variants: fn() -> Vec<(Pattern, RuleOptions)>, view: View<'_>) -> Invalid {
    let address = variants as usize;
    let rules = RULES.slot(&address, || address).get_or_init(|| variants().into_iter().map(rule).collect());
    invalid(None, nearest_misfit(rules, view, &Context::default()))
}
