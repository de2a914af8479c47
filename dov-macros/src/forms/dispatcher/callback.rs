//! How `#[dispatch]` learns a dispatcher's signature.
//!
//! A declaration also defines a `macro_rules!` with the dispatcher's name, so that whatever path leads to
//! the type leads to the macro too. `#[dispatch]` calls it, and it calls `link_handler!` with the
//! signature added. A second macro, with a fixed name, stands for "the dispatcher above".

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Visibility;

use crate::syntax::options::Options;
use crate::syntax::signature::Signature;
use crate::syntax::tokens::name_of;

/// The compiler prints this name when there is no such macro or more than one, so it gives the remedy.
pub(in crate::forms) fn the_one_above(span: Span) -> Ident {
    Ident::new("the_one_dispatcher_above___otherwise_add_on_to_the_attribute", span)
}

/// `head` is the signature as written. Unless it `is_sound`, handlers are left as plain functions.
pub(super) fn declare(signature: &Signature, head: &TokenStream, options: &Options, is_sound: bool) -> TokenStream {
    // An exported macro lives at the crate's root, where two dispatchers may share a name.
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let Signature { visibility, name, .. } = signature;
    let unique = format_ident!("__dov_{}_{}", name_of(name), COUNT.fetch_add(1, Ordering::Relaxed));
    let export =
        matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    let flags = [
        (options.elements == dov_core::Elements::First, quote!(elements = first)),
        (options.cache.is_some(), quote!(cache = 0)),
        (options.local.is_some(), quote!(local)),
        // A handler only needs to know that there are such functions.
        (options.on_invalid.is_some(), quote!(on_invalid = report)),
        (options.convert.is_some(), quote!(convert = Trait::method)),
    ];
    let flags = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag));
    let link = is_sound.then(|| quote!($($dov)*::__private::link_handler! { [#(#flags),*] [#head] $($handler)* }));
    let above = the_one_above(Span::call_site());
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #unique {
            ([$($dov:tt)*] $($handler:tt)*) => { #link };
        }

        #[doc(hidden)]
        #visibility use #unique as #name;

        macro_rules! #above {
            ($dov:tt $($handler:tt)*) => { #unique! { $dov [] $($handler)* } };
        }
    }
}
