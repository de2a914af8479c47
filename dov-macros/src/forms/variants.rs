//! The four ways to dispatch, which declared dispatchers and methods share.

use dov_core::__compile_time::Strictness;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{self, declare_views};
use crate::syntax::lints::Lints;
use crate::syntax::signature::Signature;
use crate::syntax::tokens::name_of;

/// What the functions of one dispatcher have in common.
pub(super) struct Variants<'a> {
    pub(super) signature: &'a Signature,
    pub(super) dov: &'a TokenStream,
    pub(super) prelude: TokenStream,
    /// The name of the plain one.
    pub(super) name: Ident,
    /// With its comma.
    pub(super) receiver: TokenStream,
    pub(super) has_default: bool,
    /// An expression for the `&Paths` to scan bytes for.
    pub(super) paths: TokenStream,
    /// For the functions that repeat the whole signature.
    pub(super) lints: Lints,
}

impl Variants<'_> {
    /// What `dispatch` gives, for a handler that gives `output`.
    pub(super) fn result(&self, output: &TokenStream) -> TokenStream {
        let dov = self.dov;
        if self.has_default { output.clone() } else { quote!(::core::result::Result<#output, #dov::DispatchFailed>) }
    }

    /// `run` writes statements that dispatch on the views, given the expression of their strictness, and end in the [`result`](Self::result).
    pub(super) fn functions(&self, run: impl Fn(&TokenStream) -> TokenStream) -> TokenStream {
        let positions = [None].into_iter().chain(self.signature.json_position().map(Some));
        positions
            .flat_map(|json| {
                [Strictness::Open, Strictness::Strict]
                    .map(|strictness| self.function(json, strictness, &run(&emit::strictness(strictness))))
            })
            .collect()
    }

    fn function(&self, json_position: Option<usize>, strictness: Strictness, run: &TokenStream) -> TokenStream {
        let Self { signature, dov, prelude, receiver, lints, .. } = self;
        let Signature { visibility, generics, output, .. } = signature;
        let suffix = [json_position.map(|_| "_json"), (strictness == Strictness::Strict).then_some("_strict")]
            .into_iter()
            .flatten()
            .collect::<String>();
        let name = if suffix.is_empty() {
            self.name.clone()
        } else {
            format_ident!("{}{suffix}", name_of(&self.name), span = self.name.span())
        };
        let (asyncness, where_clause) = (signature.is_async.then(|| quote!(async)), &generics.where_clause);
        let (parameters, views) = (
            signature.declarations(json_position),
            declare_views(signature, json_position.map(|position| (position, self.paths.clone()))),
        );
        let (result, ending) = match (json_position, self.has_default) {
            (None, _) => (self.result(&quote!(#output)), quote!(__result)),
            (Some(_), true) => (quote!(::core::result::Result<#output, #dov::Error>), quote!(__dov::Ok(__result))),
            (Some(_), false) => {
                (quote!(::core::result::Result<#output, #dov::Error>), quote!(__result.map_err(#dov::Error::NoMatch)))
            }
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
        let errors = match (is_json, self.has_default) {
            (false, true) => "",
            (false, false) => "\n\n# Errors\n\nIf no rule matches.",
            (true, true) => "\n\n# Errors\n\nIf the input is not one JSON value.",
            (true, false) => "\n\n# Errors\n\nIf the input is not one JSON value, or no rule matches.",
        };
        format!("Runs the first rule that {input}.{strictness}{errors}")
    }

    /// `explain` and its strict twin. `run` writes statements that end in the `Explanation`.
    pub(super) fn explainers(
        &self,
        name: &str,
        receiver: &TokenStream,
        run: impl Fn(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Self { signature, dov, prelude, .. } = self;
        let (visibility, views) = (&signature.visibility, declare_views(signature, None));
        let (names, types): (Vec<_>, Vec<_>) = signature
            .matched
            .iter()
            .map(|matched| signature.parameter(matched))
            .map(|parameter| (&parameter.ident, &parameter.ty))
            .unzip();
        let types: Vec<TokenStream> = types.into_iter().map(crate::syntax::shape::without_lifetimes).collect();
        let each = [("", "", Strictness::Open), ("_strict", " in strict dispatch", Strictness::Strict)].map(
            |(suffix, mode, strictness)| {
                let (name, run) = (format_ident!("{name}{suffix}"), run(&emit::strictness(strictness)));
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
