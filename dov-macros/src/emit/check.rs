//! A term as a `bool` expression. It follows dov-core's evaluator, test for test.

use dov_core::__compile_time::{
    Anchor, Finder, Kinds, Letter, LiteralSet, Network, Op, Outline, Parts, Presence, Probe, Range, Sampling, Step,
    Term, Test, TextOperator, TextTest, TypeName, folded, lower,
};
use dov_core::Kind;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::cursor::{Cursor, Origin};
use super::lend::Lent;
use super::{Emitter, Noting, StrictWhen, option};
use crate::syntax::lex::{RustTest, test_of};
use crate::syntax::shape::{Shape, Taken, without_lifetimes};
use crate::syntax::tokens::at;

/// One of the tree's tests.
pub(super) fn probe(probe: &Probe, view: &Cursor) -> TokenStream {
    match probe {
        Probe::String(text) => call(view, "is_string", text),
        Probe::Number(key) => quote!(#view.is_between(#key, #key)),
        Probe::Prefix(prefix) => call(view, "has_prefix", prefix),
        Probe::Suffix(suffix) => call(view, "has_suffix", suffix),
        Probe::Substring(substring) => call(view, "has_substring", substring),
        Probe::Folded(anchor, text) => {
            let anchor = format_ident!("{}", format!("{anchor:?}"));
            let text = &**text;
            quote!(__dov::Anchor::#anchor.holds(#text, #view))
        }
        Probe::Network(Network { is_v6, first, last }) => {
            quote!(#view.as_str().is_some_and(|__text| (__dov::Network { is_v6: #is_v6, first: #first, last: #last }).contains(__text)))
        }
        Probe::AnyOf(set) => {
            let member = Cursor::loose(quote!(__member), Origin::Built);
            let any =
                balanced(&set.members().iter().map(|one| self::probe(one, &member)).collect::<Vec<_>>(), &quote!(||));
            quote!(({ let __member = #view; #any }))
        }
        Probe::Range(first, last) => quote!(#view.is_between(#first, #last)),
        Probe::Bool(value) => quote!(#view.is_bool(#value)),
        Probe::Len(len) => quote!(#view.has_len(#len)),
        Probe::MinLen(len) => quote!(#view.has_min_len(#len)),
        Probe::Kinds(Kinds::PRESENT) => quote!(#view.is_present()),
        Probe::Kinds(Kinds(bits)) => quote!(#view.is(__dov::Kinds(#bits))),
    }
}

fn call(view: &Cursor, method: &str, text: &str) -> TokenStream {
    let method = format_ident!("{method}");
    quote!(#view.#method(#text))
}

/// Whether a part that stands at `view` need not match its term.
pub(super) fn is_excused(presence: Presence, view: &Cursor) -> TokenStream {
    match presence {
        Presence::Required => quote!(false),
        Presence::Optional => quote!(!#view.is_present()),
        Presence::Nullable => quote!(!#view.is_present() || #view.is_null()),
    }
}

fn wildcard_ident(letter: Letter) -> Ident {
    format_ident!("__{}", letter.to_string())
}

impl Emitter {
    /// If `term` is a scope, the statements that declare its wildcards, and its body. Else nothing, and `term`.
    pub(super) fn open_scope<'t>(&mut self, term: &'t Term, view: &Cursor) -> (TokenStream, &'t Term) {
        let Op::Scope(scope) = &term.op else { return (TokenStream::new(), term) };
        let each = scope.finders.iter().map(|(letter, finder)| {
            let variable = wildcard_ident(*letter);
            let value = self.find(finder, view);
            quote!(let #variable = #value.settled();)
        });
        (each.collect(), &scope.body)
    }

    fn find(&mut self, finder: &Finder, view: &Cursor) -> TokenStream {
        match finder {
            Finder::Here => quote!(#view),
            Finder::Step(step, finder) => {
                let part = self.step(view, step);
                self.find(finder, &part)
            }
            Finder::UnlessNull(finder) => self.reusing(view, |this, view| {
                let found = this.find(finder, view);
                quote!(if #view.is_null() { __dov::View::Absent } else { #found })
            }),
            Finder::Elements(sampling, finder) => {
                let element = self.fresh();
                let elements = self.sampled(*sampling);
                let first = self.find(finder, &view.element(&element));
                quote!(#view.first_in_elements(#elements, |#element| #first))
            }
            Finder::Entries(sampling, finders) => {
                let (variables, sides) = self.entry(view);
                let elements = self.sampled(*sampling);
                let each =
                    finders.iter().zip(&sides).filter_map(|(finder, side)| Some(self.find(finder.as_ref()?, side)));
                quote!(#view.first_in_entries(#elements, |#variables| __dov::View::Absent #(.or_else(|| #each))*))
            }
            Finder::First(finders) => {
                let mut each = finders.iter().map(|finder| self.find(finder, view));
                let first = each.next();
                quote!(#first #(.or_else(|| #each))*)
            }
        }
    }

    /// The parameters of a closure over an object's entries, and their cursors.
    pub(super) fn entry(&mut self, object: &Cursor) -> (TokenStream, [Cursor; 2]) {
        let key = self.fresh();
        let value = self.fresh();
        let segment = quote!(__dov::Segment::Key(#key.as_str().unwrap_or_default()));
        let cursors = [Cursor::loose(&key, Origin::Built), Cursor::loose(&value, Origin::Document)];
        (quote!(#key, #value), cursors.map(|cursor| cursor.below(object, Some(segment.clone()))))
    }

    fn sampled(&self, sampling: Sampling) -> TokenStream {
        super::elements(sampling.under(self.elements))
    }

    /// Whether `view` matches `term`. The wildcards of the scopes around it must be declared.
    pub(super) fn check(&mut self, term: &Term, view: &Cursor) -> TokenStream {
        match &term.op {
            Op::Test(test) => self.test(test, view),
            Op::Same(letter) => {
                let variable = wildcard_ident(*letter);
                quote!(#view.equals(#variable))
            }
            Op::Guard(guard) => self.reusing(view, |this, view| {
                let passes = this.with_noting(Noting::Nothing, |this| match test_of(guard, &this.tests).cloned() {
                    Some(RustTest::Seems(taken)) if guard.deferred => this.if_assumed(&taken, &quote!(true), view),
                    Some(_) if guard.deferred => quote!(true),
                    Some(test) => this.guard(&test, view),
                    None => by_text(&guard.label, view),
                });
                quote!(#view.is_present() && #passes)
            }),
            Op::Bind(binder) => self.check(&binder.body, view),
            Op::Scope(_) => {
                let (wildcards, body) = self.open_scope(term, view);
                let check = self.check(body, view);
                quote!(({ #wildcards #check }))
            }
            Op::Not(inner) => self.reusing(view, |this, view| {
                let inner = this.check(inner, view);
                quote!(#view.is_present() && !#inner)
            }),
            Op::Or(alternatives) => self.joined(alternatives, &quote!(||), view),
            Op::And(sides) => self.joined(sides, &quote!(&&), view),
            Op::Every(sampling, inner) => {
                let element = self.fresh();
                let elements = self.sampled(*sampling);
                let inner = self.check(inner, &view.element(&element));
                quote!(#view.all_elements(#elements, |#element| #inner))
            }
            Op::Some(among, inner) => self.any_at(view, &[among.step()], &|this, found| this.check(inner, found)),
            Op::Entries(sampling, pair) => {
                let (variables, [key, value]) = self.entry(view);
                let elements = self.sampled(*sampling);
                let key = self.check(&pair[0], &key);
                let value = self.check(&pair[1], &value);
                quote!(#view.all_entries(#elements, |#variables| #key && #value))
            }
            Op::Parts(parts) => self.reusing(view, |this, view| this.parts(parts, view)),
        }
    }

    fn joined(&mut self, terms: &[Term], operator: &TokenStream, view: &Cursor) -> TokenStream {
        self.reusing(view, |this, view| {
            balanced(&terms.iter().map(|term| this.check(term, view)).collect::<Vec<_>>(), operator)
        })
    }

    fn test(&mut self, test: &Test, view: &Cursor) -> TokenStream {
        let within =
            |range: &Range, view: &Cursor| probe(&Probe::Range(*range.keys().start(), *range.keys().end()), view);
        match test {
            Test::Absent => quote!(!#view.is_present()),
            Test::Kinds(kinds) => probe(&Probe::Kinds(*kinds), view),
            Test::Bool(value) => probe(&Probe::Bool(*value), view),
            Test::Number(number) => probe(&Probe::Number(number.key()), view),
            Test::String(text) => probe(&Probe::String((**text).into()), view),
            Test::Range(range) => within(range, view),
            Test::Integer(TypeName::USIZE) => self.guard(&RustTest::Is(Shape::Scalar("usize").into()), view),
            Test::Integer(TypeName::ISIZE) => self.guard(&RustTest::Is(Shape::Scalar("isize").into()), view),
            Test::Integer(name) => self.guard(&RustTest::Is(Shape::Scalar(name.name()).into()), view),
            Test::Text(test) => text_test(test, view),
            Test::OneOf(set) => self.reusing(view, |_, view| one_of(set, view)),
        }
    }

    fn parts(&mut self, parts: &Parts, view: &Cursor) -> TokenStream {
        let mut each = vec![self.outline(parts, view)];
        for part in &parts.each {
            let found = self.step(view, &part.step);
            each.push(match part.presence {
                Presence::Required => self.check(&part.term, &found),
                Presence::Optional | Presence::Nullable => self.reusing(&found, |this, found| {
                    let is_excused = is_excused(part.presence, found);
                    let check = this.check(&part.term, found);
                    quote!(#is_excused || #check)
                }),
            });
        }
        balanced(&each, &quote!(&&))
    }

    fn outline(&mut self, parts: &Parts, view: &Cursor) -> TokenStream {
        let is_object = probe(&Probe::Kinds(Kinds::only(Kind::Object)), view);
        let keys = parts.keys();
        let has_no_others = quote!(#view.has_only_keys([#(#keys),*]));
        match (parts.outline, self.strictness) {
            (Outline::Object, StrictWhen::Never) => is_object,
            (Outline::Object, StrictWhen::AtRunTime) => {
                quote!(#is_object && (!__context.is_strict() || #has_no_others))
            }
            (Outline::Object | Outline::ExactObject, _) => has_no_others,
            (Outline::Array { least, most }, _) => {
                let most = option(most);
                quote!(#view.has_len_between(#least, #most))
            }
            (Outline::Json, _) => {
                let content = self.step(view, &Step::Json);
                quote!(#content.is_present())
            }
        }
    }

    /// Whether `view`, which is present, passes a test written in Rust.
    pub(super) fn guard(&mut self, test: &RustTest, view: &Cursor) -> TokenStream {
        // A test gives only a `bool`, so nothing that it builds outlives the context.
        let were_short_lived = std::mem::replace(&mut self.captures_are_short_lived, true);
        let passes = self.rust_test(test, view);
        self.captures_are_short_lived = were_short_lived;
        passes
    }

    /// Whether `view` has the shape of `taken`, if that type is what its name says. If it is not, `otherwise`.
    fn if_assumed(&mut self, taken: &Taken, otherwise: &TokenStream, view: &Cursor) -> TokenStream {
        let is_assumed = taken.assumptions().hold();
        let has_shape = self.check(&lower(&taken.shape.node(self.elements)), view);
        quote!((if #is_assumed { #has_shape } else { #otherwise }))
    }

    fn closure(&mut self, closure: &TokenStream, taken: &Taken, view: &Cursor) -> TokenStream {
        let value = self.convert(taken, view);
        let argument = Lent::of(taken.ty.as_ref(), &format_ident!("__value")).expression();
        let span = at(closure.span());
        let passes = match taken.ty.as_ref().filter(|_| taken.is_reference()).map(without_lifetimes) {
            Some(reference) => quote_spanned!(span=> __dov::passes::<#reference>(&#argument, #closure)),
            None => quote_spanned!(span=> __dov::passes(#argument, #closure)),
        };
        quote!((match #value { __dov::Some(__value) => #passes, __dov::None => false }))
    }

    fn rust_test(&mut self, test: &RustTest, view: &Cursor) -> TokenStream {
        match test {
            RustTest::Closure(closure, taken) => {
                self.closure(closure, taken.as_ref().unwrap_or(&Shape::Value.into()), view)
            }
            RustTest::Is(taken) => {
                let value = self.convert(taken, view);
                quote!(#value.is_some())
            }
            RustTest::Seems(taken) => {
                let is_exact = taken.shape.is_exact(self.elements);
                let otherwise = if is_exact { self.guard(&RustTest::Is(taken.clone()), view) } else { quote!(true) };
                self.if_assumed(taken, &otherwise, view)
            }
            RustTest::RestIs(taken, head, tail) => {
                self.guard(&RustTest::Is(taken.clone()), &view.between(*head, *tail))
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
            let left = balanced(left, operator);
            let right = balanced(right, operator);
            quote!((#left) #operator (#right))
        }
    }
}

/// Whether `view` matches the pattern with this text. It is for a guard that lowering has made.
fn by_text(text: &str, view: &Cursor) -> TokenStream {
    quote!({
        static __PATTERN: ::std::sync::LazyLock<__dov::Pattern> =
            ::std::sync::LazyLock::new(|| __dov::checked(__dov::rebuild::node(#text, ::std::vec::Vec::new())));
        __PATTERN.matches(#view.value(__context))
    })
}

fn one_of(set: &LiteralSet, view: &Cursor) -> TokenStream {
    let strings = set.strings().iter().map(|text| &**text);
    let numbers = set.numbers();
    let in_strings =
        (!set.strings().is_empty()).then(|| quote!(::core::matches!(#view.as_str(), __dov::Some(#(#strings)|*))));
    let in_numbers =
        (!numbers.is_empty()).then(|| quote!(::core::matches!(#view.number_key(), __dov::Some(#(#numbers)|*))));
    let each = in_strings.into_iter().chain(in_numbers);
    quote!(#(#each)||*)
}

fn text_test(test: &TextTest, view: &Cursor) -> TokenStream {
    let argument = &test.argument;
    let passes = match &test.operator {
        TextOperator::Prefix => return call(view, "has_prefix", argument),
        TextOperator::Suffix => return call(view, "has_suffix", argument),
        TextOperator::Substring => return call(view, "has_substring", argument),
        TextOperator::Glob => quote!(__dov::glob_matches(#argument, __text)),
        TextOperator::IgnoreCase => quote!(__dov::equal_ignoring_case(#argument, __text)),
        TextOperator::PrefixIgnoringCase => return probe(&Probe::Folded(Anchor::Start, folded(argument).into()), view),
        TextOperator::SuffixIgnoringCase => return probe(&Probe::Folded(Anchor::End, folded(argument).into()), view),
        TextOperator::Cidr(network) => return probe(&Probe::Network(*network), view),
        TextOperator::Regex(_) => quote!({
            static __REGEX: ::std::sync::LazyLock<__dov::TextTest> = ::std::sync::LazyLock::new(|| __dov::rebuild::regex(#argument));
            __REGEX.passes(__text)
        }),
    };
    quote!(#view.as_str().is_some_and(|__text| #passes))
}
