//! `FromJson` and `Deserialize`. The variants are chosen by the same branches as the methods of an `impl`.

use dov_base::Strictness;
use dov_pattern::{Op, Outline, Parts, lower_for_code};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Data, parse_quote};

use super::Derive;
use super::recursion::{may_nest, may_reread};
use crate::emit::{self, Built, Emitter, Origin, Running, Selection, declare_whole, demand};
use crate::errors::Errors;
use crate::input::options::Purpose;
use crate::input::spelling::refers_to_built;
use crate::rule::{Filled, MacroRule, MacroTable, StrictWhen, Variant};

impl Derive {
    pub(super) fn reading(&self, errors: &mut Errors) -> TokenStream {
        let Self { name, options, lints, .. } = self;
        let (dov, prelude) = (&options.dov, options.prelude());
        let by_type = self.fields.iter().filter(|field| field.attributes.uses_type(Purpose::Reading));
        for ty in by_type.map(|field| &field.ty).filter(|ty| refers_to_built(ty)) {
            let message =
                "a field can borrow only what stands in the input: take a `Vec`, a `Value` or another owned type";
            errors.add(ty, message);
        }
        let rules = self.rules();
        let table = MacroTable::new(&rules, self.signature.domain(), options);
        table.refuse_dead(&rules, StrictWhen::Never, errors);
        self.refuse_doubling(&rules, errors);
        let keys = self.keys().map_or(quote!(None), |keys| quote!(Some(#keys)));
        let wanted = emit::declare_wanted(&table.wanted());
        // After a mistake the traits are still implemented, so that their users get no further errors.
        let read = if errors.len() == 0 { self.read(&table, &rules) } else { quote!(::core::unreachable!()) };

        let mut generics = self.bounded(&quote!(#dov::__private::Deserialize<'__input>), "DeserializeOwned");
        let borrows = self.generics.lifetimes().map(|parameter| &parameter.lifetime);
        generics.params.insert(0, parse_quote!('__input: #(#borrows)+*));
        let (parameters, _, where_clause) = generics.split_for_impl();
        let (own_parameters, arguments, own_where_clause) = self.generics.split_for_impl();
        #[cfg(feature = "schema")]
        let schema = self.schema(errors.len() == 0);
        #[cfg(not(feature = "schema"))]
        let schema = TokenStream::new();
        quote! {
            #schema

            // It hides the constant of `write::OnlyWritten`.
            impl #own_parameters #name #arguments #own_where_clause {
                #[doc(hidden)]
                #[allow(dead_code)]
                const __DOV_IS_READ: ::core::primitive::bool = true;
            }

            #[automatically_derived]
            impl #parameters #dov::__private::Derived<'__input> for #name #arguments #where_clause {
                const KEYS: #dov::__private::Option<&'static [&'static ::core::primitive::str]> = #dov::__private::#keys;

                fn wanted() -> &'static #dov::__private::Wanted {
                    #prelude
                    #wanted
                    &__WANTED
                }
            }

            #[automatically_derived]
            #lints
            impl #parameters #dov::__private::Nested<'__input> for #name #arguments #where_clause {
                fn read_view<'__view>(
                    __view0: #dov::__private::View<'__view>,
                    __lender: impl #dov::__private::Lender<'__view, '__input>,
                ) -> ::core::result::Result<Self, #dov::Invalid> {
                    #prelude
                    #read
                }
            }

            #[automatically_derived]
            impl #parameters #dov::FromJson<'__input> for #name #arguments #where_clause {}

            #[automatically_derived]
            impl #parameters #dov::__private::Deserialize<'__input> for #name #arguments #where_clause {
                fn deserialize<__From: #dov::__private::Deserializer<'__input>>(__from: __From) -> ::core::result::Result<Self, __From::Error> {
                    #dov::__private::deserialize(__from)
                }
            }
        }
    }

    /// The body of `read_view`.
    fn read(&self, table: &MacroTable, rules: &[&MacroRule]) -> TokenStream {
        let selected = self.selection(table, rules, &|index, built| {
            let Variant { path, fields, .. } = &self.variants[index];
            let members = fields.iter().map(|field| &field.member);
            let values = fields.iter().map(|Filled { ty, attributes, binding, .. }| {
                let default = attributes.default_function(ty);
                binding.map_or(quote!(#default()), |binding| built.variables[binding].to_token_stream())
            });
            quote!(#path { #(#members: #values),* })
        });
        if !rules.iter().copied().any(may_nest) {
            return selected;
        }
        let may_reread = rules.iter().copied().any(may_reread);
        quote!(let __frame = __dov::Frame::enter(__view0, #may_reread)?; __frame.leave({ #selected }))
    }

    /// Statements that choose among `rules`, and end in a `Result` of what `build` gives for the winner's index.
    pub(super) fn selection(
        &self,
        table: &MacroTable,
        rules: &[&MacroRule],
        build: &dyn Fn(usize, &Built) -> TokenStream,
    ) -> TokenStream {
        let elements = self.options.elements;
        let demands = rules.iter().map(|rule| rule.lints.around(demand::of_tests(rule, elements)));
        let selection = Selection {
            table,
            rules,
            extras: Vec::new(),
            cache: None,

            on_invalid: Some(quote!(__dov::Err(__invalid))),
            running: Running::first(Some(quote!(__dov::Err(__dov::unmatched(&[#(#demands),*], __whole))))),
        };
        let selected = self.emitter().select(&selection, &|index, built| {
            let (statements, value) = (&built.statements, build(index, built));
            (rules[index].lints.to_token_stream(), quote!({ #statements __dov::Ok(#value) }))
        });
        let whole = declare_whole(1, false);
        let context = emit::declare_context(&emit::strictness(Strictness::Open), elements);
        quote!(use __dov::ChooseField as _; #whole #context #selected)
    }

    pub(super) fn emitter(&self) -> Emitter {
        Emitter::new(vec![Origin::Document], false, StrictWhen::Never, self.options.elements)
            .with_short_lived_captures()
    }

    /// The keys that a struct reads. `None` for an enum, and if a field or a test may read other keys.
    fn keys(&self) -> Option<TokenStream> {
        let ([variant], Data::Struct(_)) = (&self.variants[..], &self.input.data) else { return None };
        let rule = &variant.handler.rule;
        let term = lower_for_code(&rule.node);
        let mut keys = Vec::new();
        for part in term.in_place().into_iter().filter(|part| !matches!(part.op, Op::And(_) | Op::Or(_) | Op::Scope(_)))
        {
            let is_object = |parts: &&Parts| matches!(parts.outline, Outline::Object | Outline::ExactObject);
            keys.extend(part.as_parts().filter(is_object)?.keys());
        }
        rule.bindings.iter().all(|binding| binding.capture().is_some()).then(|| quote!(&[#(#keys),*]))
    }
}
