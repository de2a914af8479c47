//! The signature of a dispatcher, and of a handler.

use dov_base::{Elements, in_words};
use dov_pattern::{Domain, Form, Node, nearest};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{FnArg, Generics, Lifetime, Pat, Receiver, ReturnType, Token, Type, Visibility, parenthesized, parse_quote};

use super::cfg;
use super::doc::Doc;
use super::shape::{ParameterType, Shape, last_segment};
use super::tokens::{at, is_variable, lifetimes, map_lifetimes, mention, name_of};
use crate::errors::Errors;

#[derive(Clone)]
pub(crate) struct Parameter {
    pub(crate) ident: Ident,
    pub(crate) ty: Type,
    pub(crate) is_mutable: bool,
    pub(crate) doc: Doc,
}

impl Parameter {
    pub(crate) fn name(&self) -> String {
        name_of(&self.ident)
    }
}

/// What a function takes.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) receiver: Option<Receiver>,
    pub(crate) parameters: Vec<Parameter>,
    /// The names inside parameters that are Rust patterns, such as `Id(id)`. Such parameters have been reported as
    /// errors.
    pub(crate) refused_names: Vec<String>,
}

impl Inputs {
    pub(crate) fn new<'a>(arguments: impl IntoIterator<Item = &'a FnArg>, errors: &mut Errors) -> Self {
        let mut inputs = Self::default();
        for argument in arguments {
            match argument {
                FnArg::Receiver(receiver) => inputs.receiver = Some(receiver.clone()),
                FnArg::Typed(typed) if !cfg::is_enabled(&typed.attrs) => {}
                FnArg::Typed(typed) => match &*typed.pat {
                    Pat::Ident(named) => inputs.parameters.push(Parameter {
                        ident: named.ident.clone(),
                        ty: (*typed.ty).clone(),
                        is_mutable: named.mutability.is_some(),
                        doc: Doc::new(&typed.attrs),
                    }),
                    other => inputs.refuse(other, errors),
                },
            }
        }
        inputs
    }

    fn refuse(&mut self, pattern: &Pat, errors: &mut Errors) {
        let names = variables(pattern.to_token_stream());
        let remedy = match names.first() {
            Some(name) => format!("such as `{name}`, and take it apart with `let` in the body"),
            None => "such as `event` or `_event`".to_owned(),
        };
        errors.add(pattern, format!("dov passes arguments by name: give this parameter one, {remedy}"));
        self.refused_names.extend(names);
    }
}

/// The names in a Rust pattern that may be variables.
fn variables(pattern: TokenStream) -> Vec<String> {
    let mut names = Vec::new();
    for tree in pattern {
        match tree {
            TokenTree::Ident(name) if is_variable(&name) => names.push(name_of(&name)),
            TokenTree::Group(group) => names.extend(variables(group.stream())),
            _ => {}
        }
    }
    names
}

/// A parameter whose value the patterns see.
pub(crate) struct Matched {
    /// Its index among all the parameters.
    pub(crate) index: usize,
    /// Its type, within the `Option` if it has one.
    pub(crate) taken: ParameterType,
    pub(crate) is_optional: bool,
    /// If this is false, an error about the type has been reported.
    pub(crate) is_supported: bool,
}

impl Matched {
    pub(crate) fn is_value(&self) -> bool {
        matches!(self.taken.shape, Shape::Value)
    }

    /// A pattern for every value that it can have.
    pub(crate) fn domain(&self) -> Node {
        let mut present = self.taken.shape.node(Elements::All);
        if matches!(self.taken.shape, Shape::Scalar("f32" | "f64")) {
            present = Node::any_of(vec![present, Form::Null.into()]);
        }
        if self.is_optional { present.or_absent() } else { present }
    }
}

/// `pub async dispatcher Name(a: A, b: B) -> R match (a, b)`, or the same with `fn`.
pub(crate) struct Signature {
    pub(crate) visibility: Visibility,
    pub(crate) is_async: bool,
    pub(crate) name: Ident,
    pub(crate) generics: Generics,
    pub(crate) inputs: Inputs,
    pub(crate) output: Type,
    /// Never empty.
    pub(crate) matched: Vec<Matched>,
}

