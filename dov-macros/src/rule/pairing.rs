//! Pairs the fields of a variant with the captures of its pattern.

use dov_base::{in_words, sorting};
use dov_pattern::{Letter, nearest};
use proc_macro2::{Ident, TokenStream};

use super::{Handler, Variant, captures};
use crate::errors::Errors;
use crate::input::lex::Lexed;
use crate::input::options::Options;
use crate::input::tokens::{mention, name_of};

/// The captures for `count` unnamed fields, in the order in which they are written. A name that the parser does not
/// know counts as a bare capture.
pub(super) fn in_order(pattern: &TokenStream, count: usize, options: &Options) -> Vec<Ident> {
    let lexed = Lexed::new(pattern, options);
    let ident_at = |token: u32| lexed.idents.iter().find(|(index, _)| *index == token).map(|(_, ident)| ident.clone());
    let mut bare: Vec<Ident> = Vec::new();
    let root = loop {
        let faults = match lexed.parse(Some(&bare.iter().map(name_of).collect::<Vec<_>>())) {
            Ok(root) => break root,
            Err(faults) => faults,
        };
        let mut unknown =
            faults.iter().map(|fault| fault.place.first).filter(|token| !lexed.is_called(*token)).filter_map(ident_at);
        match unknown.find(|ident| !bare.contains(ident) && !name_of(ident).starts_with(char::is_uppercase)) {
            Some(ident) if bare.len() < count => bare.push(ident),
            _ => return bare,
        }
    };
    let mut names = captures::names(&root);
    sorting::sort_by_key(&mut names, |(_, token)| *token);
    if let Some(condition) = lexed.condition.as_ref().filter(|_| names.len() > count) {
        names.retain(|(name, _)| mention(condition, name).is_none() || bare.iter().any(|own| name_of(own) == *name));
    }
    names.iter().filter_map(|(name, token)| lexed.ident_from(*token, name)).collect()
}

/// Moves each capture that an `earlier` pattern also has to the field that it fills there. The others keep their order.
pub(super) fn placed_as_before(captures: Vec<Ident>, earlier: &[Variant]) -> Vec<Ident> {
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

pub(super) fn wrong_count(name: &Ident, field_count: usize, capture_count: usize) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!(
        "`{name}` has {}, but its pattern has {}: write one capture for each field, in their order",
        counted(field_count, "field"),
        counted(capture_count, "capture")
    )
}

/// Reports each field without a capture, and each capture without a field. A misspelled name is one mistake.
pub(super) fn refuse_unpaired(handler: &Handler, variant: &Ident, errors: &mut Errors) {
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
                format!("write its name where its value stands, as in `{name:?}: {}`", parameter.ident)
            }),
        };
        errors.add(&parameter.ident, format!("the field `{name}` has no capture: {remedy}"));
    }
    if let [first, ..] = spare[..] {
        let names = in_words(spare.iter().map(|capture| format!("`{capture}`")));
        errors.add(first, format!("`{variant}` has no field for {names}: add one, or remove the `{first} @`"));
    }
}
