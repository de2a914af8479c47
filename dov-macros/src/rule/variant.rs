//! A variant or a struct as a rule: a handler whose parameters are the fields.

use dov_core::__compile_time::{Letter, Token, in_words, nearest};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::{Fields, FnArg, Member, Pat, Type, parse_quote};

use super::{Binding, Handler, Passed, captures};
use crate::errors::Errors;
use crate::syntax::lex::Lexed;
use crate::syntax::options::{HandlerOptions, Options};
use crate::syntax::shape::Shape;
use crate::syntax::signature::Signature;
use crate::syntax::spelling::is_cow_of_str;
use crate::syntax::tokens::{mention, name_of};

/// One pattern of a variant.
pub(crate) struct Variant {
    /// `Self::Name`, or `Self` for a struct.
    pub(crate) path: TokenStream,
    pub(crate) handler: Handler,
    members: Vec<Member>,
    /// The capture of each unnamed field.
    positional: Vec<Ident>,
}

impl Variant {
    /// `pattern` is the `pattern` key of the attribute, which errors point at, and the tokens of the pattern.
    /// `earlier` has the patterns that the same variant has before this one.
    pub(crate) fn new(
        (name, path): (&Ident, TokenStream),
        fields: &Fields,
        pattern: (Ident, TokenStream),
        earlier: &[Self],
        (signature, options): (&Signature, &Options),
        errors: &mut Errors,
    ) -> Self {
        let errors_before = errors.len();
        let positional = match fields {
            Fields::Unnamed(_) => placed_as_before(in_order(&pattern.1, fields.len(), options), earlier),
            Fields::Named(_) | Fields::Unit => Vec::new(),
        };
        let is_whole = matches!(fields, Fields::Unnamed(_)) && fields.len() == 1 && positional.is_empty();
        let mut function: syn::Signature = parse_quote!(fn #name());
        for (index, field) in fields.iter().enumerate() {
            let ident = field.ident.as_ref().or(positional.get(index));
            function
                .inputs
                .push(parameter(ident.cloned().unwrap_or_else(|| format_ident!("__field{index}")), &field.ty));
        }
        let mut handler =
            Handler::parse(&function, &HandlerOptions { pattern: Some(pattern), priority: 0 }, options, errors);
        handler.rule.noun = "variant";
        handler.rule.refuse_await(errors);
        if handler.rule.stand_in.is_none() {
            match fields {
                Fields::Unnamed(_) if is_whole || positional.len() == fields.len() => {}
                Fields::Unnamed(_) => errors.add(fields, wrong_count(name, fields.len(), positional.len())),
                Fields::Named(_) | Fields::Unit => refuse_unpaired(&handler, name, errors),
            }
        }
        if errors.len() > errors_before {
            handler.rule.stand_in.get_or_insert_default();
        }
        handler.bind(signature, is_whole.then_some(0), errors);
        Self { path, handler, members: fields.members().collect(), positional }
    }

    /// Each field, with the index of its binding.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&Member, usize)> {
        self.members.iter().zip(&self.handler.arguments).filter_map(|(member, passed)| match passed {
            Passed::Binding(index) => Some((member, *index)),
            Passed::Extra(_) => None,
        })
    }
}

pub(super) fn as_field(binding: Binding) -> Binding {
    let field = binding.taken.ty.clone();
    let taken = if field.as_ref().is_some_and(is_cow_of_str) { Shape::Scalar("String").into() } else { binding.taken };
    Binding { field, taken, ..binding }
}

