//! The macros, one module each.

mod define;
mod derive;
mod dispatcher;
pub(crate) mod handler;
mod match_expression;
pub(crate) mod methods;
mod on_invalid;
mod one_pattern;
pub(crate) mod pattern;
#[cfg(test)]
mod snapshots;
mod variants;

use proc_macro2::TokenStream;
use quote::quote;

use crate::errors::Errors;
use crate::input::arms::split_attributes;
use crate::input::cfg;
use crate::input::options::{Host, Options};
use crate::input::tokens::{is_word, trees};

/// Runs the macro called `form`. An attribute has two `inputs`, and any other macro has one.
pub(crate) fn expand(form: &str, inputs: &[TokenStream]) -> TokenStream {
    let input = inputs.last().cloned().unwrap_or_default();
    match form {
        "dispatch_on_value" => dispatch_on_value(input),
        "link_handler" => handler::link(input),
        "dispatch_method" => methods::expand(inputs.first().cloned().unwrap_or_default(), input),
        "pattern" => pattern::expand(input),
        "from_json" => derive::from_json(input),
        "to_json" => derive::to_json(input),
        "is_match" => one_pattern::is_match(input),
        "assert_match" => one_pattern::assert_match(input),
        "let_match" => one_pattern::let_match(input),
        "define" => define::expand(input),
        _ => quote!(::core::compile_error!("only dov's own macros call this one")),
    }
}

/// A match expression or a declared dispatcher.
pub(crate) fn dispatch_on_value(input: TokenStream) -> TokenStream {
    let (mut attributes, rest) = split_attributes(input.clone());
    let words = trees(&rest);
    let is_match =
        words.first().is_some_and(|first| ["match", "strict", "json"].iter().any(|word| is_word(first, word)));
    let mut errors = Errors::default();
    let options =
        Options::from_attributes(&mut attributes, if is_match { Host::Match } else { Host::Dispatcher }, &mut errors);
    let dov = &options.dov;
    if let Some(deferred) = cfg::defer(&input, &|input| quote!(#dov::dispatch_on_value! { #input })) {
        return deferred;
    }
    if is_match {
        let expression = match_expression::expand(&words, &options, &mut errors);
        return quote!({ #errors match () { #(#attributes)* () => #expression } });
    }
    if !words.iter().any(|word| is_word(word, "dispatcher")) {
        errors.add(rest, "expected `match value { .. }` or `dispatcher Name(event: &Value) -> T { .. }`");
        return quote!(#errors);
    }
    let items = cfg::is_enabled(&attributes).then(|| dispatcher::expand(rest, &attributes, &options, &mut errors));
    quote!(#errors #items)
}
