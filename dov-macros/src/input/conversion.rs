//! `convert = Trait::method`

use dov_base::sorting;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{GenericParam, Lifetime, Path, parse_quote};

use super::signature::Signature;
use super::tokens::{at, lifetimes, map_lifetimes, mention, name_of};

/// The trait method that converts a rule's result to the declared result type.
pub(crate) struct Conversion {
    path: Path,
}

impl Parse for Conversion {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let path: Path = input.parse()?;
        if path.segments.len() < 2 { Err(input.error("expected a trait and a method")) } else { Ok(Self { path }) }
    }
}

impl ToTokens for Conversion {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.path.to_tokens(tokens);
    }
}

impl Conversion {
    /// A generic function called `name` that converts. Rules call it, since the trait may not be in their scope.
    pub(crate) fn function(&self, name: &Ident, signature: &Signature) -> TokenStream {
        let unnamed: Lifetime = parse_quote!('__converted);
        let output = map_lifetimes(&signature.output, &mut |lifetime| lifetime.is_none().then(|| unnamed.clone()));
        // The compiler could not infer a generic parameter that the result type does not mention.
        let generics = signature.generics.params.iter().filter(|parameter| match parameter {
            GenericParam::Lifetime(_) => false,
            GenericParam::Type(ty) => mention(&output, &name_of(&ty.ident)).is_some(),
            GenericParam::Const(constant) => mention(&output, &name_of(&constant.ident)).is_some(),
        });
        let mut borrows: Vec<Lifetime> = lifetimes(&signature.output).into_iter().flatten().collect();
        borrows.retain(|lifetime| signature.generics.lifetimes().any(|declared| declared.lifetime == *lifetime));
        borrows.extend(lifetimes(&signature.output).contains(&None).then_some(unnamed));
        sorting::make_set(&mut borrows);

        let segments: Vec<_> = self.path.segments.iter().collect();
        let method = segments[segments.len() - 1];
        let bound = &segments[..segments.len() - 1];
        let is_bare_into = bound.last().is_some_and(|last| last.ident == "Into" && last.arguments.is_none());
        let target = is_bare_into.then(|| quote!(<#output>));
        let root = &self.path.leading_colon;
        quote_spanned! {at(self.path.span())=>
            fn #name<#(#borrows,)* #(#generics,)* __Given: #root #(#bound)::* #target>(__given: __Given) -> #output {
                __given.#method()
            }
        }
    }
}