/// A capture may have the name of a keyword, which would not parse as a parameter.
fn parameter(ident: Ident, ty: &Type) -> FnArg {
    let mut parameter: FnArg = parse_quote!(field: #ty);
    if let FnArg::Typed(typed) = &mut parameter
        && let Pat::Ident(named) = &mut *typed.pat
    {
        named.ident = ident;
    }
    parameter
}

/// The captures for `count` unnamed fields, in the order in which they are written. A name that the parser does not
/// know counts as a bare capture.
fn in_order(pattern: &TokenStream, count: usize, options: &Options) -> Vec<Ident> {
    let lexed = Lexed::new(pattern, options);
    let ident_at = |token: u32| lexed.idents.iter().find(|(index, _)| *index == token).map(|(_, ident)| ident.clone());
    let is_called = |token: u32| matches!(lexed.tokens.get(token as usize + 1), Some(Token::Mark('(' | '[')));
    let mut bare: Vec<Ident> = Vec::new();
    let root = loop {
        let faults = match lexed.parse(Some(&bare.iter().map(name_of).collect::<Vec<_>>())) {
            Ok(root) => break root,
            Err(faults) => faults,
        };
        let mut unknown =
            faults.iter().map(|fault| fault.place.first).filter(|token| !is_called(*token)).filter_map(ident_at);
        match unknown.find(|ident| !bare.contains(ident) && !name_of(ident).starts_with(char::is_uppercase)) {
            Some(ident) if bare.len() < count => bare.push(ident),
            _ => return bare,
        }
    };
    let mut names = captures::names(&root);
    names.sort_by_key(|(_, token)| *token);
    if let Some(condition) = lexed.condition.as_ref().filter(|_| names.len() > count) {
        names.retain(|(name, _)| mention(condition, name).is_none() || bare.iter().any(|own| name_of(own) == *name));
    }
    let written = |(name, token): &(String, u32)| {
        lexed
            .idents
            .iter()
            .find(|(index, ident)| index >= token && name_of(ident) == *name)
            .map(|(_, ident)| ident.clone())
    };
    names.iter().filter_map(written).collect()
}

/// Moves each capture that an `earlier` pattern also has to the field that it fills there. The others keep their order.
fn placed_as_before(captures: Vec<Ident>, earlier: &[Variant]) -> Vec<Ident> {
    let mut fields: Vec<Option<Ident>> = vec![None; captures.len()];
    let mut unplaced = Vec::new();
    for capture in captures {
        let is_same = |other: &Ident| name_of(other) == name_of(&capture);
        let position = earlier.iter().find_map(|variant| variant.positional.iter().position(is_same));
        match position.and_then(|position| fields.get_mut(position)) {
            Some(field @ None) => *field = Some(capture),
            _ => unplaced.push(capture),
        }
    }
    let mut unplaced = unplaced.into_iter();
    fields.into_iter().filter_map(|field| field.or_else(|| unplaced.next())).collect()
}

fn wrong_count(name: &Ident, field_count: usize, capture_count: usize) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!(
        "`{name}` has {}, but its pattern has {}: write one capture for each field, in their order",
        counted(field_count, "field"),
        counted(capture_count, "capture")
    )
}

/// Reports each field without a capture, and each capture without a field. A misspelled name is one mistake.
fn refuse_unpaired(handler: &Handler, variant: &Ident, errors: &mut Errors) {
    let parameters = &handler.inputs.parameters;
    let is_taken = |capture: &Ident| {
        let name = name_of(capture);
        parameters.iter().any(|parameter| handler.capture_for(parameter).as_ref() == Some(capture))
            || handler.rule.condition_reads(&name).is_some()
            || Letter::named(&name).is_some()
    };
    let mut spare: Vec<&Ident> = handler.rule.captured.iter().filter(|capture| !is_taken(capture)).collect();
    for parameter in parameters.iter().filter(|parameter| handler.capture_for(parameter).is_none()) {
        let name = parameter.name();
        let names: Vec<String> = spare.iter().copied().map(name_of).collect();
        let is_only_pair = names.len() == 1 && parameters.len() == handler.rule.captured.len();
        let meant = nearest(&name, names.iter().map(String::as_str))
            .or(names.first().map(|only| &**only).filter(|_| is_only_pair));
        let remedy = match meant {
            Some(near) => {
                spare.retain(|capture| name_of(capture) != near);
                format!("the pattern has `{near}`, so give both the same name")
            }
            None => handler.missed_capture(parameter).unwrap_or_else(|| {
                format!(
                    "write its name where its value stands, as in `{name:?}: {}`",
                    parameter.ident.to_token_stream()
                )
            }),
        };
        errors.add(&parameter.ident, format!("the field `{name}` has no capture: {remedy}"));
    }
    if let [first, ..] = spare[..] {
        let names = in_words(spare.iter().map(|capture| format!("`{capture}`")));
        errors.add(first, format!("`{variant}` has no field for {names}: add one, or remove the `{first} @`"));
    }
}
