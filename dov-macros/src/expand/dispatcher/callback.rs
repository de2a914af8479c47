//! How `#[dispatch]` learns a dispatcher's signature.
//!
//! The dispatcher's name is a [callback](crate::input::callback). `#[dispatch]` calls this callback, which calls
//! `link_handler!` with the signature added. A second macro, with a fixed name, stands for "the dispatcher above".

use dov_base::Run;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::input::callback;
use crate::input::options::Options;
use crate::input::signature::Signature;
use crate::input::tokens::hidden;

/// The compiler prints this name if there is no such macro, or more than one. So the name tells the user what to do.
pub(in crate::expand) fn the_one_above(span: Span) -> Ident {
    Ident::new("the_one_dispatcher_above___otherwise_add_on_to_the_attribute", span)
}

/// `head` is the signature as written. If `is_sound` is false, handlers are not linked, and stay plain functions.
pub(super) fn declare(signature: &Signature, head: &TokenStream, options: &Options, is_sound: bool) -> TokenStream {
    let Signature { visibility, name, .. } = signature;
    let flags = [
        (options.elements == dov_base::Elements::First, quote!(elements = first)),
        (options.cache.is_some(), quote!(cache = 0)),
        (options.local.is_some(), quote!(local)),
        (options.schema.is_some(), quote!(schema)),
        (options.run == Run::All, quote!(run = all)),
        (options.run == Run::UntilSome, quote!(run = until_some)),
        // A handler needs to know only that `convert` is set, so its value is a placeholder.
        (options.convert.is_some(), quote!(convert = Trait::method)),
    ];
    let flags = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag));
    let allowed = options.allows_unreachable.then(|| quote!(#[allow(unreachable_patterns)]));
    let payload = if is_sound { quote!([#(#flags),*] [#allowed] [#head]) } else { TokenStream::new() };
    let misuse = format!("`{name}` is a dispatcher, and not a macro");
    let hidden = hidden();
    let (items, unique) = callback::declare((&quote!(#[doc(hidden)]), visibility, name), &payload, &misuse);
    let above = the_one_above(Span::call_site());
    quote! {
        #items

        #hidden
        macro_rules! #above {
            ($($given:tt)*) => { #unique! { $($given)* } };
        }
    }
}
