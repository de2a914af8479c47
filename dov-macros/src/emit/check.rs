//! A pattern as a `bool` expression. It follows dov-core's naive matcher, test for test.

use dov_core::__private::wildcards::{self, Letters};
use dov_core::__private::{Array, Form, Kinds, Node, Object, Step, Test, TextOperator, TextTest};
use dov_core::Kind;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::cursor::{Cursor, Origin};
use super::{Emitter, Strictness, model};
use crate::syntax::lex::{RustTest, rust_test};
use crate::syntax::shape::{Shape, Taken};
use crate::syntax::tokens::at;

/// One of the tree's tests.
pub(super) fn test(test: &Test, view: &Cursor) -> TokenStream {
    match test {
        Test::String(text) => quote!(#view.is_string(#text)),
        Test::Number(key) => quote!(#view.is_between(#key, #key)),
        Test::Prefix(prefix) => quote!(#view.has_prefix(#prefix)),
        Test::Range(first, last) => quote!(#view.is_between(#first, #last)),
        Test::Bool(value) => quote!(#view.is_bool(#value)),
        Test::Len(len) => quote!(#view.has_len(#len)),
        Test::MinLen(len) => quote!(#view.has_min_len(#len)),
        Test::Kinds(Kinds::PRESENT) => quote!(#view.is_present()),
        Test::Kinds(Kinds(bits)) => quote!(#view.is(__dov::Kinds(#bits))),
    }
}

fn wildcard_ident(letter: u8) -> Ident {
    format_ident!("__{}", wildcards::letter_name(letter))
}

impl Emitter {
    /// Declares the wildcards that belong to the scope `node`. `bound` are those of the scopes around it.
    pub(super) fn declare_wildcards(&mut self, node: &Node, view: &Cursor, bound: Letters) -> (TokenStream, Letters) {
        let letters = wildcards::bindable(node) & !bound;
        let each = wildcards::each_letter(letters).map(|letter| {
            let (variable, first) = (wildcard_ident(letter), self.first_value(node, view, letter));
            quote!(let #variable = #first;)
        });
        (each.collect(), bound | letters)
    }

    /// The first value that stands where `node` has `letter`.
    fn first_value(&mut self, node: &Node, view: &Cursor, letter: u8) -> TokenStream {
        let has_letter = |node: &Node| wildcards::bindable(node) >> letter & 1 == 1;
        let first_only = self.looks_at_one(node);
        let places: Vec<(&Node, Cursor)> = match &node.form {
            Form::Wildcard(_) => return quote!(#view),
            Form::AllSame(inner) | Form::List(inner) => {
                let element = self.fresh();
                let first = self.first_value(inner, &view.element(&element), letter);
                return quote!(#view.first_in_elements(#first_only, |#element| #first));
            }
            Form::Dict(pair) => {
                let (variables, cursors) = self.entry();
                let each: Vec<_> = pair
                    .iter()
                    .zip(&cursors)
                    .filter(|(part, _)| has_letter(part))
                    .map(|(part, view)| self.first_value(part, view, letter))
                    .collect();
                return quote!(#view.first_in_entries(#first_only, |#variables| __dov::View::Absent #(.or_else(|| #each))*));
            }
            _ => self.parts(node, view, has_letter),
        };
        let mut each = places.into_iter().map(|(part, view)| self.first_value(part, &view, letter));
        let first = each.next();
        quote!(#first #(.or_else(|| #each))*)
    }

    /// The wanted parts of `node` that each meet one view, with that view.
    pub(super) fn parts<'n>(
        &mut self,
        node: &'n Node,
        view: &Cursor,
        is_wanted: impl Fn(&Node) -> bool,
    ) -> Vec<(&'n Node, Cursor)> {
        let steps: Vec<(&Node, Option<Step>)> = match &node.form {
            Form::Array(array) => {
                array.positioned().map(|(position, item)| (item, Some(Step::Element(position)))).collect()
            }
            Form::Object(object) => {
                object.fields.iter().map(|field| (&field.node, Some(Step::Key(field.key.clone())))).collect()
            }
            Form::Json(inner) => vec![(inner, Some(Step::Json))],
            _ => node.children().map(|child| (child, None)).collect(),
        };
        let wanted = steps.into_iter().filter(|(part, _)| is_wanted(part));
        wanted.map(|(part, step)| (part, step.map_or_else(|| view.clone(), |step| self.step(view, &step)))).collect()
    }

    /// The parameters of a closure over an object's entries, and their cursors.
    pub(super) fn entry(&mut self) -> (TokenStream, [Cursor; 2]) {
        let (key, value) = (self.fresh(), self.fresh());
        (quote!(#key, #value), [Cursor::loose(key, Origin::Built), Cursor::loose(value, Origin::Document)])
    }

    fn looks_at_one(&self, node: &Node) -> bool {
        self.first_only && node.can_look_at_one()
    }

    fn check_scope(&mut self, node: &Node, view: &Cursor, bound: Letters) -> TokenStream {
        let (wildcards, bound) = self.declare_wildcards(node, view, bound);
        let check = self.check(node, view, bound);
        if wildcards.is_empty() { check } else { quote!(({ #wildcards #check })) }
    }

    /// Whether `view` matches `node`, where the wildcards of `bound` are declared.
    pub(super) fn check(&mut self, node: &Node, view: &Cursor, bound: Letters) -> TokenStream {
        let first_only = self.looks_at_one(node);
        match &node.form {
            Form::Absent => quote!(!#view.is_present()),
            Form::Any | Form::Null => test(&Test::Kinds(node.kinds()), view),
            Form::Bool(value) => test(&Test::Bool(*value), view),
            Form::Number(number) => test(&Test::Number(number.key()), view),
            Form::String(text) => test(&Test::String(text.clone()), view),
            Form::Range(range) => test(&Test::Range(*range.keys().start(), *range.keys().end()), view),
            Form::Type(name) => self.reusing(view, |this, view| {
                let (kind, range) = (
                    test(&Test::Kinds(name.kinds()), view),
                    name.range().map(|range| this.check(&Form::Range(Box::new(range)).into(), view, bound)).into_iter(),
                );
                quote!(#kind #(&& #range)*)
            }),
            Form::Text(test) => text_test(test, view),
            Form::Wildcard(letter) => {
                let variable = wildcard_ident(*letter);
                quote!(#view.equals(#variable))
            }
            Form::Guard(guard) if guard.deferred => quote!(#view.is_present()),
            Form::Guard(_) => self.reusing(view, |this, view| {
                let passes = rust_test(node, &this.tests).cloned().map(|test| this.guard(&test, view));
                quote!(#view.is_present() && #passes)
            }),
            Form::Capture(_, inner) => self.check(inner, view, bound),
            Form::Not(inner) => self.reusing(view, |this, view| {
                let inner = this.check_scope(inner, view, bound);
                quote!(#view.is_present() && !#inner)
            }),
            Form::Or(alternatives) => self.reusing(view, |this, view| {
                let each: Vec<_> =
                    alternatives.iter().map(|alternative| this.check_scope(alternative, view, bound)).collect();
                balanced(&each, &quote!(||))
            }),
            Form::And(parts) => self.reusing(view, |this, view| {
                balanced(&parts.iter().map(|part| this.check(part, view, bound)).collect::<Vec<_>>(), &quote!(&&))
            }),
            Form::Json(inner) => {
                let content = self.step(view, &Step::Json);
                self.reusing(&content, |this, content| {
                    let inner = this.check(inner, content, bound);
                    quote!(#content.is_present() && #inner)
                })
            }
            Form::AllSame(inner) | Form::List(inner) => {
                let element = self.fresh();
                let inner = self.check(inner, &view.element(&element), bound);
                quote!(#view.all_elements(#first_only, |#element| #inner))
            }
            Form::Contains(inner) => {
                let element = self.fresh();
                let inner = self.check_scope(inner, &view.element(&element), bound);
                quote!(#view.any_element(|#element| #inner))
            }
            Form::Dict(pair) => {
                let (variables, [key, value]) = self.entry();
                let (key, value) = (self.check(&pair[0], &key, bound), self.check(&pair[1], &value, bound));
                quote!(#view.all_entries(#first_only, |#variables| #key && #value))
            }
            Form::Array(array) => self.reusing(view, |this, view| this.array(node, array, view, bound)),
            Form::Object(object) => self.reusing(view, |this, view| this.object(object, view, bound)),
        }
    }

    fn array(&mut self, node: &Node, array: &Array, view: &Cursor, bound: Letters) -> TokenStream {
        let len = array.items.len();
        let mut each = vec![test(&if array.rest.is_some() { Test::MinLen(len) } else { Test::Len(len) }, view)];
        each.extend(
            self.parts(node, view, |_| true).into_iter().map(|(item, element)| self.check(item, &element, bound)),
        );
        balanced(&each, &quote!(&&))
    }

    fn object(&mut self, object: &Object, view: &Cursor, bound: Letters) -> TokenStream {
        let mut each = vec![test(&Test::Kinds(Kinds::only(Kind::Object)), view)];
        let keys = object.fields.iter().map(|field| &field.key);
        let has_no_others = quote!(#view.has_only_keys([#(#keys),*]));
        match self.strictness {
            Strictness::Never if !object.exact => {}
            Strictness::AtRunTime if !object.exact => each.push(quote!((!__context.strict || #has_no_others))),
            _ => each.push(has_no_others),
        }
        for field in &object.fields {
            let value = self.step(view, &Step::Key(field.key.clone()));
            each.push(if field.optional {
                self.reusing(&value, |this, value| {
                    let check = this.check(&field.node, value, bound);
                    quote!(!#value.is_present() || #check)
                })
            } else {
                self.check(&field.node, &value, bound)
            });
        }
        balanced(&each, &quote!(&&))
    }

    /// Whether `view`, which is present, passes a test written in Rust.
    pub(super) fn guard(&mut self, test: &RustTest, view: &Cursor) -> TokenStream {
        match test {
            RustTest::Closure(closure, taken) => {
                let value = self.convert(taken.as_ref().map_or(&Shape::Value, |taken| &taken.shape), view);
                let argument = match taken {
                    Some(Taken { shape: Shape::Vec(_), is_borrowed: true }) => {
                        quote!(::core::convert::AsRef::as_ref(&__value))
                    }
                    Some(Taken { is_borrowed: true, .. }) => quote!(&__value),
                    _ => quote!(__value),
                };
                let passes = quote_spanned!(at(closure.span())=> __dov::passes(#argument, #closure));
                quote!((match #value { __dov::Some(__value) => #passes, __dov::None => false }))
            }
            RustTest::Is(shape) => {
                let value = self.convert(shape, view);
                quote!(#value.is_some())
            }
            RustTest::RestIs(shape, head, tail) => {
                self.guard(&RustTest::Is(shape.clone()), &view.between(*head, *tail))
            }
            RustTest::Eq(expected) => quote_spanned!(at(expected.span())=> __dov::Expected(&(#expected)).is(#view)),
        }
    }
}

/// `parts` joined by `operator`, nested so that a long chain does not overflow the compiler's stack.
fn balanced(parts: &[TokenStream], operator: &TokenStream) -> TokenStream {
    const MOST_IN_A_ROW: usize = 16;
    match parts {
        [first, others @ ..] if parts.len() <= MOST_IN_A_ROW => quote!(#first #(#operator #others)*),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (balanced(left, operator), balanced(right, operator));
            quote!((#left) #operator (#right))
        }
    }
}

fn text_test(test: &TextTest, view: &Cursor) -> TokenStream {
    let argument = &test.argument;
    let passes = match &test.operator {
        TextOperator::Prefix => return self::test(&Test::Prefix(argument.clone()), view),
        TextOperator::Suffix => quote!(__text.ends_with(#argument)),
        TextOperator::Substring => quote!(__text.contains(#argument)),
        TextOperator::Glob => quote!(__dov::glob_matches(#argument, __text)),
        TextOperator::IgnoreCase => quote!(__dov::equal_ignoring_case(#argument, __text)),
        TextOperator::Cidr(network) => {
            let network = model::network(network);
            quote!((#network).contains(__text))
        }
        TextOperator::Regex(_) => quote!({
            static __REGEX: ::std::sync::LazyLock<__dov::TextTest> = ::std::sync::LazyLock::new(|| __dov::node::regex(#argument));
            __REGEX.passes(__text)
        }),
    };
    quote!(#view.as_str().is_some_and(|__text| #passes))
}
