//! Building the variables of a rule whose pattern matches, and running its `if`.

use dov_core::__compile_time::{Extent, Letter, Op, Presence, Term, lower};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::check::is_excused;
use super::cursor::Cursor;
use super::{Emitter, extra_ident};
use crate::rule::{Binding, Rule, Source};
use crate::syntax::signature::Parameter;
use crate::syntax::tokens::{mention, name_of};

/// How the code around a rule has it tested.
#[derive(Default)]
pub(crate) struct Guarding<'a> {
    /// When the pattern has to be checked, if ever.
    pub(crate) check_if: Option<TokenStream>,
    /// When the `if` need not run, if ever.
    pub(crate) is_known: Option<TokenStream>,
    /// The dispatcher's other parameters, which an `if` may read.
    pub(crate) extras: Vec<&'a Parameter>,
    /// Whether the code is a declared dispatcher's, which keeps those in `__call` and gives up with `None`.
    pub(crate) is_in_shim: bool,
    /// What gives up on the rule.
    pub(crate) fail: TokenStream,
}

/// Statements that give up on a rule, or else leave each of its bindings in a variable.
pub(crate) struct Built {
    pub(crate) statements: TokenStream,
    pub(crate) variables: Vec<Ident>,
}

impl Built {
    /// Gives the bindings the names that `body` knows them by.
    pub(crate) fn named(&self, rule: &Rule) -> TokenStream {
        let each = rule.bindings.iter().zip(&self.variables).map(|(binding, variable)| {
            // Only a capture that nothing reads is the user's unused variable.
            let is_used = rule.condition_reads(&name_of(&binding.ident)).is_some()
                || matches!(binding.source, Source::Matched(_));
            let is_used = is_used || Letter::named(&name_of(&binding.ident)).is_some();
            declare(
                &binding.ident,
                binding.is_mutable,
                &if binding.taken.is_borrowed { quote!(&#variable) } else { quote!(#variable) },
                is_used,
            )
        });
        rule.stand_in.iter().cloned().chain(each).collect()
    }
}

/// `let ident = value;`, with no warning if it `is_used` elsewhere.
pub(crate) fn declare(ident: &Ident, is_mutable: bool, value: &TokenStream, is_used: bool) -> TokenStream {
    let mutability = is_mutable.then(|| quote!(mut));
    let touch = (is_used && !name_of(ident).starts_with('_')).then(|| quote!(let _ = &#ident;));
    quote!(let #mutability #ident = #value; #touch)
}

impl Emitter {
    pub(crate) fn build(&mut self, rule: &Rule, guarding: &Guarding<'_>) -> Built {
        self.tests.clone_from(&rule.tests);
        let (root, fail) = (self.root(), &guarding.fail);
        let term = lower(&rule.node);
        let has_choices = term.any(&|op| matches!(op, Op::Or(_) | Op::Some(..))) && !rule.bindings.is_empty();
        let (wildcards, term) = self.open_scope(&term, &root);
        let wildcards = (guarding.check_if.is_some() || has_choices).then_some(wildcards);
        let check = guarding.check_if.as_ref().map(|check_if| {
            let check = self.check(term, &root);
            quote!(if #check_if && !#check { #fail })
        });
        let variables: Vec<Ident> = (0..rule.bindings.len()).map(|index| format_ident!("__bound{index}")).collect();
        // What only the body needs is not built until the `if` has passed.
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for (binding, variable) in rule.bindings.iter().zip(&variables) {
            let value = match &binding.source {
                Source::Capture(name) => self.locate(term, &root, &Sought { name, binding }, &binding.layers),
                Source::Matched(position) => self.leaf(&self.argument(*position), binding, binding.layers[0]),
            };
            let statements =
                if rule.condition_reads(&name_of(&binding.ident)).is_some() { &mut before } else { &mut after };
            statements.extend(if guarding.is_in_shim {
                quote!(let #variable = (#value)?;)
            } else {
                quote!(let __dov::Some(#variable) = (#value) else { #fail };)
            });
        }
        let condition = condition(rule, &variables, guarding);
        Built { statements: quote!(#wildcards #check #before #condition #after), variables }
    }

    /// The sought capture in `term`, which `view` matches.
    fn locate(&mut self, term: &Term, view: &Cursor, sought: &Sought<'_>, layers: &[Presence]) -> TokenStream {
        let holds = |term: &Term| term.captures(sought.name);
        let wrapped =
            |value: TokenStream| if layers[0] == Presence::Optional { quote!(#value.map(__dov::Some)) } else { value };
        let nowhere = quote!(__dov::None);
        match &term.op {
            Op::Bind(binder) if *binder.name == *sought.name => match binder.extent {
                Extent::Whole => self.leaf(view, sought.binding, layers[0]),
                Extent::Between { head, tail } => self.leaf(&view.between(head, tail), sought.binding, layers[0]),
            },
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => {
                term.children().find(|side| holds(side)).map_or(nowhere, |side| self.locate(side, view, sought, layers))
            }
            Op::Or(alternatives) => self.reusing(view, |this, view| {
                let mut each =
                    alternatives.iter().map(|alternative| this.if_it_matches(alternative, view, sought, layers));
                let first = each.next();
                quote!(#first #(.or_else(|| #each))*)
            }),
            Op::Some(_, inner) => {
                let element = self.fresh();
                let inner = self.if_it_matches(inner, &view.element(&element), sought, layers);
                quote!(#view.find_element(|#element| #inner))
            }
            Op::Every(_, inner) => {
                let element = self.fresh();
                let inner = self.locate(inner, &view.element(&element), sought, &layers[1..]);
                wrapped(quote!(#view.collect_elements(|#element| #inner)))
            }
            Op::Entries(_, pair) => {
                let (variables, cursors) = self.entry();
                let side = usize::from(holds(&pair[1]));
                let inner = self.locate(&pair[side], &cursors[side], sought, &layers[1..]);
                wrapped(quote!(#view.collect_entries::<::std::vec::Vec<_>, _>(|#variables| #inner)))
            }
            Op::Parts(parts) => {
                let Some(part) = parts.each.iter().find(|part| holds(&part.term)) else { return nowhere };
                let found = self.step(view, &part.step);
                let locate = |this: &mut Self, found: &Cursor| this.locate(&part.term, found, sought, layers);
                match part.presence {
                    Presence::Required => locate(self, &found),
                    Presence::Optional | Presence::Nullable => self.unless_excused(part.presence, &found, locate),
                }
            }
            Op::Test(_) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => nowhere,
        }
    }

    fn if_it_matches(&mut self, term: &Term, view: &Cursor, sought: &Sought<'_>, layers: &[Presence]) -> TokenStream {
        let (wildcards, body) = self.open_scope(term, view);
        let check = self.check(body, view);
        let value = self.locate(body, view, sought, layers);
        quote!(({ #wildcards if #check { #value } else { __dov::None } }))
    }

    fn leaf(&mut self, view: &Cursor, binding: &Binding, presence: Presence) -> TokenStream {
        if presence == Presence::Required {
            return self.convert(&binding.taken.shape, view);
        }
        self.unless_excused(presence, view, |this, view| {
            let value = this.convert(&binding.taken.shape, view);
            quote!(#value.map(__dov::Some))
        })
    }

    fn unless_excused(
        &mut self,
        presence: Presence,
        view: &Cursor,
        write: impl FnOnce(&mut Self, &Cursor) -> TokenStream,
    ) -> TokenStream {
        self.reusing(view, |this, view| {
            let value = write(this, view);
            let is_excused = is_excused(presence, view);
            quote!(if #is_excused { __dov::Some(__dov::None) } else { #value })
        })
    }
}

struct Sought<'a> {
    name: &'a str,
    binding: &'a Binding,
}

/// The `if` of a rule. The variables that it reads move in under the user's names, and out again.
fn condition(rule: &Rule, variables: &[Ident], guarding: &Guarding<'_>) -> Option<TokenStream> {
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
        .filter_map(|(binding, variable)| Some((as_read(&binding.ident)?, variable.clone())))
        .unzip();
    let bound_count = names.len();
    for (index, parameter) in guarding.extras.iter().enumerate() {
        if let Some(name) = as_read(&parameter.ident).filter(|name| !names.contains(name)) {
            names.push(name);
            held.push(extra_ident(index));
        }
    }
    let (stand_in, is_known, fail) = (&rule.stand_in, guarding.is_known.iter(), &guarding.fail);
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
            #stand_in
            let __passes = #(#is_known ||)* match () { () if #expression => true, () => false };
            (__passes, #(#names,)*)
        };
        #(#lent = #returned;)*
        #restore
        if !__passes { #fail }
    })
}
