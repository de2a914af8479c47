//! The methods of a declared dispatcher that dispatch and explain.

use dov_core::__compile_time::Run;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::Dispatcher;
use super::shim::Shims;
use crate::emit::{passed_again, view_ident};
use crate::forms::on_invalid::converted_later;
use crate::forms::variants::Variants;
use crate::syntax::lints::Lints;
use crate::syntax::tokens::{at, hidden};

impl Dispatcher<'_> {
    pub(super) fn dispatching(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let variants = Variants {
            signature,
            options,
            name: format_ident!("dispatch"),
            receiver: quote!(&self,),
            has_default: self.default.is_some(),
            rule_lifetime: TokenStream::new(),
            wanted: quote!(self.__table.wanted()),
            lints: Lints::default(),
        };
        let body = match options.run {
            Run::First => self.run_first(),
            Run::All => self.run_all(),
            Run::UntilSome => self.run_until_some(),
        };
        let functions =
            variants.functions(|strictness| quote!(let __context = self.__table.context(#strictness); #body));
        let rehearsal = self.new_call(&quote!(__dov::None));
        let explainers = variants.explainers("explain", &quote!(&self,), |strictness| {
            quote! {
                let __context = self.__table.context(#strictness);
                self.__table.explain(__whole, #strictness, |__rule| {
                    let mut __rehearsal = #rehearsal;
                    let _ = __rule(&mut __rehearsal);
                    __rehearsal.verdict()
                })
            }
        });
        let visibility = &signature.visibility;
        let converter =
            options.convert.as_ref().map(|convert| convert.function(&format_ident!("__convert"), signature));
        let hidden = hidden();
        let converter = converter.map(|function| quote!(#hidden #visibility #function));
        let runner = self.runner();
        quote!(#functions #explainers #converter #runner)
    }

    /// `extras` is an `Option` of the parameters that are not matched.
    fn new_call(&self, extras: &TokenStream) -> TokenStream {
        let views = (0..self.shims.signature.matched.len()).map(view_ident);
        quote!(__dov::Call::new(__whole, (#(#views,)*), #extras, &__context))
    }

    /// A `Call` that consumes the unmatched arguments, so no other call can follow it.
    fn last_call(&self) -> TokenStream {
        let extras = self.shims.signature.extras().map(|parameter| &parameter.ident);
        self.new_call(&quote!(__dov::Some((#(#extras,)*))))
    }

    /// The result inside `__reply`. An async dispatcher awaits it.
    fn resolved(&self) -> TokenStream {
        if self.shims.signature.is_async { quote!(__reply.resolve().await) } else { quote!(__reply) }
    }

    /// What the caller gets for `result` and `__rule`.
    fn outcome_of(&self, result: TokenStream) -> TokenStream {
        if self.shims.options.with_rule { quote!((#result, __rule)) } else { result }
    }

    /// What the caller gets for `__reply` and `__rule`.
    fn outcome(&self) -> TokenStream {
        self.outcome_of(self.resolved())
    }

    fn run_first(&self) -> TokenStream {
        let dov = &self.shims.options.dov;
        let call = self.last_call();
        let outcome = self.outcome();
        if self.default.is_some() {
            return quote!(let (__reply, __rule) = self.__run(#call); #outcome);
        }
        quote! {
            let __found = self.__run(#call);
            match __found {
                __dov::Some((__reply, __rule)) => __dov::Ok(#outcome),
                __dov::None => __dov::Err(#dov::DispatchFailed),
            }
        }
    }

    fn run_all(&self) -> TokenStream {
        let outcome = self.outcome();
        let (each, last_call) = self.each_rule(&quote!(__results.push(#outcome);));
        let by_default = self.default.as_ref().map(|_| {
            quote! {
                if __results.is_empty() {
                    let (__reply, __rule) = Self::__run_default(#last_call);
                    __results.push(#outcome);
                }
            }
        });
        quote!(let mut __results = ::std::vec::Vec::new(); #each #by_default __results)
    }

    fn run_until_some(&self) -> TokenStream {
        let dov = &self.shims.options.dov;
        let (resolved, answer, outcome) = (self.resolved(), self.outcome_of(quote!(__answer)), self.outcome());
        let answer = if self.default.is_some() { answer } else { quote!(__dov::Ok(#answer)) };
        let (each, last_call) =
            self.each_rule(&quote!(if let __dov::Some(__answer) = #resolved { break '__dov_answer #answer; }));
        let otherwise = match self.default {
            Some(_) => quote!(let (__reply, __rule) = Self::__run_default(#last_call); #outcome),
            None => quote!(__dov::Err(#dov::DispatchFailed)),
        };
        quote!('__dov_answer: { #each #otherwise })
    }

    /// Gives two things: a loop that runs the code `take` with the `__reply` and the `__rule` of each rule that
    /// matches, and a `Call` for the default, to be used after the loop.
    fn each_rule(&self, take: &TokenStream) -> (TokenStream, TokenStream) {
        let extras = || self.shims.signature.extras();
        let names: Vec<&Ident> = extras().map(|parameter| &parameter.ident).collect();
        let held: Vec<Ident> = (0..names.len()).map(|index| format_ident!("__held{index}")).collect();
        let lent = extras().zip(&held).map(|(parameter, held)| passed_again(held, &parameter.ty));
        let each_call = self.new_call(&quote!(__dov::Some((#(#lent,)*))));
        let each = quote! {
            let (#(mut #held,)*) = (#(#names,)*);
            for __candidate in self.__table.candidates(__whole, &__context) {
                let __dov::Some((__reply, __rule)) = self.__run(#each_call, __candidate) else { continue };
                #take
            }
        };
        (each, self.new_call(&quote!(__dov::Some((#(#held,)*)))))
    }

    /// The functions that take a `Call`, and give a reply with its rule.
    fn runner(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let prelude = options.prelude();
        let dov = &options.dov;
        let lifetimes: Vec<_> = signature.generics.lifetimes().collect();
        let generics = quote!(<'call, '__rule: 'call, #(#lifetimes),*>);
        let call = self.shims.call_type();
        let reply = self.shims.reply_type();
        let with_rule = |reply: TokenStream| quote!((#reply, ::core::option::Option<&'__rule #dov::Rule>));
        let replied = with_rule(reply);
        let by_default = self.default.as_ref().map(|(arm, rule)| {
            let shim = self.shims.last().of_arm(arm, rule);
            quote!((__call.by_default(#shim), __dov::None))
        });
        let found = self.found();
        let hidden = hidden();
        match (options.run, by_default) {
            (Run::First, None) => quote! {
                #hidden fn __run #generics(&'__rule self, mut __call: #call) -> ::core::option::Option<#replied> { #prelude #found }
            },
            (Run::First, Some(by_default)) => quote! {
                #hidden fn __run #generics(&'__rule self, mut __call: #call) -> #replied { #prelude #found.unwrap_or_else(|| #by_default) }
            },
            (Run::All | Run::UntilSome, by_default) => {
                let (last_call, last_replied) =
                    (self.shims.last().call_type(), with_rule(self.shims.last().reply_type()));
                let by_default = by_default.into_iter();
                quote! {
                    #hidden fn __run #generics(&'__rule self, mut __call: #call, __candidate: #dov::__private::Candidate) -> ::core::option::Option<#replied> {
                        #prelude
                        #found
                    }
                    #(#hidden fn __run_default #generics(mut __call: #last_call) -> #last_replied { #prelude #by_default })*
                }
            }
        }
    }

    /// An `Option` of the reply of the rule that takes `__call`, with that rule.
    fn found(&self) -> TokenStream {
        let (run, reply) = match self.on_invalid() {
            None => (quote!(|__item, __call| __item(__call)), quote!(__reply)),
            Some(reported) => (
                quote!(|__item, __call| {
                    let __reply = __item(__call);
                    __call.or_reported(__reply)
                }),
                quote!(__reply.unwrap_or_else(|__invalid| #reported)),
            ),
        };
        let search = match self.shims.options.run {
            Run::First => quote!(__call.search(&self.__table, #run)),
            Run::All | Run::UntilSome => quote!(__call.attempt(&self.__table, __candidate, #run)),
        };
        quote!(#search.map(|(__reply, __rule)| (#reply, __dov::Some(__rule))))
    }

    /// The reply for the misfit `__invalid`.
    fn on_invalid(&self) -> Option<TokenStream> {
        let reply = self.last_reply_for_invalid()?;
        let future = self.shims.future_type();
        Some(match (self.shims.may_pass_on, self.shims.signature.is_async) {
            (false, _) => reply,
            (true, false) => quote!(__dov::Some(#reply)),
            (true, true) => quote!({
                let __reply = #reply;
                __dov::Reply::<_, #future>::Pending(::std::boxed::Box::pin(async move { __dov::Some(__reply.resolve().await) }))
            }),
        })
    }

    fn last_reply_for_invalid(&self) -> Option<TokenStream> {
        let Shims { signature, options, .. } = self.shims;
        let function = options.on_invalid.as_ref()?;
        let span = at(function.span());
        let call = quote_spanned!(span=> #function(__invalid));
        let output = &signature.output;
        let future = self.shims.last().future_type();
        Some(match (self.shims.converter(), signature.is_async) {
            (None, false) => call,
            (Some(converter), false) => quote_spanned!(span=> #converter(#call)),
            (None, true) => quote_spanned! {span=>
                __dov::Answer::<#output, _>::into_reply(#call).boxed::<#future>(|__future| ::std::boxed::Box::pin(__future))
            },
            (Some(converter), true) => {
                let converted = converted_later(&call, &converter, span);
                quote_spanned!(span=> __dov::Reply::<_, #future>::Pending(::std::boxed::Box::pin(async move { #converted })))
            }
        })
    }
}
