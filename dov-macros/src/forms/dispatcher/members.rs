//! The type of a declared dispatcher, and its methods for building, dispatching and inspecting.

use dov_core::Elements;
use dov_core::Order;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Attribute;
use syn::spanned::Spanned;

use super::Dispatcher;
use super::shim::Shims;
use crate::emit::{model, view_ident};
use crate::forms::variants::Variants;
use crate::syntax::lints::Lints;
use crate::syntax::signature::Signature;
use crate::syntax::tokens::at;

impl Dispatcher<'_> {
    pub(super) fn items(&self, attributes: &[Attribute]) -> TokenStream {
        let Shims { signature: Signature { visibility, name, .. }, options } = self.shims;
        let (dov, bounds) = (&options.dov, self.shims.bounds());
        let lints: Vec<&Attribute> = attributes
            .iter()
            .filter(|attribute| ["allow", "warn", "deny"].iter().any(|level| attribute.path().is_ident(level)))
            .collect();
        let (construction, dispatching, additions, inspection) =
            (self.construction(), self.dispatching(), self.additions(), self.inspection());
        let label = name.to_string();
        quote! {
            #(#attributes)*
            #[derive(::core::clone::Clone)]
            #visibility struct #name {
                __table: #dov::__private::Table<::std::sync::Arc<dyn #bounds>>,
            }

            #(#lints)*
            impl #name { #construction #dispatching #additions #inspection }

            impl ::core::default::Default for #name {
                fn default() -> Self {
                    Self::new()
                }
            }

            impl ::core::fmt::Debug for #name {
                fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    self.__table.describe(#label, __formatter)
                }
            }
        }
    }

    fn construction(&self) -> TokenStream {
        let Shims { signature, options } = self.shims;
        let (Signature { visibility, name, .. }, dov, prelude) = (signature, &options.dov, options.prelude());
        let order = (options.order == Order::Specific).then(|| quote!(.order(#dov::Order::Specific)));
        let elements = (options.elements == Elements::First).then(|| quote!(.elements(#dov::Elements::First)));
        let cache = options.cache.as_ref().map(|capacity| quote!(.cache(#capacity)));
        let domains = signature.matched.iter().map(|matched| model::plain_node(&matched.domain()));
        let has_arguments = signature.is_tuple();
        // A function for each arm, since the compiler is slow on one that holds them all.
        let joins: Vec<_> = (0..self.arms.len()).map(|index| format_ident!("__join{index}")).collect();
        let arms = self.arms.iter().zip(&joins).map(|((arm, rule), join)| {
            let (pattern, rule_options, shim) = (
                model::pattern(rule, options.elements),
                model::options(rule, &rule.place()),
                self.shims.of_arm(arm, rule),
            );
            let lints = &rule.lints;
            quote!(#lints fn #join(__dispatcher: &mut #name) { __dispatcher.__add(#pattern, #rule_options, #shim); })
        });
        quote! {
            /// A dispatcher with the declared arms, and the `#[dispatch]` functions that name it.
            #[must_use]
            #visibility fn new() -> Self {
                #prelude
                #(#arms)*
                let __domain = __dov::Domain::new(::std::vec::Vec::from([#(#domains),*]), #has_arguments);
                let mut __dispatcher = Self { __table: __dov::Table::new(#dov::Registry::new() #order #elements #cache, __domain) };
                #(#joins(&mut __dispatcher);)*
                __dov::link(&mut __dispatcher);
                __dispatcher
            }

            /// A shared dispatcher, as `new` makes it. It is built on first use.
            #[must_use]
            #visibility fn global() -> &'static Self {
                static __GLOBAL: ::std::sync::LazyLock<#name> = ::std::sync::LazyLock::new(#name::new);
                &__GLOBAL
            }
        }
    }

    fn dispatching(&self) -> TokenStream {
        let Shims { signature, options } = self.shims;
        let (dov, prelude, has_default) = (&options.dov, options.prelude(), self.default.is_some());
        let variants = Variants {
            signature,
            dov,
            prelude: prelude.clone(),
            name: format_ident!("dispatch"),
            receiver: quote!(&self,),
            has_default,
            paths: quote!(self.__table.paths()),
            lints: Lints::default(),
        };
        let views: Vec<_> = (0..signature.matched.len()).map(view_ident).collect();
        let extras: Vec<_> = signature.extras().map(|parameter| &parameter.ident).collect();
        let functions = variants.functions(|strictness| {
            let ending = match (signature.is_async, has_default) {
                (false, _) => quote!(__reply),
                (true, true) => quote!(__reply.resolve().await),
                (true, false) => quote!(match __reply { __dov::Ok(__reply) => __dov::Ok(__reply.resolve().await), __dov::Err(__failed) => __dov::Err(__failed) }),
            };
            quote! {
                let __context = self.__table.context(#strictness);
                let __reply = self.__run(__dov::Call::new(__whole, (#(#views,)*), __dov::Some((#(#extras,)*)), &__context));
                #ending
            }
        });
        let explainers = variants.explainers("explain", &quote!(&self,), |strictness| {
            quote! {
                let __context = self.__table.context(#strictness);
                self.__table.explain(__whole, #strictness, |__rule| {
                    let mut __rehearsal = __dov::Call::new(__whole, (#(#views,)*), __dov::None, &__context);
                    let _ = __rule(&mut __rehearsal);
                    __rehearsal.verdict()
                })
            }
        });
        let ending = self.default.as_ref().map_or_else(
            || quote!(__found.ok_or(#dov::DispatchFailed)),
            |(arm, rule)| {
                let shim = self.shims.of_arm(arm, rule);
                quote!(__found.unwrap_or_else(|| __call.by_default(#shim)))
            },
        );
        let search = self.search();
        let (lifetimes, call, result) =
            (signature.generics.lifetimes(), self.shims.call_type(), variants.result(&self.shims.reply_type()));
        quote! {
            #functions
            #explainers

            fn __run<'call, #(#lifetimes),*>(&'call self, mut __call: #call) -> #result {
                #prelude
                let __found = #search;
                #ending
            }
        }
    }

    /// The reply of the first rule that takes `__call`, as an `Option`.
    fn search(&self) -> TokenStream {
        let Shims { signature, options } = self.shims;
        let run = quote!(|__rule, __call| __rule(__call));
        let Some(on_invalid) = &options.on_invalid else { return quote!(__call.search(&self.__table, #run)) };
        let mut reply = quote_spanned!(at(on_invalid.span())=> #on_invalid(__invalid));
        if signature.is_async {
            let output = &signature.output;
            let future = self.shims.future_type();
            reply = quote_spanned! {at(on_invalid.span())=>
                __dov::Answer::<#output, _>::into_reply(#reply).boxed::<#future>(|__future| ::std::boxed::Box::pin(__future))
            };
        }
        quote!(__call.search_reporting(&self.__table, #run).map(|__found| __found.unwrap_or_else(|__invalid| #reply)))
    }

    fn inspection(&self) -> TokenStream {
        let (visibility, dov) = (&self.shims.signature.visibility, &self.shims.options.dov);
        quote! {
            /// The rules in the order in which they are tried. A default arm is not among them.
            #visibility fn rules(&self) -> impl ::core::iter::Iterator<Item = &#dov::Rule> {
                self.__table.0.rules()
            }

            /// The rules that can never win, and the handlers of different files that overlap at one priority.
            #[must_use]
            #visibility fn lint(&self) -> ::std::vec::Vec<#dov::Finding> {
                self.__table.0.lint()
            }

            /// As `lint`, for a table that is meant for strict dispatch.
            #[must_use]
            #visibility fn lint_strict(&self) -> ::std::vec::Vec<#dov::Finding> {
                self.__table.0.lint_strict()
            }

            /// A picture of the match tree.
            #[must_use]
            #visibility fn tree(&self) -> #dov::MatchTree {
                self.__table.0.tree()
            }
        }
    }
}
