//! Building the variables of a rule whose pattern matches, and running its `if`.

use dov_base::Presence;
use dov_pattern::{Letter, Op, Term, lower_for_code};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::field::NamedKeys;
use super::lend::WithReferences;
use super::locate::{Sought, branching_over, tuple};
use super::{Emitter, Turn, extra_ident};
use crate::input::signature::Parameter;
use crate::input::tokens::{mention, name_of};
use crate::rule::{Binding, MacroRule, OnMisfit, Supply};

/// What the enclosing code needs from the test of a rule.
#[derive(Default)]
pub(crate) struct Guarding<'a> {
    /// The run-time condition under which the pattern must be checked. `None` if it is known to match.
    pub(crate) check_if: Option<TokenStream>,
    /// Whether the pattern is known to match in open dispatch.
    pub(crate) matches_openly: bool,
    /// The run-time condition under which the rule's `if` is skipped, because the rule is known to win.
    pub(crate) is_known: Option<TokenStream>,
    /// The dispatcher's other parameters, which an `if` may read.
    pub(crate) extras: Vec<&'a Parameter>,
    /// Whether the code is for a declared dispatcher, which keeps `extras` in `__call` and rejects a rule with `None`.
    pub(crate) is_in_shim: bool,
    /// The code that runs when the rule does not match.
    pub(crate) fail: TokenStream,
    /// The code that ends the dispatch and reports the misfit `__invalid`.
    pub(crate) report: TokenStream,
    /// `None` if the rule keeps its turn when a key is missing.
    pub(crate) turn: Option<Turn>,
}

/// Statements that either reject a rule, or store each of its bindings in one of `variables`.
pub(crate) struct Built {
    pub(crate) statements: TokenStream,
    pub(crate) variables: Vec<Ident>,
}

