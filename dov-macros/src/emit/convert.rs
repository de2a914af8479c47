//! Converts a view to a Rust value. The generated expression is an `Option`, which is `None` if the view does not fit
//! the type.
//!
//! If the type has a reference to a value that must be built, as `Option<&User>` has, this module builds the owned
//! value. The module `lend` then takes the reference.

use dov_base::{Position, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::cursor::ViewCode;
use super::{Emitter, Noting, option};
use crate::input::shape::{ParameterType, Shape, without_lifetimes};
use crate::input::spelling::{Spelling, assumed_type, scalar_type};
use crate::input::tokens::at;

pub(super) type Convert = fn(&mut Emitter, &Type, &ViewCode) -> TokenStream;

/// An expression that lets the compiler choose how to build `target`, the type that `reference` points to.
pub(super) fn way_of_referent(reference: &Type, target: &Type) -> TokenStream {
    let written = without_lifetimes(target);
    let assumed = assumed_type(reference).unwrap_or_else(|| quote!(__dov::Noted));
    quote_spanned!(at(target.span())=> (&&&&&__dov::Referent::<#written, #assumed>::NEW).way())
}

impl Emitter {
    pub(super) fn convert(&mut self, taken: &ParameterType, view: &ViewCode) -> TokenStream {
        self.reusing(view, &|this, view| match &taken.ty {
            Some(ty) => this.written(ty, view),
            None => this.simple(&taken.shape, view),
        })
    }

    /// Converts to a type that a pattern gives, or that a dispatcher is declared with.
    pub(super) fn simple(&self, shape: &Shape, view: &ViewCode) -> TokenStream {
        let value = view.value();
        match shape {
            Shape::OwnedValue => quote!(__dov::Some(::core::clone::Clone::clone(#value))),
            Shape::Values => self.expecting(quote!(#view.as_values()), "an array", view),
            Shape::Scalar(name) => {
                let ty = scalar_type(name);
                self.expecting(quote!(<#ty as __dov::Scalar>::from_view(#view)), Shape::expectation(name), view)
            }
            _ => quote!(__dov::Some(#value)),
        }
    }

    /// Converts to an `Option`, a `Vec`, a tuple or a `Result`, if `spelling` is one. `part` converts what is inside.
    pub(super) fn container(&mut self, spelling: &Spelling<'_>, view: &ViewCode, part: Convert) -> Option<TokenStream> {
        Some(match spelling {
            Spelling::Option(inner) => {
                let inner = part(self, inner, view);
                quote!((if #view.is_null() { __dov::Some(__dov::None) } else { #inner.map(__dov::Some) }))
            }
            Spelling::Vec(element) | Spelling::Slice(element) => {
                let each = self.collect_elements(view, &|this, view| part(this, element, view));
                self.expecting(each, "an array", view)
            }
            Spelling::Tuple(items) => self.tuple(items, view, part),
            Spelling::Result(ok) => {
                let result = self.noting(|this| part(this, ok, view));
                quote!(__dov::Some(#result))
            }
            _ => return None,
        })
    }

    fn written(&mut self, ty: &Type, view: &ViewCode) -> TokenStream {
        let spelling = Spelling::of(ty);
        let written = without_lifetimes(ty);
        let span = at(ty.span());
        let site = self.site(view);
        let context = option(self.can_borrow_context(view).then(|| quote!(__context)));
        let assumed = match &spelling {
            Spelling::Primitive(shape) | Spelling::Named(shape) => self.simple(shape, view),
            Spelling::Option(_) | Spelling::Vec(_) | Spelling::Slice(_) | Spelling::Tuple(_) | Spelling::Result(_) => {
                self.container(&spelling, view, Self::written).unwrap_or_default()
            }
            Spelling::Map(pair) => self.entries(*pair, view),
            Spelling::Borrowed(target) => self.written(target, view),
            Spelling::Referent(_) if assumed_type(ty).is_some() => self.simple(&Shape::of(ty), view),
            Spelling::Referent(_) => quote!(()),
            Spelling::Other => return quote_spanned!(span=> #site.deserialize::<#written>(#view, #context)),
        };
        let way = match (&spelling, assumed_type(ty)) {
            (Spelling::Referent(target), _) => way_of_referent(ty, target),
            (Spelling::Map(_), _) if !spelling.holds_references() => quote!((&&__dov::MapType::<#written>::NEW).way()),
            (_, Some(assumed)) => quote!((&&__dov::Named::<#written, #assumed>::NEW).way()),
            (_, None) => return assumed,
        };
        quote_spanned!(span=> #way.read(#site, #view, #context, || #assumed))
    }

    fn tuple(&mut self, items: &[&Type], view: &ViewCode, part: Convert) -> TokenStream {
        let len = items.len();
        let variables: Vec<Ident> = items.iter().map(|_| self.fresh()).collect();
        let each: Vec<TokenStream> = (0..len)
            .map(|index| {
                let element = self.step(view, &Step::Element(Position::FromStart(index)));
                self.reusing(&element, &|this, element| part(this, items[index], element))
            })
            .collect();
        let tuple = quote! {
            (if #view.array_len() == __dov::Some(#len) { (|| { #(let #variables = #each?;)* __dov::Some((#(#variables,)*)) })() } else { __dov::None })
        };
        match self.noting {
            Noting::Nothing => tuple,
            Noting::Misfits => {
                let site = self.site(view);
                quote!(#site.expect_len(#tuple, #len, #view))
            }
        }
    }

    /// The entries of a map, in a `Vec`.
    fn entries(&mut self, [key, value]: [&Type; 2], view: &ViewCode) -> TokenStream {
        let (variables, cursors) = self.entry(view);
        let key = self.written(key, &cursors[0]);
        let value = self.written(value, &cursors[1]);
        let each = quote!(#view.collect_entries::<::std::vec::Vec<_>, _>(|#variables| #key.zip(#value)));
        self.expecting(each, "an object", view)
    }

    /// Wraps the conversion `converted`, so that a failure records what was `expected`. If misfits are not being noted,
    /// the conversion is left as it is.
    pub(super) fn expecting(&self, converted: TokenStream, expected: &str, view: &ViewCode) -> TokenStream {
        match self.noting {
            Noting::Nothing => converted,
            Noting::Misfits => {
                let site = self.site(view);
                quote!(#site.expect(#converted, #expected, #view))
            }
        }
    }

    /// Wraps the conversion that `write` gives, so that it yields a `Result<_, Invalid>` in place of an `Option`.
    pub(super) fn noting(&mut self, write: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let converted = self.with_noting(Noting::Misfits, write);
        let name = option(self.rule_name.as_ref());
        quote!(({
            let __noted = __dov::Noted::default();
            let __site = __noted.site();
            let __converted = #converted;
            __noted.result(__converted).map_err(|__misfit| __dov::invalid(#name, __misfit))
        }))
    }

    pub(super) fn with_noting(&mut self, noting: Noting, write: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let outer = std::mem::replace(&mut self.noting, noting);
        let code = write(self);
        self.noting = outer;
        code
    }

    pub(super) fn site(&self, view: &ViewCode) -> TokenStream {
        match self.noting {
            Noting::Nothing => quote!(__dov::Site::QUIET),
            Noting::Misfits => {
                let trail = &view.trail;
                quote!(__site.at(&[#(#trail),*]))
            }
        }
    }
}
