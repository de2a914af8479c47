//! The expressions that write one field.

use dov_base::{Elements, Presence, Range};
use dov_pattern::{Form, Node};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Written;
use crate::input::shape::Shape;
use crate::input::spelling::{Spelling, unborrowed};
use crate::input::tokens::mention;
use crate::rule::{Binding, Filled};

/// A field of the derived type. Inside a loop, it is the field's value for the current element.
#[derive(Clone)]
pub(crate) struct Held<'r> {
    /// `None` for the field that takes the whole value.
    pub(super) capture: Option<&'r str>,
    pub(crate) label: String,
    /// An `Option<&T>`.
    pub(super) value: TokenStream,
    /// Whether `value` can be `None`.
    pub(super) is_optional: bool,
    /// The layers inside that `Option`.
    inner_layers: &'r [Presence],
    /// The type within all layers.
    shape: Shape,
    /// The function that wraps a reference to the field, if that has `serialize_with`.
    pub(crate) with: Option<TokenStream>,
    /// Whether its type names the derived type.
    pub(crate) is_recursive: bool,
    pub(crate) nothing: Nothing,
    has_floats: bool,
    /// Whether it is a primitive integer of up to 64 bits.
    is_integer: bool,
    /// Whether it is a 128-bit integer.
    is_wide: bool,
    /// Whether a function reads it, which may tell `null` from a missing key.
    has_reader: bool,
}

/// What `FromJson` takes for no value in the place of a field.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nothing {
    /// Whether `null` gives `None` or the default, whatever the field's type would make of it.
    pub(crate) is_null: bool,
    /// Whether a missing key gives the same `None` as `null` does.
    pub(crate) is_missing_key: bool,
}

