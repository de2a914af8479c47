//! The named patterns that a macro uses.
//!
//! A macro first runs without any definitions. If a pattern has a `name!(..)`, the macro's output is dropped and
//! replaced by a chain of [callbacks](super::callback), one for each distinct name. The chain ends by running the macro
//! again with the definitions.

use std::cell::RefCell;

use dov_pattern::{Definition, Definitions};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::LitStr;

use super::tokens::{is_word, lists, trees};

thread_local! {
    /// This is a thread-local because only the code that reads a pattern, deep inside each macro, can tell a named
    /// pattern from a Rust macro call.
    static NAMES: RefCell<Names> = RefCell::default();
}

/// The named patterns of one expansion. The key of each is its path, as it is written.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) known: Definitions,
    /// The names whose definitions have a mistake, which has already been reported.
    pub(crate) broken: Vec<String>,
    /// The names that must still be fetched, each with the tokens of its path.
    wanted: Vec<(String, TokenStream)>,
    /// The path of the `dov` crate.
    dov: TokenStream,
}

pub(crate) fn with<R>(use_them: impl FnOnce(&mut Names) -> R) -> R {
    NAMES.with_borrow_mut(use_them)
}

impl Names {
    /// Notes a use of the name `key`, whose tokens are `path`.
    pub(crate) fn want(&mut self, key: &str, path: TokenStream, dov: &TokenStream) {
        if !self.known.contains(key)
            && !self.broken.iter().chain(self.wanted.iter().map(|(own, _)| own)).any(|own| own == key)
        {
            self.wanted.push((key.to_owned(), path));
            self.dov.clone_from(dov);
        }
    }
}

/// What the callback of a name passes on: the word `pattern`, the text, and the parameters. If the definition has a
/// mistake, only the word is passed.
pub(crate) fn payload(definition: Option<&Definition>) -> TokenStream {
    let texts = definition
        .into_iter()
        .flat_map(|own| [&*own.text].into_iter().chain(own.parameters.iter().map(String::as_str)));
    quote!(pattern #(#texts)*)
}

/// The output of `expand`, or else the chain of callbacks that fetches the names which `expand` lacks. `form` and
/// `inputs` say how to run the macro again.
pub(crate) fn fetching(form: &str, inputs: &[TokenStream], expand: impl FnOnce() -> TokenStream) -> TokenStream {
    NAMES.take();
    let output = expand();
    let Names { wanted, dov, .. } = NAMES.take();
    let mut paths = wanted.iter().map(|(_, path)| path);
    let Some(first) = paths.next() else { return output };
    let (form, keys) = (Ident::new(form, Span::call_site()), wanted.iter().map(|(key, _)| key));
    quote!(#first! { #(@dov [#paths])* @dov [#dov::__private::fetched] #form [#dov] [#([#inputs])*] [#(#keys)*] })
}

/// The end of the chain. It calls `resume!` with the span of the original macro call, so that the generated code has
/// the hygiene of that call.
pub(crate) fn fetched(input: &TokenStream) -> TokenStream {
    let parts = trees(input);
    let dov = lists(input).into_iter().next().unwrap_or_default();
    let span = parts.first().map_or_else(Span::call_site, |form| form.span());
    let dov = dov.into_iter().map(|mut tree| {
        tree.set_span(if is_word(&tree, "$crate") { tree.span() } else { span });
        tree
    });
    quote_spanned!(span=> #(#dov)*::__private::resume! { #input })
}

/// Runs a macro again, with the definitions that the chain has gathered.
pub(crate) fn resume(input: &TokenStream, expand: impl FnOnce(&str, &[TokenStream]) -> TokenStream) -> TokenStream {
    let parts = trees(input);
    let texts = |tokens: &TokenStream| -> Vec<String> {
        trees(tokens).into_iter().filter_map(|tree| Some(syn::parse2::<LitStr>(tree.into()).ok()?.value())).collect()
    };
    let (Some(form), [_, inputs, keys, payloads @ ..]) = (parts.first(), &lists(input)[..]) else {
        return quote!(::core::compile_error!("only dov's own macros call this one"));
    };
    let mut names = Names::default();
    for (key, payload) in texts(keys).into_iter().zip(payloads) {
        if !trees(payload).first().is_some_and(|kind| is_word(kind, "pattern")) {
            let message = format!("`{key}` is not a named pattern: define one with `dov::define!`");
            return quote!(::core::compile_error! { #message });
        }
        match &texts(payload)[..] {
            [text, parameters @ ..] => {
                names.known.insert(key, Definition { parameters: parameters.into(), text: text[..].into() })
            }
            [] => names.broken.push(key),
        }
    }
    NAMES.set(names);
    let output = expand(&form.to_string(), &lists(inputs));
    NAMES.take();
    output
}
