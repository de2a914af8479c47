//! The call of the function that `on_invalid` names. For methods, it may be one of the `impl`'s own.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::ExprPath;
use syn::spanned::Spanned;

use crate::emit::{self, Caller};
use crate::input::tokens::at;

pub(super) struct OnInvalid<'a> {
    path: &'a ExprPath,
    /// Its signature, if the `impl` has it.
    pub(super) own: Option<syn::Signature>,
}

impl<'a> OnInvalid<'a> {
    /// `functions` are the functions of the `impl`. `path` refers to one of them if it is `name` or `Self::name`.
    pub(super) fn new(path: &'a ExprPath, functions: Vec<syn::Signature>) -> Self {
        let names: Vec<String> = path.path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let own = functions.into_iter().find(|function| match &names[..] {
            [name] => function.ident == name,
            [owner, name] => owner == "Self" && function.ident == name,
            _ => false,
        });
        Self { path, own }
    }

    /// An expression that calls the function with the misfit `__invalid`, and gives the declared result type.
    pub(super) fn call(&self, caller: &Caller<'_>) -> TokenStream {
        let path = self.path;
        let span = at(path.span());
        let name = path.path.segments.last();
        let mut call = match self.own.as_ref().map(syn::Signature::receiver) {
            Some(Some(taken)) => {
                let receiver = emit::receiver(taken, caller.run, span);
                quote_spanned!(span=> #receiver #name(__invalid))
            }
            Some(None) => quote_spanned!(span=> Self::#name(__invalid)),
            None => quote_spanned!(span=> #path(__invalid)),
        };
        if caller.signature.is_async && self.own.as_ref().is_some_and(|function| function.asyncness.is_some()) {
            call = quote_spanned!(span=> #call.await);
        }
        let may_be_async = caller.signature.is_async && self.own.is_none();
        let output = &caller.signature.output;
        match &caller.converter {
            Some(converter) if may_be_async => quote_spanned! {span=>
                #converter({
                    use __dov::{IsFuture as _, IsResult as _};
                    let __answer = #call;
                    let __when = (&__answer).when();
                    __when.future(__answer)
                }.await)
            },
            Some(converter) => quote_spanned!(span=> #converter(#call)),
            None if may_be_async => {
                quote_spanned!(span=> __dov::Answer::<#output, _>::future(#call).await)
            }
            None => call,
        }
    }
}