fn flattened(value: TokenStream, presence: Presence) -> TokenStream {
    if presence == Presence::Required { value } else { quote!(#value.and_then(__dov::Option::as_ref)) }
}

impl<'r> Held<'r> {
    /// `variable` holds a reference to `field`, which fills `binding`.
    pub(crate) fn new(label: String, field: &Filled, binding: &'r Binding, variable: &Ident) -> Self {
        let Filled { ty, attributes, is_wrapped, omits_none, .. } = field;
        let predicate = attributes.skip_writing_if.iter();
        let unless_none = omits_none.then(|| quote!(.filter(|__field| __field.is_some())));
        let value = quote!(__dov::Some(#variable) #(.filter(|__field| !#predicate(*__field)))* #unless_none);
        let mentions_floats = ["f32", "f64"].iter().any(|name| mention(&ty.to_token_stream(), name).is_some());
        let primitive = match binding.taken.ty.as_ref().map(Spelling::of) {
            Some(Spelling::Primitive(Shape::Scalar(name))) => name,
            _ => "",
        };
        let is_wide = primitive.ends_with("128");
        Self {
            capture: binding.capture(),
            label,
            value: if *is_wrapped { value } else { flattened(value, binding.layers[0]) },
            is_optional: binding.layers[0] != Presence::Required,
            inner_layers: &binding.layers[1..],
            shape: binding.taken.ty.as_ref().map_or(binding.taken.shape.clone(), |ty| Shape::of(&unborrowed(ty))),
            with: None,
            is_recursive: false,
            nothing: Nothing::default(),
            has_floats: mentions_floats && attributes.serialize_with.is_none(),
            is_integer: primitive.starts_with(['u', 'i']) && !is_wide,
            is_wide,
            has_reader: attributes.deserialize_with.is_some(),
        }
    }

    /// The field's value for the element at `index`.
    pub(super) fn element(&self, index: &Ident) -> Self {
        let list = &self.value;
        let value = flattened(quote!(#list.and_then(|__list| __list.get(#index))), self.inner_layers[0]);
        let is_optional = self.inner_layers[0] != Presence::Required;
        Self { value, is_optional, inner_layers: &self.inner_layers[1..], ..self.clone() }
    }

    /// Whether an integer field is in `range`. `None` for a field of any other type.
    pub(super) fn is_within(&self, range: &Range) -> Option<TokenStream> {
        let (value, (first, last)) = (&self.value, range.keys().into_inner());
        self.is_integer.then(|| quote!(#value.is_none_or(|__field| __dov::View::of(__field).is_between(#first, #last))))
    }

    /// The label and the length of a field that is a list.
    pub(super) fn len(&self) -> TokenStream {
        let Self { label, value, .. } = self;
        quote!((#label, #value.map(|__list| __list.len())))
    }

    /// The `Items` for the `rest @ ..` of an array. `None` if a function writes the field as a whole.
    pub(super) fn spread(&self) -> Option<TokenStream> {
        let (len, list) = (self.len(), &self.value);
        let element = self.needed(&self.checked(quote!(#list.map(|__rest| &__rest[__index])), None));
        self.with
            .is_none()
            .then(|| quote!(__dov::write::Each([#len], move |__index: ::core::primitive::usize| #element)))
    }

    /// The field as a `Needed`, for a `Merged`.
    pub(super) fn opened(&self) -> TokenStream {
        let buffered = self.is_recursive.then(|| quote!(.map(__dov::write::Buffered::new)));
        self.needed(&self.checked(self.wrapped(buffered), None))
    }

    /// The field as a value of its own. If it `is_nullable`, it stands under a `?`.
    pub(super) fn alone(&self, is_nullable: bool) -> Written {
        let can_be_null =
            |shape: &Shape| matches!(shape, Shape::Value | Shape::OwnedValue | Shape::Option(_) | Shape::Other(_));
        let (lossy, or_null) = match &self.shape {
            shape if is_nullable => (can_be_null(shape).then(|| quote!(Null)), false),
            Shape::Option(inner) => {
                ((can_be_null(inner) && !self.has_reader).then(|| quote!(NullInSome)), !self.nothing.is_missing_key)
            }
            shape => ((self.nothing.is_null && can_be_null(shape)).then(|| quote!(Null)), false),
        };
        let or_null = or_null.then(|| quote!(.map(|__field| __dov::write::OrNull(__dov::Option::as_ref(__field)))));
        // A compact format may have any form for a wide integer.
        let is_known = !self.shape.can_keep_digits();
        let outline = if is_known { self.shape.node(Elements::All) } else { Form::Any.into() };
        let value = self.checked(self.wrapped(or_null), lossy);
        // The `Option` of a field can come from a key above it. If its own key takes `null`, that is written for
        // `None`.
        let (code, outline) = if self.nothing.is_missing_key && self.is_optional && !is_nullable {
            (value, Node::any_of(vec![outline, Form::Null.into()]))
        } else {
            (self.needed(&value), outline)
        };
        Written { code, outline: Form::Must(Box::new(outline)).into() }
    }

    fn needed(&self, value: &TokenStream) -> TokenStream {
        let label = &self.label;
        quote!(__dov::write::Needed(#label, #value))
    }

    fn wrapped(&self, last_step: Option<TokenStream>) -> TokenStream {
        let narrowed = self.is_wide.then(|| quote!(__dov::write::Narrowed));
        let (value, wrapper) = (&self.value, self.with.as_ref().or(narrowed.as_ref()).into_iter());
        quote!(#value #(.map(#wrapper))* #last_step)
    }

    /// Makes the content of the `Option` `value` refuse the `Lossy` value, and floats that would not read back.
    fn checked(&self, value: TokenStream, lossy: Option<TokenStream>) -> TokenStream {
        let label = &self.label;
        let all = self.has_floats.then(|| quote!(Floats)).into_iter().chain(lossy);
        quote! {
            #value #(.map(|__field| {
                __dov::write::Unless(Self::__DOV_IS_READ.then_some(__dov::write::Lossy::#all), #label, __field)
            }))*
        }
    }
}
