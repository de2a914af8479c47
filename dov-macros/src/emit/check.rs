//! A term as a `bool` expression. It follows dov-core's evaluator, test for test.

use dov_base::{Kind, Kinds, Network, Presence, Step, TextOperator, TextTest};
use dov_pattern::{Finder, Letter, Op, Outline, Part, Parts, Sampling, Term, Test, TestSet, TypeName};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::cursor::{Origin, ViewCode};
use super::lend::WithReferences;
use super::{Emitter, Noting, StrictWhen, option, variant};
use crate::input::lex::{RustTest, test_of};
use crate::input::shape::{ParameterType, Shape, without_lifetimes};
use crate::input::tokens::at;

/// A `bool` expression that is true if an optional part is missing at `view`, and so need not match its term.
pub(super) fn is_excused(presence: Presence, view: &ViewCode) -> TokenStream {
    match presence {
        Presence::Required => quote!(false),
        Presence::Optional => quote!(!#view.is_present()),
        Presence::Nullable => quote!(!#view.is_present() || #view.is_null()),
    }
}

fn has_only_keys(parts: &Parts, view: &ViewCode) -> TokenStream {
    let keys = parts.keys();
    quote!(__dov::has_only_keys(#view, &[#(#keys),*]))
}

fn wildcard_ident(letter: Letter) -> Ident {
    format_ident!("__{}", letter.to_string())
}

impl Emitter {
    /// If `term` is a scope, gives the statements that declare its wildcards, and its body. For any other term, gives
    /// no statements, and the term itself.
    pub(super) fn open_scope<'t>(&mut self, term: &'t Term, view: &ViewCode) -> (TokenStream, &'t Term) {
        let Op::Scope(scope) = &term.op else { return (TokenStream::new(), term) };
        let each = scope.finders.iter().map(|(letter, finder)| {
            let variable = wildcard_ident(*letter);
            let value = self.find(finder, view);
            quote!(let #variable = #value.settled();)
        });
        (each.collect(), &scope.body)
    }

    fn find(&mut self, finder: &Finder, view: &ViewCode) -> TokenStream {
        match finder {
            Finder::Here => quote!(#view),
            Finder::Step(step, finder) => {
                let part = self.step(view, step);
                self.find(finder, &part)
            }
            Finder::UnlessNull(finder) => self.reusing(view, &|this, view| {
                let found = this.find(finder, view);
                quote!(if #view.is_null() { __dov::View::ABSENT } else { #found })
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
                quote!(#view.first_in_entries(#elements, |#variables| __dov::View::ABSENT #(.or_else(|| #each))*))
            }
            Finder::First(finders) => {
                let mut each = finders.iter().map(|finder| self.find(finder, view));
                let first = each.next();
                quote!(#first #(.or_else(|| #each))*)
            }
        }
    }

    /// The parameters of a closure over an object's entries, and their cursors.
    pub(super) fn entry(&mut self, object: &ViewCode) -> (TokenStream, [ViewCode; 2]) {
        let key = self.fresh();
        let value = self.fresh();
        let segment = quote!(__dov::Segment::Key(#key.as_str().unwrap_or_default()));
        let cursors = [ViewCode::loose(&key, Origin::Built), ViewCode::loose(&value, Origin::Document)];
        (quote!(#key, #value), cursors.map(|cursor| cursor.below(object, Some(segment.clone()))))
    }

    fn sampled(&self, sampling: Sampling) -> TokenStream {
        super::elements(sampling.under(self.elements))
    }

    /// A `bool` expression for whether `view` matches `term`. The wildcards of the enclosing scopes must be declared.
    pub(super) fn check(&mut self, term: &Term, view: &ViewCode) -> TokenStream {
        match &term.op {
            Op::Test(test) => self.test(test, view),
            Op::Same(letter) => {
                let variable = wildcard_ident(*letter);
                quote!(#view.equals(#variable))
            }
            Op::Guard(guard) => self.reusing(view, &|this, view| {
                let passes = this.with_noting(Noting::Nothing, |this| match test_of(guard, &this.tests).cloned() {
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
            Op::Not(inner) => self.reusing(view, &|this, view| {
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
            Op::Parts(parts) => self.reusing(view, &|this, view| this.parts(parts, view)),
        }
    }

    /// Whether `view` matches `term` in strict dispatch, given that it does in open dispatch. Mostly that leaves only the
    /// keys of its objects to check, which is far less code than the whole pattern.
    pub(super) fn check_strictly(&mut self, term: &Term, view: &ViewCode) -> TokenStream {
        let has_object =
            |term: &Term| term.any(&|op| matches!(op, Op::Parts(parts) if parts.outline == Outline::Object));
        let is_plain = |part: &Part| part.presence == Presence::Required || !has_object(&part.term);
        let mut each = Vec::new();
        if let Op::Parts(parts) = &term.op
            && parts.each.iter().all(is_plain)
        {
            each.extend((parts.outline == Outline::Object).then(|| has_only_keys(parts, view)));
            for part in parts.each.iter().filter(|part| has_object(&part.term)) {
                let found = self.step(view, &part.step);
                each.push(self.check_strictly(&part.term, &found));
            }
        }
        if each.is_empty() { self.check(term, view) } else { quote!((#(#each)&&*)) }
    }

    fn joined(&mut self, terms: &[Term], operator: &TokenStream, view: &ViewCode) -> TokenStream {
        self.reusing(view, &|this, view| {
            balanced(&terms.iter().map(|term| this.check(term, view)).collect::<Vec<_>>(), operator)
        })
    }

    pub(super) fn test(&mut self, test: &Test, view: &ViewCode) -> TokenStream {
        match test {
            Test::Absent => quote!(!#view.is_present()),
            Test::Kinds(Kinds::PRESENT) => quote!(#view.is_present()),
            Test::Kinds(Kinds(bits)) => quote!(#view.is(__dov::Kinds(#bits))),
            Test::Bool(value) => quote!(#view.is_bool(#value)),
            Test::Number(number) => {
                let key = number.key();
                quote!(#view.is_between(#key, #key))
            }
            Test::String(text) => quote!(#view.is_string(#text)),
            Test::Range(range) => {
                let (first, last) = range.keys().into_inner();
                quote!(#view.is_between(#first, #last))
            }
            Test::Len { least, is_exact } => {
                let most = option(is_exact.then_some(least));
                quote!(#view.has_len_between(#least, #most))
            }
            Test::Integer(TypeName::USIZE) => self.guard(&RustTest::Is(Shape::Scalar("usize").into()), view),
            Test::Integer(TypeName::ISIZE) => self.guard(&RustTest::Is(Shape::Scalar("isize").into()), view),
            Test::Integer(name) => self.guard(&RustTest::Is(Shape::Scalar(name.name()).into()), view),
            Test::Text(test) => text_test(test, view),
            Test::OneOf(set) => self.reusing(view, &|this, view| this.one_of(set, view)),
        }
    }

    fn one_of(&mut self, set: &TestSet, view: &ViewCode) -> TokenStream {
        let strings: Vec<&str> = set.strings().collect();
        let numbers: Vec<_> = set.numbers().collect();
        let in_strings =
            (!strings.is_empty()).then(|| quote!(::core::matches!(#view.as_str(), __dov::Some(#(#strings)|*))));
        let in_numbers =
            (!numbers.is_empty()).then(|| quote!(::core::matches!(#view.number_key(), __dov::Some(#(#numbers)|*))));
        let others = set.others().iter().map(|other| self.test(other, view));
        balanced(&in_strings.into_iter().chain(in_numbers).chain(others).collect::<Vec<_>>(), &quote!(||))
    }

    fn parts(&mut self, parts: &Parts, view: &ViewCode) -> TokenStream {
        let mut each = vec![self.outline(parts, view)];
        // The length of an array shows that its elements are there, but an argument may be `None`.
        let shows_presence = matches!(parts.outline, Outline::Array { .. }) && !self.is_tuple;
        let is_idle = |part: &Part| part.asks_nothing() || (shows_presence && part.term.as_test() == Some(&Test::ANY));
        for part in parts.each.iter().filter(|part| !is_idle(part)) {
            let found = self.step(view, &part.step);
            each.push(match part.presence {
                Presence::Required => self.check(&part.term, &found),
                Presence::Optional | Presence::Nullable => self.reusing(&found, &|this, found| {
                    let is_excused = is_excused(part.presence, found);
                    let check = this.check(&part.term, found);
                    quote!(#is_excused || #check)
                }),
            });
        }
        balanced(&each, &quote!(&&))
    }

    fn outline(&mut self, parts: &Parts, view: &ViewCode) -> TokenStream {
        let is_object = self.test(&Test::kind(Kind::Object), view);
        let has_no_others = has_only_keys(parts, view);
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
            (Outline::Readable(reading), _) => {
                let content = self.step(view, &Step::Read(reading));
                quote!(#content.is_present())
            }
        }
    }

    /// Whether `view`, which is present, passes a test written in Rust.
    pub(super) fn guard(&mut self, test: &RustTest, view: &ViewCode) -> TokenStream {
        // A test gives only a `bool`, so nothing that it builds outlives the context.
        let were_short_lived = std::mem::replace(&mut self.captures_are_short_lived, true);
        let passes = match test {
            RustTest::Closure(closure, taken) => {
                self.closure(closure, taken.as_ref().unwrap_or(&Shape::Value.into()), view)
            }
            RustTest::Is(taken) => {
                let value = self.convert(taken, view);
                quote!(#value.is_some())
            }
            RustTest::Eq(expected) => quote_spanned!(at(expected.span())=> __dov::Expected(&(#expected)).is(#view)),
        };
        self.captures_are_short_lived = were_short_lived;
        passes
    }

    fn closure(&mut self, closure: &TokenStream, taken: &ParameterType, view: &ViewCode) -> TokenStream {
        let value = self.convert(taken, view);
        let argument = WithReferences::of(taken.ty.as_ref(), &format_ident!("__value")).expression();
        let span = at(closure.span());
        let passes = match taken.ty.as_ref().filter(|_| taken.is_reference()).map(without_lifetimes) {
            Some(reference) => quote_spanned!(span=> __dov::passes::<#reference>(&#argument, #closure)),
            None => quote_spanned!(span=> __dov::passes(#argument, #closure)),
        };
        quote!((match #value { __dov::Some(__value) => #passes, __dov::None => false }))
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

/// Tests `view` with the run-time evaluator, against the pattern in `text`. This is for a guard that lowering has made,
/// which has no test written in Rust.
fn by_text(text: &str, view: &ViewCode) -> TokenStream {
    let code = quote!({ static __PATTERN: ::std::sync::LazyLock<__dov::Pattern> =
            ::std::sync::LazyLock::new(|| __dov::checked(__dov::rebuild::node(#text, ::std::vec::Vec::new())));
        __dov::matches(&__PATTERN, #view, __context)
    });
    let message = "an `$or` that names a key which is also named beside it needs dov's feature `registry`";
    quote!((__dov::with_registry! { [#code] [::core::compile_error!(#message)] }))
}

fn text_test(test: &TextTest, view: &ViewCode) -> TokenStream {
    let argument = &test.argument;
    let passes = match &test.operator {
        TextOperator::Prefix => return quote!(#view.has_prefix(#argument)),
        TextOperator::Suffix => return quote!(#view.has_suffix(#argument)),
        TextOperator::Substring => return quote!(#view.has_substring(#argument)),
        TextOperator::Range(range) => {
            let (start, end) = (range.start(), option(range.end()));
            return quote!(#view.is_string_between(#start, #end));
        }
        TextOperator::Glob => quote!(__dov::glob_matches(#argument, __text)),
        TextOperator::Folded(anchor, part) => {
            let anchor = variant("Anchor", anchor);
            quote!(#anchor.holds(#part, __text))
        }
        TextOperator::EitherCase(anchor, part) => {
            let anchor = variant("Anchor", anchor);
            quote!(#anchor.holds_in_either_case(#part, __text))
        }
        TextOperator::FoldedGlob(glob) => quote!(__dov::folded_glob_matches(#glob, __text)),
        TextOperator::Cidr(Network { is_v6, first, last }) => {
            quote!((__dov::Network { is_v6: #is_v6, first: #first, last: #last }).contains(__text))
        }
        TextOperator::Regex(_) => quote!({
            static __REGEX: ::std::sync::LazyLock<__dov::TextTest> = ::std::sync::LazyLock::new(|| __dov::regex(#argument));
            __REGEX.passes(__text)
        }),
    };
    quote!(#view.as_str().is_some_and(|__text| #passes))
}
