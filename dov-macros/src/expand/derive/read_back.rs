//! Proves that `FromJson` reads back the variant that `ToJson` writes, or else writes a check for it.
//!
//! The writer gives an *outline*, a pattern that each written value matches. The proof has two parts: every value of
//! the outline matches the variant's own pattern, and no earlier variant takes one. If it fails, the variant is checked
//! when it is written, by the same branches that `FromJson` has. These build no field but those that an `if` reads.

use dov_base::{Elements, Presence, Step, Strictness};
use dov_pattern::{Among, Field, Form, Node, Op, Part, Term, Test, is_contradiction, lower_for_code};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics};

use super::Derive;
use super::recursion::replacing_self;
use crate::emit::write::{Nothing, Writing};
use crate::emit::{self, demand};
use crate::errors::Errors;
use crate::input::options::Purpose;
use crate::input::spelling::{Assumptions, refers_to_built};
use crate::input::tokens::name_of;
use crate::rule::{MacroRule, MacroTable, Variant, without_checks};

/// The type as `FromJson` sees it.
pub(super) struct ReadingSide {
    derive: Derive,
    table: MacroTable,
    is_used: bool,
}

impl ReadingSide {
    pub(super) fn new(written: &Derive) -> Option<Self> {
        // `FromJson` reports these errors itself, and they are none if the type is only written.
        let derive = Derive::new(written.input.clone(), Purpose::Checking, &mut Errors::default())?;
        let table = MacroTable::new(&derive.rules(), derive.signature.domain(), &derive.options);
        Some(Self { derive, table, is_used: false })
    }

    /// Which values give `None` or the default for the field at `position` of the variant at `index`.
    pub(super) fn nothing_of(&self, index: usize, position: usize) -> Nothing {
        let Variant { handler, fields, .. } = &self.derive.variants[index];
        let field = &fields[position];
        let Some(binding) = field.binding.map(|binding| &handler.rule.bindings[binding]) else {
            return Nothing { is_null: false, is_missing_key: true };
        };
        let term = lower_for_code(&handler.rule.node);
        let is_own = |term: &&Term| matches!(&term.op, Op::Bind(binder) if Some(&*binder.name) == binding.capture());
        let is_nullable = |part: &Part| part.presence == Presence::Nullable && part.term.in_place().iter().any(is_own);
        let is_null = term.any(&|op| matches!(op, Op::Parts(parts) if parts.each.iter().any(is_nullable)));
        Nothing { is_null, is_missing_key: is_null && !field.is_wrapped }
    }

