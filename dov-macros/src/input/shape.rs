//! What a Rust type asks of a JSON value, as far as its spelling tells.

use dov_base::Elements;
use dov_pattern::{Form, Node, TypeName};
use proc_macro2::TokenStream;
use syn::{GenericArgument, Lifetime, PathArguments, Type};

use super::spelling::{Assumptions, Spelling};
use super::tokens::{map_lifetimes, text};

const SCALARS: [&str; 17] = [
    "&str", "String", "bool", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
    "f32", "f64",
];

#[derive(Clone)]
pub(crate) enum Shape {
    /// `&Value`
    Value,
    /// `Value`
    OwnedValue,
    /// `&[Value]`
    Values,
    /// A type of [`SCALARS`].
    Scalar(&'static str),
    Option(Box<Shape>),
    Vec(Box<Shape>),
    Tuple(Vec<Shape>),
    /// The type, and the shapes of its keys and values.
    Map(TokenStream, Box<[Shape; 2]>),
    /// Any other type, which must implement `Deserialize`.
    Other(TokenStream),
}

/// The type of a parameter.
#[derive(Clone)]
pub(crate) struct ParameterType {
    pub(crate) shape: Shape,
    /// Whether the parameter is a reference to what `shape` builds, as `&User` and `&[i64]` are.
    pub(crate) is_borrowed: bool,
    /// The type as it was written. `None` if the type is known to be exactly what `shape` says.
    pub(crate) ty: Option<Type>,
}

impl ParameterType {
    pub(crate) fn of(ty: &Type) -> Self {
        let shape = Shape::of(ty);
        match bare(ty) {
            Type::Reference(reference) if matches!(shape, Shape::Other(..)) && reference.mutability.is_none() => {
                let shape = match bare(&reference.elem) {
                    Type::Slice(slice) => Shape::Vec(Box::new(Shape::of(&slice.elem))),
                    owned => Shape::of(owned),
                };
                Self { shape, is_borrowed: true, ty: Some(ty.clone()) }
            }
            _ => Self::nested(ty),
        }
    }

    /// For a type inside a container, such as the `&User` of `Vec<&User>`. Unlike `of`, it does not look through a
    /// reference to a built value, so such a reference has the shape `Other`.
    pub(crate) fn nested(ty: &Type) -> Self {
        Self { shape: Shape::of(ty), is_borrowed: false, ty: Some(ty.clone()) }
    }

    /// The same type, with its names trusted to be the standard types. If one is not, the generated code does not
    /// compile.
    pub(crate) fn trusted(self) -> Self {
        Self { ty: None, ..self }
    }

    /// Whether the built value must be borrowed to give the parameter's type.
    pub(crate) fn is_reference(&self) -> bool {
        self.is_borrowed || self.ty.as_ref().is_some_and(|ty| Spelling::of(ty).is_reference())
    }

    /// Whether the pattern of its shape matches exactly the values of this type, whatever names are in scope.
    pub(crate) fn is_plain(&self, elements: Elements) -> bool {
        self.shape.is_exact(elements) && self.assumptions().is_empty()
    }

    pub(crate) fn assumptions(&self) -> Assumptions {
        Assumptions::of([self])
    }
}

impl From<Shape> for ParameterType {
    fn from(shape: Shape) -> Self {
        Self { shape, is_borrowed: false, ty: None }
    }
}

impl Shape {
    pub(crate) fn of(ty: &Type) -> Self {
        let known = match bare(ty) {
            Type::Reference(reference) if reference.mutability.is_none() => match bare(&reference.elem) {
                Type::Slice(slice) => is_named(&slice.elem, "Value").then_some(Self::Values),
                target if is_named(target, "str") => Some(Self::Scalar("&str")),
                target => is_named(target, "Value").then_some(Self::Value),
            },
            Type::Tuple(tuple) if !tuple.elems.is_empty() => {
                Some(Self::Tuple(tuple.elems.iter().map(Self::of).collect()))
            }
            other if has_only_type_arguments(other) => {
                last_segment(other).and_then(|(name, arguments)| Self::named(ty, &name, &arguments))
            }
            _ => None,
        };
        known.unwrap_or_else(|| Self::Other(without_lifetimes(ty)))
    }

    fn named(ty: &Type, name: &str, arguments: &[&Type]) -> Option<Self> {
        match (name, arguments) {
            ("Value", []) => Some(Self::OwnedValue),
            ("Option", [inner]) => Some(Self::Option(Box::new(Self::of(inner)))),
            ("Vec", [inner]) => Some(Self::Vec(Box::new(Self::of(inner)))),
            ("HashMap" | "BTreeMap" | "Map", [key, value, ..]) => {
                let pair = [Self::of(key), Self::of(value)];
                matches!(pair[0], Self::Scalar("&str" | "String"))
                    .then(|| Self::Map(without_lifetimes(ty), Box::new(pair)))
            }
            (_, []) => Self::scalar(name),
            _ => None,
        }
    }

    pub(crate) fn scalar(name: &str) -> Option<Self> {
        SCALARS.into_iter().find(|scalar| *scalar == name).map(Self::Scalar)
    }

    fn parts(&self) -> &[Shape] {
        match self {
            Self::Option(inner) | Self::Vec(inner) => std::slice::from_ref(inner),
            Self::Tuple(items) => items,
            Self::Map(_, pair) => &pair[..],
            _ => &[],
        }
    }

