//! Writing code for rules.
//!
//! `model` writes a pattern as text, for a registry. The rest write native code: `check`
//! a `bool` that says whether a view matches, `extract` its captures, and `select` the branches of a
//! whole match tree. `handover` carries the winner's captures from those branches to its body.
//!
//! Generated code finds these in scope: `__dov`, the support module; `__context`; `__view0` and up, one
//! for each matched argument; and `__whole`, the view that patterns see.

mod branches;
mod call;
mod check;
mod convert;
mod cursor;
mod extract;
mod handover;
mod lend;
pub(crate) mod model;
mod select;

use dov_core::__compile_time::{Paths, Position, ScanStep, Strictness};
use dov_core::Elements;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub(crate) use self::call::{Caller, passed_again, receiver};
use self::cursor::Lookups;
pub(crate) use self::cursor::Origin;
pub(crate) use self::extract::{Built, Guarding, declare};
pub(crate) use self::select::Selection;
use crate::rule::{Rule, StrictWhen};
use crate::syntax::lex::RustTest;
use crate::syntax::signature::Signature;
use crate::syntax::tokens::at;

pub(crate) struct Emitter {
    /// One for each matched argument.
    origins: Vec<Origin>,
    is_tuple: bool,
    strictness: StrictWhen,
    elements: Elements,
    /// Without these, a key is looked up each time it is wanted.
    lookups: Option<Lookups>,
    /// Those of the rule being written.
    tests: Vec<RustTest>,
    /// That of the rule being written, if it has one.
    rule_name: Option<String>,
    noting: Noting,
    /// Whether nothing that is captured can outlive the dispatch.
    captures_are_short_lived: bool,
    variable_count: usize,
}

/// What the conversions that are being written note when they fail.
#[derive(Clone, Copy)]
enum Noting {
    Nothing,
    /// Their cause, at the site `__site` of the root.
    Misfits,
}

impl Emitter {
    pub(crate) fn new(origins: Vec<Origin>, is_tuple: bool, strictness: StrictWhen, elements: Elements) -> Self {
        Self {
            origins,
            is_tuple,
            strictness,
            elements,
            lookups: None,
            tests: Vec::new(),
            rule_name: None,
            noting: Noting::Nothing,
            captures_are_short_lived: false,
            variable_count: 0,
        }
    }

    pub(crate) fn for_signature(signature: &Signature, elements: Elements) -> Self {
        let origins =
            signature.matched.iter().map(|matched| if matched.is_value() { Origin::Document } else { Origin::Built });
        let emitter = Self::new(origins.collect(), signature.is_tuple(), StrictWhen::AtRunTime, elements);
        Self { captures_are_short_lived: signature.has_short_lived_captures(), ..emitter }
    }

    /// For code whose document is text, which is read only until the code ends.
    pub(crate) fn with_short_lived_captures(self) -> Self {
        Self { captures_are_short_lived: true, ..self }
    }

    /// For code that is given one view of unknown origin, as `__view0`.
    fn for_one_view(elements: Elements) -> Self {
        Self {
            captures_are_short_lived: true,
            ..Self::new(vec![Origin::Built], false, StrictWhen::AtRunTime, elements)
        }
    }

    fn fresh(&mut self) -> Ident {
        self.variable_count += 1;
        format_ident!("__part{}", self.variable_count)
    }
}

pub(crate) fn view_ident(position: usize) -> Ident {
    format_ident!("__view{position}")
}

pub(crate) fn extra_ident(index: usize) -> Ident {
    format_ident!("__extra{index}")
}

/// Declares `__whole`, given the views of `count` arguments.
pub(crate) fn declare_whole(count: usize, is_tuple: bool) -> TokenStream {
    let views = (0..count).map(view_ident);
    if is_tuple {
        quote!(let __arguments = [#(#views),*]; let __whole = __dov::View::Arguments(&__arguments);)
    } else {
        quote!(let __whole = __view0;)
    }
}

/// Declares the views of the matched parameters, and `__whole`. The one at `json_position` is bytes,
/// which are scanned for `paths`.
pub(crate) fn declare_views(signature: &Signature, json: Option<(usize, TokenStream)>) -> TokenStream {
    let each = signature.matched.iter().enumerate().map(|(position, matched)| {
        let view = view_ident(position);
        let parameter = signature.parameter(matched);
        let ident = &parameter.ident;
        let Some((_, paths)) = json.as_ref().filter(|(json_position, _)| *json_position == position) else {
            return quote_spanned!(at(ident.span())=> let #view = __dov::View::of(&#ident););
        };
        let argument = option(signature.is_tuple().then_some(position));
        quote! {
            let (__bytes, __paths) = (::core::convert::AsRef::as_ref(&#ident), #paths);
            let __scanned = __dov::Scanned::new(__bytes, __paths, #argument)?;
            let __document = __scanned.document(__bytes, __paths);
            let #view = __document.root();
        }
    });
    let whole = declare_whole(signature.matched.len(), signature.is_tuple());
    quote!(#(#each)* #whole)
}

/// Refuses to compile if a type in `rule` is not what its name says, where every value was counted on to fit it.
pub(crate) fn require_assumed_names(rule: &Rule, message: &str) -> TokenStream {
    let names = rule.assumptions().of_names;
    let check = quote_spanned!(at(rule.span())=> const { ::core::assert!(#(#names)&&*, #message) };);
    if names.is_empty() { TokenStream::new() } else { check }
}

pub(crate) fn strictness(strictness: Strictness) -> TokenStream {
    match strictness {
        Strictness::Open => quote!(__dov::Strictness::Open),
        Strictness::Strict => quote!(__dov::Strictness::Strict),
    }
}

pub(crate) fn elements(elements: Elements) -> TokenStream {
    if elements == Elements::First { quote!(__dov::Elements::First) } else { quote!(__dov::Elements::All) }
}

/// Declares `__context`. `strictness` is an expression.
pub(crate) fn declare_context(strictness: &TokenStream, elements: Elements) -> TokenStream {
    let elements = self::elements(elements);
    quote!(let __context = &__dov::Context::new(#strictness, #elements);)
}

/// The `Paths` to scan bytes for.
pub(crate) fn paths(paths: &Paths) -> TokenStream {
    let step = |step: ScanStep<'_>| match step {
        ScanStep::Key(key) => quote!(__dov::ScanStep::Key(#key)),
        ScanStep::Field(key) => quote!(__dov::ScanStep::Field(#key)),
        ScanStep::Elements(count) => quote!(__dov::ScanStep::Elements(#count)),
    };
    let each =
        paths.to_steps().into_iter().map(|steps| steps.into_iter().map(step)).map(|steps| quote!(&[#(#steps),*]));
    quote!(__dov::Paths::from_steps(&[#(#each),*]))
}

pub(crate) fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(__dov::None), |value| quote!(__dov::Some(#value)))
}

fn position(position: Position) -> TokenStream {
    match position {
        Position::FromStart(index) => quote!(__dov::Position::FromStart(#index)),
        Position::FromEnd(back) => quote!(__dov::Position::FromEnd(#back)),
    }
}
