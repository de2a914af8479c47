//! The macros of [dov](https://docs.rs/dov). Depend on `dov`, which re-exports them.

// Each macro in `forms` reads its input (`syntax`), turns it into checked rules (`rule`), and writes
// code for them (`emit`).
mod emit;
mod errors;
mod forms;
mod rule;
mod syntax;

use proc_macro::TokenStream;

#[doc = include_str!("../docs/dispatch_on_value.md")]
#[proc_macro]
pub fn dispatch_on_value(input: TokenStream) -> TokenStream {
    forms::dispatch_on_value(input.into()).into()
}

#[doc = include_str!("../docs/dispatch.md")]
#[proc_macro_attribute]
pub fn dispatch(arguments: TokenStream, item: TokenStream) -> TokenStream {
    forms::handler::announce(arguments.into(), item.into()).into()
}

#[doc = include_str!("../docs/dispatch_method.md")]
#[proc_macro_attribute]
pub fn dispatch_method(arguments: TokenStream, item: TokenStream) -> TokenStream {
    forms::methods::expand(arguments.into(), item.into()).into()
}

#[doc = include_str!("../docs/pattern.md")]
#[proc_macro]
pub fn pattern(input: TokenStream) -> TokenStream {
    forms::pattern::expand(input.into()).into()
}

/// The second half of `#[dispatch]`, which the dispatcher calls back with its signature.
#[doc(hidden)]
#[proc_macro]
pub fn link_handler(input: TokenStream) -> TokenStream {
    forms::handler::link(input.into()).into()
}
