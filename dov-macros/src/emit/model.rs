//! Writes a pattern as text, from which dov-core builds it again at run time. See dov-core's `rebuild` module.

use dov_base::Elements;
use dov_pattern::{Form, Guard, Letter, Node, TypeName};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::schema::Describer;
use super::{Emitter, Guarding, Noting, option};
use crate::input::lex::{RustTest, guard, test_of};
use crate::input::tokens::at;
use crate::rule::MacroRule;

/// Whether a guard can use the variables around it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Surroundings {
    /// The guard is in an item, where there are no variables.
    Item,
    /// The guard is in an expression, and its closure moves the variables in.
    Expression,
    /// The guard is in the message of an assertion, and its closure borrows the variables.
    Assertion,
    /// The guard is described and never run. A registry compares an `eq(..)` with other tests by its value, and native
    /// branches compare it by its text.
    Schema { is_registered: bool },
}

/// The `Pattern` that chooses the rule, without its `if`.
pub(crate) fn pattern(rule: &MacroRule, elements: Elements) -> TokenStream {
    let tests = node(&rule.choosing(), &rule.tests, Surroundings::Item, elements);
    quote!(__dov::checked(#tests))
}

/// As [`pattern`], for a table that scans text and looks for dead rules, and so must know all that the handler needs.
pub(crate) fn pattern_with_filling(rule: &MacroRule, elements: Elements) -> TokenStream {
    let pattern = pattern(rule, elements);
    let filling = rule.filling().map(|filling| node(&filling, &rule.tests, Surroundings::Item, elements));
    filling.map(|filling| quote!(__dov::filled_by(#pattern, #filling))).unwrap_or(pattern)
}

pub(super) fn node(root: &Node, tests: &[RustTest], surroundings: Surroundings, elements: Elements) -> TokenStream {
    let mut model = Model::new(tests, surroundings, elements);
    let root = model.with_holes(root);
    model.rebuilt(&root)
}

/// The `Pattern` of the assertion `__assertion`, without its `if`.
pub(crate) fn pattern_of_assertion(rule: &MacroRule) -> TokenStream {
    let root = node(&rule.node, &rule.tests, Surroundings::Assertion, Elements::All);
    quote!(__dov::checked(#root))
}

/// The `Pattern` of `pattern!`, with its `if` as one more guard.
pub(crate) fn pattern_with_condition(rule: &MacroRule) -> TokenStream {
    let mut model = Model::new(&rule.tests, Surroundings::Expression, Elements::All);
    let mut root = model.with_holes(&rule.node);
    if let Some(condition) = &rule.condition {
        let guarding = Guarding { fail: quote!(return false), ..Guarding::default() };
        let statements = Emitter::for_one_view(Elements::All).build(rule, &guarding).statements;
        let label = &condition.text;
        let test = quote!(move |__view0, __context, _| { #statements true });
        root = Node::all_of(vec![root, model.hole(quote!(__dov::rebuild::closure(#label, __dov::None, #test)))]);
    }
    let root = model.rebuilt(&root);
    quote!(__dov::checked(#root))
}

/// The rule's `RuleOptions`. `place` is its file and line. A `#[dispatch]` function `is_linked`.
pub(crate) fn options(
    rule: &MacroRule,
    (file, line): &(String, u32),
    is_linked: bool,
    describer: Option<Describer<'_>>,
) -> TokenStream {
    let MacroRule { priority, allows_unreachable, .. } = rule;
    let name = option(rule.name.as_ref());
    let condition = option(rule.condition.as_ref().map(|condition| &condition.text));
    let (can_be_invalid, tests_itself) = (rule.is_reporting(), rule.tests_itself());
    let traits = quote! {
        __dov::RuleTraits {
            is_linked: #is_linked,
            may_be_dead: #allows_unreachable,
            can_be_invalid: #can_be_invalid,
            tests_itself: #tests_itself,
        }
    };
    let options = quote!(__dov::rule_options(#name, (#file, #line), #priority, #condition, #traits));
    let description = describer.map(|describer| describer.description(rule));
    description.map(|description| quote!(__dov::with_description(#options, #description))).unwrap_or(options)
}

/// The `MethodRule` of a method that is written at `place`.
pub(crate) fn method_rule(
    rule: &MacroRule,
    place: &(String, u32),
    elements: Elements,
    describer: Option<Describer<'_>>,
) -> TokenStream {
    let mut model = Model::new(&rule.tests, Surroundings::Item, elements);
    let text = model.with_holes(&rule.choosing()).to_string();
    let (holes, options) = (model.holes, options(rule, place, false, describer));
    let holes = if holes.is_empty() {
        quote!(::std::vec::Vec::new)
    } else {
        rule.lints.around(quote!(|| ::std::vec::Vec::from([#(#holes),*])))
    };
    quote!((#text, #holes, #options))
}

/// A `Node` with no guards.
pub(crate) fn plain_node(root: &Node) -> TokenStream {
    node(root, &[], Surroundings::Item, Elements::All)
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
        let (text, holes) = (root.to_string(), self.holes);
        quote!(__dov::rebuild::node(#text, ::std::vec::Vec::from([#(#holes),*])))
    }

    /// A node that prints as `$`.
    fn hole(&mut self, expression: TokenStream) -> Node {
        self.holes.push(expression);
        guard(self.holes.len() - 1, "$".to_owned(), None)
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
            let expression = test_of(guard, self.tests).map(|test| self.guard(test, guard));
            *node = self.hole(expression.unwrap_or_default());
        } else if let Form::Type(name) = node.form
            && name.is_pointer_sized()
        {
            let is_signed = name == TypeName::ISIZE;
            *node = self.hole(quote!(__dov::rebuild::pointer_sized(#is_signed)));
        }
        node.children_mut().for_each(|child| self.cut_holes(child));
    }

    fn guard(&self, test: &RustTest, guard: &Guard) -> TokenStream {
        let label = &*guard.label;
        let has_variables = matches!(self.surroundings, Surroundings::Expression | Surroundings::Assertion);
        // `eq(..)` becomes a literal, because a literal can be looked up in the tree, analysed and stored.
        if let RustTest::Eq(expected) = test
            && (has_variables || matches!(**expected, Expr::Path(_) | Expr::Lit(_)))
        {
            let literal =
                quote_spanned!(at(expected.span())=> __dov::rebuild::equal_to(__dov::Expected(&(#expected)).to_json()));
            if self.surroundings == (Surroundings::Schema { is_registered: false }) {
                return quote!(__dov::rebuild::function(#label, __dov::Some(__dov::KnownShape { node: #literal, is_exact: true }), |_, _, _| true));
            }
            return literal;
        }
        let mut emitter = Emitter::for_one_view(self.elements);
        let passes = emitter.with_noting(Noting::Misfits, |emitter| emitter.guard(test, &emitter.root()));
        let run = quote!(|__view0, __context, __site| #passes);
        let shape = guard.shape.as_ref().zip(test.taken()).map_or(quote!(__dov::None), |(shape, taken)| {
            let (is_standard, node, is_exact) = (taken.assumptions().hold(), plain_node(&shape.node), shape.is_exact);
            quote!(#is_standard.then(|| __dov::KnownShape { node: #node, is_exact: #is_exact }))
        });
        match self.surroundings {
            Surroundings::Item => quote!(__dov::rebuild::function(#label, #shape, #run)),
            Surroundings::Assertion => quote!(__assertion.guard(#label, #run)),
            Surroundings::Expression => quote!(__dov::rebuild::closure(#label, #shape, move #run)),
            Surroundings::Schema { .. } => quote!(__dov::rebuild::function(#label, #shape, |_, _, _| true)),
        }
    }
}
