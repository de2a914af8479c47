//! serde's attributes on a derived type.
//!
//! A field takes those that say how its value is read and written. Those that only name keys and tags are left to
//! serde's own derive, since the pattern gives the shape. Any other is refused, if it concerns the trait that is being
//! derived.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, ExprPath, Lit, Meta, Token, WherePredicate};

use super::doc::Doc;
use super::options::Purpose;
use super::tokens::at;
use crate::errors::Errors;

const FOR_SERDE_ALONE: [&str; 11] = [
    "rename",
    "alias",
    "rename_all",
    "rename_all_fields",
    "tag",
    "content",
    "untagged",
    "other",
    "crate",
    "expecting",
    // dov's derive borrows wherever it can.
    "borrow",
];

/// The attributes that are refused on a type or a variant: each with the trait that it concerns, and dov's spelling.
const REFUSED: [(&str, Option<Purpose>, &str); 12] = [
    ("deny_unknown_fields", Some(Purpose::Reading), "write the pattern as `exact({..})`"),
    ("default", Some(Purpose::Reading), "put `#[serde(default)]` on each field"),
    ("from", Some(Purpose::Reading), "derive `FromJson` for the other type, and convert it"),
    ("try_from", Some(Purpose::Reading), "check a value with `must(..)`, or put `deserialize_with` on its field"),
    ("into", Some(Purpose::Writing), "derive `ToJson` for the other type, and convert to it"),
    ("transparent", None, "remove it: with the pattern `_`, one unnamed field takes the whole value"),
    ("with", None, "put it on the field"),
    ("deserialize_with", Some(Purpose::Reading), "put it on the field"),
    ("serialize_with", Some(Purpose::Writing), "put it on the field"),
    ("skip", None, MOVE_THE_VARIANT),
    ("skip_deserializing", Some(Purpose::Reading), MOVE_THE_VARIANT),
    ("skip_serializing", Some(Purpose::Writing), MOVE_THE_VARIANT),
];

const MOVE_THE_VARIANT: &str = "only a field can be skipped, so move the variant to another type";

/// The attributes of one field.
#[derive(Clone, Default)]
pub(crate) struct FieldAttributes {
    /// `Some(None)` stands for `Default::default`.
    pub(crate) default: Option<Option<ExprPath>>,
    pub(crate) deserialize_with: Option<ExprPath>,
    pub(crate) serialize_with: Option<ExprPath>,
    pub(crate) skips_reading: bool,
    pub(crate) skips_writing: bool,
    pub(crate) skip_writing_if: Option<ExprPath>,
    /// It is allowed on a field that `name @ ..` fills, where both derives mean the same.
    pub(crate) flatten: Option<Ident>,
    pub(crate) bound: Bound,
    pub(crate) doc: Doc,
}

/// The predicates that replace the inferred ones, for the trait that is being derived.
pub(crate) type Bound = Option<Vec<WherePredicate>>;

impl FieldAttributes {
    pub(crate) fn new(attributes: &[Attribute], purpose: Purpose, errors: &mut Errors) -> Self {
        let mut field = Self { doc: Doc::new(attributes), ..Self::default() };
        for (name, meta) in entries(attributes, errors) {
            let mut function = || errors.take(quoted::<ExprPath>(&meta));
            match &*name.to_string() {
                "default" if matches!(meta, Meta::Path(_)) => field.default = Some(None),
                "default" => field.default = Some(function()),
                "with" => {
                    let module = function();
                    field.deserialize_with = module.clone().map(|module| within(module, "deserialize"));
                    field.serialize_with = module.map(|module| within(module, "serialize"));
                }
                "deserialize_with" => field.deserialize_with = function(),
                "serialize_with" => field.serialize_with = function(),
                "skip_serializing_if" => field.skip_writing_if = function(),
                "skip" => (field.skips_reading, field.skips_writing) = (true, true),
                "skip_deserializing" => field.skips_reading = true,
                "skip_serializing" => field.skips_writing = true,
                "flatten" => field.flatten = Some(name),
                "bound" => field.bound = errors.take(bound(&meta, purpose)).flatten().or(field.bound.take()),
                other if FOR_SERDE_ALONE.contains(&other) => {}
                _ => refuse(&name, "remove it", errors),
            }
        }
        field
    }

