//! Describes a rule for dov-core's `schema` module, which makes the schema at run time, when the types are known.

use dov_base::Elements;
use dov_pattern::{Form, Node};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{VisitMut, visit_type_mut};
use syn::{Type, parse_quote};

use super::model::{self, Surroundings};
use super::option;
use crate::input::doc::Doc;
use crate::input::lex::{RustTest, rust_test};
use crate::input::options::Options;
use crate::input::shape::without_lifetimes;
use crate::input::signature::Signature;
use crate::input::spelling::within_result;
use crate::input::tokens::at;
use crate::rule::{Binding, MacroRule, OnMisfit, Supply, of_argument, without_checks};

/// What the rules of one table have in common.
#[derive(Clone, Copy)]
pub(crate) struct Describer<'a> {
    signature: &'a Signature,
    elements: Elements,
    /// Whether the rules run in a registry, and not in native branches.
    is_registered: bool,
}

impl<'a> Describer<'a> {
    /// `None` without the option `schema`.
    pub(crate) fn new(signature: &'a Signature, options: &Options, is_registered: bool) -> Option<Self> {
        options.schema.as_ref().map(|_| Self { signature, elements: options.elements, is_registered })
    }

    /// A `&'static RuleDescription`.
    pub(crate) fn description(&self, rule: &MacroRule) -> TokenStream {
        let (doc, shape) = (&rule.doc, self.shape(rule, rule.node.clone()));
        quote!(const { &__dov::RuleDescription { doc: #doc, shape: || #shape } })
    }

    /// The `RuleShape` of `rule`, with `whole` as its whole pattern.
    pub(crate) fn shape(&self, rule: &MacroRule, mut whole: Node) -> TokenStream {
        if rule.stand_in.is_some() {
            return quote!(::core::unreachable!());
        }
        let mut names = TypedNames(Vec::new());
        names.add_guards(&mut whole, &rule.tests);
        for binding in &rule.bindings {
            let Some(ty) = type_of(binding) else { continue };
            let name = names.add(&ty, &binding.doc);
            match binding.source {
                Supply::Capture(ref own) => rename(&mut whole, own, &name),
                Supply::Matched(_) if !self.signature.is_tuple() => whole = capture(&name, whole),
                Supply::Matched(position) => {
                    let argument = capture(&name, Node::from(Form::Any).or_absent());
                    whole = Node::all_of(vec![whole, of_argument(argument, position, self.signature)]);
                }
            }
        }
        let domain = Some(self.signature.domain().node).filter(|domain| domain.form != Form::Any);
        let whole = Node::all_of([whole].into_iter().chain(domain).collect());
        let node = |mut node: Node| {
            open_musts(&mut node);
            let surroundings = Surroundings::Schema { is_registered: self.is_registered };
            model::node(&node, &rule.tests, surroundings, self.elements)
        };
        // An `Err` in a `Result` is an error too.
        let reports = rule.can_be_invalid() || rule.bindings.iter().any(|binding| binding.on_misfit == OnMisfit::Pass);
        let keys = option(reports.then(|| node(without_checks(rule.node.clone()))));
        let (doc, tests, whole, names) = (&rule.doc, node(rule.choosing()), node(whole), names.0);
        // A schema shows `None` as `null`, so it cannot be sure that a test on such an argument passes.
        let may_refuse = rule.condition.is_some() || self.signature.matched.iter().any(|matched| matched.is_optional);
        rule.lints.around(quote! {
            __dov::RuleShape {
                doc: #doc,
                tests: #tests,
                keys: #keys,
                whole: #whole,
                names: ::std::vec::Vec::from([#(#names),*]),
                may_refuse: #may_refuse,
            }
        })
    }
}

/// An expression for each `TypedName`. Their captures are numbered, so that a guard or an argument can have one too.
struct TypedNames(Vec<TokenStream>);

impl TypedNames {
    /// Gives the name of the new capture.
    fn add(&mut self, ty: &Type, doc: &Doc) -> String {
        let name = format!("__{}", self.0.len());
        let mut read = ty.clone();
        WithoutResults.visit_type_mut(&mut read);
        let read = without_lifetimes(&read);
        self.0.push(quote_spanned!(at(ty.span())=> __dov::TypedName::new::<#read>(#name, #doc)));
        name
    }

    /// Captures each test that takes a type.
    fn add_guards(&mut self, node: &mut Node, tests: &[RustTest]) {
        match rust_test(node, tests).and_then(|test| test.taken()?.ty.as_ref()) {
            Some(ty) => *node = capture(&self.add(ty, &Doc::default()), node.clone()),
            None => node.children_mut().for_each(|child| self.add_guards(child, tests)),
        }
    }
}

/// Replaces each `Result<T, Invalid>` with `T`.
struct WithoutResults;

impl VisitMut for WithoutResults {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        while let Some(ok) = within_result(ty) {
            *ty = ok.clone();
        }
        visit_type_mut(self, ty);
    }
}

/// The type of one value of a parameter or a field. `None` for a variable whose type comes from the pattern.
fn type_of(binding: &Binding) -> Option<Type> {
    let ty = match &binding.field {
        Some(field) => Some(&field.ty).filter(|_| field.function.is_none()),
        None => binding.taken.ty.as_ref(),
    };
    // Nothing is known about what a function reads, but its field may have a description.
    let described = || (!binding.doc.is_empty()).then(|| parse_quote!(__dov::Value));
    ty.filter(|_| binding.declared.is_some()).cloned().or_else(described)
}

fn capture(name: &str, inner: Node) -> Node {
    Form::Capture(name.into(), Box::new(inner)).into()
}

fn rename(node: &mut Node, old: &str, new: &str) {
    if let Form::Capture(name, _) = &mut node.form
        && **name == *old
    {
        *name = new.into();
    }
    node.rest_mut().into_iter().for_each(|rest| rename(rest, old, new));
    node.children_mut().for_each(|child| rename(child, old, new));
}

/// Replaces each `must(p)` with `p`.
fn open_musts(node: &mut Node) {
    node.children_mut().for_each(open_musts);
    if let Form::Must(inner) = &node.form {
        *node = Node::clone(inner);
    }
}
