//! The four functions that dispatch: on a value or on JSON text, each open or strict. Declared dispatchers and methods
//! share them.

use dov_base::{Run, Strictness};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{self, Running, declare_views, view_ident};
use crate::input::lints::Lints;
use crate::input::options::Options;
use crate::input::shape::without_lifetimes;
use crate::input::signature::{Matched, Signature};
use crate::input::tokens::name_of;

/// What the functions of one dispatcher have in common.
pub(super) struct Variants<'a> {
    pub(super) signature: &'a Signature,
    pub(super) options: &'a Options,
    /// The name of the function that has no `_json` or `_strict` suffix.
    pub(super) name: Ident,
    /// The receiver with its comma, such as `&self,`.
    pub(super) receiver: TokenStream,
    pub(super) has_default: bool,
    /// Whether an `Invalid` can reach the caller.
    pub(super) gives_invalid: bool,
    /// The lifetime of the `&Rule` under `with_rule`. It is empty if the rule is borrowed from `&self`.
    pub(super) rule_lifetime: TokenStream,
    /// An expression for the `&Wanted` to scan bytes for.
    pub(super) wanted: TokenStream,
    /// For the functions that repeat the whole signature.
    pub(super) lints: Lints,
}

impl Variants<'_> {
    /// What `dispatch` gives.
    pub(super) fn result(&self) -> TokenStream {
        let dov = &self.options.dov;
        let success = self.success();
        match (self.can_fail(), self.gives_invalid) {
            (true, true) => quote!(::core::result::Result<#success, #dov::Error>),
            (true, false) => quote!(::core::result::Result<#success, #dov::DispatchFailed>),
            (false, _) => success,
        }
    }

    fn success(&self) -> TokenStream {
        let Self { signature: Signature { output, .. }, options: Options { dov, .. }, rule_lifetime, .. } = self;
        let has_results = self.gives_invalid && self.options.run == Run::All;
        let output = if has_results { quote!(::core::result::Result<#output, #dov::Invalid>) } else { quote!(#output) };
        let each = if self.options.with_rule {
            quote!((#output, ::core::option::Option<&#rule_lifetime #dov::Rule>))
        } else {
            output
        };
        let all = if self.options.run == Run::All { quote!(::std::vec::Vec<#each>) } else { each };
        let text = quote!(::core::option::Option<::std::boxed::Box<#dov::__private::RawValue>>);
        if self.options.with_key.is_some() { quote!((#all, #text)) } else { all }
    }

    fn can_fail(&self) -> bool {
        (!self.has_default || self.gives_invalid) && self.options.run != Run::All
    }

    /// `latest_rule` is the expression for `with_rule`.
    pub(super) fn running(&self, latest_rule: TokenStream) -> Running {
        let Options { dov, run, with_rule, .. } = self.options;
        let error = quote!(::core::convert::From::from(#dov::DispatchFailed));
        let no_match = (!self.has_default).then(|| quote!(return __dov::Err(#error)));
        Running { run: *run, latest_rule: with_rule.then_some(latest_rule), no_match }
    }

    /// What `dispatch` gives, if `statements` end in its result and do not return an error.
    pub(super) fn succeeding(&self, statements: &TokenStream) -> TokenStream {
        let view = view_ident(self.signature.matched.iter().position(Matched::is_value).unwrap_or(0));
        let success = match &self.options.with_key {
            Some(key) => quote!(({ #statements }, __dov::text_of_key(#view, #key))),
            None => quote!({ #statements }),
        };
        if self.can_fail() { quote!(__dov::Ok(#success)) } else { success }
    }

    /// What stands for the `result` of a rule that runs.
    pub(super) fn filled(&self, result: TokenStream) -> TokenStream {
        if self.gives_invalid && self.options.run == Run::All { quote!(__dov::Ok(#result)) } else { result }
    }

    /// What stands for the result of a rule that has reported `__invalid`. `handled` is the call of `on_invalid`.
    pub(super) fn unfilled(&self, handled: Option<TokenStream>) -> TokenStream {
        let dov = &self.options.dov;
        match (handled, self.options.run) {
            (Some(call), Run::UntilSome) => quote!(__dov::Some(#call)),
            (Some(call), _) => call,
            (None, _) if !self.gives_invalid => quote!(::core::unreachable!("every value fits the types")),
            (None, Run::All) => quote!(__dov::Err(__invalid)),
            (None, _) => quote!(return __dov::Err(#dov::Error::Invalid(__invalid))),
        }
    }

    /// Writes the functions. `run` gets an expression for the strictness. It must give statements that dispatch on the
    /// views, and end in an expression of the type [`result`](Self::result).
    pub(super) fn functions(&self, run: &dyn Fn(&TokenStream) -> TokenStream) -> TokenStream {
        let mut functions = TokenStream::new();
        for json in [None].into_iter().chain(self.signature.json_position().map(Some)) {
            for strictness in [Strictness::Open, Strictness::Strict] {
                functions.extend(self.function(json, strictness, &run(&emit::strictness(strictness))));
            }
        }
        functions
    }

    fn function(&self, json_position: Option<usize>, strictness: Strictness, run: &TokenStream) -> TokenStream {
        let Self { signature, options: Options { dov, .. }, receiver, lints, .. } = self;
        let Signature { visibility, generics, .. } = signature;
        let prelude = self.options.prelude();
        let json = if json_position.is_some() { "_json" } else { "" };
        let name = match (json, strictness) {
            ("", Strictness::Open) => self.name.clone(),
            (_, Strictness::Open) => format_ident!("{}{json}", name_of(&self.name), span = self.name.span()),
            (_, Strictness::Strict) => format_ident!("{}{json}_strict", name_of(&self.name), span = self.name.span()),
        };
        let asyncness = signature.is_async.then(|| quote!(async));
        let where_clause = &generics.where_clause;
        let parameters = signature.declarations(json_position);
        let views = declare_views(signature, json_position.map(|position| (position, self.wanted.clone())));
        let success = self.success();
        let result =
            if json_position.is_some() { quote!(::core::result::Result<#success, #dov::Error>) } else { self.result() };
        let ending = match json_position {
            None => quote!(__result),
            Some(_) if self.can_fail() && self.gives_invalid => quote!(__result),
            Some(_) if self.can_fail() => quote!(__result.map_err(#dov::Error::NoMatch)),
            Some(_) => quote!(__dov::Ok(__result)),
        };
        let docs = self.docs(json_position, strictness);
        quote! {
            #[doc = #docs]
            #lints
            #visibility #asyncness fn #name #generics(#receiver #(#parameters),*) -> #result #where_clause {
                #prelude
                #views
                let __result = { #run };
                #ending
            }
        }
    }

    fn docs(&self, json_position: Option<usize>, strictness: Strictness) -> String {
        let is_json = json_position.is_some();
        let input = if is_json { "JSON text matches, without building the document" } else { "the value matches" };
        let strictness = if strictness == Strictness::Strict { " Every object pattern counts as `exact`." } else { "" };
        let causes = [
            (is_json, "the input is not one JSON value"),
            (self.can_fail() && !self.has_default, "no rule matches"),
            (self.can_fail() && self.gives_invalid, "the value does not fill the rule that its tests chose"),
        ];
        let causes: Vec<&str> = causes.into_iter().filter_map(|(applies, cause)| applies.then_some(cause)).collect();
        let errors =
            if causes.is_empty() { String::new() } else { format!("\n\n# Errors\n\nIf {}.", causes.join(", or if ")) };
        let (rules, end) = match self.options.run {
            Run::First => ("the first rule", ""),
            Run::All => ("every rule", ""),
            Run::UntilSome => ("each rule", " It stops at the first that gives `Some`."),
        };
        format!("Runs {rules} that {input}.{end}{strictness}{errors}")
    }

    /// `explain` and its strict twin. `run` writes statements that end in the `Explanation`.
    pub(super) fn explainers(
        &self,
        name: &str,
        receiver: &TokenStream,
        run: &dyn Fn(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Self { signature, options: Options { dov, .. }, .. } = self;
        let prelude = self.options.prelude();
        let visibility = &signature.visibility;
        let views = declare_views(signature, None);
        let parameters = signature.matched.iter().map(|matched| signature.parameter(matched));
        let (names, types): (Vec<_>, Vec<_>) =
            parameters.map(|parameter| (&parameter.ident, without_lifetimes(&parameter.ty))).unzip();
        let each = [("", "", Strictness::Open), ("_strict", " in strict dispatch", Strictness::Strict)].map(
            |(suffix, mode, strictness)| {
                let name = format_ident!("{name}{suffix}");
                let run = run(&emit::strictness(strictness));
                let docs = format!("Says which rule wins{mode}, or where the nearest ones fail. It runs no handler.");
                quote! {
                    #[doc = #docs]
                    #[must_use]
                    #visibility fn #name(#receiver #(#names: #types),*) -> #dov::Explanation { #prelude #views #run }
                }
            },
        );
        quote!(#(#each)*)
    }
}