    pub(crate) fn is_skipped(&self, purpose: Purpose) -> bool {
        if purpose == Purpose::Writing { self.skips_writing } else { self.skips_reading }
    }

    /// The function that reads or writes the field in place of its type.
    pub(crate) fn function(&self, purpose: Purpose) -> Option<&ExprPath> {
        if purpose == Purpose::Writing { self.serialize_with.as_ref() } else { self.deserialize_with.as_ref() }
    }

    /// Whether the field's own type reads or writes it.
    pub(crate) fn uses_type(&self, purpose: Purpose) -> bool {
        !self.is_skipped(purpose) && self.function(purpose).is_none()
    }

    /// The function that gives the value of a field of the type `ty`, if the field is not read.
    pub(crate) fn default_function(&self, ty: &syn::Type) -> TokenStream {
        match &self.default {
            Some(Some(function)) => quote!(#function),
            _ => quote_spanned!(at(ty.span())=> ::core::default::Default::default),
        }
    }
}

/// Checks the attributes of a type or a variant, and gives its `bound`. If its one field takes the whole value, it
/// `is_transparent` already.
pub(crate) fn check_outer(
    attributes: &[Attribute],
    is_transparent: bool,
    purpose: Purpose,
    errors: &mut Errors,
) -> Bound {
    let mut predicates = None;
    for (name, meta) in entries(attributes, errors) {
        match &*name.to_string() {
            "bound" => predicates = errors.take(bound(&meta, purpose)).flatten().or(predicates),
            "transparent" if is_transparent => {}
            other if FOR_SERDE_ALONE.contains(&other) => {}
            other => match REFUSED.iter().find(|(own, ..)| *own == other) {
                Some((_, Some(concerned), _)) if *concerned != purpose => {}
                Some((.., remedy)) => refuse(&name, remedy, errors),
                None => refuse(&name, "remove it", errors),
            },
        }
    }
    predicates
}

pub(crate) fn refuse(name: &Ident, remedy: &str, errors: &mut Errors) {
    errors.add(name, format!("dov's derive does not take `#[serde({name})]` here: {remedy}"));
}

fn entries(attributes: &[Attribute], errors: &mut Errors) -> Vec<(Ident, Meta)> {
    let mut entries = Vec::new();
    for list in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        let each =
            errors.take(list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)).unwrap_or_default();
        entries.extend(each.into_iter().filter_map(|meta| Some((meta.path().segments.last()?.ident.clone(), meta))));
    }
    entries
}

/// What stands in the string of `name = ".."`.
fn quoted<T: Parse>(meta: &Meta) -> syn::Result<T> {
    let mut value = &meta.require_name_value()?.value;
    while let Expr::Group(group) = value {
        value = &group.expr;
    }
    match value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => text.parse(),
        other => Err(syn::Error::new_spanned(other, r#"serde takes a string here, as in `with = "seconds"`"#)),
    }
}

fn within(mut module: ExprPath, function: &str) -> ExprPath {
    module.path.segments.push(Ident::new(function, module.span()).into());
    module
}

/// Reads `bound = ".."` or `bound(serialize = "..", deserialize = "..")`.
fn bound(meta: &Meta, purpose: Purpose) -> syn::Result<Bound> {
    struct Predicates(Vec<WherePredicate>);

    impl Parse for Predicates {
        fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
            Ok(Self(input.parse_terminated(WherePredicate::parse, Token![,])?.into_iter().collect()))
        }
    }

    let Meta::List(list) = meta else { return quoted(meta).map(|Predicates(all)| Some(all)) };
    let own = if purpose == Purpose::Writing { "serialize" } else { "deserialize" };
    let sides = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
    sides.iter().find(|side| side.path().is_ident(own)).map_or(Ok(None), |side| bound(side, purpose))
}
