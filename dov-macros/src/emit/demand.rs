//! Writes what a rule demands as a constant, from which dov-json finds out why a value is invalid. See its `Demand`.

use dov_base::{Contrast, Elements, Kind, Kinds, Reading, Step, sorting};
use dov_pattern::{
    Among, Form, Guard, GuardTest, Node, Op, Outline, Part, Parts, Phrasing, Term, Test, is_literal, lower_for_code,
    passing,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::cursor::{Origin, ViewCode};
use super::{Emitter, Noting, elements, option, position, variant};
use crate::input::lex::{self, RustTest, test_of};
use crate::input::spelling::Assumptions;
use crate::rule::{MacroRule, bare_name};

/// The `Demand` of the tests that choose `rule`, and of its `if`.
pub(crate) fn of_tests(rule: &MacroRule, elements: Elements) -> TokenStream {
    let tests = demand(&for_client(rule.choosing(), &|_| None), &rule.tests, elements);
    if rule.condition.is_none() {
        return tests;
    }
    let condition = written(&passing(Guard::HIDDEN), Contrast::Kind, &quote!(Condition));
    written("", Contrast::Kind, &quote!(All(&[#tests, #condition])))
}

/// The `&Demand` of `checks`. It has the type of each bare name in place of that name, if the names of the types are
/// the standard ones.
pub(crate) fn of_checks(rule: &MacroRule, checks: &Node, elements: Elements) -> TokenStream {
    let taken = |name: &str| rule.bindings.iter().find(|binding| binding.capture() == Some(name)).map(|own| &own.taken);
    let write =
        |shape: &dyn Fn(&str) -> Option<Node>| demand(&for_client(checks.clone(), shape), &rule.tests, elements);
    let typed = write(&|name| Some(taken(name)?.shape.node(elements)));
    let assumptions = Assumptions::of(rule.bindings.iter().map(|binding| &binding.taken));
    if assumptions.of_names.is_empty() {
        return quote!(&#typed);
    }
    let (are_standard, untyped) = (assumptions.hold(), write(&|_| None));
    quote!(if #are_standard { &#typed } else { &#untyped })
}

/// `node` without its `must`s, its captures and the code of its guards, which a client must not see. `shape` gives the
/// pattern to put in place of a bare name.
fn for_client(mut node: Node, shape: &dyn Fn(&str) -> Option<Node>) -> Node {
    let is_bare = node.children().flat_map(Node::children).all(|inner| inner.form == Form::Any);
    if let Some(shape) = bare_name(&node).filter(|_| is_bare).and_then(shape) {
        return shape;
    }
    if let Form::Capture(_, inner) | Form::Must(inner) = node.form {
        return for_client(*inner, shape);
    }
    if let Form::Guard(guard) = &node.form
        && let GuardTest::Unavailable(index) = guard.test
    {
        return lex::guard(index, Guard::HIDDEN.to_owned(), None);
    }
    node.unname_rest();
    node.children_mut().for_each(|child| *child = for_client(std::mem::replace(child, Form::Any.into()), shape));
    node
}

fn demand(root: &Node, tests: &[RustTest], elements: Elements) -> TokenStream {
    let term = lower_for_code(root);
    let emitter = Emitter { tests: tests.to_vec(), ..Emitter::for_one_view(elements) };
    let body = if let Op::Scope(scope) = &term.op { &scope.body } else { &term };
    DemandWriter { root, whole: &term, emitter }.demand(body)
}

fn written(words: &str, contrast: Contrast, asks: &TokenStream) -> TokenStream {
    let contrast = match contrast {
        Contrast::Literal(Kinds(bits)) => quote!(Literal(__dov::Kinds(#bits))),
        Contrast::Kind => quote!(Kind),
        Contrast::ArrayLen => quote!(ArrayLen),
        Contrast::Length => quote!(Length),
    };
    quote!(__dov::Demand(#words, __dov::Contrast::#contrast, __dov::Asks::#asks))
}

struct DemandWriter<'a> {
    root: &'a Node,
    /// The lowered `root`.
    whole: &'a Term,
    emitter: Emitter,
}

impl DemandWriter<'_> {
    fn demand(&mut self, term: &Term) -> TokenStream {
        let mut phrasing = Phrasing::of(term);
        let field = if term.source.list().is_some() { term.first_field() } else { term.as_field() };
        let asks = match (&term.op, field) {
            (_, Some((key, body))) => {
                let inner =
                    option(term.source.list().is_none().then(|| self.demand(body)).map(|inner| quote!(&#inner)));
                phrasing = Phrasing::of_list(term, body);
                let code = self.code(term);
                quote!(Field(#code, #key, #inner))
            }
            (Op::Or(alternatives), _) if !is_literal(term) => {
                let each: Vec<TokenStream> = alternatives.iter().map(|alternative| self.demand(alternative)).collect();
                quote!(Any(&[#(#each),*]))
            }
            (Op::And(sides), _) => {
                let each: Vec<TokenStream> =
                    tags_first(sides, |side| side).into_iter().map(|side| self.demand(side)).collect();
                quote!(All(&[#(#each),*]))
            }
            (Op::Parts(parts), _) if parts.outline != Outline::Readable(Reading::Len) => self.parts(parts),
            (Op::Every(sampling, inner), _) => {
                let (looked_at, inner) = (elements(sampling.under(self.emitter.elements)), self.demand(inner));
                quote!(Each(#looked_at, &#inner))
            }
            (Op::Entries(sampling, pair), _) => {
                let (looked_at, keys, values) =
                    (elements(sampling.under(self.emitter.elements)), self.demand(&pair[0]), self.demand(&pair[1]));
                quote!(Entries(#looked_at, &[#keys, #values]))
            }
            (Op::Test(_) | Op::Parts(_) | Op::Or(_) | Op::Some(..) | Op::Not(_), None)
            | (Op::Bind(_) | Op::Same(_) | Op::Scope(_) | Op::Guard(_), None) => {
                term.as_test().and_then(as_data).unwrap_or_else(|| {
                    let code = self.code(term);
                    quote!(Code(#code))
                })
            }
        };
        written(&phrasing.in_words(self.root), phrasing.contrast(), &asks)
    }

    fn parts(&mut self, parts: &Parts) -> TokenStream {
        let mut each = Vec::new();
        for Part { step, presence, term } in tags_first(&parts.each, |part| &part.term) {
            let (inner, keys, presence) = (self.demand(term), step.keys(), variant("Presence", presence));
            each.push(if let Step::Element(place) = step {
                let place = position(*place);
                quote!((#place, #presence, #inner))
            } else if keys.is_empty() {
                inner
            } else {
                quote!((&[#(#keys),*], #presence, #inner))
            });
        }
        match parts.outline {
            Outline::Object => quote!(Object(false, &[#(#each),*])),
            Outline::ExactObject => quote!(Object(true, &[#(#each),*])),
            Outline::Array { least, most } => {
                let most = option(most);
                quote!(Array(#least, #most, &[#(#each),*]))
            }
            Outline::Readable(way) => {
                let way = variant("Reading", &way);
                quote!(Read(#way, &#(#each)*))
            }
        }
    }

    /// A closure that tests `term` as the branches do.
    fn code(&mut self, term: &Term) -> TokenStream {
        let (emitter, found) = (&mut self.emitter, &ViewCode::loose(quote!(__found), Origin::Built));
        let wildcards =
            term.any(&|op| matches!(op, Op::Same(_))).then(|| emitter.open_scope(self.whole, &emitter.root()).0);
        let test = if let Op::Guard(guard) = &term.op { test_of(guard, &emitter.tests).cloned() } else { None };
        let passes = match test {
            Some(test) => {
                let passes = emitter.with_noting(Noting::Misfits, |emitter| emitter.guard(&test, found));
                quote!(__found.is_present() && #passes)
            }
            None => emitter.check(term, found),
        };
        quote!(&|__view0, __found, __context, __site| { #wildcards #passes })
    }
}

/// The most common tests are data, which costs less to compile than a closure.
fn as_data(test: &Test) -> Option<TokenStream> {
    let numbers = |Kinds(bits), first, last| quote!(Numbers(__dov::Kinds(#bits), #first, #last));
    if let Test::Kinds(Kinds(bits)) = test {
        Some(quote!(Kinds(__dov::Kinds(#bits))))
    } else if let Test::Integer(name) = test {
        let (first, last) = name.range().filter(|_| !name.is_pointer_sized())?.keys().into_inner();
        Some(numbers(Kinds::only(Kind::Int), first, last))
    } else {
        let string = test.as_string().map(|text| quote!(String(#text)));
        string.or_else(|| test.as_number_key().map(|key| numbers(Kinds::NUMBER, key, key)))
    }
}

/// `items`, with those first that have a literal, the shallowest first. A guard may rely on the tests before it, so an
/// item with a guard is never moved ahead.
fn tags_first<T>(items: &[T], term: fn(&T) -> &Term) -> Vec<&T> {
    fn depth_of_literal(term: &Term) -> Option<usize> {
        let looks_inside = matches!(term.op, Op::Parts(_) | Op::And(_) | Op::Or(_) | Op::Some(Among::Field(_), _));
        let looks_inside = looks_inside && term.as_read(Reading::Len).is_none();
        let below = || term.children().filter(|_| looks_inside).filter_map(depth_of_literal).min();
        if is_literal(term) { Some(0) } else { Some(below()? + 1) }
    }
    let mut items: Vec<&T> = items.iter().collect();
    sorting::sort_by_key(&mut items, |item| {
        depth_of_literal(term(item)).filter(|_| !term(item).has_guards()).unwrap_or(usize::MAX)
    });
    items
}
