//! Building the variables of a rule whose pattern matches, and running its `if`.

use dov_core::__compile_time::{Letter, Op, Presence, Term, lower};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::lend::WithReferences;
use super::locate::{Sought, branching_over, tuple};
use super::{Emitter, extra_ident, model, option};
use crate::rule::{Binding, OnMisfit, Rule, Source};
use crate::syntax::signature::Parameter;
use crate::syntax::tokens::{mention, name_of};

/// What the enclosing code needs from the test of a rule.
#[derive(Default)]
pub(crate) struct Guarding<'a> {
    /// The run-time condition under which the pattern must be checked. `None` if it is known to match.
    pub(crate) check_if: Option<TokenStream>,
    /// The run-time condition under which the rule's `if` is skipped, because the cache has the answer.
    pub(crate) is_known: Option<TokenStream>,
    /// The dispatcher's other parameters, which an `if` may read.
    pub(crate) extras: Vec<&'a Parameter>,
    /// Whether the code is for a declared dispatcher, which keeps `extras` in `__call` and rejects a rule with `None`.
    pub(crate) is_in_shim: bool,
    /// The code that runs when the rule does not match.
    pub(crate) fail: TokenStream,
    /// The code that ends the dispatch and reports the misfit `__invalid`.
    pub(crate) report: TokenStream,
}

/// Statements that either reject a rule, or store each of its bindings in one of `variables`.
pub(crate) struct Built {
    pub(crate) statements: TokenStream,
    pub(crate) variables: Vec<Ident>,
}

