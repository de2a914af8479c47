//! schemars's `JsonSchema`, which `FromJson` implements under the option `schema`.

use dov_pattern::Node;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Derive;
use crate::emit::schema::Describer;
use crate::input::doc::Doc;
use crate::input::options::Purpose;
use crate::input::tokens::{at, name_of};
use crate::rule::{Variant, excuse};

/// The compiler prints this name if a type with `schema` derives only `ToJson`. So the name tells the user what to do.
fn proof_of_reading(span: Span) -> Ident {
    Ident::new("schema_comes_from_FromJson___derive_it_too", span)
}

impl Derive {
    /// After a mistake the type is not `is_sound`. The trait is still implemented, so that its users get no errors.
    pub(super) fn schema(&self, is_sound: bool) -> Option<TokenStream> {
        let describer = Describer::new(&self.signature, &self.options, false)?;
        let Self { name, lints, .. } = self;
        let (dov, prelude) = (&self.options.dov, self.options.prelude());
        let json_schema = quote!(#dov::schemars::JsonSchema);
        let by_type = self.fields.iter().filter(|field| field.attributes.uses_type(Purpose::Reading));
        let types = || by_type.clone().map(|field| &field.ty);
        let mut generics = self.generics.clone();
        generics.make_where_clause().predicates.extend(self.bounds_of(types(), &json_schema, "JsonSchema"));
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        let (own_parameters, _, own_where_clause) = self.generics.split_for_impl();

        // As in schemars, `Page<User>` is called `Page_for_User`.
        let used = self.parameters_in(types());
        let constants: Vec<&Ident> = self.generics.const_params().map(|constant| &constant.ident).collect();
        let joined = |start: TokenStream, function: TokenStream| {
            let separators = std::iter::once("_for_").chain(std::iter::repeat("_and_"));
            let each = used.iter().map(|ty| quote!(<#ty as #json_schema>::#function()));
            let each = each.chain(constants.iter().map(|constant| quote!(#constant))).zip(separators);
            let each = each.map(|(part, separator)| quote!(+ #separator + &::std::string::ToString::to_string(&#part)));
            quote!(::std::borrow::Cow::Owned(<::std::string::String as ::core::convert::From<_>>::from(#start) #(#each)*))
        };
        let label = name_of(name);
        let schema_name = joined(quote!(#label), quote!(schema_name));
        let schema_id = joined(quote!(::core::concat!(::core::module_path!(), "::", #label)), quote!(schema_id));

        let rules = |whole: fn(&Variant) -> Node| {
            let sound = self.variants.iter().filter(|_| is_sound);
            let each = sound.map(|variant| describer.shape(&variant.handler.rule, whole(variant)));
            quote!([#(#each),*])
        };
        let mut shapes = rules(|variant| variant.handler.rule.node.clone());
        if self.fields.iter().any(|field| field.attributes.skips_writing && !field.attributes.skips_reading) {
            let written = rules(as_written);
            shapes = quote!(if __generator.contract().is_serialize() { #written } else { #shapes });
        }
        let (doc, proof) = (Doc::new(&self.input.attrs), proof_of_reading(Span::call_site()));
        Some(quote! {
            impl #own_parameters #name #arguments #own_where_clause {
                #[doc(hidden)]
                #[allow(dead_code, non_upper_case_globals)]
                const #proof: () = ();
            }

            #[automatically_derived]
            #lints
            impl #parameters #json_schema for #name #arguments #where_clause {
                fn schema_name() -> ::std::borrow::Cow<'static, ::core::primitive::str> {
                    #schema_name
                }

                fn schema_id() -> ::std::borrow::Cow<'static, ::core::primitive::str> {
                    #schema_id
                }

                fn json_schema(__generator: &mut #dov::schemars::SchemaGenerator) -> #dov::schemars::Schema {
                    #prelude
                    let __rules = #shapes;
                    __dov::schema_of_type(__generator, #doc, &__rules)
                }
            }
        })
    }

    /// A statement for `ToJson` that compiles only if the option `schema` has had its effect.
    pub(super) fn require_reading(&self) -> Option<TokenStream> {
        let span = at(self.options.schema.as_ref()?.span());
        let proof = proof_of_reading(span);
        Some(quote_spanned!(span=> let () = Self::#proof;))
    }
}

/// The pattern of `variant`, in which the keys that are never written may be missing.
fn as_written(variant: &Variant) -> Node {
    let rule = &variant.handler.rule;
    let mut node = rule.node.clone();
    let skipped = variant.fields.iter().filter(|field| field.attributes.skips_writing);
    for name in skipped.filter_map(|field| rule.bindings[field.binding?].capture()) {
        excuse(&mut node, name);
    }
    node
}
