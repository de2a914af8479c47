//! The signature of a bare `#[dispatch_method]`, worked out from its handlers.

use dov_base::Run;
use proc_macro2::Span;
use quote::{ToTokens, format_ident};
use syn::{Generics, Receiver, ReceiverKind, Type, parse_quote};

use crate::input::doc::Doc;
use crate::input::lints::{LintSetting, Lints};
use crate::input::options::Options;
use crate::input::shape::{Shape, bare};
use crate::input::signature::{Inputs, Matched, Parameter, Signature, output_type};
use crate::input::spelling::Spelling;
use crate::input::tokens::{lifetimes, stands_for};
use crate::rule::{Handler, Supplied};

/// The index of the parameter of `handler` that gets the matched value. That is its first `&Value` that is not a
/// capture. If there is none and the handler has no pattern, it is the first parameter.
pub(super) fn value_index(handler: &Handler) -> Option<usize> {
    let parameters = &handler.inputs.parameters;
    let is_value = |parameter: &Parameter| {
        matches!(Shape::of(&parameter.ty), Shape::Value) && handler.capture_for(parameter).is_none()
    };
    parameters.iter().position(is_value).or((!handler.has_pattern && !parameters.is_empty()).then_some(0))
}

/// `reporter` is the function of `on_invalid`, if the `impl` has it.
pub(super) fn signature(
    handlers: &[Handler],
    reporter: Option<&syn::Signature>,
    options: &Options,
) -> syn::Result<Signature> {
    let Some(first) = handlers.first() else {
        return Err(syn::Error::new(
            Span::call_site(),
            "this `impl` has no handlers: put `#[dispatch_method(pattern = ..)]` on a method",
        ));
    };
    let dov = &options.dov;
    let output =
        if options.run == Run::UntilSome { within_option(handlers)? } else { output_type(&first.function.output) };
    let mut extras = Vec::<Parameter>::new();
    let mut value_lifetime = None;
    for handler in handlers.iter().filter(|handler| handler.rule.stand_in.is_none()) {
        for (index, parameter) in handler.inputs.parameters.iter().enumerate() {
            if value_index(handler) == Some(index) || handler.capture_for(parameter).is_some() {
                let is_returned = |lifetime: &Option<_>| lifetime.is_some() && lifetimes(&output).contains(lifetime);
                value_lifetime = value_lifetime.or(lifetimes(&parameter.ty).into_iter().find(is_returned).flatten());
            } else if let Some(known) = extras.iter_mut().find(|known| stands_for(&known.name(), &parameter.name())) {
                if matches!(bare(&parameter.ty), Type::Reference(reference) if reference.mutability.is_some()) {
                    known.ty = parameter.ty.clone();
                }
            } else {
                let plain = parameter.name().strip_prefix('_').and_then(|plain| syn::parse_str(plain).ok());
                extras.push(Parameter { ident: plain.unwrap_or_else(|| parameter.ident.clone()), ..parameter.clone() });
            }
        }
    }
    let ident = if extras.iter().any(|extra| extra.name() == "value") {
        format_ident!("matched_value")
    } else {
        format_ident!("value")
    };
    extras.insert(
        0,
        Parameter { ident, ty: parse_quote!(&#value_lifetime #dov::Value), is_mutable: false, doc: Doc::default() },
    );
    let functions = handlers.iter().map(|handler| &handler.function).chain(reporter);
    let receiver = functions.clone().filter_map(syn::Signature::receiver).max_by_key(|receiver| demand(receiver));
    let mut signature = Signature {
        visibility: parse_quote!(pub),
        is_async: functions.clone().any(|function| function.asyncness.is_some()),
        name: format_ident!("dispatch"),
        generics: generics(handlers),
        inputs: Inputs { receiver: receiver.cloned(), parameters: extras, refused_names: Vec::new() },
        output,
        matched: vec![Matched { index: 0, taken: Shape::Value.into(), is_optional: false, is_supported: true }],
    };
    signature.name_value_lifetime();
    Ok(signature)
}

/// The result type under `run = until_some`. It is the result type of the default, or else the `T` in the first
/// handler's `Option<T>`.
fn within_option(handlers: &[Handler]) -> syn::Result<Type> {
    if let Some(default) = handlers.iter().find(|handler| super::is_default(handler, Run::UntilSome)) {
        return Ok(output_type(&default.function.output));
    }
    let output = output_type(&handlers[0].function.output);
    let Spelling::Option(result) = Spelling::of(&output) else {
        let message = "under `run = until_some`, a handler returns an `Option`, and `None` passes the value on";
        return Err(syn::Error::new(handlers[0].output_span(), message));
    };
    Ok(result.clone())
}

/// The lints to allow on the inferred signature, which repeats the handlers' types. Every handler has the result type,
/// so a lint is allowed if all handlers allow it. It is also allowed if a handler that adds a parameter to the
/// signature allows it. Nothing else is allowed, because these attributes also cover every rule's `if`.
pub(super) fn lints(handlers: &[Handler]) -> Lints {
    let adds_parameter =
        |handler: &&Handler| handler.arguments.iter().any(|passed| matches!(passed, Supplied::Extra(_)));
    let is_needed = |setting: &LintSetting| {
        let has_it = |handler: &Handler| handler.rule.lints.has(setting);
        handlers.iter().all(has_it) || handlers.iter().filter(adds_parameter).any(has_it)
    };
    Lints::allowed(handlers.iter().map(|handler| &handler.rule.lints), is_needed)
}

/// Ranks receivers: a method with a higher one can call a method with a lower one, as `&mut self` can call `&self`.
fn demand(receiver: &Receiver) -> u8 {
    match &receiver.kind {
        ReceiverKind::Reference(_, _, mutability) => u8::from(mutability.is_some()),
        _ => 2,
    }
}

/// The generics of all the handlers, with each parameter once.
fn generics(handlers: &[Handler]) -> Generics {
    let mut all = Generics::default();
    let name = |parameter: &syn::GenericParam| {
        parameter.to_token_stream().to_string().split(':').next().unwrap_or_default().trim().to_owned()
    };
    for generics in handlers.iter().map(|handler| &handler.function.generics) {
        for parameter in &generics.params {
            if !all.params.iter().any(|known| name(known) == name(parameter)) {
                all.params.push(parameter.clone());
            }
        }
        all.make_where_clause()
            .predicates
            .extend(generics.where_clause.iter().flat_map(|clause| clause.predicates.iter().cloned()));
    }
    all
}
