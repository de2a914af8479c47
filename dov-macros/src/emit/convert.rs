//! From a view to a Rust value, as an `Option` that is `None` where the view is not of the type.

use dov_core::__compile_time::{Position, Step};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Emitter;
use super::cursor::Cursor;
use crate::syntax::shape::Shape;
use crate::syntax::tokens::at;

impl Emitter {
    pub(super) fn convert(&mut self, shape: &Shape, view: &Cursor) -> TokenStream {
        let value = view.value();
        match shape {
            Shape::Value => quote!(__dov::Some(#value)),
            Shape::OwnedValue => quote!(__dov::Some(::core::clone::Clone::clone(#value))),
            Shape::Values => quote!(#view.as_values()),
            Shape::Scalar(name) => {
                let ty = scalar_type(name);
                quote!(<#ty as __dov::Scalar>::from_view(#view))
            }
            Shape::Option(inner) => self.reusing(view, |this, view| {
                let inner = this.convert(inner, view);
                quote!(if #view.is_null() { __dov::Some(__dov::None) } else { #inner.map(__dov::Some) })
            }),
            Shape::Vec(inner) => {
                let element = self.fresh();
                let inner = self.convert(inner, &view.element(&element));
                quote!(#view.collect_elements(|#element| #inner))
            }
            Shape::Tuple(items) => self.reusing(view, |this, view| this.tuple(items, view)),
            Shape::Map(ty, pair) => {
                let (variables, [key, value]) = self.entry();
                let (key, value) = (self.convert(&pair[0], &key), self.convert(&pair[1], &value));
                quote!(#view.collect_entries::<#ty, _>(|#variables| #key.zip(#value)))
            }
            Shape::Other(ty, span) => quote_spanned!(at(*span)=> __dov::deserialize::<#ty>(#value)),
        }
    }

    fn tuple(&mut self, items: &[Shape], view: &Cursor) -> TokenStream {
        let len = items.len();
        let variables: Vec<Ident> = items.iter().map(|_| self.fresh()).collect();
        let each = items.iter().enumerate().map(|(index, item)| {
            let element = self.step(view, &Step::Element(Position::FromStart(index)));
            self.convert(item, &element)
        });
        quote! {
            match #view.has_len(#len).then(|| (#(#each,)*)) {
                __dov::Some((#(__dov::Some(#variables),)*)) => __dov::Some((#(#variables,)*)),
                _ => __dov::None,
            }
        }
    }
}

fn scalar_type(name: &str) -> TokenStream {
    match name {
        "&str" => quote!(&::core::primitive::str),
        "String" => quote!(::std::string::String),
        primitive => {
            let primitive = Ident::new(primitive, Span::call_site());
            quote!(::core::primitive::#primitive)
        }
    }
}
