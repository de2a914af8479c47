//! How one macro learns what another was given. Dispatchers and named patterns both work this way.
//!
//! A declaration also defines a `macro_rules!` with the same name, so that any path to the item is also a path to the
//! macro. That macro is a *callback*: `name! { @dov [next] .. }` expands to `next! { .. [payload] }`. So several
//! callbacks can be chained.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Visibility;

use super::tokens::{hidden, name_of};

/// The items that define the callback `name`, and a unique name by which later code can call it from any module.
/// `misuse` is the error message for a call that does not come from dov.
pub(crate) fn declare(
    (attributes, visibility, name): (&TokenStream, &Visibility, &Ident),
    payload: &TokenStream,
    misuse: &str,
) -> (TokenStream, Ident) {
    // An exported macro lives at the crate's root, where items of two modules could clash. So each gets a number.
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let unique = format_ident!("__dov_{}_{}", name_of(name), COUNT.fetch_add(1, Ordering::Relaxed));
    let export =
        matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    let hidden = hidden();
    let items = quote! {
        #hidden
        #export
        macro_rules! #unique {
            (@dov [$($next:tt)*] $($given:tt)*) => { $($next)*! { $($given)* [#payload] } };
            ($($other:tt)*) => { ::core::compile_error!(#misuse) };
        }

        #attributes
        #visibility use #unique as #name;
    };
    (items, unique)
}
