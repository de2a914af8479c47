//! The macros of [dov](https://docs.rs/dov). Depend on `dov`, which re-exports them.

// Each macro in `expand` reads its `input`, turns that into checked rules (`rule`), and writes code for them (`emit`).
mod emit;
mod errors;
mod expand;
mod input;
mod manual;
mod rule;

use proc_macro::TokenStream;

use crate::input::names;

#[doc = include_str!("../docs/dispatch_on_value.md")]
#[proc_macro]
pub fn dispatch_on_value(input: TokenStream) -> TokenStream {
    expand("dispatch_on_value", [input])
}

#[doc = include_str!("../docs/dispatch.md")]
#[proc_macro_attribute]
pub fn dispatch(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::handler::announce(arguments.into(), item.into()).into()
}

#[doc = include_str!("../docs/dispatch_method.md")]
#[proc_macro_attribute]
pub fn dispatch_method(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand("dispatch_method", [arguments, item])
}

#[doc = include_str!("../docs/pattern.md")]
#[proc_macro]
pub fn pattern(input: TokenStream) -> TokenStream {
    expand("pattern", [input])
}

#[doc = include_str!("../docs/from_json.md")]
#[proc_macro_derive(FromJson, attributes(dov, serde))]
pub fn from_json(item: TokenStream) -> TokenStream {
    expand("from_json", [item])
}

#[doc = include_str!("../docs/to_json.md")]
#[proc_macro_derive(ToJson, attributes(dov, serde))]
pub fn to_json(item: TokenStream) -> TokenStream {
    expand("to_json", [item])
}

#[doc = include_str!("../docs/is_match.md")]
#[proc_macro]
pub fn is_match(input: TokenStream) -> TokenStream {
    expand("is_match", [input])
}

#[doc = include_str!("../docs/let_match.md")]
#[proc_macro]
pub fn let_match(input: TokenStream) -> TokenStream {
    expand("let_match", [input])
}

#[doc = include_str!("../docs/assert_match.md")]
#[proc_macro]
pub fn assert_match(input: TokenStream) -> TokenStream {
    expand("assert_match", [input])
}

#[doc = include_str!("../docs/define.md")]
#[proc_macro]
pub fn define(input: TokenStream) -> TokenStream {
    expand("define", [input])
}

/// The second half of `#[dispatch]`, which the dispatcher calls back with its signature.
#[doc(hidden)]
#[proc_macro]
pub fn link_handler(input: TokenStream) -> TokenStream {
    expand("link_handler", [input])
}

/// The end of the chain that fetches named patterns.
#[doc(hidden)]
#[proc_macro]
pub fn fetched(input: TokenStream) -> TokenStream {
    names::fetched(&input.into()).into()
}

/// Runs a macro again, with the named patterns that it uses.
#[doc(hidden)]
#[proc_macro]
pub fn resume(input: TokenStream) -> TokenStream {
    names::resume(&input.into(), expand::expand).into()
}

/// A page of the manual, with links that work in rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(path: TokenStream) -> TokenStream {
    manual::page(path.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand<const N: usize>(form: &str, inputs: [TokenStream; N]) -> TokenStream {
    let inputs = inputs.map(Into::into);
    names::fetching(form, &inputs, || expand::expand(form, &inputs)).into()
}
