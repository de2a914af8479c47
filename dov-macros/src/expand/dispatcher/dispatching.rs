//! The methods of a declared dispatcher that dispatch and explain.

use dov_base::Run;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Dispatcher;
use super::shim::Shims;
use crate::emit::{passed_again, view_ident};
use crate::expand::on_invalid::OnInvalid;
use crate::expand::variants::Variants;
use crate::input::lints::Lints;
use crate::input::tokens::hidden;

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
        let body = self.body(&variants);
        let functions =
            variants.functions(&|strictness| quote!(let __context = self.__table.context(#strictness); #body));
        let rehearsal = self.new_call(&quote!(__dov::None));
        let explainers = variants.explainers("explain", &quote!(&self,), &|strictness| {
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

    /// Statements that dispatch on the views, and end in the result.
    fn body(&self, variants: &Variants<'_>) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let names: Vec<&Ident> = signature.extras().map(|parameter| &parameter.ident).collect();
        let (start, note_rule) =
            options.with_rule.then(|| (quote!(let mut __rule;), quote!(__rule = __ended.rule;))).unzip();
        let (mut start, mut found) = (start.unwrap_or_default(), self.new_call(&quote!(__dov::Some((#(#names,)*)))));
        if options.run == Run::First {
            found = quote!(self.__run(#found, __dov::None, &mut __replied));
        } else {
            let held: Vec<Ident> = (0..names.len()).map(|index| format_ident!("__held{index}")).collect();
            let lent = signature.extras().zip(&held).map(|(parameter, held)| passed_again(held, &parameter.ty));
            let call = self.new_call(&quote!(__dov::Some((#(#lent,)*))));
            start.extend(quote!(let (#(mut #held,)*) = (#(#names,)*); let mut __round = self.__table.round(__whole, &__context);));
            found = quote!(if __round.goes_on() { self.__run(#call, __dov::Some(&mut __round), &mut __replied) } else { __dov::None });
        }
        let on_invalid = options.on_invalid.as_ref().map(|path| OnInvalid::new(path, Vec::new()));
        let unfilled = variants.unfilled(on_invalid.map(|function| function.call(&self.shims.last().caller())));
        let filled =
            variants.filled(if signature.is_async { quote!(__reply.resolve().await) } else { quote!(__reply) });
        let running = variants.running(quote!(__rule));
        let at_end = running.at_end();
        let all = running.around(quote! {
            let mut __replied = __dov::None;
            let __found = #found;
            let __dov::Some(__ended) = __found else { #at_end };
            #note_rule
            match __replied { __dov::Some(__reply) => #filled, __dov::None => { let __invalid = __ended.into_invalid(); #unfilled } }
        });
        let result = variants.succeeding(&all);
        quote!(#start #result)
    }

    /// The function that takes a `Call`, and runs the next rule.
    fn runner(&self) -> TokenStream {
        let Shims { signature, options, .. } = self.shims;
        let (dov, hidden, lifetimes) = (&options.dov, hidden(), signature.generics.lifetimes());
        let (call, reply) = (self.shims.call_type(), self.shims.reply_type());
        quote! {
            #hidden
            fn __run<'call, '__rule: 'call, #(#lifetimes),*>(
                &'__rule self,
                mut __call: #call,
                __round: ::core::option::Option<&mut #dov::__private::Round<'__rule>>,
                __reply: &mut ::core::option::Option<#reply>,
            ) -> ::core::option::Option<#dov::__private::Ended<'__rule>> {
                __call.search(&self.__table, __round, __reply, |__item, __call| __item(__call))
            }
        }
    }
}