impl Built {
    /// Declares the bindings under the names that the user's code has for them.
    pub(crate) fn named(&self, rule: &Rule) -> TokenStream {
        let each = rule.bindings.iter().zip(&self.variables).map(|(binding, variable)| {
            // Only a capture that nothing reads should raise `unused_variables`.
            let is_used = rule.condition_reads(&name_of(&binding.ident)).is_some()
                || matches!(binding.source, Source::Matched(_));
            let is_used = is_used || Letter::named(&name_of(&binding.ident)).is_some();
            let lent = WithReferences::of_binding(binding, variable);
            let (arenas, value) = lent.in_block();
            let is_borrowed = binding.taken.is_borrowed && matches!(binding.source, Source::Matched(_));
            let borrow = is_borrowed.then(|| quote!(&));
            let declaration = declare(&binding.ident, binding.is_mutable, &quote!(#borrow #value), is_used);
            quote!(#arenas #declaration)
        });
        rule.stand_in.iter().cloned().chain(each).collect()
    }
}

/// `let ident = value;`. If `is_used` is set, the variable raises no `unused_variables` warning.
pub(crate) fn declare(ident: &Ident, is_mutable: bool, value: &TokenStream, is_used: bool) -> TokenStream {
    let mutability = is_mutable.then(|| quote!(mut));
    let touch = (is_used && !name_of(ident).starts_with('_')).then(|| quote!(let _ = &#ident;));
    quote!(let #mutability #ident = #value; #touch)
}

impl Emitter {
    pub(crate) fn build(&mut self, rule: &Rule, guarding: &Guarding<'_>) -> Built {
        self.tests.clone_from(&rule.tests);
        self.rule_name.clone_from(&rule.name);
        if guarding.is_in_shim {
            self.begin_lookups_of_captures(rule);
        }
        let root = self.root();
        let fail = &guarding.fail;
        let term = lower(&rule.running());
        let has_choices = term.any(&|op| matches!(op, Op::Or(_) | Op::Some(..))) && !rule.bindings.is_empty();
        let choosing = lower(&rule.choosing(rule.running()));
        let (wildcards, choosing) = self.open_scope(&choosing, &root);
        let term = if let Op::Scope(scope) = &term.op { &scope.body } else { &term };
        let wildcards = (guarding.check_if.is_some() || has_choices).then_some(wildcards);
        let check = guarding.check_if.as_ref().map(|check_if| {
            let check = self.check(choosing, &root);
            quote!(if #check_if && !#check { #fail })
        });
        let variables: Vec<Ident> = (0..rule.bindings.len()).map(|index| format_ident!("__bound{index}")).collect();
        // A binding that only the body needs is built after the `if` has passed. But a rule may report a misfit only
        // once its written pattern is known to match, and that includes the types in the pattern. So in a rule that
        // reports, the bindings with such types are built first.
        let stage_of = |index: &usize| match rule.bindings[*index].on_misfit {
            OnMisfit::NoMatch if rule.is_reporting() => Stage::First,
            _ if rule.condition_reads(&name_of(&rule.bindings[*index].ident)).is_some() => Stage::BeforeCondition,
            _ => Stage::AfterCondition,
        };
        // Taking the references inside a value consumes the value, so the `if` needs its own copy.
        let copies: Vec<Option<Ident>> = (rule.bindings.iter().zip(&variables))
            .map(|(binding, variable)| {
                let is_read = rule.condition_reads(&name_of(&binding.ident)).is_some();
                (is_read && !WithReferences::of_binding(binding, variable).is_unchanged())
                    .then(|| format_ident!("{variable}_copy"))
            })
            .collect();
        let mut stages: [TokenStream; 3] = Default::default();
        let is_filled = rule.filling().map(|filling| self.check(&lower(&filling), &root));
        if is_filled.is_some() {
            // An `if` helps to choose the rule, unless it reads something that may be missing.
            let may_be_missing = |index: &usize| match &rule.bindings[*index] {
                Binding { on_misfit: OnMisfit::NoMatch, .. } | Binding { source: Source::Matched(_), .. } => false,
                Binding { source: Source::Capture(name), .. } => {
                    rule.fills(name) || branching_over(term, name).is_some()
                }
            };
            let first_use = (0..rule.bindings.len()).filter(may_be_missing).map(|index| stage_of(&index)).min();
            stages[first_use.unwrap_or(Stage::AfterCondition) as usize] = self.unless_filled(rule, guarding);
        }
        let terms = Terms { written: term, choosing };
        for group in built_together(rule, term) {
            let stage = &mut stages[group.iter().map(stage_of).min().unwrap_or(Stage::First) as usize];
            stage.extend(self.bind(terms, rule, &group, |index| Some(&variables[index]), guarding));
            if group.iter().any(|index| copies[*index].is_some()) {
                stage.extend(self.bind(terms, rule, &group, |index| copies[index].as_ref(), guarding));
            }
        }
        let [first, before, after] = stages;
        let condition = condition(rule, &variables, &copies, guarding);
        let lookups = guarding.is_in_shim.then(|| self.declare_lookups());
        let is_filled = is_filled.into_iter();
        Built {
            statements: quote!(#lookups #wildcards #check #(let __is_filled = #is_filled;)* #first #before #condition #after),
            variables,
        }
    }

    /// The statement that reports a value for which the rule was chosen, but which lacks a required capture.
    fn unless_filled(&self, rule: &Rule, Guarding { report, .. }: &Guarding<'_>) -> TokenStream {
        let name = option(rule.name.as_ref());
        let filling = model::filling(rule, self.elements);
        quote!(if !__is_filled { let __invalid = __dov::unfilled(#name, || #filling, __whole, __context); #report })
    }

    /// The statement that builds a `group` of bindings in their variables, or else leaves the rule.
    fn bind<'v>(
        &mut self,
        Terms { written, choosing }: Terms<'_>,
        rule: &Rule,
        group: &[usize],
        variable: impl Fn(usize) -> Option<&'v Ident>,
        guarding: &Guarding<'_>,
    ) -> TokenStream {
        let Guarding { fail, report, .. } = guarding;
        let binding = &rule.bindings[group[0]];
        let sought: Vec<Sought<'_>> =
            group.iter().filter_map(|index| Sought::new(&rule.bindings[*index], *index)).collect();
        let convert = |this: &mut Self| match &binding.source {
            // The type of this capture helps to choose the rule, so it is built even if other captures are missing.
            Source::Capture(name)
                if binding.on_misfit == OnMisfit::NoMatch && rule.is_filled_by(branching_over(written, name)) =>
            {
                let [filled, chosen] = [written, choosing].map(|term| this.locate(term, &this.root(), &sought));
                quote!(if __is_filled { #filled } else { #chosen })
            }
            Source::Capture(_) => this.locate(written, &this.root(), &sought),
            Source::Matched(position) => this.matched(*position, binding),
        };
        let value = if binding.on_misfit == OnMisfit::NoMatch { convert(self) } else { self.noting(convert) };
        let variables = tuple(group.iter().map(|index| variable(*index).map_or(quote!(_), |own| quote!(#own))));
        match binding.on_misfit {
            OnMisfit::NoMatch if guarding.is_in_shim => quote!(let #variables = (#value)?;),
            OnMisfit::NoMatch => quote!(let __dov::Some(#variables) = (#value) else { #fail };),
            OnMisfit::Report => {
                quote!(let #variables = match #value { __dov::Ok(__value) => __value, __dov::Err(__invalid) => { #report } };)
            }
            OnMisfit::Pass => quote!(let #variables = #value;),
        }
    }

    fn matched(&mut self, position: usize, binding: &Binding) -> TokenStream {
        let argument = self.argument(position);
        let value = self.leaf(&argument, binding, binding.layers[0]);
        if binding.on_misfit != OnMisfit::Report || binding.layers[0] == Presence::Optional {
            return value;
        }
        // The parameter's type is not part of the pattern, so a missing argument has not been refused yet.
        self.expecting(quote!((if #argument.is_present() { #value } else { __dov::None })), "a value", &argument)
    }
}

/// The whole pattern of a rule, and the part that chooses the rule. They differ only under `captures = required`.
#[derive(Clone, Copy)]
struct Terms<'t> {
    written: &'t Term,
    choosing: &'t Term,
}

/// When a binding is built.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    First,
    BeforeCondition,
    AfterCondition,
}

/// The indices of the bindings of `rule`, in the groups that must be built together. A binding whose misfit is reported
/// has a group of its own, because it takes the first alternative that fits its type, whichever alternative the other
/// bindings take.
fn built_together(rule: &Rule, term: &Term) -> Vec<Vec<usize>> {
    let mut groups: Vec<(Option<*const Term>, Vec<usize>)> = Vec::new();
    for (index, binding) in rule.bindings.iter().enumerate() {
        let branching = match &binding.source {
            Source::Capture(name) if binding.on_misfit == OnMisfit::NoMatch => {
                branching_over(term, name).map(std::ptr::from_ref)
            }
            Source::Capture(_) | Source::Matched(_) => None,
        };
        match groups.iter_mut().find(|(own, _)| own.is_some() && *own == branching) {
            Some((_, group)) => group.push(index),
            None => groups.push((branching, vec![index])),
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// The code that runs the `if` of a rule. The variables that the `if` reads are moved into a block under the user's
/// names, and moved back afterwards. A variable that has a copy is not moved: the `if` reads the copy.
fn condition(
    rule: &Rule,
    variables: &[Ident],
    copies: &[Option<Ident>],
    guarding: &Guarding<'_>,
) -> Option<TokenStream> {
    let expression = &rule.condition.as_ref()?.expression;
    let as_read = |ident: &Ident| {
        let mut read = ident.clone();
        read.set_span(mention(expression, &name_of(ident))?);
        Some(read)
    };
    let (mut names, mut held): (Vec<Ident>, Vec<Ident>) = rule
        .bindings
        .iter()
        .zip(variables)
        .zip(copies)
        .filter(|(_, copy)| copy.is_none())
        .filter_map(|((binding, variable), _)| Some((as_read(&binding.ident)?, variable.clone())))
        .unzip();
    let copied = rule.bindings.iter().zip(copies).filter_map(|(binding, copy)| {
        let name = as_read(&binding.ident)?;
        let lent = WithReferences::of_binding(binding, copy.as_ref()?);
        let (arenas, value) = lent.in_block();
        Some(quote!(#arenas let #name = #value;))
    });
    let bound_count = names.len();
    for (index, parameter) in guarding.extras.iter().enumerate() {
        if let Some(name) = as_read(&parameter.ident).filter(|name| !rule.is_bound(&name_of(name))) {
            names.push(name);
            held.push(extra_ident(index));
        }
    }
    let stand_in = &rule.stand_in;
    let is_known = guarding.is_known.iter();
    let fail = &guarding.fail;
    let (bound, lent) = held.split_at(bound_count);
    let returned: Vec<Ident> = (0..lent.len()).map(|index| format_ident!("__returned{index}")).collect();
    let all_extras = (0..guarding.extras.len()).map(extra_ident).collect::<Vec<_>>();
    let (lend, restore) = if guarding.is_in_shim && !lent.is_empty() {
        (quote!(let (#(mut #all_extras,)*) = __call.lend()?;), quote!(__call.restore((#(#all_extras,)*));))
    } else {
        Default::default()
    };
    let mutable_names = names
        .iter()
        .enumerate()
        .map(|(index, name)| if index < bound_count { quote!(#name) } else { quote!(mut #name) });
    Some(quote! {
        #lend
        let (__passes, #(#bound,)* #(#returned,)*) = {
            let (#(#mutable_names,)*) = (#(#held,)*);
            #(#copied)*
            #stand_in
            let __passes = #(#is_known ||)* match () { () if #expression => true, () => false };
            (__passes, #(#names,)*)
        };
        #(#lent = #returned;)*
        #restore
        if !__passes { #fail }
    })
}
