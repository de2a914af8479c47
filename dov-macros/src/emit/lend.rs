//! Takes the references inside a type, such as those of `Option<&User>` and `Vec<&[u8]>`.
//!
//! `convert` has built the owned values. They are moved into arenas, which are declared where the value is used. So an
//! async handler owns its arguments, and borrows them only inside its future.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Type;

use super::convert::way_of_referent;
use crate::input::shape::without_lifetimes;
use crate::input::spelling::{Spelling, has_references, unborrowed, with_layers};
use crate::rule::Binding;

/// A value whose inner references have been taken. For `&Option<&User>` it is the `Option<&User>`: the caller takes the
/// outermost reference.
pub(crate) struct WithReferences {
    /// The arenas of inner references come first, so that they are dropped last.
    arenas: Vec<Ident>,
    value: TokenStream,
}

impl WithReferences {
    /// `built` is what `convert` gave for `ty`.
    pub(super) fn of(ty: Option<&Type>, built: &Ident) -> Self {
        let mut lent = Self { arenas: Vec::new(), value: quote!(#built) };
        if let Some(ty) = ty.map(unborrowed).filter(|ty| Spelling::of(ty).holds_references()) {
            lent.value = lent.lend(&ty, quote!(#built), built);
        }
        lent
    }

    pub(super) fn of_binding(binding: &Binding, built: &Ident) -> Self {
        if binding.field.is_some() {
            return Self::of(None, built);
        }
        // For a capture of the type `&T`, the variable holds the owned `T`.
        let inner = binding.taken.ty.as_ref().map(unborrowed).filter(|ty| Spelling::of(ty).holds_references());
        let ty = binding.declared.clone().or_else(|| Some(with_layers(inner?, &binding.layers)));
        Self::of(ty.as_ref(), built)
    }

    pub(super) fn is_unchanged(&self) -> bool {
        self.arenas.is_empty()
    }

    /// The value, with arenas that last until the end of the statement in which it stands.
    pub(super) fn expression(&self) -> TokenStream {
        let Self { arenas, value } = self;
        let new = arenas.iter().map(|_| quote!(&__dov::Arena::new()));
        if arenas.is_empty() { value.clone() } else { quote!((match (#(#new,)*) { (#(#arenas,)*) => #value })) }
    }

    /// The statements that declare the arenas, and the value.
    pub(super) fn in_block(&self) -> (TokenStream, &TokenStream) {
        let arenas = &self.arenas;
        (quote!(#(let #arenas = &__dov::Arena::new();)*), &self.value)
    }

    fn lend(&mut self, ty: &Type, built: TokenStream, owner: &Ident) -> TokenStream {
        if !has_references(ty) {
            return built;
        }
        let spelling = Spelling::of(ty);
        match spelling {
            Spelling::Option(inner) | Spelling::Result(inner) => {
                let inner = self.lend(inner, quote!(__inner), owner);
                quote!(#built.map(|__inner| #inner))
            }
            Spelling::Vec(element) => {
                let element = self.lend(element, quote!(__inner), owner);
                quote!(::std::vec::Vec::from_iter(#built.into_iter().map(|__inner| #element)))
            }
            Spelling::Map([_, value]) => {
                let map = without_lifetimes(ty);
                let value = self.lend(value, quote!(__inner), owner);
                quote!(#built.into_iter().map(|(__key, __inner)| (__key, #value)).collect::<#map>())
            }
            Spelling::Tuple(items) => {
                let names: Vec<Ident> = (0..items.len()).map(|index| format_ident!("__item{index}")).collect();
                let each = items.iter().zip(&names).map(|(item, name)| self.lend(item, quote!(#name), owner));
                quote!((match #built { (#(#names,)*) => (#(#each,)*) }))
            }
            Spelling::Slice(_) | Spelling::Borrowed(_) => {
                let target = self.lend(&unborrowed(ty), built, owner);
                let arena = self.arena(owner);
                let as_slice = matches!(spelling, Spelling::Slice(_)).then(|| quote!(.as_slice()));
                quote!(#arena.keep(#target) #as_slice)
            }
            Spelling::Referent(target) => {
                let way = way_of_referent(ty, target);
                let arena = self.arena(owner);
                quote!(#way.lend(#built, #arena))
            }
            Spelling::Primitive(_) | Spelling::Named(_) | Spelling::Other => built,
        }
    }

    fn arena(&mut self, owner: &Ident) -> Ident {
        let arena = format_ident!("{}_arena{}", owner.to_string(), self.arenas.len());
        self.arenas.push(arena.clone());
        arena
    }
}
