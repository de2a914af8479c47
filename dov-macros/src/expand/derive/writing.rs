//! `ToJson`, which is serde's `Serialize`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Generics;

use super::Derive;
use super::read_back::ReadingSide;
use crate::emit::write::{self, Held, Unwritable, Writing};
use crate::errors::Errors;
use crate::input::lex::Lexed;
use crate::input::spelling::Spelling;
use crate::input::tokens::name_of;
use crate::rule::{Filled, Variant};

impl Derive {
    pub(super) fn writing(&self, errors: &mut Errors) -> TokenStream {
        let Self { name, options, lints, .. } = self;
        let (dov, prelude) = (&options.dov, options.prelude());
        let mut generics = self.bounded(&quote!(#dov::__private::Serialize), "Serialize");
        let (mut arms, mut functions) = (Vec::new(), Vec::new());
        let mut reader = (errors.len() == 0).then(|| ReadingSide::new(self)).flatten();
        for (index, variant) in self.variants.iter().enumerate() {
            // If a variant has several patterns, only the first is used for writing.
            let is_first = self.variants[..index].last().is_none_or(|earlier| earlier.name() != variant.name());
            if let Some(reader) = reader.as_mut().filter(|_| is_first) {
                arms.extend(self.arm(index, reader, &mut functions, errors));
            }
        }
        let (body, checking) = match reader.filter(|_| errors.len() == 0) {
            Some(reader) => (quote!(match *self { #(#arms)* }), reader.items(&mut generics)),
            None => (quote!(::core::unreachable!()), TokenStream::new()),
        };
        let functions = functions.iter().enumerate().map(|(number, field)| self.function(number, field, &generics));
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        #[cfg(feature = "schema")]
        let reading = self.require_reading();
        #[cfg(not(feature = "schema"))]
        let reading = TokenStream::new();
        quote! {
            #(#functions)*
            #checking

            #[automatically_derived]
            #lints
            impl #parameters #dov::__private::Serialize for #name #arguments #where_clause {
                fn serialize<__To: #dov::__private::Serializer>(&self, __to: __To) -> ::core::result::Result<__To::Ok, __To::Error> {
                    #prelude
                    use __dov::write::OnlyWritten as _;
                    #reading
                    #body
                }
            }
        }
    }

    /// The `impl` that calls the `serialize_with` of `field`.
    fn function(&self, number: usize, field: &Filled, generics: &Generics) -> TokenStream {
        let (name, dov, ty, function) = (&self.name, &self.options.dov, &field.ty, &field.attributes.serialize_with);
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        quote! {
            #[automatically_derived]
            impl #parameters #dov::__private::write::WritesField<#number, #ty> for #name #arguments #where_clause {
                fn write<__To: #dov::__private::Serializer>(__field: &#ty, __to: __To) -> ::core::result::Result<__To::Ok, __To::Error> {
                    #function(__field, __to)
                }
            }
        }
    }

    /// The arm for the variant at `index`. Its fields that have `serialize_with` are added to `functions`.
    fn arm<'d>(
        &'d self,
        index: usize,
        reader: &mut ReadingSide,
        functions: &mut Vec<&'d Filled>,
        errors: &mut Errors,
    ) -> Option<TokenStream> {
        let variant @ Variant { path, handler, fields, .. } = &self.variants[index];
        let (rule, name) = (&handler.rule, name_of(variant.name()));
        let lints = &rule.lints;
        let (mut held, mut members, mut variables) = (Vec::new(), Vec::new(), Vec::<Ident>::new());
        let mut skips = TokenStream::new();
        for (position, field) in fields.iter().enumerate() {
            let Some(binding) = field.binding else { continue };
            let (label, variable) =
                (format!("{name}.{}", field.member.to_token_stream()), format_ident!("__field{binding}"));
            let mut one = Held::new(label, field, &rule.bindings[binding], &variable);
            if field.attributes.serialize_with.is_some() {
                let number = functions.len();
                one.with = Some(quote!(__dov::write::With::<Self, #number, _>::new));
                functions.push(field);
            }
            one.is_recursive = self.is_in(&field.ty);
            one.nothing = reader.nothing_of(index, position);
            skips.extend(self.skip_check(field, &variable, &one));
            held.push(one);
            members.push(&field.member);
            variables.push(variable);
        }
        if held.is_empty() && rule.source.to_string() == "_" {
            return Some(quote!(#lints #path { .. } => __dov::Err(__dov::write::unwritable(#name)),));
        }
        let writing = write::value(rule, held).map_err(|why| self.refuse(variant, why, errors)).ok()?;
        let check = reader.check(index, variant, &writing);
        let Writing { statements, value, .. } = writing;
        let value = value.code;
        Some(quote! {
            #lints #path { #(#members: ref #variables,)* .. } => {
                #skips
                #statements
                match &#value { __value => { #check __dov::Serialize::serialize(__value, __to) } }
            }
        })
    }

    /// The statement that refuses to leave out a field that differs from the value which reading would give it.
    fn skip_check(&self, field: &Filled, variable: &Ident, held: &Held<'_>) -> Option<TokenStream> {
        let Filled { ty, attributes, .. } = field;
        let predicate = attributes.skip_writing_if.as_ref()?;
        let is_empty = ["is_none", "is_empty"]
            .iter()
            .any(|name| predicate.path.segments.last().is_some_and(|last| last.ident == name));
        let has_default = match attributes.default {
            Some(Some(_)) => true,
            Some(None) => !is_empty,
            None => !is_empty && matches!(Spelling::of(ty), Spelling::Option(_)),
        };
        // The default of a generic field may need a bound that only reading has.
        (has_default && !self.is_generic(ty)).then(|| {
            let (label, default, with) = (&held.label, attributes.default_function(ty), &held.with);
            quote! {
                if Self::__DOV_IS_READ && #predicate(#variable) {
                    __dov::write::may_skip(#label, &#with(#variable), &#with(&#default()), &__to)?;
                }
            }
        })
    }

    fn refuse(&self, variant: &Variant, why: Unwritable, errors: &mut Errors) {
        let source = &variant.handler.rule.source;
        let at = |place| Lexed::new(source, &self.options).source(place);
        match why {
            Unwritable::Vague(place) => errors.add(
                at(place),
                "`ToJson` cannot tell what to write here: write a literal, capture the value in a field, or add `?` to leave it out",
            ),
            Unwritable::Lost(capture) => errors.add(
                source,
                format!("`ToJson` writes one side of this `&`, and would lose `{capture}`: put the captures into one pattern"),
            ),
            Unwritable::Nested(outer, inner) => errors.add(
                source,
                format!(
                    "`{outer}` holds the value of `{inner}` too, so `ToJson` cannot tell which one to write: capture only \
                    the other keys, as in `{{{inner}, rest @ ..}}`, or give one field `#[serde(skip_serializing)]`"
                ),
            ),
            Unwritable::SharedRest(place) => errors.add(
                at(place),
                "this also takes the keys on the other side of `&`, which `ToJson` would write twice: put all keys into one object",
            ),
        }
    }
}
