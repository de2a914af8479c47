//! A variant or a struct as a rule: a handler whose parameters are the fields.

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::{ExprPath, FnArg, Member, Pat, Type, parse_quote};

use super::pairing::{in_order, placed_as_before, refuse_unpaired, wrong_count};
use super::{Binding, Handler, Supplied};
use crate::errors::Errors;
use crate::input::options::{HandlerOptions, Options, Purpose};
use crate::input::serde::FieldAttributes;
use crate::input::shape::Shape;
use crate::input::signature::Signature;
use crate::input::spelling::is_cow_of_str;

/// One pattern of a variant.
pub(crate) struct Variant {
    /// `Self::Name`, or `Self` for a struct.
    pub(crate) path: TokenStream,
    pub(crate) handler: Handler,
    pub(crate) fields: Vec<Filled>,
    /// The capture of each unnamed field that has one.
    pub(super) positional: Vec<Ident>,
}

/// A field, and what one pattern fills it with.
#[derive(Clone)]
pub(crate) struct Filled {
    pub(crate) member: Member,
    pub(crate) ty: Type,
    pub(crate) attributes: FieldAttributes,
    /// The index of its binding. It has none if it is skipped.
    pub(crate) binding: Option<usize>,
    /// Whether the binding has one more `Option` than the field, for a key that may be missing.
    pub(crate) is_wrapped: bool,
    /// Whether its own `None` is written as no key, although it has a function.
    pub(crate) omits_none: bool,
    /// The name of its parameter.
    pub(super) name: Option<Ident>,
}

/// How a binding is read, if it is a field.
pub(crate) struct FieldReader {
    /// The type within the layers.
    pub(crate) ty: Type,
    /// The function of `deserialize_with`.
    pub(crate) function: Option<ExprPath>,
    /// The function that gives the value if the binding is `None`.
    pub(crate) default: Option<TokenStream>,
}

impl Filled {
    pub(crate) fn new(member: Member, ty: Type, attributes: FieldAttributes) -> Self {
        let name = if let Member::Named(name) = &member { Some(name.clone()) } else { None };
        Self { member, ty, attributes, binding: None, is_wrapped: false, omits_none: false, name }
    }
}

impl Variant {
    /// `pattern` is the `pattern` key of the attribute, which errors point at, and the tokens of the pattern.
    /// `earlier` has the patterns that the same variant has before this one.
    pub(crate) fn new(
        (name, path): (&Ident, TokenStream),
        (mut fields, source): (Vec<Filled>, &syn::Fields),
        pattern: (Ident, TokenStream),
        earlier: &[Self],
        (signature, options): (&Signature, &Options),
        errors: &mut Errors,
    ) -> Self {
        let errors_before = errors.len();
        let mut positional = Vec::new();
        let mut unnamed: Vec<&mut Filled> = fields.iter_mut().filter(|field| field.name.is_none()).collect();
        if !unnamed.is_empty() {
            // A field that only one of the derives skips may have a capture for the other.
            unnamed.retain(|field| !(field.attributes.skips_reading && field.attributes.skips_writing));
            positional = placed_as_before(in_order(&pattern.1, unnamed.len(), options), earlier);
            if positional.len().max(1) < unnamed.len() {
                unnamed.retain(|field| !field.attributes.skips_reading && !field.attributes.skips_writing);
            }
        }
        let (unnamed_count, is_whole) = (unnamed.len(), unnamed.len() == 1 && positional.is_empty());
        for (index, field) in unnamed.into_iter().enumerate() {
            field.name = Some(positional.get(index).cloned().unwrap_or_else(|| format_ident!("__field{index}")));
        }
        let mut function: syn::Signature = parse_quote!(fn #name());
        function.inputs.extend(fields.iter().filter_map(|field| Some(parameter(field.name.clone()?, field))));
        let mut handler =
            Handler::parse(&function, &HandlerOptions { pattern: Some(pattern), priority: 0 }, options, errors);
        handler.rule.noun = "variant";
        handler.rule.refuse_await(errors);
        if handler.rule.stand_in.is_none() {
            handler.obey_attributes(&mut fields, is_whole, options.purpose, errors);
            let is_unpaired = |field: &Filled| field.name.is_none() && !field.attributes.is_skipped(options.purpose);
            match source {
                _ if options.purpose == Purpose::Checking || errors.len() > errors_before => {}
                syn::Fields::Unnamed(_) if fields.iter().any(is_unpaired) => {
                    errors.add(source, wrong_count(name, fields.len(), positional.len()));
                }
                syn::Fields::Unnamed(_) if is_whole || positional.len() == unnamed_count => {}
                syn::Fields::Unnamed(_) => errors.add(source, wrong_count(name, unnamed_count, positional.len())),
                syn::Fields::Named(_) | syn::Fields::Unit => refuse_unpaired(&handler, name, errors),
            }
        }
        if errors.len() > errors_before {
            handler.rule.stand_in.get_or_insert_default();
        }
        handler.bind(signature, is_whole.then_some(0), errors);
        for (field, passed) in fields.iter_mut().filter(|field| field.name.is_some()).zip(&handler.arguments) {
            let Supplied::Binding(index) = *passed else { continue };
            field.binding = Some(index);
            if let Some(reader) = &mut handler.rule.bindings[index].field {
                reader.function = field.attributes.deserialize_with.clone();
                reader.default = field.is_wrapped.then(|| field.attributes.default_function(&field.ty));
            }
        }
        Self { path, handler, fields, positional }
    }

    pub(crate) fn name(&self) -> &Ident {
        &self.handler.function.ident
    }
}

pub(super) fn as_field(binding: Binding) -> Binding {
    let ty = binding.taken.ty.clone();
    let taken = if ty.as_ref().is_some_and(is_cow_of_str) { Shape::Scalar("String").into() } else { binding.taken };
    Binding { field: ty.map(|ty| FieldReader { ty, function: None, default: None }), taken, ..binding }
}

/// A capture may have the name of a keyword, which would not parse as a parameter.
fn parameter(ident: Ident, Filled { ty, attributes, .. }: &Filled) -> FnArg {
    let doc = attributes.doc.attributes();
    let mut parameter: FnArg = parse_quote!(#doc field: #ty);
    if let FnArg::Typed(typed) = &mut parameter
        && let Pat::Ident(named) = &mut *typed.pat
    {
        named.ident = ident;
    }
    parameter
}
