//! A *shim* is the closure that a declared dispatcher stores for each rule. See dov-core's `Call`.

use dov_base::Run;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use crate::emit::{Built, Caller, Emitter, Guarding, Turn, converted, declare, extra_ident, view_ident};
use crate::input::arms::Arm;
use crate::input::options::Options;
use crate::input::shape::without_lifetimes;
use crate::input::signature::Signature;
use crate::input::tokens::at;
use crate::rule::{Handler, MacroRule};

#[derive(Clone, Copy)]
pub(in crate::expand) struct Shims<'a> {
    pub(in crate::expand) signature: &'a Signature,
    pub(in crate::expand) options: &'a Options,
    /// The path of the dispatcher's type.
    pub(in crate::expand) dispatcher: &'a TokenStream,
    /// Whether a rule gives an `Option` of the result.
    pub(super) may_pass_on: bool,
}

/// What the last expression of a shim evaluates to.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    Result,
    /// The result, from code that may contain `.await`.
    Awaited,
    BoxedFuture,
}

impl<'a> Shims<'a> {
    pub(in crate::expand) fn new(signature: &'a Signature, options: &'a Options, dispatcher: &'a TokenStream) -> Self {
        Self { signature, options, dispatcher, may_pass_on: options.run == Run::UntilSome }
    }

    /// The same settings for the default and the function of `on_invalid`, which cannot pass a value on with `None`.
    pub(super) fn last(self) -> Self {
        Self { may_pass_on: false, ..self }
    }

