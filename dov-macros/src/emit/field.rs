//! Converts a view to a field of a derived type, which borrows through `__lender`. Also converts the other keys of an
//! object to a parameter.

use dov_pattern::Term;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::cursor::ViewCode;
use super::{Emitter, option};
use crate::input::shape::{ParameterType, Shape, without_lifetimes};
use crate::input::spelling::{Spelling, has_references, is_cow_of_str};
use crate::input::tokens::{at, mention};
use crate::rule::FieldReader;

/// It is written as dov-json's `PatternKeys`.
pub(super) enum NamedKeys<'t> {
    Taken(Vec<&'t str>),
    Shared(Vec<&'t str>),
}

impl<'t> NamedKeys<'t> {
    pub(super) fn shared(term: &'t Term) -> Option<Self> {
        term.shared_keys().map(Self::Shared)
    }
}

impl ToTokens for NamedKeys<'_> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Taken(keys) => quote!(__dov::PatternKeys::Taken(&[#(#keys),*])),
            Self::Shared(keys) => quote!(__dov::PatternKeys::Shared(&[#(#keys),*])),
        });
    }
}

fn lender(view: &ViewCode) -> TokenStream {
    if view.is_embedded { quote!(__dov::Copying) } else { quote!(__lender) }
}

fn by_serde(ty: &Type) -> TokenStream {
    let written = without_lifetimes(ty);
    quote_spanned!(at(ty.span())=> <#written as __dov::Capture>::read)
}

/// Whether `ty` holds a type that dov reads differently from serde. If not, serde can build the whole of it.
fn differs(ty: &Type) -> bool {
    ["Cow", "Invalid"].iter().any(|name| mention(&quote!(#ty), name).is_some())
}

impl Emitter {
    pub(super) fn field(&mut self, field: &FieldReader, keys: Option<&NamedKeys<'_>>, view: &ViewCode) -> TokenStream {
        let FieldReader { ty, function, .. } = field;
        let read = function.as_ref().map_or_else(|| by_serde(ty), ToTokens::to_token_stream);
        let written = without_lifetimes(ty);
        self.reusing(view, &|this, view| {
            let (site, lender) = (this.site(view), lender(view));
            match (keys, &view.whole) {
                (Some(keys @ NamedKeys::Taken(_)), _) => {
                    quote!(#site.remainder::<_, #written>(#view, #keys, #lender, #read))
                }
                (_, Some((array, head, tail))) if function.is_some() || !differs(ty) => {
                    quote!(#site.between::<_, #written>(#array, (#head, #tail), #lender, #read))
                }
                _ if function.is_some() => quote!(#site.field::<_, #written>(#view, #lender, #read)),
                _ => this.by_type(ty, keys, view),
            }
        })
    }

    fn by_type(&mut self, ty: &Type, keys: Option<&NamedKeys<'_>>, view: &ViewCode) -> TokenStream {
        self.reusing(view, &|this, view| {
            let (site, lender) = (this.site(view), lender(view));
            let part = |this: &mut Self, ty: &Type, view: &ViewCode| this.by_type(ty, None, view);
            match Spelling::of(ty) {
                Spelling::Primitive(shape) if !matches!(shape, Shape::Scalar("&str" | "u128" | "i128")) => {
                    this.simple(&shape, view)
                }
                _ if is_cow_of_str(ty) => quote!(#site.cow(#view, #lender)),
                spelling if differs(ty) && let Some(built) = this.container(&spelling, view, part) => built,
                _ => {
                    let (written, keys) = (without_lifetimes(ty), keys.map_or(quote!(()), ToTokens::to_token_stream));
                    quote_spanned!(at(ty.span())=> (&__dov::FieldType::<#written>::NEW).field_way().read(#site, #view, #keys, #lender))
                }
            }
        })
    }

    /// Converts the object `view` without `keys`. A type with references to built values needs a copy of it.
    pub(super) fn other_keys(&mut self, taken: &ParameterType, keys: &[&str], view: &ViewCode) -> TokenStream {
        let is_for_serde = |ty: &&Type| !has_references(ty) && !matches!(Spelling::of(ty), Spelling::Result(_));
        let Some(ty) = taken.ty.as_ref().filter(is_for_serde) else {
            return self.convert(taken, &view.embedded(quote!(#view.without(&[#(#keys),*], __context))));
        };
        let context = option(self.can_borrow_context(view).then(|| quote!(__context)));
        let (site, keys, read) = (self.site(view), NamedKeys::Taken(keys.to_vec()), by_serde(ty));
        quote!(#site.remainder::<__dov::Option<&__dov::Context>, _>(#view, #keys, #context, #read))
    }
}
