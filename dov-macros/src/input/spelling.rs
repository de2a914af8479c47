//! Classifies the outermost part of a type by how it is written, and lists what a macro assumes when it trusts a name.
//!
//! A [`Shape`] says what a type asks of a value. This module says how the type is built. A macro sees only names,
//! so generated code has the compiler check each assumption. See dov's `native/ways.rs`.

use dov_base::Presence;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Type, parse_quote};

use super::shape::{ParameterType, Shape, bare, last_segment, without_lifetimes};
use super::tokens::lifetimes;

pub(crate) enum Spelling<'t> {
    /// `&str`, or a primitive type by its bare name. Nobody gives these names to another type.
    Primitive(Shape),
    /// `String`, `Value`, or the path of a primitive type.
    Named(Shape),
    Option(&'t Type),
    Vec(&'t Type),
    Tuple(Vec<&'t Type>),
    /// With the types of its keys and values.
    Map([&'t Type; 2]),
    /// With the type of its `Ok`.
    Result(&'t Type),
    /// `&[T]`, with the type of its elements.
    Slice(&'t Type),
    /// A reference to one of the types above.
    Borrowed(&'t Type),
    /// Any other reference, with the type that it points to.
    Referent(&'t Type),
    Other,
}

impl<'t> Spelling<'t> {
    pub(crate) fn of(ty: &'t Type) -> Self {
        let shape = Shape::of(ty);
        let (name, arguments) = last_segment(ty).unwrap_or_default();
        match (bare(ty), &shape, &arguments[..]) {
            (_, Shape::Scalar("&str"), _) => Self::Primitive(shape),
            (Type::Reference(reference), Shape::Value | Shape::Values, _) => Self::Referent(&reference.elem),
            (Type::Reference(reference), ..) if reference.mutability.is_none() => match bare(&reference.elem) {
                Type::Slice(slice) => Self::Slice(&slice.elem),
                target if matches!(Self::of(target), Self::Other) => Self::Referent(target),
                target => Self::Borrowed(target),
            },
            (Type::Tuple(tuple), Shape::Tuple(_), _) => Self::Tuple(tuple.elems.iter().collect()),
            (Type::Path(path), Shape::Scalar(_), _) if path.path.get_ident().is_some() && name != "String" => {
                Self::Primitive(shape)
            }
            (_, Shape::Scalar(_) | Shape::OwnedValue, _) => Self::Named(shape),
            (_, Shape::Option(_), [inner]) => Self::Option(inner),
            (_, Shape::Vec(_), [inner]) => Self::Vec(inner),
            (_, Shape::Map(..), [key, value, ..]) => Self::Map([key, value]),
            (_, _, [ok, error]) if name == "Result" && (is_invalid(error) || !has_references(ok)) => Self::Result(ok),
            _ => Self::Other,
        }
    }

    pub(crate) fn is_reference(&self) -> bool {
        matches!(self, Self::Slice(_) | Self::Borrowed(_) | Self::Referent(_))
    }

    fn parts(&self) -> Vec<&'t Type> {
        match self {
            Self::Option(inner)
            | Self::Vec(inner)
            | Self::Result(inner)
            | Self::Slice(inner)
            | Self::Borrowed(inner) => {
                vec![inner]
            }
            Self::Tuple(items) => items.clone(),
            Self::Map(pair) => pair.to_vec(),
            Self::Primitive(_) | Self::Named(_) | Self::Referent(_) | Self::Other => Vec::new(),
        }
    }

    /// Whether the type has a reference inside it, as `Vec<&User>` has. Such a container cannot be built through
    /// `Deserialize`, so its name is trusted.
    pub(crate) fn holds_references(&self) -> bool {
        self.parts().into_iter().any(has_references)
    }
}

pub(crate) fn has_references(ty: &Type) -> bool {
    let spelling = Spelling::of(ty);
    spelling.is_reference() || spelling.holds_references()
}

/// Whether `ty` has a reference to a value that dov must build. Such a value cannot outlive the dispatch.
pub(crate) fn refers_to_built(ty: &Type) -> bool {
    match Spelling::of(ty) {
        Spelling::Slice(_) | Spelling::Borrowed(_) => true,
        Spelling::Referent(_) => matches!(Shape::of(ty), Shape::Value | Shape::Values),
        other => other.parts().into_iter().any(refers_to_built),
    }
}

/// Whether `ty` is a `Cow<str>` that may borrow from the input.
pub(crate) fn is_cow_of_str(ty: &Type) -> bool {
    let is_str = |inner: &Type| last_segment(inner).is_some_and(|(name, _)| name == "str");
    let is_cow =
        last_segment(ty).is_some_and(|(name, inner)| name == "Cow" && matches!(inner[..], [only] if is_str(only)));
    is_cow && !lifetimes(ty).is_empty()
}

fn is_invalid(ty: &Type) -> bool {
    last_segment(ty).is_some_and(|(name, _)| name == "Invalid")
}

/// The `T` of a `Result<T, Invalid>`.
pub(crate) fn within_result(ty: &Type) -> Option<&Type> {
    let (name, arguments) = last_segment(ty)?;
    if let [ok, error] = arguments[..] { (name == "Result" && is_invalid(error)).then_some(ok) } else { None }
}

/// The type inside the `Option`s and `Vec`s that a capture's place asks for.
pub(crate) fn within_layers<'t>(mut ty: &'t Type, layers: &[Presence]) -> Option<&'t Type> {
    let outermost = |ty: &'t Type| match Spelling::of(ty) {
        Spelling::Borrowed(target) => Spelling::of(target),
        // This is the case of `&[Value]`.
        Spelling::Referent(Type::Slice(slice)) => Spelling::Slice(&slice.elem),
        spelling => spelling,
    };
    for (depth, presence) in layers.iter().enumerate() {
        if *presence == Presence::Optional {
            let Spelling::Option(inner) = outermost(ty) else { return None };
            ty = inner;
        }
        if depth + 1 < layers.len() {
            let (Spelling::Vec(inner) | Spelling::Slice(inner)) = outermost(ty) else { return None };
            ty = inner;
        }
    }
    Some(ty)
}

/// The owned type that is built for `ty`: `Vec<u8>` for `&[u8]`, and `String` for `&String`.
pub(crate) fn unborrowed(ty: &Type) -> Type {
    match Spelling::of(ty) {
        Spelling::Slice(element) => parse_quote!(::std::vec::Vec<#element>),
        Spelling::Borrowed(target) => target.clone(),
        _ => ty.clone(),
    }
}

/// `ty`, with the `Option`s and `Vec`s of a capture's place around it.
pub(crate) fn with_layers(ty: Type, layers: &[Presence]) -> Type {
    layers.iter().enumerate().rev().fold(ty, |inner, (depth, presence)| {
        let inner: Type = if depth + 1 < layers.len() { parse_quote!(::std::vec::Vec<#inner>) } else { inner };
        if *presence == Presence::Optional { parse_quote!(::core::option::Option<#inner>) } else { inner }
    })
}

/// The standard type that a macro assumes `ty` to be, which the compiler must confirm. For a reference, it is the type
/// that the reference points to. `None` for a map, and if there is nothing to confirm.
pub(crate) fn assumed_type(ty: &Type) -> Option<TokenStream> {
    let spelling = Spelling::of(ty);
    let inner = spelling.parts().into_iter().map(without_lifetimes);
    match spelling {
        _ if spelling.holds_references() => None,
        Spelling::Named(Shape::Scalar(name)) => Some(scalar_type(name)),
        Spelling::Named(_) => Some(quote!(__dov::Value)),
        Spelling::Option(_) => Some(quote!(__dov::Option<#(#inner)*>)),
        Spelling::Vec(_) => Some(quote!(::std::vec::Vec<#(#inner)*>)),
        Spelling::Result(_) => Some(quote!(__dov::Result<#(#inner)*, __dov::Invalid>)),
        Spelling::Referent(_) => match Shape::of(ty) {
            Shape::Value => Some(quote!(__dov::Value)),
            Shape::Values => Some(quote!([__dov::Value])),
            _ => None,
        },
        _ => None,
    }
}

pub(crate) fn scalar_type(name: &str) -> TokenStream {
    match name {
        "&str" => quote!(&::core::primitive::str),
        "String" => quote!(::std::string::String),
        primitive => {
            let primitive = quote::format_ident!("{primitive}");
            quote!(::core::primitive::#primitive)
        }
    }
}

/// The conditions under which a type accepts exactly the values that its [`Shape`] says. Each is a constant `bool`.
#[derive(Default)]
pub(crate) struct Assumptions {
    /// For each name in the type, the condition that the name means the standard type.
    pub(crate) of_names: Vec<TokenStream>,
    /// Whether the type has a 128-bit integer, which accepts more numbers under `arbitrary_precision`.
    pub(crate) has_wide_integer: bool,
}

impl Assumptions {
    pub(crate) fn of<'t>(all: impl IntoIterator<Item = &'t ParameterType>) -> Self {
        let mut assumptions = Self::default();
        for taken in all {
            let Some(ty) = &taken.ty else { continue };
            assumptions.add(&if taken.is_borrowed { unborrowed(ty) } else { ty.clone() });
        }
        assumptions
    }

    fn add(&mut self, ty: &Type) {
        let shape = Shape::of(ty);
        if matches!(shape, Shape::Other(..)) {
            return;
        }
        self.has_wide_integer |= matches!(shape, Shape::Scalar("u128" | "i128"));
        let spelling = Spelling::of(ty);
        let written = without_lifetimes(if let Spelling::Referent(target) = spelling { target } else { ty });
        if let Some(assumed) = assumed_type(ty) {
            self.of_names.push(quote!(<__dov::Named<#written, #assumed>>::IS_ASSUMED));
        } else if matches!(spelling, Spelling::Map(_)) && !spelling.holds_references() {
            let map = quote!(<__dov::MapType<#written>>);
            self.of_names.push(quote!((#map::IS_ASSUMED || !#map::CAN_DESERIALIZE)));
        }
        spelling.parts().into_iter().for_each(|part| self.add(part));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.of_names.is_empty() && !self.has_wide_integer
    }

    /// Whether each name means the standard type.
    pub(crate) fn hold(&self) -> TokenStream {
        let each = &self.of_names;
        quote!((true #(&& #each)*))
    }
}
