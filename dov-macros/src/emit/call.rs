//! The call of a handler.

use dov_base::Run;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Receiver, ReceiverKind, ReturnType, Type};

use super::lend::WithReferences;
use super::{Built, extra_ident};
use crate::input::shape::{bare, last_segment, without_lifetimes};
use crate::input::signature::{Parameter, Signature};
use crate::input::spelling::Spelling;
use crate::input::tokens::{at, mention};
use crate::rule::{Handler, Supplied};

/// The code that calls handlers.
pub(crate) struct Caller<'a> {
    pub(crate) signature: &'a Signature,
    /// Whether the handlers are in the same `impl` as the dispatching method, and so are called through `Self::`.
    pub(crate) is_associated: bool,
    /// Unless this is `Run::First`, several handlers may run, so a call must not consume the arguments.
    pub(crate) run: Run,
    /// The path of the function that converts a result.
    pub(crate) converter: Option<TokenStream>,
    /// Whether a handler gives an `Option` of the result.
    pub(crate) may_pass_on: bool,
}

impl Caller<'_> {
    /// An expression that calls `handler` with the captures in `built`, and gives the declared result type.
    pub(crate) fn call(&self, handler: &Handler, built: &Built) -> TokenStream {
        if handler.rule.stand_in.is_some() {
            return quote!(::core::unreachable!());
        }
        let each = handler.arguments.iter().zip(&handler.inputs.parameters);
        let arguments = each.map(|(passed, parameter)| self.argument(handler, passed, parameter, built));
        let span = at(handler.output_span());
        let awaited = handler.function.asyncness.map(|_| quote_spanned!(span=> .await));
        // The call gets the span of the handler's result type, so that a type error is reported there.
        let mut name = handler.function.ident.clone();
        name.set_span(name.span().located_at(span));
        let owner = match &handler.inputs.receiver {
            Some(taken) => receiver(taken, self.run, span),
            None if self.is_associated => quote_spanned!(span=> Self::),
            None => TokenStream::new(),
        };
        let call = quote_spanned!(span=> #owner #name(#(#arguments),*) #awaited);
        match &self.converter {
            Some(converter) => converted(&call, converter, self.may_pass_on, span),
            None if self.gets_unwanted_future(handler) => {
                let output = without_lifetimes(&self.signature.output);
                let output = if self.may_pass_on { quote!(__dov::Option<#output>) } else { output };
                quote_spanned!(span=> __dov::Gives::<#output>::give(#call))
            }
            None => call,
        }
    }

    fn argument(&self, handler: &Handler, passed: &Supplied, parameter: &Parameter, built: &Built) -> TokenStream {
        let span = at(parameter.ty.span());
        let spanned = |mut variable: Ident| {
            variable.set_span(span);
            variable
        };
        let index = match passed {
            Supplied::Binding(index) => *index,
            Supplied::Extra(index) => {
                let variable = spanned(extra_ident(*index));
                let declared = self.signature.extras().nth(*index).filter(|_| self.run != Run::First);
                return declared.map_or_else(|| variable.to_token_stream(), |extra| passed_again(&variable, &extra.ty));
            }
        };
        let binding = &handler.rule.bindings[index];
        let value = WithReferences::of_binding(binding, &spanned(built.variables[index].clone())).expression();
        let is_reference =
            binding.declared.as_ref().map_or(binding.taken.is_borrowed, |ty| Spelling::of(ty).is_reference());
        if is_reference { quote_spanned!(span=> &#value) } else { value }
    }

    /// Whether the handler seems to be a plain `fn` that returns a future. This only changes the words of an error.
    fn gets_unwanted_future(&self, handler: &Handler) -> bool {
        let ReturnType::Type(_, given) = &handler.function.output else { return false };
        let names_future = |ty: &Type| ty.to_token_stream().to_string().contains("Future");
        let wanted = &self.signature.output;
        handler.function.asyncness.is_none()
            && names_future(given)
            && (self.signature.is_async || matches!(bare(given), Type::ImplTrait(_)))
            && !names_future(wanted)
            && mention(&quote!(#wanted), "impl").is_none()
    }
}

/// Applies `converter` to the result of `call`. If `is_option` is set, it converts the value inside the `Option`.
pub(crate) fn converted(call: &TokenStream, converter: &TokenStream, is_option: bool, span: Span) -> TokenStream {
    if is_option {
        quote_spanned!(span=> __dov::Option::map(#call, #converter))
    } else {
        quote_spanned!(span=> #converter(#call))
    }
}

/// The `self.` before the name of a method with the receiver `taken`. If several handlers may run and the method
/// consumes `self`, the method is called on a clone.
pub(crate) fn receiver(taken: &Receiver, run: Run, span: Span) -> TokenStream {
    let is_borrowed = match &taken.kind {
        ReceiverKind::Reference(..) => true,
        ReceiverKind::Typed(_, ty) => matches!(bare(ty), Type::Reference(_)),
        _ => false,
    };
    if run != Run::First && !is_borrowed {
        quote_spanned!(at(taken.span())=> ::core::clone::Clone::clone(&self).)
    } else {
        quote_spanned!(span=> self.)
    }
}

/// Passes `variable` as an argument without consuming it. A `&mut` is reborrowed, and any other value is cloned.
pub(crate) fn passed_again(variable: &Ident, ty: &Type) -> TokenStream {
    let is_exclusive = |ty: &Type| matches!(bare(ty), Type::Reference(reference) if reference.mutability.is_some());
    let wrapper = last_segment(ty).filter(|(_, inner)| inner.first().is_some_and(|inner| is_exclusive(inner)));
    let span = at(ty.span());
    match wrapper.as_ref().map(|(name, _)| name.as_str()) {
        _ if is_exclusive(ty) => quote_spanned!(span=> &mut *#variable),
        Some("Option") => quote_spanned!(span=> #variable.as_deref_mut()),
        Some("Pin") => quote_spanned!(span=> #variable.as_mut()),
        _ => quote_spanned!(span=> ::core::clone::Clone::clone(&#variable)),
    }
}