    /// A pattern that every value of this shape matches.
    pub(crate) fn node(&self, elements: Elements) -> Node {
        let part = |shape: &Shape| shape.node(elements);
        let named = |name: &str| TypeName::named(name).map_or(Form::Any, Form::Type);
        Node::from(match self {
            Self::Value | Self::OwnedValue | Self::Other(..) => Form::Any,
            Self::Values => Form::Type(TypeName::LIST),
            Self::Scalar("usize") => Form::Type(TypeName::USIZE),
            Self::Scalar("isize") => Form::Type(TypeName::ISIZE),
            Self::Scalar("u128") => named("u64"),
            Self::Scalar("i128") => named("int"),
            Self::Scalar("f32") => named("f64"),
            Self::Scalar("&str" | "String") => named("str"),
            Self::Scalar(name) => named(name),
            Self::Option(inner) => match part(inner) {
                any @ Node { form: Form::Any, .. } => return any,
                inner => return Node::any_of(vec![inner, Form::Null.into()]),
            },
            // Every element has to be converted, whatever `elements` says.
            Self::Vec(inner) if elements == Elements::First => Form::AllSame(Box::new(part(inner))),
            Self::Vec(inner) => Form::List(Box::new(part(inner))),
            Self::Tuple(items) => return Node::tuple(items.iter().map(part).collect()),
            Self::Map(_, pair) => Form::Dict(Box::new(pair.each_ref().map(part))),
        })
    }

    /// Whether every value that matches [`node`](Self::node) is of this shape.
    pub(crate) fn is_exact(&self, elements: Elements) -> bool {
        match self {
            Self::Other(..) | Self::Scalar("f32") => false,
            Self::Map(..) if elements == Elements::First => false,
            _ => self.parts().iter().all(|part| part.is_exact(elements)),
        }
    }

    /// Whether it may hold more digits of a number than a `Value` does.
    pub(crate) fn can_keep_digits(&self) -> bool {
        matches!(self, Self::Other(_) | Self::Scalar("u128" | "i128")) || self.parts().iter().any(Self::can_keep_digits)
    }

    /// The name that an error message uses for this scalar type.
    pub(crate) fn expectation(scalar: &str) -> &str {
        match scalar {
            "&str" | "String" => "str",
            other => other,
        }
    }

    /// The type as a message names it.
    pub(crate) fn label(&self) -> String {
        let parts = self.parts().iter().map(Self::label).collect::<Vec<_>>().join(", ");
        match self {
            Self::Value => "&Value".to_owned(),
            Self::OwnedValue => "Value".to_owned(),
            Self::Values => "&[Value]".to_owned(),
            Self::Scalar(name) => (*name).to_owned(),
            Self::Option(_) => format!("Option<{parts}>"),
            Self::Vec(_) => format!("Vec<{parts}>"),
            Self::Tuple(_) => format!("({parts})"),
            Self::Map(ty, _) | Self::Other(ty) => text(ty),
        }
    }

    /// Whether both are the same type, as far as spelling tells.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(left), Self::Scalar(right)) => left == right,
            (Self::Other(left), Self::Other(right)) | (Self::Map(left, _), Self::Map(right, _)) => {
                left.to_string() == right.to_string()
            }
            _ => {
                let left = self.parts();
                let right = other.parts();
                std::mem::discriminant(self) == std::mem::discriminant(other)
                    && left.len() == right.len()
                    && left.iter().zip(right).all(|(left, right)| left.is_same(right))
            }
        }
    }
}

/// `ty` without parentheses, visible or not.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Paren(inner) => bare(&inner.elem),
        Type::Group(inner) => bare(&inner.elem),
        _ => ty,
    }
}

/// The last name of a path, and its type arguments.
pub(crate) fn last_segment(ty: &Type) -> Option<(String, Vec<&Type>)> {
    let Type::Path(path) = bare(ty) else { return None };
    let segment = path.path.segments.last().filter(|_| path.qself.is_none())?;
    let arguments = match &segment.arguments {
        PathArguments::AngleBracketed(list) => list
            .args
            .iter()
            .filter_map(|argument| if let GenericArgument::Type(ty) = argument { Some(ty) } else { None })
            .collect(),
        _ => Vec::new(),
    };
    Some((segment.ident.to_string(), arguments))
}

/// No type that dov knows by name takes a constant or a lifetime.
fn has_only_type_arguments(ty: &Type) -> bool {
    let Type::Path(path) = bare(ty) else { return false };
    path.path.segments.last().is_none_or(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(list) => {
            list.args.iter().all(|argument| matches!(argument, GenericArgument::Type(_)))
        }
        _ => true,
    })
}

fn is_named(ty: &Type, name: &str) -> bool {
    has_only_type_arguments(ty)
        && last_segment(ty).is_some_and(|(last, arguments)| last == name && arguments.is_empty())
}

/// Replaces each named lifetime except `'static` with `'_`. A handler's lifetimes are not in scope where its arguments
/// are built.
pub(crate) fn without_lifetimes(ty: &Type) -> TokenStream {
    map_lifetimes(ty, &mut |lifetime| {
        lifetime.filter(|named| named.ident != "static").map(|named| Lifetime::new("'_", named.span()))
    })
}
