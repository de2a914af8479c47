//! `FromJson` and `Deserialize`. The variants are chosen by the same branches as the methods of an `impl`.

use dov_core::__compile_time::{Run, Strictness};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse_quote;

use super::Derive;
use crate::emit::{self, Emitter, Origin, Selection, declare_whole, model};
use crate::errors::Errors;
use crate::rule::{Rule, StrictWhen, Table};
use crate::syntax::spelling::refers_to_built;

impl Derive {
    pub(super) fn reading(&self, errors: &mut Errors) -> TokenStream {
        let Self { name, options, lints, .. } = self;
        let (dov, prelude) = (&options.dov, options.prelude());
        for ty in self.field_types.iter().filter(|ty| refers_to_built(ty)) {
            let message =
                "a field can borrow only what stands in the input: take a `Vec`, a `Value` or another owned type";
            errors.add(ty, message);
        }
        let rules: Vec<&Rule> = self.variants.iter().map(|variant| &variant.handler.rule).collect();
        let table = Table::new(rules.iter().copied(), self.signature.domain(), options);
        table.refuse_dead(&rules, StrictWhen::Never, errors);
        let wanted = emit::declare_wanted(table.wanted());
        // After a mistake the traits are still implemented, so that their users get no further errors.
        let read = if errors.len() == 0 { self.selection(&table, &rules) } else { quote!(::core::unreachable!()) };

        let mut generics = self.bounded(&quote!(#dov::__private::Deserialize<'__input>), "DeserializeOwned");
        let borrows = self.generics.lifetimes().map(|parameter| &parameter.lifetime);
        generics.params.insert(0, parse_quote!('__input: #(#borrows)+*));
        let (parameters, _, where_clause) = generics.split_for_impl();
        let (_, arguments, _) = self.generics.split_for_impl();
        quote! {
            #[automatically_derived]
            impl #parameters #dov::__private::Derived<'__input> for #name #arguments #where_clause {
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
                    use __dov::ChooseField as _;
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

    fn selection(&self, table: &Table, rules: &[&Rule]) -> TokenStream {
        let elements = self.options.elements;
        let patterns = rules.iter().map(|rule| rule.lints.around(model::rule_for_client(rule, elements)));
        let selection = Selection {
            table,
            rules,
            extras: Vec::new(),
            cache: None,
            otherwise: quote!(__dov::Err(__dov::unmatched(|| ::std::vec::Vec::from([#(#patterns),*]), __whole))),
            on_invalid: Some(quote!(__dov::Err(__invalid))),
            run: Run::First,
            rule_table: None,
        };
        let mut emitter =
            Emitter::new(vec![Origin::Document], false, StrictWhen::Never, elements).with_short_lived_captures();
        let selected = emitter.select(&selection, |index, built| {
            let variant = &self.variants[index];
            let (path, statements) = (&variant.path, &built.statements);
            let (members, values): (Vec<_>, Vec<_>) =
                variant.fields().map(|(member, binding)| (member, &built.variables[binding])).unzip();
            (rules[index].lints.to_token_stream(), quote!({ #statements __dov::Ok(#path { #(#members: #values),* }) }))
        });
        let whole = declare_whole(1, false);
        let context = emit::declare_context(&emit::strictness(Strictness::Open), elements);
        let warnings = rules.iter().enumerate().filter_map(|(index, rule)| {
            let (lints, warning) = (&rule.lints, self.recursion_warning(rule, &rules[index + 1..])?);
            Some(quote!(#lints { #warning };))
        });
        quote!(#(#warnings)* #whole #context #selected)
    }
}
