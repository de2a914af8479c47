//! A pattern as the calls that build it in dov-core's model.

use dov_core::__private::{Form, Network, Node, Number, TextOperator, TextTest, wildcards};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::{Emitter, Guarding, option};
use crate::rule::Rule;
use crate::syntax::lex::{RustTest, rust_test};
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
pub(crate) fn pattern(rule: &Rule, first_only: bool) -> TokenStream {
    let root = Model { tests: &rule.tests, surroundings: Surroundings::Item, first_only }.node(&rule.node);
    quote!(__dov::checked(#root))
}

/// The `Pattern` of `pattern!`, with its `if` as one more guard.
pub(crate) fn pattern_with_condition(rule: &Rule) -> TokenStream {
    let root = Model { tests: &rule.tests, surroundings: Surroundings::Expression, first_only: false }.node(&rule.node);
    let Some(condition) = &rule.condition else { return quote!(__dov::checked(#root)) };
    let guarding = Guarding { fail: quote!(return false), ..Guarding::default() };
    let (statements, label) = (Emitter::for_one_view(false).build(rule, &guarding).statements, &condition.text);
    quote!(__dov::checked(__dov::node::joined(__dov::Form::And, [#root, __dov::node::closure(#label, move |__view0, __context| { #statements true })])))
}

/// The rule's `RuleOptions`. `place` is its file and line.
pub(crate) fn options(rule: &Rule, (file, line): &(String, u32)) -> TokenStream {
    let (name, priority) = (option(rule.name.as_ref()), rule.priority);
    let condition = option(rule.condition.as_ref().map(|condition| &condition.text));
    quote!(__dov::rule_options(#name, (#file, #line), #priority, #condition))
}

/// A `Node` with no guards.
pub(crate) fn plain_node(node: &Node) -> TokenStream {
    Model { tests: &[], surroundings: Surroundings::Item, first_only: false }.node(node)
}

pub(super) fn network(Network { is_v6, first, last }: &Network) -> TokenStream {
    quote!(__dov::Network { is_v6: #is_v6, first: #first, last: #last })
}

struct Model<'a> {
    tests: &'a [RustTest],
    surroundings: Surroundings,
    first_only: bool,
}

impl Model<'_> {
    fn node(&self, node: &Node) -> TokenStream {
        let leaf = |form: TokenStream| quote!(__dov::node::leaf(__dov::Form::#form));
        let parts: Vec<TokenStream> = node.children().map(|child| self.node(child)).collect();
        let around = |form: TokenStream| quote!(__dov::node::around(__dov::Form::#form, #(#parts)*));
        match &node.form {
            Form::Any => leaf(quote!(Any)),
            Form::Absent => leaf(quote!(Absent)),
            Form::Null => leaf(quote!(Null)),
            Form::Bool(value) => leaf(quote!(Bool(#value))),
            Form::Wildcard(letter) => leaf(quote!(Wildcard(#letter))),
            Form::Type(dov_core::__private::TypeName(index)) => leaf(quote!(Type(__dov::TypeName(#index)))),
            Form::Number(value) => {
                let value = number(*value);
                leaf(quote!(Number(#value)))
            }
            Form::String(text) => quote!(__dov::node::string(#text)),
            Form::Range(range) => {
                let (start, end, inclusive) =
                    (option(range.start.map(number)), option(range.end.map(number)), range.inclusive);
                quote!(__dov::node::range(#start, #end, #inclusive))
            }
            Form::Text(test) => text_test(test),
            Form::AllSame(_) => around(quote!(AllSame)),
            Form::List(_) => around(quote!(List)),
            Form::Contains(_) => around(quote!(Contains)),
            Form::Json(_) => around(quote!(Json)),
            Form::Not(_) => around(quote!(Not)),
            Form::Dict(_) => quote!(__dov::node::dict(#(#parts),*)),
            Form::Or(_) => quote!(__dov::node::joined(__dov::Form::Or, [#(#parts),*])),
            Form::And(_) => quote!(__dov::node::joined(__dov::Form::And, [#(#parts),*])),
            // A wildcard is a capture only in the macro's own books.
            Form::Capture(name, _) if wildcards::letter(name).is_some() => quote!(#(#parts)*),
            Form::Capture(name, _) => quote!(__dov::node::capture(#name, #(#parts)*)),
            Form::Array(array) => {
                let (items, rest) = parts.split_at(array.items.len());
                let rest = option(array.rest.as_ref().map(|dots| dots.after).map(|after| quote!((#after, #(#rest)*))));
                quote!(__dov::node::array([#(#items),*], #rest))
            }
            Form::Object(object) => {
                let (keys, optional): (Vec<&str>, Vec<bool>) =
                    object.fields.iter().map(|field| (&*field.key, field.optional)).unzip();
                let exact = object.exact;
                quote!(__dov::node::object([#(__dov::Field::new(#keys, #optional, #parts)),*], #exact))
            }
            Form::Guard(guard) => rust_test(node, self.tests)
                .map(|test| self.guard(test, &guard.label, guard.deferred))
                .unwrap_or_default(),
        }
    }

    fn guard(&self, test: &RustTest, label: &str, deferred: bool) -> TokenStream {
        // As a literal it can be looked up in the tree, analysed and stored.
        if let RustTest::Eq(expected) = test
            && (self.surroundings == Surroundings::Expression || matches!(**expected, Expr::Path(_) | Expr::Lit(_)))
        {
            return quote_spanned!(at(expected.span())=> __dov::node::literal(__dov::Expected(&(#expected)).to_json()));
        }
        let mut emitter = Emitter::for_one_view(self.first_only);
        let passes = emitter.guard(test, &emitter.root());
        match self.surroundings {
            Surroundings::Item => quote!(__dov::node::function(#label, #deferred, |__view0, __context| #passes)),
            Surroundings::Expression => quote!(__dov::node::closure(#label, move |__view0, __context| #passes)),
        }
    }
}

fn number(number: Number) -> TokenStream {
    match number {
        Number::Unsigned(unsigned) => quote!(__dov::Number::Unsigned(#unsigned)),
        Number::Negative(negative) => quote!(__dov::Number::Negative(#negative)),
        Number::Float(float) => {
            let bits = Literal::u64_suffixed(float.to_bits());
            quote!(__dov::Number::Float(::core::primitive::f64::from_bits(#bits)))
        }
    }
}

fn text_test(test: &TextTest) -> TokenStream {
    let argument = &test.argument;
    let operator = match &test.operator {
        TextOperator::Regex(_) => {
            return quote!(__dov::node::leaf(__dov::Form::Text(::std::boxed::Box::new(__dov::node::regex(#argument)))));
        }
        TextOperator::Cidr(cidr) => {
            let cidr = network(cidr);
            quote!(Cidr(#cidr))
        }
        plain => quote::ToTokens::into_token_stream(format_ident!("{}", format!("{plain:?}"))),
    };
    quote!(__dov::node::text(__dov::TextOperator::#operator, #argument))
}