impl Signature {
    /// `keyword` is `dispatcher` or `fn`.
    pub(crate) fn parse(tokens: TokenStream, keyword: &str, errors: &mut Errors) -> syn::Result<Self> {
        let mut signature = (|input: ParseStream<'_>| Self::as_written(input, keyword, errors)).parse2(tokens)?;
        signature.name_value_lifetime();
        Ok(signature)
    }

    fn as_written(input: ParseStream<'_>, keyword: &str, errors: &mut Errors) -> syn::Result<Self> {
        let mut visibility = input.parse()?;
        let asyncness = input.parse::<Option<Token![async]>>()?;
        // With the span of the user's own `pub`, a generated function would be linted as the user's code.
        if let Visibility::Public(keyword) = &mut visibility {
            keyword.span = at(keyword.span);
        }
        let found = input.call(<Ident as syn::ext::IdentExt>::parse_any)?;
        if found != keyword {
            return Err(syn::Error::new(found.span(), format!("expected `{keyword}`")));
        }
        let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
        let arguments;
        parenthesized!(arguments in input);
        let inputs = Inputs::new(&Punctuated::<FnArg, Token![,]>::parse_terminated(&arguments)?, errors);
        let output = output_type(&input.parse()?);
        let clause = input.parse::<Option<Token![match]>>()?.map(|_| matched_names(input)).transpose()?;
        generics.where_clause = input.parse()?;
        if inputs.parameters.is_empty() {
            return Err(syn::Error::new(
                name.span(),
                format!("`{name}` needs a parameter to match on, such as `event: &Value`"),
            ));
        }
        let mut indices: Vec<usize> = Vec::new();
        for ident in clause.iter().flatten() {
            match errors.take(position(&inputs.parameters, ident)) {
                Some(index) if indices.contains(&index) => {
                    errors.add(ident, format!("`{ident}` is matched twice: keep one"))
                }
                index => indices.extend(index),
            }
        }
        if indices.is_empty() {
            indices.push(0);
        }
        let could_be_another = clause.is_none() && inputs.parameters.len() > 1;
        let matched = indices
            .into_iter()
            .map(|index| matched(index, &inputs.parameters[index].ty, could_be_another, errors))
            .collect();
        Ok(Self { visibility, is_async: asyncness.is_some(), name, generics, inputs, output, matched })
    }

    pub(crate) fn parameter(&self, matched: &Matched) -> &Parameter {
        &self.inputs.parameters[matched.index]
    }

    /// The parameters that are only passed on.
    pub(crate) fn extras(&self) -> impl Iterator<Item = &Parameter> {
        let is_matched = |index: usize| self.matched.iter().any(|matched| matched.index == index);
        (0..self.inputs.parameters.len())
            .filter(move |index| !is_matched(*index))
            .map(|index| &self.inputs.parameters[index])
    }

    pub(crate) fn is_tuple(&self) -> bool {
        self.matched.len() > 1
    }

    pub(crate) fn domain(&self) -> Domain {
        Domain::new(self.matched.iter().map(Matched::domain).collect(), self.is_tuple())
    }

    /// If the result has an elided lifetime, names it `'value` and ties it to the matched parameters. With a `&self`,
    /// nothing changes, because Rust takes the lifetime from `self`.
    pub(crate) fn name_value_lifetime(&mut self) {
        let has_borrowed_self = self.inputs.receiver.as_ref().is_some_and(|receiver| !lifetimes(receiver).is_empty());
        if has_borrowed_self || !lifetimes(&self.output).contains(&None) {
            return;
        }
        let value: Lifetime = parse_quote!('value);
        let tie = |ty: &Type| {
            let tied = map_lifetimes(ty, &mut |lifetime| lifetime.is_none().then(|| value.clone()));
            syn::parse2(tied).unwrap_or_else(|_| ty.clone())
        };
        self.output = tie(&self.output);
        for matched in &self.matched {
            self.inputs.parameters[matched.index].ty = tie(&self.inputs.parameters[matched.index].ty);
        }
        if !self.generics.lifetimes().any(|declared| declared.lifetime == value) {
            self.generics.params.insert(0, parse_quote!(#value));
        }
    }

    /// The lifetime for which a matched parameter is borrowed, if it has a name.
    fn lifetime_of(&self, matched: &Matched) -> Option<Lifetime> {
        lifetimes(&self.parameter(matched).ty).into_iter().next().flatten()
    }

    /// The type of the view of each matched parameter.
    pub(crate) fn view_types(&self, dov: &TokenStream) -> Vec<TokenStream> {
        let lifetimes =
            self.matched.iter().map(|matched| self.lifetime_of(matched).unwrap_or_else(|| parse_quote!('_)));
        lifetimes.map(|lifetime| quote!(#dov::__private::View<#lifetime>)).collect()
    }

    /// The position of the matched parameter that `dispatch_json` takes as bytes. `None` unless exactly one matched
    /// parameter is a plain `&Value`, and the result does not borrow from it.
    pub(crate) fn json_position(&self) -> Option<usize> {
        let mut values =
            self.matched.iter().enumerate().filter(|(_, matched)| matched.is_value() && !matched.is_optional);
        let (position, matched) = values.next().filter(|_| values.next().is_none())?;
        let lifetime = self.lifetime_of(matched);
        (lifetime.is_none() || !lifetimes(&self.output).contains(&lifetime)).then_some(position)
    }

    /// Whether captures cannot outlive the call. That is so if no matched `&Value` has a named lifetime.
    pub(crate) fn has_short_lived_captures(&self) -> bool {
        let is_unnamed = |matched: &Matched| {
            let ty = &self.parameter(matched).ty;
            self.lifetime_of(matched).is_none() && mention(&quote!(#ty), "static").is_none()
        };
        self.matched.iter().filter(|matched| matched.is_value()).all(is_unnamed)
    }

    /// `name: Type` for each parameter, with bytes for the matched one at `json_position`.
    pub(crate) fn declarations(&self, json_position: Option<usize>) -> Vec<TokenStream> {
        let json_index = json_position.map(|position| self.matched[position].index);
        let declare = |(index, Parameter { ident, ty, .. }): (usize, &Parameter)| {
            let ty = if json_index == Some(index) {
                quote!(impl ::core::convert::AsRef<[::core::primitive::u8]>)
            } else {
                ty.to_token_stream()
            };
            quote!(#ident: #ty)
        };
        self.inputs.parameters.iter().enumerate().map(declare).collect()
    }
}

pub(crate) fn output_type(output: &ReturnType) -> Type {
    match output {
        ReturnType::Default => parse_quote!(()),
        ReturnType::Type(_, ty) => (**ty).clone(),
    }
}

fn matched_names(input: ParseStream<'_>) -> syn::Result<Vec<Ident>> {
    if input.peek(syn::Ident) {
        return Ok(vec![input.parse()?]);
    }
    let names;
    parenthesized!(names in input);
    Ok(Punctuated::<Ident, Token![,]>::parse_separated_nonempty(&names)?.into_iter().collect())
}

fn position(parameters: &[Parameter], ident: &Ident) -> syn::Result<usize> {
    let names: Vec<String> = parameters.iter().map(Parameter::name).collect();
    names.iter().position(|name| *name == name_of(ident)).ok_or_else(|| {
        let remedy = match nearest(&name_of(ident), names.iter().map(String::as_str)) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("choose from {}", in_words(names.iter().map(|name| format!("`{name}`")))),
        };
        syn::Error::new(ident.span(), format!("`{ident}` is not a parameter: {remedy}"))
    })
}

fn matched(index: usize, ty: &Type, could_be_another: bool, errors: &mut Errors) -> Matched {
    let within_option =
        last_segment(ty).filter(|(name, _)| name == "Option").and_then(|(_, arguments)| arguments.first().copied());
    let errors_before = errors.len();
    let taken = match ParameterType::of(within_option.unwrap_or(ty)) {
        taken @ (ParameterType { shape: Shape::Value, .. }
        | ParameterType { shape: Shape::Scalar(_), is_borrowed: false, .. }) => taken,
        // Perhaps an alias of `Value`. If not, the compiler says so.
        ParameterType { shape: Shape::Other(..), is_borrowed: true, .. } => Shape::Value.into(),
        taken @ ParameterType { shape: Shape::Scalar(_), .. } if within_option.is_none() => taken,
        _ => {
            let lead = if could_be_another { "put the parameter to match first; or " } else { "" };
            errors.add(ty, format!("dov cannot match on this type: {lead}take a `&Value`, a `&str`, a number, a `bool`, or an `Option` of one"));
            Shape::Value.into()
        }
    };
    Matched {
        index,
        taken: taken.trusted(),
        is_optional: within_option.is_some(),
        is_supported: errors.len() == errors_before,
    }
}
