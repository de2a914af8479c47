//! A match tree as native branches.
//!
//! The branches find the best rule whose route the value passes. If the rest of that rule's pattern or its `if` then
//! fails, the branches run again for the later rules. This loop gives the winner's index and hands over the winner's
//! captures. So each body is written once, in a plain `match` outside the loop, where `break` and `continue` refer to
//! the user's own loops.
//!
//! A rule that gives up its turn fails in the same way, and `__turns` then skips the rules that get none.
//!
//! Under `run = all` and `until_some`, an outer loop repeats all this after each winner.

use dov_base::{Run, sorting};
use dov_pattern::Sureness;
use proc_macro2::TokenStream;
use quote::quote;

use super::handover::Handover;
use super::{Built, Emitter, Guarding, Running, StrictWhen, Turn, turns};
use crate::input::signature::Parameter;
use crate::rule::{MacroRule, MacroTable};

/// The rules to choose among, and the options that affect the choice.
pub(crate) struct Selection<'a> {
    pub(crate) table: &'a MacroTable,
    /// The rules of the table, and then the default if there is one.
    pub(crate) rules: &'a [&'a MacroRule],
    pub(crate) extras: Vec<&'a Parameter>,
    /// The capacity of the cache.
    pub(crate) cache: Option<&'a syn::Expr>,

    /// What to give for `__invalid`. `None` if no rule reports.
    pub(crate) on_invalid: Option<TokenStream>,
    pub(crate) running: Running,
}