    /// The statement that checks `__value`, which is what `written`, the variant at `index`, writes.
    pub(super) fn check(&mut self, index: usize, written: &Variant, writing: &Writing) -> TokenStream {
        let rules = self.derive.rules();
        let own = rules[index];
        let first_sides = with_first_sides(own.node.clone());
        let proves = |outline: &Node| is_proven(outline, &first_sides, own, &rules[..index]);
        // A name such as `String` may be that of the user's own type. So a proof that needs no type is tried first.
        let mut assumptions = Assumptions::default();
        let is_proven = proves(&without_checks(writing.value.outline.clone())) || {
            assumptions = Assumptions::of(written.handler.rule.bindings.iter().map(|binding| &binding.taken));
            proves(&writing.value.outline)
        };
        let has_doubt = !is_proven || !writing.conditions.is_empty() || !assumptions.of_names.is_empty();
        // `FromJson` would refuse such a type, so nothing reads this variant back.
        let is_never_read = || {
            rules.iter().any(|rule| rule.stand_in.is_some())
                || (!own.allows_unreachable && self.table.is_dead(index, Strictness::Open))
        };
        if !has_doubt || is_never_read() {
            return TokenStream::new();
        }
        let context = emit::declare_context(&quote!(__dov::Strictness::Open), Elements::All);
        let passes = self.derive.emitter().matches(&first_sides, &own.tests);
        let demand = demand::of_checks(own, &first_sides, Elements::All);
        let mut attributes = written.fields.iter().map(|field| &field.attributes);
        let may_fail = if attributes.clone().any(|own| own.skips_writing && !own.skips_reading && own.default.is_none())
        {
            quote!(true)
        } else if attributes.any(|own| own.skip_writing_if.is_some()) {
            quote!(!Self::__DOV_IS_READ)
        } else {
            quote!(false)
        };
        let (name, conditions, are_standard) = (name_of(written.name()), &writing.conditions, assumptions.hold());
        self.is_used = true;
        quote! {
            if !(#is_proven && #are_standard #(&& #conditions)*) && !__dov::write::is_trial() {
                __dov::write::ReadBack {
                    name: #name,
                    look: Self::__DOV_LOOK,
                    choose: Self::__dov_choose,
                    own_misfit: |__view0| { #context (!(#passes)).then(|| __dov::unfilled(__dov::None, #demand, __view0, __context)) },
                    may_fail: #may_fail,
                }
                .check(__value, &__to)?;
            }
        }
    }

    /// The items that the checks use, if there are any. It adds the bounds that they need to `generics`.
    pub(super) fn items(mut self, generics: &mut Generics) -> TokenStream {
        if !self.is_used {
            return TokenStream::new();
        }
        self.keep_tested_fields();
        let Derive { name, options, lints, variants, .. } = &self.derive;
        let (dov, prelude, rules) = (&options.dov, options.prelude(), self.derive.rules());
        let built = rules.iter().flat_map(|rule| &rule.bindings).filter_map(|binding| binding.field.as_ref());
        let types = built.filter(|field| field.function.is_none()).map(|field| &field.ty);
        let bound = quote!(for<'__any> #dov::__private::Deserialize<'__any>);
        generics.make_where_clause().predicates.extend(self.derive.bounds_of(types, &bound, "DeserializeOwned"));
        let mut look = TestedParts::default();
        rules.iter().for_each(|rule| look.add(&lower_for_code(&rule.node), rule));
        let look = look.code(dov);
        let selected = self.derive.selection(&self.table, &rules, &|index, built| {
            let (name, variables) = (name_of(variants[index].name()), &built.variables);
            quote!({ let _ = (#(&#variables),*); #name })
        });
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        quote! {
            #lints
            impl #parameters #name #arguments #where_clause {
                #[doc(hidden)]
                const __DOV_LOOK: &'static #dov::__private::write::Look = &#look;

                #[doc(hidden)]
                fn __dov_choose(__view0: #dov::__private::View<'_>) -> ::core::result::Result<&'static ::core::primitive::str, #dov::Invalid> {
                    #prelude
                    let __lender = __dov::None::<&__dov::Context>;
                    #selected
                }
            }
        }
    }

    /// Drops the bindings that no `if` reads. The others borrow from the check's own text, so they cannot be `Self`.
    fn keep_tested_fields(&mut self) {
        let Derive { name, generics, .. } = &self.derive;
        let arguments = generics.params.iter().map(|parameter| match parameter {
            GenericParam::Lifetime(_) => quote!('_),
            GenericParam::Type(ty) => ty.ident.to_token_stream(),
            GenericParam::Const(constant) => constant.ident.to_token_stream(),
        });
        let own_type = quote!(#name<#(#arguments),*>);
        let mut variants = std::mem::take(&mut self.derive.variants);
        for rule in variants.iter_mut().map(|variant| &mut variant.handler.rule) {
            for mut binding in std::mem::take(&mut rule.bindings) {
                binding.field.take_if(|field| refers_to_built(&field.ty));
                if let Some(field) = &mut binding.field {
                    let ty = replacing_self(&field.ty.to_token_stream(), &own_type);
                    field.ty = syn::parse_quote!(#ty);
                }
                if rule.condition_reads(&name_of(&binding.ident)).is_some() {
                    rule.bindings.push(binding);
                }
            }
        }
        self.derive.variants = variants;
    }
}

/// Whether each value of `outline` matches `first_sides`, the pattern of `own`, and none goes to an `earlier` rule.
fn is_proven(outline: &Node, first_sides: &Node, own: &MacroRule, earlier: &[&MacroRule]) -> bool {
    let misses = |pattern: &Node| have_other_literals(outline, pattern) || is_contradiction(&[outline, pattern]);
    let gives_turn = |rule: &MacroRule| {
        rule.fills()
            && rule.condition.is_none()
            && own.choosing().has_tests_of(&rule.choosing())
            && misses(&without_checks(rule.node.clone()))
    };
    own.condition.is_none()
        && is_contradiction(&[outline, &Form::Not(Box::new(first_sides.clone())).into()])
        && earlier.iter().all(|rule| misses(&rule.choosing()) || gives_turn(rule))
}

/// Whether both have a literal under the same keys, and those differ. That spares most questions to the solver.
fn have_other_literals(left: &Node, right: &Node) -> bool {
    if let (Form::Object(left), Form::Object(right)) = (&left.form, &right.form) {
        let required = |field: &&Field| !field.optional && field.aliases.is_empty();
        return left.fields.iter().filter(required).any(|own| {
            let mut others = right.fields.iter().filter(required);
            others.any(|other| own.key == other.key && have_other_literals(&own.node, &other.node))
        });
    }
    matches!((&left.form, &right.form), (Form::String(left), Form::String(right)) if left != right)
        || matches!((&left.form, &right.form), (Form::Number(left), Form::Number(right)) if left.key() != right.key())
}

/// `node`, with only the first side of each `|` that has captures inside.
fn with_first_sides(mut node: Node) -> Node {
    fn narrow(node: &mut Node) {
        while let Form::Or(sides) = &node.form
            && node.has_captures()
        {
            *node = sides[0].clone();
        }
        node.children_mut().for_each(narrow);
    }
    narrow(&mut node);
    node
}

/// The parts of a value that patterns test. It is written as dov-json's `Look`.
#[derive(Default)]
struct TestedParts {
    is_all: bool,
    /// In the order of the keys.
    keys: Vec<(Box<str>, TestedParts)>,
    elements: Option<Box<TestedParts>>,
}

impl TestedParts {
    fn add(&mut self, term: &Term, rule: &MacroRule) {
        match &term.op {
            Op::Parts(parts) => {
                for part in parts.each.iter().filter(|part| is_tested(&part.term, rule)) {
                    part.step.keys().iter().for_each(|key| self.under(key).add(&part.term, rule));
                    if let Step::Element(_) = part.step {
                        self.elements.get_or_insert_default().add(&part.term, rule);
                    }
                }
            }
            Op::Every(_, inner) | Op::Some(Among::Elements, inner) => {
                self.elements.get_or_insert_default().add(inner, rule)
            }
            Op::Bind(binder) if rule.condition_reads(&binder.name).is_some() => self.is_all = true,
            Op::Bind(_) | Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Scope(_) => {
                term.children().for_each(|side| self.add(side, rule))
            }
            Op::Entries(..) | Op::Some(..) | Op::Same(_) | Op::Guard(_) => self.is_all = true,
            Op::Test(_) => {}
        }
    }

    fn under(&mut self, key: &str) -> &mut Self {
        let index = self.keys.partition_point(|(own, _)| **own < *key);
        if self.keys.get(index).is_none_or(|(own, _)| **own != *key) {
            self.keys.insert(index, (key.into(), Self::default()));
        }
        &mut self.keys[index].1
    }

    fn code(&self, dov: &TokenStream) -> TokenStream {
        if self.is_all {
            return quote!(#dov::__private::write::Look::All);
        }
        let (keys, looks) = (self.keys.iter().map(|(key, _)| key), self.keys.iter().map(|(_, look)| look.code(dov)));
        let elements =
            self.elements.as_ref().map(|look| look.code(dov)).map_or(quote!(None), |look| quote!(Some(&#look)));
        quote!(#dov::__private::write::Look::Into(&[#((#keys, #looks)),*], #dov::__private::#elements))
    }
}

/// Whether `term` asks for more than a value.
fn is_tested(term: &Term, rule: &MacroRule) -> bool {
    if let Op::Bind(binder) = &term.op {
        return rule.condition_reads(&binder.name).is_some() || is_tested(&binder.body, rule);
    }
    term.as_test() != Some(&Test::ANY)
}
