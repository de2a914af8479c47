//! Writes a pattern as text, from which dov-core builds it again at run time. See dov-core's `rebuild` module.

use dov_core::__compile_time::{Form, Letter, Node, TypeName};
use dov_core::Elements;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::{Emitter, Guarding, Noting, option};
use crate::rule::Rule;
use crate::syntax::lex::{RustTest, guard, test_of};
use crate::syntax::shape::{ParameterType, Shape};
use crate::syntax::tokens::at;

/// Whether a guard can use the variables around it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Surroundings {
    /// The guard is in an item, where there are no variables.
    Item,
    /// The guard is in an expression, and its closure moves the variables in.
    Expression,
    /// The guard is in the message of an assertion, and its closure borrows the variables.
    Assertion,
}

/// The `Pattern` that chooses the rule, without its `if`.
pub(crate) fn pattern(rule: &Rule, elements: Elements) -> TokenStream {
    by_assumptions(rule, |node| in_item(&rule.choosing(node.clone()), &rule.tests, elements))
}

/// As [`pattern`], for a table that scans text, and so must know all that the handler reads.
pub(crate) fn pattern_with_filling(rule: &Rule, elements: Elements) -> TokenStream {
    let pattern = pattern(rule, elements);
    filling(rule, elements).map(|filling| quote!(__dov::filled_by(#pattern, #filling))).unwrap_or(pattern)
}

/// The `Node` that a value must also match under `captures = required`, if there is one.
pub(super) fn filling(rule: &Rule, elements: Elements) -> Option<TokenStream> {
    let mut tests = rule.tests.clone();
    let node = rule.typed_filling(&mut tests)?;
    Some(in_item(&node, &tests, elements))
}

fn in_item(node: &Node, tests: &[RustTest], elements: Elements) -> TokenStream {
    let mut model = Model::new(tests, Surroundings::Item, elements);
    let root = model.with_holes(node);
    model.rebuilt(&root)
}

/// The `Pattern` that `write` makes of the rule's assumed pattern. If a type turns out not to be the standard type of
/// its name, the generated code uses the rule's own pattern instead.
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

/// The `Pattern` of the assertion `__assertion`, without its `if`.
pub(crate) fn pattern_of_assertion(rule: &Rule) -> TokenStream {
    by_assumptions(rule, |node| {
        let mut model = Model::new(&rule.tests, Surroundings::Assertion, Elements::All);
        let root = model.with_holes(node);
        model.rebuilt(&root)
    })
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
    in_item(node, &[], Elements::All)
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

    /// A copy of `root` with a hole for each part that text cannot express: a Rust test, `usize` or `isize`.
    fn with_holes(&mut self, root: &Node) -> Node {
        let mut root = root.clone();
        self.cut_holes(&mut root);
        root
    }

    fn cut_holes(&mut self, node: &mut Node) {
        // The macro has wrapped each wildcard in a capture, to give it a variable. The text must not show that capture.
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
        // `eq(..)` becomes a literal, because a literal can be looked up in the tree, analysed and stored.
        if let RustTest::Eq(expected) = test
            && (self.surroundings != Surroundings::Item || matches!(**expected, Expr::Path(_) | Expr::Lit(_)))
        {
            return quote_spanned!(at(expected.span())=> __dov::rebuild::literal(__dov::Expected(&(#expected)).to_json()));
        }
        if let RustTest::HasAssumedShape(taken) = test {
            return self.seems(taken, label, deferred);
        }
        let mut emitter = Emitter::for_one_view(self.elements);
        let passes = emitter.with_noting(Noting::Misfits, |emitter| emitter.guard(test, &emitter.root()));
        match self.surroundings {
            Surroundings::Item => {
                quote!(__dov::rebuild::function(#label, #deferred, |__view0, __context, __site| #passes))
            }
            Surroundings::Assertion => quote!(__assertion.guard(#label, |__view0, __context, __site| #passes)),
            Surroundings::Expression => {
                quote!(__dov::rebuild::closure(#label, move |__view0, __context, __site| #passes))
            }
        }
    }

    fn seems(&self, taken: &ParameterType, label: &str, deferred: bool) -> TokenStream {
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