impl Emitter {
    /// An expression that runs the winner. `body` gets the index of a rule, and gives the attributes and the body of
    /// its arm. The body must start with the statements of the `Built`, which declare the variables.
    pub(crate) fn select(
        &mut self,
        selection: &Selection<'_>,
        body: &dyn Fn(usize, &Built) -> (TokenStream, TokenStream),
    ) -> TokenStream {
        self.begin_lookups(selection.rules);
        let mut order = selection.table.order();
        let count = order.len();
        let has_default = selection.rules.len() > count;
        let ranked: Vec<&MacroRule> = order.iter().map(|(index, _)| selection.rules[*index]).collect();
        let mut turns = turns::of(&ranked, selection.running.run, selection.cache.is_some());
        let has_turns = turns.iter().any(Option::is_some);
        order.extend(has_default.then_some((count, Sureness::Always)));
        let handover = Handover::new(order.iter().map(|(index, _)| selection.rules[*index]));
        let mut attempts = Vec::new();
        let mut arms = Vec::new();
        for (number, (index, sureness)) in order.into_iter().enumerate() {
            let rule = selection.rules[index];
            let put_nothing = handover.put_nothing(number);
            let turn = turns.get_mut(number).and_then(Option::take);
            let built = self.build(rule, &self.guarding(selection, sureness, turn, number == count, &put_nothing));
            let (put, take) = handover.transfer(number, &built.variables);
            let statements = &built.statements;
            let lints = &rule.lints;
            let skip_default = (number == count && selection.running.run == Run::All)
                .then(|| quote!(#number if !__results.is_empty() => { #put_nothing ::core::primitive::usize::MAX }));
            attempts.push(if statements.is_empty() {
                quote!(#skip_default #number => { #put #index })
            } else {
                quote!(#skip_default #lints #number => '__dov_rule: { #statements #put #index })
            });
            let (attributes, body) = body(index, &Built { statements: take, ..built });
            arms.push((index, quote!(#attributes #index => #body,)));
        }
        // The arms keep their written order, so that a type error points at the same arm as in a plain `match`.
        sorting::sort_by_key(&mut arms, |(index, _)| *index);
        let arms = arms.into_iter().map(|(_, arm)| arm);
        let otherwise = selection.running.at_end();
        let mut branches = self.fork(&selection.table.plan());
        let (mut recall, mut forget, mut remember) = Default::default();
        if let Some(capacity) = selection.cache {
            branches = quote!(match __known { __dov::Some(__winner) => __best = __winner.map_or(#count, |__rule| __rule as ::core::primitive::usize), __dov::None => { #branches } });
            [recall, forget, remember] = cache(capacity, count);
        }
        let lookups = self.declare_lookups();
        let holders = handover.declare();
        let chosen = handover.choose(&attempts);
        let (reported, report) =
            selection.on_invalid.as_ref().map(|on_invalid| reporting(on_invalid, selection)).unzip();
        let (declare_turns, skip) = has_turns.then(|| in_turns(count)).unzip();
        let once = quote! {
            #holders
            #reported
            let __winner = {
                #lookups
                #recall
                let __winner = '__dov_select: loop {
                    let __from = __dov::rule_after(__best);
                    __best = #count;
                    #forget
                    #branches
                    #skip
                    break #chosen;
                };
                #remember
                __winner
            };
            match __winner { #(#arms)* #report _ => #otherwise }
        };
        let all = selection.running.around(once);
        quote!(#declare_turns let mut __best = ::core::primitive::usize::MAX; #all)
    }

    /// `put_nothing` runs if the rule reports a misfit, and so has no captures to hand over.
    fn guarding<'a>(
        &self,
        selection: &Selection<'a>,
        sureness: Sureness,
        turn: Option<Turn>,
        is_default: bool,
        put_nothing: &TokenStream,
    ) -> Guarding<'a> {
        let check_if = match (sureness, self.strictness) {
            (Sureness::Always, _) | (Sureness::UnlessStrict, StrictWhen::Never) => None,
            (Sureness::UnlessStrict, StrictWhen::AtRunTime) => Some(quote!(__context.is_strict())),
            _ => Some(quote!(true)),
        };
        let is_cached = selection.cache.map(|_| quote!(__known.is_some()));
        let is_last_turn = turn.as_ref().map(|_| quote!(__turns.is_last()));
        let is_known = is_cached.into_iter().chain(is_last_turn).reduce(|left, right| quote!((#left || #right)));
        Guarding {
            check_if: check_if
                .map(|check_if| is_known.as_ref().map_or(check_if.clone(), |is_known| quote!(!#is_known && #check_if))),
            matches_openly: sureness == Sureness::UnlessStrict,
            is_known,
            turn,
            extras: selection.extras.clone(),
            is_in_shim: false,
            fail: if is_default { quote!(::core::unreachable!()) } else { quote!(continue '__dov_select) },
            report: {
                let past_rules = selection.rules.len();
                quote!(__reported = __dov::Some(__invalid); #put_nothing break '__dov_rule #past_rules)
            },
        }
    }
}

/// Declares `__turns`, and gives the statement that skips a rule which has no turn. When none of the `count` rules is
/// left, that statement goes back to the waiting rule.
fn in_turns(count: usize) -> (TokenStream, TokenStream) {
    let number = quote!(::core::primitive::usize);
    let declaration = quote!(let mut __turns = __dov::Turns::<#number, fn(#number) -> ::core::primitive::bool>::NEW;);
    let skip = quote! {
        if __best == #count {
            __best = __turns.begin_last().unwrap_or(#count);
        } else if !__turns.admits(__best) {
            continue;
        }
    };
    (declaration, skip)
}

/// The variable that carries a misfit out of the loop, and the arm that reports the misfit. The index of that arm is
/// one past the last rule.
fn reporting(on_invalid: &TokenStream, selection: &Selection<'_>) -> (TokenStream, TokenStream) {
    let past_rules = selection.rules.len();
    let arm = quote!(#past_rules => match __reported { __dov::Some(__invalid) => #on_invalid, __dov::None => ::core::unreachable!() },);
    (quote!(let mut __reported: __dov::Option<__dov::Invalid> = __dov::None;), arm)
}

/// Three statements: the first reads the cache, the second drops the cached winner if that rule has failed, and the
/// third stores the new winner.
fn cache(capacity: &syn::Expr, count: usize) -> [TokenStream; 3] {
    let recall = quote! {
        static __CACHE: ::std::sync::LazyLock<__dov::Cache> = ::std::sync::LazyLock::new(|| __dov::Cache::new(#capacity));
        let __recalled = __CACHE.recall(__whole, __context.strictness);
        let mut __known = __recalled.winner;
    };
    let remember = quote!(__recalled.remember((__best < #count).then_some(__best as ::core::primitive::u32)););
    [recall, quote!(__known.take_if(|_| __from > 0);), remember]
}
