//! `#[dispatch]`, in two halves: see `dispatcher::callback`.

use dov_base::Run;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Path, Visibility};

use super::dispatcher::shim::Shims;
use super::dispatcher::the_one_above;
use crate::emit::model;
use crate::emit::schema::Describer;
use crate::errors::Errors;
use crate::input::arguments::Arguments;
use crate::input::arms::split_attributes;
use crate::input::cfg;
use crate::input::doc::{Doc, without_parameter_docs};
use crate::input::lints::Lints;
use crate::input::options::{HandlerOptions, Host, Options, allows_unreachable, crate_path};
use crate::input::signature::Signature;
use crate::input::spelling::Spelling;
use crate::input::tokens::{column, group, lists, mention, name_of, place, stream, trees};
use crate::rule::{Handler, Supplied};

/// Leaves the function as it is, and hands its signature to the dispatcher's macro.
pub(crate) fn announce(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // The second half, `link`, reports the mistakes in these arguments.
    let mut parsed = Arguments::new(arguments.clone());
    let unreported = &mut Errors::default();
    let dov = crate_path(&mut parsed, unreported);
    let mut errors = Errors::default();
    let on = parsed.take_parsed::<Path>("on", "crate::Router", &mut errors);
    match function_signature(&item) {
        None => errors.add(&item, "`#[dispatch]` goes on a function"),
        Some(function) if function.receiver().is_some() => {
            errors.add(
                function.receiver(),
                "`#[dispatch]` is for free functions: write `#[dispatch_method]` here, and on the `impl`",
            );
        }
        Some(function) if errors.len() == 0 => {
            let above = the_one_above(Span::call_site());
            let line = place(Span::call_site()).1;
            let callee = on.as_ref().map_or_else(|| quote!(#above), ToTokens::to_token_stream);
            let (lints, doc) = (Lints::of_function(&item), Doc::new(&split_attributes(item.clone()).0).attributes());
            let call = quote!(#callee! { @dov [#dov::__private::link_handler] [#on] [#arguments] [#lints] [#doc #function] [#line] });
            let item = without_parameter_docs(item);
            return quote!(#item #call);
        }
        Some(_) => {}
    }
    let item = without_parameter_docs(item);
    quote!(#errors #item)
}

/// Reads no further than the signature, so that a half-typed body does no harm.
pub(super) fn function_signature(item: &TokenStream) -> Option<syn::Signature> {
    let mut words = trees(split_attributes(item.clone()).1);
    words.pop().and_then(|body| group(&body, Delimiter::Brace))?;
    let parse = |input: syn::parse::ParseStream<'_>| input.parse::<Visibility>().and_then(|_| input.parse());
    syn::parse::Parser::parse2(parse, stream(&words)).ok()
}

pub(crate) fn link(input: TokenStream) -> TokenStream {
    let parts = lists(&input);
    let [dispatcher, arguments, lints, function, attribute_line, payload] = &parts[..] else {
        return quote!(::core::compile_error!("only `#[dispatch]` calls this macro"););
    };
    let [flags, attributes, head] = &lists(payload)[..] else {
        // With no payload, the declaration has reported a mistake.
        let message = "this is a named pattern, and not a dispatcher";
        return if payload.is_empty() {
            TokenStream::new()
        } else {
            syn::Error::new_spanned(dispatcher, message).into_compile_error()
        };
    };
    let mut errors = Errors::default();
    let mut arguments = Arguments::new(arguments.clone());
    let options = Options {
        allows_unreachable: allows_unreachable(&split_attributes(quote!(#attributes #lints)).0),
        dov: crate_path(&mut arguments, &mut errors),
        ..Options::from_arguments(Arguments::new(flags.clone()), Host::Dispatcher, &mut errors)
    };
    let dov = &options.dov;
    if let Some(deferred) = cfg::defer(&input, &|input| quote!(#dov::__private::link_handler! { #input })) {
        return deferred;
    }
    arguments.take("on");
    let own = HandlerOptions::from_arguments(arguments, &mut errors);
    let (doc, function) = split_attributes(function.clone());
    // The declaration reports the mistakes in its own signature.
    let parsed = Signature::parse(head.clone(), "dispatcher", &mut Errors::default())
        .and_then(|signature| Ok((signature, syn::parse2(function)?)));
    let Some((signature, function)) = errors.take(parsed) else { return errors.into_token_stream() };
    let mut handler = Handler::parse(&function, &own, &options, &mut errors);
    handler.rule.doc = Doc::new(&doc);
    handler.rule.refuse_await(&mut errors);
    if errors.len() == 0 {
        handler.bind(&signature, None, &mut errors);
    }
    if errors.len() == 0 {
        refuse_generic_captures(&handler, &mut errors);
    }
    handler.rule.refuse_uncacheable(&signature, &options, &mut errors);
    let is_default = handler.takes_all() && handler.rule.priority == 0 && options.run != Run::All;
    if is_default && options.run == Run::UntilSome {
        refuse_passing_default(&handler, &signature, &mut errors);
    }
    if errors.len() > 0 {
        return errors.into_token_stream();
    }

    let name = &handler.function.ident;
    // Where the dispatcher above is not in scope, the compiler should say so at the handler.
    let mut above = signature.name.clone();
    above.set_span(above.span().located_at(name.span()));
    let dispatcher = if dispatcher.is_empty() { &above.into_token_stream() } else { dispatcher };
    let (file, line) = place(name.span());
    let column = column(name.span());
    let pattern = model::pattern_with_filling(&handler.rule, options.elements);
    let rule_options =
        model::options(&handler.rule, &(file.clone(), line), true, Describer::new(&signature, &options, true));
    let shims = Shims::new(&signature, &options, dispatcher);
    let prelude = options.prelude();
    let (add, shim) =
        (if is_default { quote!(__set_default) } else { quote!(__add) }, shims.of_handler(&handler, is_default));
    let path = format!("::{name}@{attribute_line}");
    quote! {
        #lints
        const _: () = {
            #prelude
            fn __join(__dispatcher: &mut dyn ::core::any::Any) {
                if let __dov::Some(__dispatcher) = __dispatcher.downcast_mut::<#dispatcher>() {
                    __dispatcher.#add(#pattern, #rule_options, #shim);
                }
            }
            __dov::register_handler! {
                __dov::LinkedHandler {
                    dispatcher: ::core::any::TypeId::of::<#dispatcher>,
                    place: (#file, #line, #column, ::core::concat!(::core::module_path!(), #path)),
                    join: __join,
                }
            }
        };
    }
}

/// Refuses a default that returns an `Option` around its result, since it was meant to pass values on.
fn refuse_passing_default(handler: &Handler, signature: &Signature, errors: &mut Errors) {
    fn option_count(ty: &syn::Type) -> usize {
        if let Spelling::Option(inner) = Spelling::of(ty) { 1 + option_count(inner) } else { 0 }
    }
    if let syn::ReturnType::Type(_, ty) = &handler.function.output
        && option_count(ty) > option_count(&signature.output)
    {
        let message = "a handler with `pattern = _` is the default, which runs last and returns no `Option`: to run it before the others, add `priority = 1`";
        errors.add(ty, message);
    }
}

/// Refuses a capture with a generic type, since no caller could choose that type.
fn refuse_generic_captures(handler: &Handler, errors: &mut Errors) {
    let is_generic = |ty: &syn::Type| {
        handler.function.generics.type_params().any(|generic| mention(&quote!(#ty), &name_of(&generic.ident)).is_some())
    };
    for (passed, parameter) in handler.arguments.iter().zip(&handler.inputs.parameters) {
        if matches!(passed, Supplied::Binding(_)) && is_generic(&parameter.ty) {
            errors.add(&parameter.ty, "dov cannot build a generic type from JSON: name one type, or take a `&Value`");
        }
    }
}