    /// What the code of a rule gives.
    pub(super) fn output(self) -> TokenStream {
        let output = &self.signature.output;
        if self.may_pass_on { quote!(::core::option::Option<#output>) } else { quote!(#output) }
    }

    /// The type of a call, which lasts for `'call`.
    pub(super) fn call_type(self) -> TokenStream {
        let dov = &self.options.dov;
        let signature = self.signature;
        let views = signature.view_types(dov);
        let extras = signature.extras().map(|parameter| &parameter.ty);
        let output = self.output();
        quote!(#dov::__private::Call<'call, (#(#views,)*), (#(#extras,)*), #output>)
    }

    pub(super) fn future_type(self) -> TokenStream {
        let dov = &self.options.dov;
        let output = self.output();
        if self.options.local.is_some() {
            quote!(#dov::LocalBoxFuture<'call, #output>)
        } else {
            quote!(#dov::BoxFuture<'call, #output>)
        }
    }

    /// What a rule gives when it accepts a call.
    pub(super) fn reply_type(self) -> TokenStream {
        let dov = &self.options.dov;
        let output = self.output();
        let future = self.future_type();
        if self.signature.is_async { quote!(#dov::__private::Reply<#output, #future>) } else { quote!(#output) }
    }

    /// The bounds of a closure that takes `inputs` and gives `output`.
    pub(super) fn closure_bounds(self, inputs: &TokenStream, output: &TokenStream) -> TokenStream {
        let lifetimes = self.signature.generics.lifetimes();
        quote!(for<'call, #(#lifetimes),*> ::core::ops::Fn(#inputs) -> #output + ::core::marker::Send + ::core::marker::Sync + 'static)
    }

    pub(super) fn bounds(self) -> TokenStream {
        let call = self.call_type();
        let reply = self.reply_type();
        self.closure_bounds(&quote!(&mut #call), &quote!(::core::option::Option<#reply>))
    }

    /// The path of the function of `convert`.
    pub(super) fn converter(self) -> Option<TokenStream> {
        let dispatcher = self.dispatcher;
        self.options.convert.as_ref().map(|_| quote!(<#dispatcher>::__convert))
    }

    /// The default gives the result itself, also under `run = until_some`.
    pub(super) fn of_arm(self, arm: &Arm, rule: &MacroRule, is_default: bool) -> TokenStream {
        let ending = if self.signature.is_async { Ending::Awaited } else { Ending::Result };
        self.shim(rule, ending, None, &|built| {
            let extras = self.signature.extras().enumerate().map(|(index, parameter)| {
                let variable = extra_ident(index);
                declare(&parameter.ident, parameter.is_mutable, &quote!(#variable), true)
            });
            let attributes = &arm.attributes;
            let block = arm.block(&extras.chain([built.named(rule)]).collect());
            let body = quote!(match () { #(#attributes)* () => #block });
            let span = at(arm.body.span());
            let (converter, is_wrapped) = (self.converter(), is_default && self.may_pass_on);
            if converter.is_none() && !is_wrapped {
                return body;
            }
            // The value of a `return` in the body must be converted or wrapped too.
            let output = if converter.is_some() { quote!(_) } else { without_lifetimes(&self.signature.output) };
            let mut result = if self.signature.is_async {
                quote_spanned!(span=> __dov::awaited::<#output>(async move { #body }).await)
            } else {
                quote_spanned!(span=> __dov::evaluate::<#output>(move || #body))
            };
            if let Some(converter) = converter {
                result = converted(&result, &converter, self.may_pass_on && !is_default, span);
            }
            if is_wrapped { quote!(__dov::Some(#result)) } else { result }
        })
    }

    /// As [`of_arm`](Self::of_arm).
    pub(in crate::expand) fn of_handler(self, handler: &Handler, is_default: bool) -> TokenStream {
        let ending = if handler.function.asyncness.is_some() { Ending::Awaited } else { Ending::Result };
        let caller = if is_default { self.last() } else { self }.caller();
        self.shim(&handler.rule, ending, None, &|built| {
            let call = caller.call(handler, built);
            if is_default && self.may_pass_on { quote!(__dov::Some(#call)) } else { call }
        })
    }

    pub(super) fn caller(self) -> Caller<'a> {
        // `Run::First` is right under `run = all` too, because each shim is called with its own copy of the arguments.
        Caller {
            signature: self.signature,
            is_associated: false,
            run: Run::First,
            converter: self.converter(),
            may_pass_on: self.may_pass_on,
        }
    }

    /// `preparation` runs once the rule has matched, just before the code of `body`.
    pub(super) fn shim(
        self,
        rule: &MacroRule,
        ending: Ending,
        preparation: Option<TokenStream>,
        body: &dyn Fn(&Built) -> TokenStream,
    ) -> TokenStream {
        let Self { signature, options, .. } = self;
        let give_up = |has_passed_if: bool| quote!(if !__call.is_known { return __call.give_up(#has_passed_if); });
        let guarding = Guarding {
            check_if: rule.tests_itself().then(|| quote!(true)),
            matches_openly: false,
            is_known: (options.cache.is_some() || rule.fills()).then(|| quote!(__call.is_known)),
            turn: (options.run != Run::All).then(|| Turn { give_up: [false, true].map(give_up), run: options.run }),
            extras: signature.extras().collect(),
            is_in_shim: true,
            fail: quote!(return __dov::None),
            report: quote!(return __call.report(__invalid)),
        };
        let built = Emitter::for_signature(signature, options.elements).build(rule, &guarding);
        let statements = &built.statements;
        let body = body(&built);
        let extras = (0..guarding.extras.len()).map(extra_ident);
        let (finish, body) = match ending {
            Ending::Result if signature.is_async => (quote!(finish_ready), body),
            Ending::Result => (quote!(finish), body),
            Ending::BoxedFuture => (quote!(finish_boxed), body),
            Ending::Awaited if options.local.is_some() => (quote!(finish_local), quote!(async move { #body })),
            Ending::Awaited => (quote!(finish_send), quote!(async move { #body })),
        };
        let views = (0..signature.matched.len()).map(view_ident);
        let inputs = (!statements.is_empty())
            .then(|| quote!(let ((#(#views,)*), __whole, __context) = (__call.views, __call.whole, __call.context);));
        quote!(move |__call| { #inputs #statements #preparation __call.#finish(|(#(#extras,)*)| #body) })
    }
}
