//! The macros, one module each.

mod dispatcher;
pub(crate) mod handler;
mod match_expression;
pub(crate) mod methods;
mod on_invalid;
pub(crate) mod pattern;
#[cfg(test)]
mod snapshots;
mod variants;

use proc_macro2::TokenStream;
use quote::quote;

use crate::errors::Errors;
use crate::syntax::arms::split_attributes;
use crate::syntax::cfg;
use crate::syntax::options::{Host, Options};
use crate::syntax::tokens::{is_word, trees};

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
    if let Some(deferred) = cfg::defer(&input, |input| quote!(#dov::dispatch_on_value! { #input })) {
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
