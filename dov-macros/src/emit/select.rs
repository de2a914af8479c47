//! A match tree as native branches.
//!
//! The branches find the best rule whose route the value passes. If the rest of its pattern or its `if`
//! then fails, they run again for the rules after it. The loop gives the winner's index and hands its
//! captures over, so that the bodies can stand, once each, in a plain `match` where `break` and `continue`
//! are the user's. Under `run = all`, one more loop stands around all this, and goes on after each winner.

use dov_core::__compile_time::{Run, Sureness};
use proc_macro2::TokenStream;
use quote::quote;

use super::handover::{Handover, Transfer};
use super::{Built, Emitter, Guarding, StrictWhen};
use crate::rule::{Rule, Table};
use crate::syntax::signature::Parameter;
use crate::syntax::tokens::may_await;

/// What to choose among.
pub(crate) struct Selection<'a> {
    pub(crate) table: &'a Table,
    /// Those of the table, and then the default if there is one.
    pub(crate) rules: &'a [&'a Rule],
    pub(crate) extras: Vec<&'a Parameter>,
    /// The capacity of the cache.
    pub(crate) cache: Option<&'a syn::Expr>,
    /// What to give if no rule matches and there is no default.
    pub(crate) otherwise: TokenStream,
    /// What to give for the misfit `__invalid`, under `on_invalid`.
    pub(crate) on_invalid: Option<TokenStream>,
    pub(crate) run: Run,
    /// Under `with_rule`, the `Table` that has the rules in their order.
    pub(crate) rule_table: Option<TokenStream>,
}

impl Emitter {
    /// An expression that runs the winner. `body` writes the body of the rule with an index, and its attributes.
    /// The body must start with the statements of its `Built`, which declare the variables.
    pub(crate) fn select(
        &mut self,
        selection: &Selection<'_>,
        mut body: impl FnMut(usize, &Built) -> (TokenStream, TokenStream),
    ) -> TokenStream {
        self.begin_lookups(selection.table.paths());
        let mut order = selection.table.order();
        let count = order.len();
        let has_default = selection.rules.len() > count;
        order.extend(has_default.then_some((count, Sureness::Always)));
        let mut handover = Handover::new(selection.rules);
        let clear = handover.clear();
        let mut attempts = Vec::new();
        let mut arms = Vec::new();
        for (number, (index, sureness)) in order.into_iter().enumerate() {
            let rule = selection.rules[index];
            let built = self.build(rule, &self.guarding(selection, sureness, number == count));
            let Transfer { put, take } = handover.add(&built.variables);
            let statements = &built.statements;
            let lints = &rule.lints;
            let clear = may_await(&rule.source).then_some(&clear);
            let win = quote!(#clear #put break '__dov_select #index;);
            if number == count && selection.run == Run::All {
                attempts.push(
                    quote!(#number if !__results.is_empty() => break '__dov_select ::core::primitive::usize::MAX,),
                );
            }
            attempts.push(if statements.is_empty() {
                quote!(#number => { #win })
            } else {
                quote!(#lints #number => '__dov_rule: { #statements #win })
            });
            let (attributes, body) = body(index, &Built { statements: take, ..built });
            arms.push((index, quote!(#attributes #index => #body,)));
        }
        // As written, so that the compiler blames the same arm for a wrong type as it would in a `match`.
        arms.sort_by_key(|(index, _)| *index);
        let arms = arms.into_iter().map(|(_, arm)| arm);
        let otherwise = &selection.otherwise;
        let otherwise = match selection.run {
            Run::All => &quote!(break __results),
            Run::First if has_default => &quote!(::core::unreachable!()),
            Run::First => otherwise,
        };
        let mut branches = self.fork(&selection.table.plan());
        let (mut recall, mut forget, mut remember) = Default::default();
        if let Some(capacity) = selection.cache {
            branches = quote!(match __known { __dov::Some(__winner) => __best = __winner.map_or(#count, |__rule| __rule as ::core::primitive::usize), __dov::None => { #branches } });
            [recall, forget, remember] = cache(capacity, count);
        }
        let lookups = self.declare_lookups();
        let holders = handover.declare();
        let (reported, report) =
            selection.on_invalid.as_ref().map(|on_invalid| reporting(on_invalid, selection)).unzip();
        let once = quote! {
            #holders
            #reported
            let __winner = {
                #lookups
                #recall
                let __winner = '__dov_select: loop {
                    #clear
                    let __from = __dov::rule_after(__best);
                    __best = #count;
                    #forget
                    #branches
                    match __best { #(#attempts)* _ => break '__dov_select ::core::primitive::usize::MAX }
                };
                #remember
                __winner
            };
            match __winner { #(#arms)* #report _ => #otherwise }
        };
        around(once, selection)
    }

    fn guarding<'a>(&self, selection: &Selection<'a>, sureness: Sureness, is_default: bool) -> Guarding<'a> {
        let check_if = match (sureness, self.strictness) {
            (Sureness::Always, _) | (Sureness::UnlessStrict, StrictWhen::Never) => None,
            (Sureness::UnlessStrict, StrictWhen::AtRunTime) => Some(quote!(__context.is_strict())),
            _ => Some(quote!(true)),
        };
        let is_known = selection.cache.map(|_| quote!(__known.is_some()));
        Guarding {
            check_if: check_if
                .map(|check_if| is_known.as_ref().map_or(check_if.clone(), |is_known| quote!(!#is_known && #check_if))),
            is_known,
            extras: selection.extras.clone(),
            is_in_shim: false,
            fail: if is_default { quote!(::core::unreachable!()) } else { quote!(break '__dov_rule) },
            report: {
                let past_rules = selection.rules.len();
                quote!(__reported = __dov::Some(__invalid); break '__dov_select #past_rules)
            },
        }
    }
}

/// Statements that end in the whole result. `once` runs the first winner after the rule `__best`.
fn around(mut once: TokenStream, selection: &Selection<'_>) -> TokenStream {
    if let Some(table) = &selection.rule_table {
        once = quote!(let __result = { #once }; (__result, #table.rule(__best)));
    }
    if selection.run == Run::All {
        once = quote!(let mut __results = ::std::vec::Vec::new(); loop { let __result = { #once }; __results.push(__result); });
    }
    quote!(let mut __best = ::core::primitive::usize::MAX; #once)
}

/// The variable that carries a misfit out of the loop, and the arm that reports it. That arm follows those of the
/// rules.
fn reporting(on_invalid: &TokenStream, selection: &Selection<'_>) -> (TokenStream, TokenStream) {
    let past_rules = selection.rules.len();
    let arm = quote!(#past_rules => match __reported { __dov::Some(__invalid) => #on_invalid, __dov::None => ::core::unreachable!() },);
    (quote!(let mut __reported: __dov::Option<__dov::Invalid> = __dov::None;), arm)
}

/// Three statements: one reads the cache, one forgets its answer if that rule fails, and one fills it.
fn cache(capacity: &syn::Expr, count: usize) -> [TokenStream; 3] {
    let recall = quote! {
        static __CACHE: ::std::sync::LazyLock<__dov::Cache> = ::std::sync::LazyLock::new(|| __dov::Cache::new(#capacity));
        let __key = __CACHE.key(__whole, __context.strictness);
        let mut __known = __CACHE.get(&__key);
    };
    let remember = quote!(if __known.is_none() { __CACHE.insert(__key, || (__best < #count).then_some(__best as ::core::primitive::u32)); });
    [recall, quote!(__known.take_if(|_| __from > 0);), remember]
}
