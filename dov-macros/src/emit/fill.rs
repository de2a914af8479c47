//! Checks that a value has the keys for the names of the chosen rule. The patterns are explained in `rule/filling.rs`.

use dov_base::Run;
use dov_pattern::{Form, Node, lower_for_code};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Guarding, demand, option};
use crate::rule::{MacroRule, OnMisfit, without_checks};

/// How a rule gives up its turn.
pub(crate) struct Turn {
    /// Statements that leave the rule, unless this is its last turn. The second is for a rule whose `if` has passed.
    pub(crate) give_up: [TokenStream; 2],
    pub(crate) run: Run,
}

impl Emitter {
    /// Statements that leave the rule unless the value can fill it. Before the rule's `if`, they check only the
    /// captures in `early`.
    pub(super) fn unless_filled(
        &mut self,
        rule: &MacroRule,
        early: Option<&[&str]>,
        guarding: &Guarding<'_>,
    ) -> TokenStream {
        let is_due = |owner: Option<&str>| early.is_none_or(|early| owner.is_some_and(|name| early.contains(&name)));
        let is_result = |name: &str| {
            let mut results = rule.bindings.iter().filter(|binding| binding.on_misfit == OnMisfit::Pass);
            results.any(|binding| binding.capture() == Some(name))
        };
        let checks = rule.checks(&|owner| is_due(owner) && !owner.is_some_and(is_result));
        let report = checks.as_ref().map(|checks| {
            let (invalid, report) = (self.unfilled(rule, checks), &guarding.report);
            quote!(let __invalid = #invalid; #report)
        });
        let Some(Turn { give_up, run }) = &guarding.turn else { return self.unless(checks, report) };
        let give_up = &give_up[usize::from(early.is_none() && rule.condition.is_some())];
        // A last turn must end the dispatch. So a `Result` gets its `Err` at once if the rule could still pass the
        // value on afterwards, by its `if` or with `None`.
        let keys = if early.is_none() && *run == Run::First { rule.checks(&|_| true) } else { checks.clone() };
        if keys == checks && !checks.as_ref().is_some_and(checks_values) {
            return self.unless(checks, Some(quote!(#give_up #report)));
        }
        [self.unless(keys.map(without_checks), Some(give_up.clone())), self.unless(checks, report)]
            .into_iter()
            .collect()
    }

    /// Gives the `Result` that `value` builds for the capture `name`, or an `Err` if its key is missing.
    pub(super) fn or_missing(&mut self, rule: &MacroRule, name: &str, value: TokenStream) -> TokenStream {
        let Some(checks) = rule.checks(&|owner| owner == Some(name)) else { return value };
        let (passes, invalid) = (self.check(&lower_for_code(&checks), &self.root()), self.unfilled(rule, &checks));
        quote!(if #passes { #value } else { __dov::Err(#invalid) })
    }

    fn unless(&mut self, pattern: Option<Node>, statements: Option<TokenStream>) -> TokenStream {
        let passes = pattern.map(|pattern| self.check(&lower_for_code(&pattern), &self.root()));
        passes.map(|passes| quote!(if !#passes { #statements })).unwrap_or_default()
    }

    /// The `Invalid` for a value that fails `checks`.
    fn unfilled(&self, rule: &MacroRule, checks: &Node) -> TokenStream {
        let (name, demand) = (option(rule.name.as_ref()), demand::of_checks(rule, checks, self.elements));
        quote!(__dov::unfilled(#name, #demand, __whole, __context))
    }
}

/// Whether `checks` asks for more than keys and containers.
fn checks_values(checks: &Node) -> bool {
    checks.any(&|form| matches!(form, Form::Must(inner) if !inner.takes_every_value() || inner.has_captures()))
}