impl Built {
    /// Declares the bindings under the names that the user's code has for them.
    pub(crate) fn named(&self, rule: &MacroRule) -> TokenStream {
        let each = rule.bindings.iter().zip(&self.variables).map(|(binding, variable)| {
            // Only a capture that nothing reads should raise `unused_variables`.
            let is_used = rule.condition_reads(&name_of(&binding.ident)).is_some()
                || matches!(binding.source, Supply::Matched(_));
            let is_used = is_used || Letter::named(&name_of(&binding.ident)).is_some();
            let lent = WithReferences::of_binding(binding, variable);
            let (arenas, value) = lent.in_block();
            let is_borrowed = binding.taken.is_borrowed && matches!(binding.source, Supply::Matched(_));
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
    pub(crate) fn build(&mut self, rule: &MacroRule, guarding: &Guarding<'_>) -> Built {
        self.tests.clone_from(&rule.tests);
        self.rule_name.clone_from(&rule.name);
        if guarding.is_in_shim {
            self.begin_lookups_of_captures(rule);
        }
        let root = self.root();
        let fail = &guarding.fail;
        let check = guarding.check_if.as_ref().map(|check_if| {
            let term = lower_for_code(&rule.tests_in(rule.running()));
            let check =
                if guarding.matches_openly { self.check_strictly(&term, &root) } else { self.check(&term, &root) };
            quote!(if #check_if && !#check { #fail })
        });
        let term = lower_for_code(&rule.running());
        let has_choices = term.any(&|op| matches!(op, Op::Or(_) | Op::Some(..))) && !rule.bindings.is_empty();
        let (wildcards, term) = if has_choices { self.open_scope(&term, &root) } else { (TokenStream::new(), &term) };
        let variables: Vec<Ident> = (0..rule.bindings.len()).map(|index| format_ident!("__bound{index}")).collect();
        let stage_of = |index: &usize| match &rule.bindings[*index] {
            binding if binding.is_test() => Stage::Test,
            binding if rule.condition_reads(&name_of(&binding.ident)).is_some() => Stage::BeforeCondition,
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
        let mut early: Vec<&str> = Vec::new();
        for group in built_together(rule, term) {
            let stage = group.iter().map(stage_of).min().unwrap_or(Stage::Test);
            if stage == Stage::BeforeCondition {
                early.extend(group.iter().filter_map(|index| rule.bindings[*index].capture()));
            }
            let statements = &mut stages[stage as usize];
            statements.extend(self.bind(term, rule, &group, &|index| Some(&variables[index]), guarding));
            if group.iter().any(|index| copies[*index].is_some()) {
                statements.extend(self.bind(term, rule, &group, &|index| copies[index].as_ref(), guarding));
            }
        }
        let [tests, before, after] = stages;
        let [early_keys, keys] = [Some(&early[..]), None].map(|early| self.unless_filled(rule, early, guarding));
        let condition = condition(rule, &variables, &copies, guarding);
        let lookups = guarding.is_in_shim.then(|| self.declare_lookups());
        Built {
            statements: quote!(#lookups #check #wildcards #tests #early_keys #before #condition #keys #after),
            variables,
        }
    }

    /// The statement that builds a `group` of bindings in their variables, or else leaves the rule.
    fn bind<'v>(
        &mut self,
        term: &Term,
        rule: &MacroRule,
        group: &[usize],
        variable: &dyn Fn(usize) -> Option<&'v Ident>,
        guarding: &Guarding<'_>,
    ) -> TokenStream {
        let Guarding { fail, report, .. } = guarding;
        let binding = &rule.bindings[group[0]];
        let sought: Vec<Sought<'_>> =
            group.iter().filter_map(|index| Sought::new(&rule.bindings[*index], *index)).collect();
        let convert = |this: &mut Self| match &binding.source {
            Supply::Capture(_) => this.locate(term, &this.root(), &sought),
            Supply::Matched(position) => this.matched(*position, NamedKeys::shared(term), binding),
        };
        let reports = group.iter().any(|index| rule.bindings[*index].on_misfit == OnMisfit::Report);
        let on_misfit = if reports { OnMisfit::Report } else { binding.on_misfit };
        let value = if on_misfit == OnMisfit::NoMatch { convert(self) } else { self.noting(convert) };
        let variables = tuple(group.iter().map(|index| variable(*index).map_or(quote!(_), |own| quote!(#own))));
        let defaults = group.iter().filter_map(|index| {
            let (variable, default) = (variable(*index)?, rule.bindings[*index].field.as_ref()?.default.as_ref()?);
            Some(quote!(let #variable = #variable.unwrap_or_else(#default);))
        });
        let built = match (on_misfit, binding.capture()) {
            (OnMisfit::NoMatch, _) if guarding.is_in_shim => quote!(let #variables = (#value)?;),
            (OnMisfit::NoMatch, _) => quote!(let __dov::Some(#variables) = (#value) else { #fail };),
            (OnMisfit::Report, _) => {
                quote!(let #variables = match #value { __dov::Ok(__value) => __value, __dov::Err(__invalid) => { #report } };)
            }
            (OnMisfit::Pass, Some(name)) => {
                let value = self.or_missing(rule, name, value);
                quote!(let #variables = #value;)
            }
            (OnMisfit::Pass, None) => quote!(let #variables = #value;),
        };
        quote!(#built #(#defaults)*)
    }

    fn matched(&mut self, position: usize, keys: Option<NamedKeys<'_>>, binding: &Binding) -> TokenStream {
        let argument = self.argument(position);
        let value = self.leaf(&argument, keys, binding, binding.layers[0]);
        if binding.on_misfit == OnMisfit::NoMatch || binding.layers[0] == Presence::Optional {
            return value;
        }
        // The parameter's type is not part of the pattern, so a missing argument has not been refused yet.
        self.expecting(quote!((if #argument.is_present() { #value } else { __dov::None })), "a value", &argument)
    }
}

/// When a binding is built.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Its type is a test, so it is built before anything can be reported.
    Test,
    BeforeCondition,
    /// Only the body needs it.
    AfterCondition,
}

/// The indices of the bindings of `rule`, in the groups that are built together. The captures under one `|` or one
/// search are a group, so that they all come from the same side or the same element.
fn built_together(rule: &MacroRule, term: &Term) -> Vec<Vec<usize>> {
    /// The `|` or the search above a capture, and whether the capture has tests that run while it is built.
    type Branching = (*const Term, bool);
    let mut groups: Vec<(Option<Branching>, Vec<usize>)> = Vec::new();
    for (index, binding) in rule.bindings.iter().enumerate() {
        let name = binding.capture().filter(|_| binding.on_misfit != OnMisfit::Pass);
        let branching = name.and_then(|name| branching_over(term, name));
        let branching = branching.map(|term| (std::ptr::from_ref(term), binding.built_tests.is_some()));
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
    rule: &MacroRule,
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
    let (mut names, mut held, mut copied) = (Vec::new(), Vec::new(), Vec::new());
    for (index, binding) in rule.bindings.iter().enumerate() {
        let Some(name) = as_read(&binding.ident) else { continue };
        if let Some(copy) = &copies[index] {
            let lent = WithReferences::of_binding(binding, copy);
            let (arenas, value) = lent.in_block();
            copied.push(quote!(#arenas let #name = #value;));
        } else {
            names.push(name);
            held.push(variables[index].clone());
        }
    }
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
    let (bound_names, lent_names) = names.split_at(bound_count);
    Some(quote! {
        #lend
        let (__passes, #(#bound,)* #(#returned,)*) = {
            let (#(#bound_names,)* #(mut #lent_names,)*) = (#(#held,)*);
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
