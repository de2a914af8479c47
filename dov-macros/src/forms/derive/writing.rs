//! `ToJson`, which is serde's `Serialize`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Derive;
use crate::emit::write::{self, Unwritable};
use crate::errors::Errors;
use crate::rule::Variant;
use crate::syntax::lex::Lexed;
use crate::syntax::tokens::name_of;

impl Derive {
    pub(super) fn writing(&self, errors: &mut Errors) -> TokenStream {
        let Self { name, options, lints, .. } = self;
        let (dov, prelude) = (&options.dov, options.prelude());
        let is_sound = errors.len() == 0;
        // If a variant has several patterns, only the first is used for writing.
        let by_variant =
            self.variants.chunk_by(|left, right| left.handler.function.ident == right.handler.function.ident);
        let arms: Vec<TokenStream> =
            by_variant.filter(|_| is_sound).filter_map(|own| self.arm(&own[0], errors)).collect();
        let body = if errors.len() == 0 { quote!(match *self { #(#arms)* }) } else { quote!(::core::unreachable!()) };
        let generics = self.bounded(&quote!(#dov::__private::Serialize), "Serialize");
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        quote! {
            #[automatically_derived]
            #lints
            impl #parameters #dov::__private::Serialize for #name #arguments #where_clause {
                fn serialize<__To: #dov::__private::Serializer>(&self, __to: __To) -> ::core::result::Result<__To::Ok, __To::Error> {
                    #prelude
                    #body
                }
            }
        }
    }

    fn arm(&self, variant: &Variant, errors: &mut Errors) -> Option<TokenStream> {
        let Variant { path, handler, .. } = variant;
        let (rule, name) = (&handler.rule, name_of(&handler.function.ident));
        let lints = &rule.lints;
        if variant.fields().next().is_none() && rule.source.to_string() == "_" {
            return Some(quote!(#lints #path { .. } => __dov::Err(__dov::write::unwritable(#name)),));
        }
        let labelled = |(member, binding): (&syn::Member, usize)| {
            (format!("{name}.{}", member.to_token_stream()), binding, format_ident!("__field{binding}"))
        };
        let fields: Vec<(String, usize, Ident)> = variant.fields().map(labelled).collect();
        let (members, variables) = (variant.fields().map(|(member, _)| member), fields.iter().map(|field| &field.2));
        let (tokens, message) = match write::value(rule, &fields) {
            Ok(value) => {
                return Some(quote!(#lints #path { #(#members: ref #variables),* } => __dov::Serialize::serialize(&#value, __to),));
            }
            Err(Unwritable::Vague(place)) => (
                Lexed::new(&rule.source, &self.options).source(place),
                "`ToJson` cannot tell what to write here: write a literal, capture the value in a field, or add `?` to leave it out".to_owned(),
            ),
            Err(Unwritable::Lost(capture)) => (
                rule.source.clone(),
                format!("`ToJson` writes one side of this `&`, and would lose `{capture}`: put the captures into one pattern"),
            ),
        };
        errors.add(tokens, message);
        None
    }
}
