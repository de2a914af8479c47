//! Errors are collected, not returned, so that independent mistakes are reported together.

use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;

#[derive(Default)]
pub(crate) struct Errors(Vec<syn::Error>);

impl Errors {
    pub(crate) fn add(&mut self, tokens: impl ToTokens, message: impl std::fmt::Display) {
        // The call of syn is then compiled once, and not for each pair of types.
        self.push(syn::Error::new_spanned(tokens.into_token_stream(), message.to_string()));
    }

    pub(crate) fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    /// Gives the `Ok` value, or records the error and gives `None`.
    pub(crate) fn take<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The error that came after the first `count`.
    pub(crate) fn after(&self, count: usize) -> Option<&syn::Error> {
        self.0.get(count)
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(syn::Error::to_compile_error));
    }
}

/// Tokens for an error to point at, from `first` to `last`.
pub(crate) fn between(first: Span, last: Span) -> TokenStream {
    [first, last].into_iter().flat_map(|span| Ident::new("_", span).into_token_stream()).collect()
}
