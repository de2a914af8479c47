//! A pattern as the text from which dov-core builds it again. See its `rebuild` module.

use dov_core::__compile_time::{Form, Letter, Node, TypeName};
use dov_core::Elements;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::{Emitter, Guarding, Noting, option};
use crate::rule::Rule;
use crate::syntax::lex::{RustTest, guard, test_of};
use crate::syntax::shape::{Shape, Taken};
use crate::syntax::tokens::at;

/// Whether a guard can use the variables around it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Surroundings {
    /// It stands in an item, where there are none.
    Item,
    /// It stands in an expression, and moves them in.
    Expression,
}

/// The rule's `Pattern`, without its `if`.
pub(crate) fn pattern(rule: &Rule, elements: Elements) -> TokenStream {
    by_assumptions(rule, |node| {
        let mut model = Model::new(&rule.tests, Surroundings::Item, elements);
        let root = model.with_holes(node);
        model.rebuilt(&root)
    })
}

/// The `Pattern` that `write` makes of the rule's assumed pattern, or of its own if a type is not what it seemed.
fn by_assumptions(rule: &Rule, write: impl Fn(&Node) -> TokenStream) -> TokenStream {
    let assumptions = rule.assumptions();
    let assumed = write(&rule.assumed());
    if assumptions.is_empty() {
        return quote!(__dov::checked(#assumed));
    }
    let is_assumed = assumptions.hold();
    let own = write(&rule.node);
    quote!(__dov::checked(if #is_assumed { #assumed } else { #own }))
}

/// The `Pattern` of `pattern!`, with its `if` as one more guard.
pub(crate) fn pattern_with_condition(rule: &Rule) -> TokenStream {
    by_assumptions(rule, |node| with_condition(rule, node))
}

fn with_condition(rule: &Rule, node: &Node) -> TokenStream {
    let mut model = Model::new(&rule.tests, Surroundings::Expression, Elements::All);
    let mut root = model.with_holes(node);
    if let Some(condition) = &rule.condition {
        let guarding = Guarding { fail: quote!(return false), ..Guarding::default() };
        let statements = Emitter::for_one_view(Elements::All).build(rule, &guarding).statements;
        let label = &condition.text;
        let test =
            model.hole(quote!(__dov::rebuild::closure(#label, move |__view0, __context, _| { #statements true })));
        root = Node::all_of(vec![root, test]);
    }
    model.rebuilt(&root)
}

/// The rule's `RuleOptions`. `place` is its file and line.
pub(crate) fn options(rule: &Rule, (file, line): &(String, u32)) -> TokenStream {
    let name = option(rule.name.as_ref());
    let priority = rule.priority;
    let condition = option(rule.condition.as_ref().map(|condition| &condition.text));
    let options = quote!(__dov::rule_options(#name, (#file, #line), #priority, #condition));
    if rule.is_reporting() { quote!(__dov::reporting(#options)) } else { options }
}

/// A `Node` with no guards.
pub(crate) fn plain_node(node: &Node) -> TokenStream {
    let mut model = Model::new(&[], Surroundings::Item, Elements::All);
    let root = model.with_holes(node);
    model.rebuilt(&root)
}

struct Model<'a> {
    tests: &'a [RustTest],
    surroundings: Surroundings,
    elements: Elements,
    /// The expression for each `$`, in the order of the text.
    holes: Vec<TokenStream>,
}

impl<'a> Model<'a> {
    fn new(tests: &'a [RustTest], surroundings: Surroundings, elements: Elements) -> Self {
        Self { tests, surroundings, elements, holes: Vec::new() }
    }

    fn rebuilt(self, root: &Node) -> TokenStream {
        let text = root.to_string();
        let holes = self.holes;
        quote!(__dov::rebuild::node(#text, ::std::vec::Vec::from([#(#holes),*])))
    }

    /// A node that prints as `$`.
    fn hole(&mut self, expression: TokenStream) -> Node {
        self.holes.push(expression);
        guard(self.holes.len() - 1, "$".to_owned(), false)
    }

    /// `root`, with a hole for each part that only the program can make.
    fn with_holes(&mut self, root: &Node) -> Node {
        let mut root = root.clone();
        self.cut_holes(&mut root);
        root
    }

    fn cut_holes(&mut self, node: &mut Node) {
        // A wildcard is a capture only in the macro's own books.
        if let Form::Capture(name, inner) = &node.form
            && Letter::named(name).is_some()
        {
            *node = Node::clone(inner);
        }
        if let Form::Guard(guard) = &node.form {
            let expression = test_of(guard, self.tests).map(|test| self.guard(test, &guard.label, guard.deferred));
            *node = self.hole(expression.unwrap_or_default());
        } else if let Form::Type(name) = node.form
            && name.is_pointer_sized()
        {
            let is_signed = name == TypeName::ISIZE;
            *node = self.hole(quote!(__dov::rebuild::pointer_sized(#is_signed)));
        }
        node.children_mut().for_each(|child| self.cut_holes(child));
    }

    fn guard(&self, test: &RustTest, label: &str, deferred: bool) -> TokenStream {
        // As a literal it can be looked up in the tree, analysed and stored.
        if let RustTest::Eq(expected) = test
            && (self.surroundings == Surroundings::Expression || matches!(**expected, Expr::Path(_) | Expr::Lit(_)))
        {
            return quote_spanned!(at(expected.span())=> __dov::rebuild::literal(__dov::Expected(&(#expected)).to_json()));
        }
        if let RustTest::Seems(taken) = test {
            return self.seems(taken, label, deferred);
        }
        let mut emitter = Emitter::for_one_view(self.elements);
        let passes = emitter.with_noting(Noting::Misfits, |emitter| emitter.guard(test, &emitter.root()));
        match self.surroundings {
            Surroundings::Item => {
                quote!(__dov::rebuild::function(#label, #deferred, |__view0, __context, __site| #passes))
            }
            Surroundings::Expression => {
                quote!(__dov::rebuild::closure(#label, move |__view0, __context, __site| #passes))
            }
        }
    }

    fn seems(&self, taken: &Taken, label: &str, deferred: bool) -> TokenStream {
        let is_assumed = taken.assumptions().hold();
        let shape = plain_node(&taken.shape.node(self.elements));
        let is = self.guard(&RustTest::Is(taken.clone()), label, deferred);
        let otherwise = match taken.shape {
            Shape::Scalar("u128" | "i128") if taken.assumptions().of_names.is_empty() => {
                quote!(__dov::rebuild::wide_integer(#shape, #is))
            }
            _ if taken.shape.is_exact(self.elements) => is,
            _ => plain_node(&Form::Any.into()),
        };
        quote!(if #is_assumed { #shape } else { #otherwise })
    }
}
