//! `#[derive(FromJson)]` and `#[derive(ToJson)]`

mod bounds;
mod read_back;
mod reading;
mod recursion;
#[cfg(feature = "schema")]
mod schema;
mod writing;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Fields, Generics};

use crate::errors::Errors;
use crate::input::arguments::Arguments;
use crate::input::doc::Doc;
use crate::input::lints::Lints;
use crate::input::options::{Host, Options, Purpose, allows_unreachable, own_arguments, schema_flag};
use crate::input::serde::{Bound, FieldAttributes, check_outer};
use crate::input::signature::Signature;
use crate::rule::{Filled, MacroRule, Variant};

/// The parsed type that the derive is on.
struct Derive {
    name: Ident,
    generics: Generics,
    options: Options,
    /// As if the type were read by a function that takes a `&Value`.
    signature: Signature,
    /// One for each pattern, in order.
    variants: Vec<Variant>,
    /// The fields of all variants.
    fields: Vec<Filled>,
    /// The `#[serde(bound)]` of the type.
    bound: Bound,
    input: DeriveInput,
    lints: Lints,
}

pub(crate) fn from_json(item: TokenStream) -> TokenStream {
    expand(item, Purpose::Reading, Derive::reading)
}

pub(crate) fn to_json(item: TokenStream) -> TokenStream {
    expand(item, Purpose::Writing, Derive::writing)
}

/// Both derives report a mistake in a pattern in the same words, and the compiler shows it once.
fn expand(item: TokenStream, purpose: Purpose, write: fn(&Derive, &mut Errors) -> TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let input = errors.take(syn::parse2(item));
    let items =
        input.and_then(|input| Derive::new(input, purpose, &mut errors)).map(|derive| write(&derive, &mut errors));
    quote!(#errors #items)
}

impl Derive {
    fn new(input: DeriveInput, purpose: Purpose, errors: &mut Errors) -> Option<Self> {
        let DeriveInput { attrs: attributes, ident: name, generics, data, .. } = input.clone();
        let mut arguments = own_arguments(&mut attributes.clone(), errors);
        let mut patterns = take_patterns(&mut arguments);
        let options = Options {
            purpose,
            schema: schema_flag(&mut arguments, errors),
            allows_unreachable: allows_unreachable(&attributes),
            ..Options::from_arguments(arguments, Host::Pattern, errors)
        };
        let dov = &options.dov;
        let signature =
            Signature::parse(quote!(fn from_json(__whole_value: &#dov::Value) -> Self), "fn", errors).ok()?;
        let mut derive = Self {
            name,
            generics,
            options,
            signature,
            variants: Vec::new(),
            fields: Vec::new(),
            bound: None,
            input,
            lints: Lints::new(&attributes),
        };
        match data {
            Data::Struct(data) => {
                for (key, _) in patterns.drain(patterns.len().min(1)..) {
                    errors.add(key, "a struct has one pattern: join the two with `|`");
                }
                derive.add((&derive.name.clone(), quote!(Self)), &data.fields, patterns, &[], errors);
                // A struct's rule has no name, so that an error message does not show the type's name to a client.
                derive.variants.iter_mut().for_each(|variant| variant.handler.rule.name = None);
            }
            Data::Enum(data) => {
                for (key, _) in patterns {
                    errors.add(key, "an enum has a pattern on each variant, and none on the type");
                }
                for syn::Variant { attrs: attributes, ident, fields, .. } in &data.variants {
                    let mut arguments = own_arguments(&mut attributes.clone(), errors);
                    let patterns = take_patterns(&mut arguments);
                    let errors_before = errors.len();
                    arguments.finish(r#"pattern = {"type": "ping"}"#, errors);
                    if errors.len() == errors_before {
                        derive.add((ident, quote!(Self::#ident)), fields, patterns, attributes, errors);
                    }
                }
            }
            Data::Union(data) => errors.add(data.union_token, "dov cannot read a union: use an enum"),
        }
        let is_transparent = matches!(&derive.variants[..], [only] if only.handler.rule.node.takes_every_value());
        derive.bound = check_outer(&attributes, is_transparent, purpose, errors);
        derive.refuse_endless(errors);
        Some(derive)
    }

    fn rules(&self) -> Vec<&MacroRule> {
        self.variants.iter().map(|variant| &variant.handler.rule).collect()
    }

    fn add(
        &mut self,
        (name, path): (&Ident, TokenStream),
        fields: &Fields,
        patterns: Vec<(Ident, TokenStream)>,
        attributes: &[Attribute],
        errors: &mut Errors,
    ) {
        if patterns.is_empty() {
            errors
                .add(name, format!(r#"`{name}` needs a pattern: write `#[dov(pattern = {{"type": ".."}})]` above it"#));
        }
        for attribute in fields.iter().flat_map(|field| &field.attrs).filter(|own| own.path().is_ident("dov")) {
            errors.add(attribute, "a field takes no `#[dov]`: write its name in the pattern, where its value stands");
        }
        let purpose = self.options.purpose;
        let bound = check_outer(attributes, false, purpose, errors);
        let filled = |(member, field): (syn::Member, &syn::Field)| {
            let own = FieldAttributes::new(&field.attrs, purpose, errors);
            Filled::new(member, field.ty.clone(), FieldAttributes { bound: own.bound.clone().or(bound.clone()), ..own })
        };
        let filled: Vec<Filled> = fields.members().zip(fields).map(filled).collect();
        self.fields.extend(filled.clone());
        let first = self.variants.len();
        for pattern in patterns {
            let (earlier, fields) = (&self.variants[first..], (filled.clone(), fields));
            let mut variant =
                Variant::new((name, path.clone()), fields, pattern, earlier, (&self.signature, &self.options), errors);
            variant.handler.rule.allows_unreachable |= allows_unreachable(attributes);
            variant.handler.rule.doc = Doc::new(attributes);
            variant.handler.rule.lints = Lints::new(attributes);
            self.variants.push(variant);
        }
    }
}

fn take_patterns(arguments: &mut Arguments) -> Vec<(Ident, TokenStream)> {
    std::iter::from_fn(|| arguments.take("pattern")).collect()
}
