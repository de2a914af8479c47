//! The methods that change a declared dispatcher at run time.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Type, parse_quote};

use super::Dispatcher;
use super::shim::{Ending, Shims};
use crate::emit::extra_ident;
use crate::input::shape::bare;
use crate::input::tokens::hidden;
use crate::rule::MacroRule;

impl Dispatcher<'_> {
    pub(super) fn additions(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let visibility = &signature.visibility;
        let output = self.shims.output();
        let dov = &options.dov;
        let prelude = options.prelude();
        let types: Vec<&Type> = signature.inputs.parameters.iter().map(|parameter| &parameter.ty).collect();
        let plain = self.shims.closure_bounds(&quote!(#(#types),*), &output);
        let with_captures = self.shims.closure_bounds(&quote!(#(#types,)* #dov::Captures<'_>), &output);
        let plain_shim = self.forwarding(Ending::Result, None);
        let captures_shim = self.forwarding(Ending::Result, Some(quote!(__captures)));
        let bounds = self.shims.bounds();
        let add_async = signature.is_async.then(|| self.add_async(&types));
        let hidden = hidden();
        quote! {
            /// Adds a rule after the arms and handlers. The closure takes the dispatcher's parameters.
            #[track_caller]
            #visibility fn add(&mut self, pattern: #dov::Pattern, handler: impl #plain) -> #dov::RuleId {
                let __options = #dov::__private::options_of(&pattern);
                self.add_with(pattern, handler, __options)
            }

            /// As `add`, with a name, a place or a priority.
            #visibility fn add_with(&mut self, pattern: #dov::Pattern, handler: impl #plain, options: #dov::RuleOptions) -> #dov::RuleId {
                #prelude
                self.__add(pattern, options, #plain_shim)
            }

            /// As `add`. The closure takes the pattern's captures as its last parameter.
            ///
            /// For a name, a place or a priority, call `with_options` on the pattern.
            #[track_caller]
            #visibility fn add_with_captures(&mut self, pattern: #dov::Pattern, handler: impl #with_captures) -> #dov::RuleId {
                #prelude
                let __options = __dov::options_of(&pattern);
                self.__add(pattern, __options, #captures_shim)
            }

            #add_async

            /// Removes a rule, and says whether it was there.
            #visibility fn remove(&mut self, id: #dov::RuleId) -> ::core::primitive::bool {
                self.__table.registry.remove(id).is_some()
            }

            #hidden
            #visibility fn __add(&mut self, pattern: #dov::Pattern, options: #dov::RuleOptions, rule: impl #bounds) -> #dov::RuleId {
                self.__table.registry.add_with(pattern, ::std::sync::Arc::new(rule), options)
            }

            #hidden
            #visibility fn __set_default(&mut self, pattern: #dov::Pattern, options: #dov::RuleOptions, rule: impl #bounds) {
                self.__table.set_default(pattern, options, ::std::sync::Arc::new(rule));
            }
        }
    }

    fn add_async(&self, types: &[&Type]) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let visibility = &signature.visibility;
        let dov = &options.dov;
        let prelude = options.prelude();
        let lent = types.iter().map(|ty| match bare(ty).clone() {
            Type::Reference(mut reference)
                if reference.lifetime.as_ref().is_none_or(|lifetime| lifetime.ident == "_") =>
            {
                reference.lifetime = Some(parse_quote!('call));
                reference.into_token_stream()
            }
            _ => ty.to_token_stream(),
        });
        let bounds = self.shims.closure_bounds(&quote!(#(#lent,)* #dov::Captures<'call>), &self.shims.future_type());
        let shim = self.forwarding(Ending::BoxedFuture, Some(quote!(__captures)));
        quote! {
            /// As `add_with_captures`, for a closure that gives `Box::pin(async move { .. })`.
            #[track_caller]
            #visibility fn add_async(&mut self, pattern: #dov::Pattern, handler: impl #bounds) -> #dov::RuleId {
                #prelude
                let __options = __dov::options_of(&pattern);
                self.__add(pattern, __options, #shim)
            }
        }
    }

    /// A shim that passes every parameter to `handler`, and then `captures` if they are wanted.
    fn forwarding(&self, ending: Ending, captures: Option<TokenStream>) -> TokenStream {
        let signature = self.shims.signature;
        let rule = MacroRule::forwarding(signature, self.shims.options);
        let preparation = captures.as_ref().map(|captures| quote!(let #captures = __call.captures()?;));
        self.shims.shim(&rule, ending, preparation, &|built| {
            let mut extras = (0..).map(extra_ident);
            let arguments = (0..signature.inputs.parameters.len()).map(|index| {
                match signature.matched.iter().position(|matched| matched.index == index) {
                    Some(position) => {
                        let borrow = signature.matched[position].taken.is_borrowed.then(|| quote!(&));
                        let variable = &built.variables[position];
                        quote!(#borrow #variable)
                    }
                    None => extras.next().into_token_stream(),
                }
            });
            quote!(handler(#(#arguments,)* #captures))
        })
    }
}
