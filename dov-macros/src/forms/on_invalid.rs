//! The function that `on_invalid` names, which may be one of the `impl`'s own.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::ExprPath;
use syn::spanned::Spanned;

use crate::syntax::signature::Signature;
use crate::syntax::tokens::at;

pub(super) struct OnInvalid<'a> {
    path: &'a ExprPath,
    /// Its signature, if the `impl` has it.
    pub(super) own: Option<syn::Signature>,
}

impl<'a> OnInvalid<'a> {
    /// `functions` are those of the `impl`. `name` and `Self::name` both name one of them.
    pub(super) fn new(path: &'a ExprPath, functions: Vec<syn::Signature>) -> Self {
        let names: Vec<String> = path.path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let own = functions.into_iter().find(|function| match &names[..] {
            [name] => function.ident == name,
            [owner, name] => owner == "Self" && function.ident == name,
            _ => false,
        });
        Self { path, own }
    }

    /// Its call with `__invalid`, in the method that has `signature`.
    pub(super) fn call(&self, signature: &Signature) -> TokenStream {
        let path = self.path;
        let span = at(path.span());
        let name = path.path.segments.last();
        let call = match &self.own {
            Some(function) if function.receiver().is_some() => quote_spanned!(span=> self.#name(__invalid)),
            Some(_) => quote_spanned!(span=> Self::#name(__invalid)),
            None => quote_spanned!(span=> #path(__invalid)),
        };
        let output = &signature.output;
        match &self.own {
            _ if !signature.is_async => call,
            Some(function) if function.asyncness.is_some() => quote_spanned!(span=> #call.await),
            Some(_) => call,
            None => quote_spanned!(span=> __dov::Answer::<#output, _>::into_reply(#call).resolve().await),
        }
    }
}
