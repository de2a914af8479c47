//! Building the variables of a rule whose pattern matches, and running its `if`.

use dov_core::__compile_time::{Extent, Letter, Op, Presence, Term, lower};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::check::is_excused;
use super::cursor::Cursor;
use super::lend::Lent;
use super::{Emitter, extra_ident};
use crate::rule::{Binding, OnMisfit, Rule, Source};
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
    /// What ends the dispatch with the misfit `__invalid`.
    pub(crate) report: TokenStream,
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
            // Only a capture that nothing reads should raise `unused_variables`.
            let is_used = rule.condition_reads(&name_of(&binding.ident)).is_some()
                || matches!(binding.source, Source::Matched(_));
            let is_used = is_used || Letter::named(&name_of(&binding.ident)).is_some();
            let lent = Lent::of_binding(binding, variable);
            let (arenas, value) = lent.in_block();
            let is_borrowed = binding.taken.is_borrowed && matches!(binding.source, Source::Matched(_));
            let borrow = is_borrowed.then(|| quote!(&));
            let declaration = declare(&binding.ident, binding.is_mutable, &quote!(#borrow #value), is_used);
            quote!(#arenas #declaration)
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
        self.rule_name.clone_from(&rule.name);
        let root = self.root();
        let fail = &guarding.fail;
        let term = lower(&rule.running());
        let has_choices = term.any(&|op| matches!(op, Op::Or(_) | Op::Some(..))) && !rule.bindings.is_empty();
        let (wildcards, term) = self.open_scope(&term, &root);
        let wildcards = (guarding.check_if.is_some() || has_choices).then_some(wildcards);
        let check = guarding.check_if.as_ref().map(|check_if| {
            let check = self.check(term, &root);
            quote!(if #check_if && !#check { #fail })
        });
        let variables: Vec<Ident> = (0..rule.bindings.len()).map(|index| format_ident!("__bound{index}")).collect();
        // What only the body needs is not built until the `if` has passed. But a misfit is reported only once the
        // written pattern is known to match, and the types that it names are a part of that.
        let mut first = TokenStream::new();
        let mut before = TokenStream::new();
        let mut after = TokenStream::new();
        let mut copies = Vec::new();
        for (binding, variable) in rule.bindings.iter().zip(&variables) {
            let is_read = rule.condition_reads(&name_of(&binding.ident)).is_some();
            let statements = match binding.on_misfit {
                OnMisfit::NoMatch if rule.is_reporting() => &mut first,
                _ if is_read => &mut before,
                _ => &mut after,
            };
            statements.extend(self.bind(term, binding, variable, guarding));
            // To take the references inside a value uses it up, so the `if` needs a value of its own.
            let needs_copy = is_read && !Lent::of_binding(binding, variable).is_unchanged();
            let copy = needs_copy.then(|| format_ident!("{variable}_copy"));
            before.extend(copy.as_ref().map(|copy| self.bind(term, binding, copy, guarding)));
            copies.push(copy);
        }
        let condition = condition(rule, &variables, &copies, guarding);
        Built { statements: quote!(#wildcards #check #first #before #condition #after), variables }
    }

    /// The statement that builds `binding` in `variable`, or else leaves the rule.
    fn bind(&mut self, term: &Term, binding: &Binding, variable: &Ident, guarding: &Guarding<'_>) -> TokenStream {
        let Guarding { fail, report, .. } = guarding;
        let convert = |this: &mut Self| match &binding.source {
            Source::Capture(name) => this.locate(term, &this.root(), &Sought { name, binding }, &binding.layers),
            Source::Matched(position) => this.matched(*position, binding),
        };
        let value = if binding.on_misfit == OnMisfit::NoMatch { convert(self) } else { self.noting(convert) };
        match binding.on_misfit {
            OnMisfit::NoMatch if guarding.is_in_shim => quote!(let #variable = (#value)?;),
            OnMisfit::NoMatch => quote!(let __dov::Some(#variable) = (#value) else { #fail };),
            OnMisfit::Report => {
                quote!(let #variable = match #value { __dov::Ok(__value) => __value, __dov::Err(__invalid) => { #report } };)
            }
            OnMisfit::Pass => quote!(let #variable = #value;),
        }
    }

    fn matched(&mut self, position: usize, binding: &Binding) -> TokenStream {
        let argument = self.argument(position);
        let value = self.leaf(&argument, binding, binding.layers[0]);
        if binding.on_misfit != OnMisfit::Report || binding.layers[0] == Presence::Optional {
            return value;
        }
        // Its type is not part of the pattern, so nothing has refused a `None`.
        self.expecting(quote!((if #argument.is_present() { #value } else { __dov::None })), "a value", &argument)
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
                let read = |this: &mut Self, element: &Cursor| this.if_it_matches(inner, element, sought, layers);
                self.over_elements(view, read, |read| quote!(#view.find_element(#read)))
            }
            Op::Every(_, inner) => {
                wrapped(self.collect_elements(view, |this, element| this.locate(inner, element, sought, &layers[1..])))
            }
            Op::Entries(_, pair) => {
                let (variables, cursors) = self.entry(view);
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
            return self.convert(&binding.taken, view);
        }
        self.unless_excused(presence, view, |this, view| {
            let value = this.convert(&binding.taken, view);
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
/// One that has a copy stays where it is.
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
        let lent = Lent::of_binding(binding, copy.as_ref()?);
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
