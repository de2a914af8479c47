//! The methods of a declared dispatcher that dispatch and explain.

use dov_core::__compile_time::Run;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Dispatcher;
use super::shim::Shims;
use crate::emit::{passed_again, view_ident};
use crate::forms::on_invalid::OnInvalid;
use crate::forms::variants::Variants;
use crate::syntax::lints::Lints;
use crate::syntax::tokens::hidden;

impl Dispatcher<'_> {
    pub(super) fn dispatching(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let variants = Variants {
            signature,
            options,
            name: format_ident!("dispatch"),
            receiver: quote!(&self,),
            has_default: self.default.is_some(),
            gives_invalid: options.on_invalid.is_none(),
            rule_lifetime: TokenStream::new(),
            wanted: quote!(self.__table.wanted()),
            lints: Lints::default(),
        };
        let body = match options.run {
            Run::First => self.run_first(&variants),
            Run::All => self.run_all(&variants),
            Run::UntilSome => self.run_until_some(&variants),
        };
        let functions =
            variants.functions(|strictness| quote!(let __context = self.__table.context(#strictness); #body));
        let rehearsal = self.new_call(&quote!(__dov::None));
        let explainers = variants.explainers("explain", &quote!(&self,), |strictness| {
            quote! {
                let __context = self.__table.context(#strictness);
                self.__table.explain(__whole, #strictness, |__rule, __is_last| {
                    let mut __rehearsal = #rehearsal;
                    __rehearsal.is_known = __is_last;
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

    /// The result for `__replied`, which is a reply or an `Invalid`.
    fn result(&self, variants: &Variants<'_>) -> TokenStream {
        let on_invalid = self.shims.options.on_invalid.as_ref().map(|path| OnInvalid::new(path, Vec::new()));
        let unfilled = variants.unfilled(on_invalid.map(|function| function.call(&self.shims.last().caller())));
        let filled = variants.filled(self.resolved());
        quote!(match __replied { __dov::Ok(__reply) => #filled, __dov::Err(__invalid) => #unfilled })
    }

    /// What the caller gets for `result` and `__rule`.
    fn outcome(&self, result: TokenStream, variants: &Variants<'_>) -> TokenStream {
        let outcome = if self.shims.options.with_rule { quote!((#result, __rule)) } else { result };
        if variants.can_fail() { quote!(__dov::Ok(#outcome)) } else { outcome }
    }

    fn run_first(&self, variants: &Variants<'_>) -> TokenStream {
        let (call, outcome) = (self.last_call(), self.outcome(self.result(variants), variants));
        if self.default.is_some() {
            return quote!(let (__replied, __rule) = self.__run(#call); #outcome);
        }
        let no_match = variants.no_match();
        quote! {
            let __found = self.__run(#call);
            match __found { __dov::Some((__replied, __rule)) => #outcome, __dov::None => #no_match }
        }
    }

    fn run_all(&self, variants: &Variants<'_>) -> TokenStream {
        let outcome = self.outcome(self.result(variants), variants);
        let (each, by_default) = self.each_rule(&quote!(__results.push(#outcome);), variants);
        let by_default = by_default.map(|outcome| quote!(if __results.is_empty() { __results.push(#outcome); }));
        quote!(let mut __results = ::std::vec::Vec::new(); #each #by_default __results)
    }

    fn run_until_some(&self, variants: &Variants<'_>) -> TokenStream {
        let (result, answer) = (self.result(variants), self.outcome(quote!(__answer), variants));
        let take =
            quote!(let __result = #result; if let __dov::Some(__answer) = __result { break '__dov_answer #answer; });
        let (each, by_default) = self.each_rule(&take, variants);
        let otherwise = by_default.unwrap_or_else(|| variants.no_match());
        quote!('__dov_answer: { #each #otherwise })
    }

    /// Gives two things: a loop that runs the code `take` with the `__replied` and the `__rule` of each rule that is
    /// chosen, and the outcome of the default arm, to be used after the loop.
    fn each_rule(&self, take: &TokenStream, variants: &Variants<'_>) -> (TokenStream, Option<TokenStream>) {
        let extras = || self.shims.signature.extras();
        let names: Vec<&Ident> = extras().map(|parameter| &parameter.ident).collect();
        let held: Vec<Ident> = (0..names.len()).map(|index| format_ident!("__held{index}")).collect();
        let lent = extras().zip(&held).map(|(parameter, held)| passed_again(held, &parameter.ty));
        let each_call = self.new_call(&quote!(__dov::Some((#(#lent,)*))));
        let each = quote! {
            let (#(mut #held,)*) = (#(#names,)*);
            let mut __round = self.__table.round(__whole, &__context);
            while __round.goes_on() {
                let __dov::Some((__replied, __rule)) = self.__run(#each_call, &mut __round) else { break };
                #take
            }
        };
        let last_call = self.new_call(&quote!(__dov::Some((#(#held,)*))));
        let outcome = self.outcome(variants.filled(self.resolved()), variants);
        let by_default = quote!({ let (__reply, __rule) = Self::__run_default(#last_call); #outcome });
        (each, self.default.as_ref().map(|_| by_default))
    }

    /// The functions that take a `Call`, and give a reply with its rule.
    fn runner(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let (prelude, dov, hidden) = (options.prelude(), &options.dov, hidden());
        let lifetimes: Vec<_> = signature.generics.lifetimes().collect();
        let generics = quote!(<'call, '__rule: 'call, #(#lifetimes),*>);
        let (call, reply) = (self.shims.call_type(), self.shims.reply_type());
        let replied = quote!(#dov::__private::Replied<'__rule, #reply>);
        let by_default = self.default.as_ref().map(|(arm, rule)| {
            let shim = self.shims.last().of_arm(arm, rule);
            quote!(__call.by_default(#shim))
        });
        let run = quote!(|__item, __call| __item(__call));
        match (options.run, by_default) {
            (Run::First, None) => quote! {
                #hidden fn __run #generics(&'__rule self, mut __call: #call) -> ::core::option::Option<#replied> {
                    __call.search(&self.__table, #run)
                }
            },
            (Run::First, Some(by_default)) => quote! {
                #hidden fn __run #generics(&'__rule self, mut __call: #call) -> #replied {
                    #prelude
                    __call.search(&self.__table, #run).unwrap_or_else(|| (__dov::Ok(#by_default), __dov::None))
                }
            },
            (Run::All | Run::UntilSome, by_default) => {
                let (last_call, last_reply) = (self.shims.last().call_type(), self.shims.last().reply_type());
                let by_default = by_default.into_iter();
                quote! {
                    #hidden fn __run #generics(&'__rule self, mut __call: #call, __round: &mut #dov::__private::Round<'__rule>) -> ::core::option::Option<#replied> {
                        __call.resume(&self.__table, __round, #run)
                    }
                    #(#hidden fn __run_default #generics(mut __call: #last_call) -> (#last_reply, ::core::option::Option<&'__rule #dov::Rule>) {
                        #prelude
                        (#by_default, __dov::None)
                    })*
                }
            }
        }
    }
}
