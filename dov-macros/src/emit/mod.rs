//! Writing code for rules.
//!
//! `model` writes a pattern as text, for a registry, and `demand` writes it as a constant, for an error.
//! The other modules write native code: `check` writes a `bool` that
//! says whether a view matches, `locate` finds the captures, `fill` checks that their keys are there, `extract` builds
//! the variables of a rule, and `select` writes the branches of a whole match tree. `turns` finds the rules to which
//! each rule can give its turn. `handover` carries the winner's captures from the branches to the winner's body.
//!
//! Generated code finds these in scope: `__dov`, the support module; `__context`; `__view0` and up, one
//! for each matched argument; and `__whole`, the view that patterns see.

mod branches;
mod call;
mod check;
mod convert;
mod cursor;
pub(crate) mod demand;
mod extract;
mod field;
mod fill;
mod handover;
mod lend;
mod locate;
pub(crate) mod model;
mod running;
#[cfg_attr(not(feature = "schema"), path = "no_schema.rs")]
pub(crate) mod schema;
mod select;
mod turns;
pub(crate) mod write;

use dov_base::{Elements, Position, ScanStep, Strictness, Wanted, sorting};
use dov_pattern::{Node, lower_for_code};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub(crate) use self::call::{Caller, converted, passed_again, receiver};
pub(crate) use self::cursor::Origin;
use self::cursor::Slots;
pub(crate) use self::extract::{Built, Guarding, declare};
pub(crate) use self::fill::Turn;
pub(crate) use self::running::Running;
pub(crate) use self::select::Selection;
use crate::input::lex::RustTest;
use crate::input::signature::Signature;
use crate::input::spelling::Assumptions;
use crate::input::tokens::at;
use crate::rule::StrictWhen;

pub(crate) struct Emitter {
    /// One for each matched argument.
    origins: Vec<Origin>,
    is_tuple: bool,
    strictness: StrictWhen,
    elements: Elements,
    /// The cached lookups. If this is `None`, a key is looked up each time it is needed.
    lookups: Option<Slots>,
    /// The Rust tests of the rule that is being written.
    tests: Vec<RustTest>,
    /// The name of the rule that is being written, if it has one.
    rule_name: Option<String>,
    noting: Noting,
    /// Whether nothing that is captured can outlive the dispatch.
    captures_are_short_lived: bool,
    variable_count: usize,
}

/// What a generated conversion records when it fails.
#[derive(Clone, Copy)]
enum Noting {
    Nothing,
    /// The cause of the failure. `__site` must be in scope, as the site of the root value.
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

    /// For code that reads JSON text. The scanned document lives only until that code ends.
    pub(crate) fn with_short_lived_captures(self) -> Self {
        Self { captures_are_short_lived: true, ..self }
    }

    /// For code that is given one view of unknown origin, as `__view0`.
    fn for_one_view(elements: Elements) -> Self {
        Self::new(vec![Origin::Built], false, StrictWhen::AtRunTime, elements).with_short_lived_captures()
    }

    /// Whether `__view0` matches `node`, which has the Rust `tests`.
    pub(crate) fn matches(&mut self, node: &Node, tests: &[RustTest]) -> TokenStream {
        self.tests = tests.to_vec();
        self.check(&lower_for_code(node), &self.root())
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
        quote!(let __arguments = [#(#views),*]; let __whole = __dov::View::of_arguments(&__arguments);)
    } else {
        quote!(let __whole = __view0;)
    }
}

/// Declares the views of the matched parameters, and `__whole`. If one parameter is JSON text, `json` has its position,
/// and an expression for the `&Wanted` to scan it with.
pub(crate) fn declare_views(signature: &Signature, json: Option<(usize, TokenStream)>) -> TokenStream {
    let each = signature.matched.iter().enumerate().map(|(position, matched)| {
        let view = view_ident(position);
        let parameter = signature.parameter(matched);
        let ident = &parameter.ident;
        let Some((_, wanted)) = json.as_ref().filter(|(json_position, _)| *json_position == position) else {
            return quote_spanned!(at(ident.span())=> let #view = __dov::View::of(&#ident););
        };
        let of_argument = signature.is_tuple().then(|| quote!(.of_argument()));
        quote! {
            let __bytes = ::core::convert::AsRef::as_ref(&#ident);
            let __scanned = __dov::Scanned::new(__bytes, #wanted #of_argument)?;
            let __document = __scanned.document();
            let #view = __document.root();
        }
    });
    let whole = declare_whole(signature.matched.len(), signature.is_tuple());
    quote!(#(#each)* #whole)
}

/// A compile-time assertion of `assumptions`, for a macro that has relied on the names of some types.
pub(crate) fn require_assumed_names(assumptions: Assumptions, span: Span, message: &str) -> TokenStream {
    let names = assumptions.of_names;
    let check = quote_spanned!(at(span)=> const { ::core::assert!(#(#names)&&*, #message) };);
    if names.is_empty() { TokenStream::new() } else { check }
}

/// The path of `value`, which is a variant without fields of the enum `name` in `__dov`.
pub(crate) fn variant(name: &str, value: &dyn std::fmt::Debug) -> TokenStream {
    let (name, variant) = (format_ident!("{name}"), format_ident!("{}", format!("{value:?}")));
    quote!(__dov::#name::#variant)
}

pub(crate) fn strictness(strictness: Strictness) -> TokenStream {
    variant("Strictness", &strictness)
}

pub(crate) fn elements(elements: Elements) -> TokenStream {
    variant("Elements", &elements)
}

/// `code` if dov has the feature `registry`, and else `otherwise`.
pub(crate) fn with_registry(dov: &TokenStream, code: &TokenStream, otherwise: &TokenStream) -> TokenStream {
    quote!(#dov::__private::with_registry! { [#code] [#otherwise] })
}

/// `code`, or an error that says that `what` needs the feature `registry`.
pub(crate) fn needing_registry(dov: &TokenStream, what: &str, code: &TokenStream) -> TokenStream {
    let message = format!("{what} needs dov's feature `registry`: add it in Cargo.toml");
    with_registry(dov, code, &quote!(::core::compile_error! { #message }))
}

/// Declares `__context`. `strictness` is an expression.
pub(crate) fn declare_context(strictness: &TokenStream, elements: Elements) -> TokenStream {
    let elements = self::elements(elements);
    quote!(let __context = &__dov::Context::new(#strictness, #elements);)
}

/// Declares the static `__WANTED`, which says what a scan of bytes must record.
pub(crate) fn declare_wanted(wanted: &Wanted) -> TokenStream {
    let step = |step: &ScanStep<'_>| match step {
        ScanStep::Key(key) => quote!(__dov::ScanStep::Key(#key)),
        ScanStep::Field(key) => quote!(__dov::ScanStep::Field(#key)),
        ScanStep::Elements(count) => quote!(__dov::ScanStep::Elements(#count)),
        ScanStep::Everything => quote!(__dov::ScanStep::Everything),
    };
    let mut paths = Vec::new();
    wanted.for_each_path(&[], &mut |path| {
        let steps = path.iter().map(step);
        let path = quote!(&[#(#steps),*]);
        paths.push((path.to_string(), path));
    });
    // The same rules must give the same code.
    sorting::sort_by(&mut paths, |left, right| left.0.cmp(&right.0));
    let paths = paths.iter().map(|(_, path)| path);
    quote! {
        static __WANTED: ::std::sync::LazyLock<__dov::Wanted> =
            ::std::sync::LazyLock::new(|| __dov::Wanted::from_paths(&[#(#paths),*]));
    }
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
