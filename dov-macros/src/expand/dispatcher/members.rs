//! The type of a declared dispatcher, and its methods for building and inspecting.

use dov_base::{Elements, Order, Run};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Attribute;

use super::Dispatcher;
use super::shim::Shims;
use crate::emit::schema::Describer;
use crate::emit::{self, model};
use crate::input::signature::Signature;
use crate::input::tokens::hidden;

impl Dispatcher<'_> {
    pub(super) fn items(&self, attributes: &[Attribute]) -> TokenStream {
        let Shims { signature: Signature { visibility, name, .. }, options, .. } = self.shims;
        let dov = &options.dov;
        let bounds = self.shims.bounds();
        let lints: Vec<&Attribute> = attributes
            .iter()
            .filter(|attribute| ["allow", "warn", "deny"].iter().any(|level| attribute.path().is_ident(level)))
            .collect();
        let construction = self.construction();
        let dispatching = self.dispatching();
        let additions = self.additions();
        let inspection = self.inspection();
        let label = name.to_string();
        let hidden = hidden();
        quote! {
            #(#attributes)*
            #[derive(::core::clone::Clone)]
            #visibility struct #name {
                #hidden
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
        let Shims { signature, options, .. } = self.shims;
        let (Signature { visibility, name, .. }, dov, prelude) = (signature, &options.dov, options.prelude());
        let order = (options.order == Order::Specific).then(|| quote!(.order(#dov::Order::Specific)));
        let elements = (options.elements == Elements::First).then(|| quote!(.elements(#dov::Elements::First)));
        let cache = options.cache.as_ref().map(|capacity| quote!(.cache(#capacity)));
        let run = emit::variant("Run", &options.run);
        let refuse_dead = (options.run == Run::First).then(|| quote!(__dispatcher.__table.refuse_dead_handlers();));
        let domains = signature.matched.iter().map(|matched| model::plain_node(&matched.domain()));
        let has_arguments = signature.is_tuple();
        // A function for each arm, since the compiler is slow on one that holds them all.
        let joins: Vec<_> = (0..self.arms.len() + usize::from(self.default.is_some()))
            .map(|index| format_ident!("__join{index}"))
            .collect();
        let arms = self.arms.iter().chain(&self.default).zip(&joins).enumerate().map(|(index, ((arm, rule), join))| {
            let is_default = index == self.arms.len();
            let add = if is_default { quote!(__set_default) } else { quote!(__add) };
            let pattern = model::pattern(rule, options.elements);
            let rule_options = model::options(rule, &rule.place(), false, Describer::new(signature, options, true));
            let shim = self.shims.of_arm(arm, rule, is_default);
            let lints = &rule.lints;
            quote!(#lints fn #join(__dispatcher: &mut #name) { __dispatcher.#add(#pattern, #rule_options, #shim); })
        });
        let (before_handlers, after_handlers) = joins.split_at(self.arms.len());
        quote! {
            /// A dispatcher with the declared arms, and the `#[dispatch]` functions that name it.
            ///
            /// # Panics
            ///
            /// If one of those functions can never run.
            #[must_use]
            #visibility fn new() -> Self {
                #prelude
                #(#arms)*
                let __domain = __dov::Domain::new(::std::vec::Vec::from([#(#domains),*]), #has_arguments);
                let mut __dispatcher = Self { __table: __dov::Table::new(#dov::Registry::new() #order #elements #cache, __domain, #run) };
                #(#before_handlers(&mut __dispatcher);)*
                __dov::link(&mut __dispatcher);
                #(#after_handlers(&mut __dispatcher);)*
                #refuse_dead
                __dispatcher
            }

            /// A shared dispatcher, as `new` makes it. It is built on first use.
            #[must_use]
            #visibility fn global() -> &'static Self {
                static __GLOBAL: #dov::__private::Global<#name> = #dov::__private::Global::empty();
                __GLOBAL.get(Self::new)
            }
        }
    }

    fn inspection(&self) -> TokenStream {
        let visibility = &self.shims.signature.visibility;
        let dov = &self.shims.options.dov;
        let schema = self.shims.options.schema.as_ref().map(|_| {
            quote! {
                /// A JSON Schema of the values that one of its rules takes without an error.
                #[must_use]
                #visibility fn schema(&self) -> #dov::schemars::Schema {
                    self.__table.json_schema()
                }
            }
        });
        quote! {
            #schema

            /// The rules in the order in which they are tried. A default is not among them.
            #visibility fn rules(&self) -> impl ::core::iter::Iterator<Item = &#dov::Rule> {
                self.__table.registry.rules()
            }

            /// The rules that can never win, and the handlers of different files that overlap at one priority.
            #[must_use]
            #visibility fn lint(&self) -> ::std::vec::Vec<#dov::Finding> {
                self.__table.registry.lint()
            }

            /// As `lint`, for a table that is meant for strict dispatch.
            #[must_use]
            #visibility fn lint_strict(&self) -> ::std::vec::Vec<#dov::Finding> {
                self.__table.registry.lint_strict()
            }

            /// A picture of the match tree.
            #[must_use]
            #visibility fn tree(&self) -> #dov::MatchTree {
                self.__table.registry.tree()
            }
        }
    }
}
