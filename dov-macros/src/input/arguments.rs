//! The `key = value` arguments of an attribute.

use dov_base::in_words;
use dov_pattern::nearest;
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::parse::Parse;

use super::tokens::{is_mark, starts_with_operator, stream, trees};
use crate::errors::Errors;

/// The options that take no value.
const FLAGS: [&str; 4] = ["local", "with_rule", "strict", "schema"];

/// Arguments, each taken once by its key.
pub(crate) struct Arguments {
    /// What stands before the first key.
    pub(crate) leading: TokenStream,
    each: Vec<(Ident, TokenStream)>,
    asked: Vec<&'static str>,
}

impl Arguments {
    /// Arguments are split only at a comma before a key, because patterns and types have commas of their own.
    pub(crate) fn new(tokens: TokenStream) -> Self {
        let all = trees(tokens);
        let starts: Vec<usize> = (0..all.len())
            .filter(|index| (*index == 0 || is_mark(&all[index - 1], ',')) && is_key(&all[*index..]))
            .collect();
        let value = |trees: &[TokenTree]| {
            stream(trees.split_last().filter(|(last, _)| is_mark(last, ',')).map_or(trees, |(_, before)| before))
        };
        let ends = starts.iter().skip(1).copied().chain([all.len()]);
        let each = starts.iter().zip(ends).filter_map(|(start, end)| match &all[*start..end] {
            [TokenTree::Ident(key), rest @ ..] => Some((key.clone(), value(rest.get(1..).unwrap_or_default()))),
            _ => None,
        });
        Self {
            leading: value(&all[..starts.first().copied().unwrap_or(all.len())]),
            each: each.collect(),
            asked: Vec::new(),
        }
    }

    pub(crate) fn take(&mut self, key: &'static str) -> Option<(Ident, TokenStream)> {
        if !self.asked.contains(&key) {
            self.asked.push(key);
        }
        let index = self.each.iter().position(|(found, _)| found == key)?;
        Some(self.each.remove(index))
    }

    /// Takes the keys that belong in another attribute. Unlike `take`, it does not add them to the suggestions in
    /// errors.
    pub(crate) fn take_misplaced(&mut self, keys: &[&str]) -> Vec<Ident> {
        let misplaced = self.each.extract_if(.., |(found, _)| keys.iter().any(|key| found == key));
        misplaced.map(|(key, _)| key).collect()
    }

    /// `example` is a value to show if the one given is not a `T`.
    pub(crate) fn take_parsed<T: Parse>(&mut self, key: &'static str, example: &str, errors: &mut Errors) -> Option<T> {
        let (key, value) = self.take(key)?;
        let parsed = syn::parse2(value.clone()).ok();
        if parsed.is_none() {
            errors.add(
                quote::quote!(#key #value),
                format!("this is not a value for `{key}`: write it as in `{key} = {example}`"),
            );
        }
        parsed
    }

    /// Refuses what has not been taken. `example` is a whole argument to show.
    pub(crate) fn finish(self, example: &str, errors: &mut Errors) {
        if !self.leading.is_empty() {
            let word = self.leading.to_string();
            let message = match nearest(&word, self.asked.iter().copied().filter(|key| FLAGS.contains(key))) {
                Some(flag) => format!("`{word}` is not an option: did you mean `{flag}`?"),
                None => format!("this needs its name in front, as in `{example}`"),
            };
            errors.add(&self.leading, message);
        }
        for (key, _) in &self.each {
            let name = key.to_string();
            let message = match nearest(&name, self.asked.iter().copied()) {
                Some(known) if known == name => format!("`{name}` is given twice: keep one"),
                Some(known) => format!("`{name}` is not an option: did you mean `{known}`?"),
                None => format!(
                    "`{name}` is not an option here: the options are {}",
                    in_words(self.asked.iter().map(|key| format!("`{key}`")))
                ),
            };
            errors.add(key, message);
        }
    }
}

fn is_key(trees: &[TokenTree]) -> bool {
    let [TokenTree::Ident(name), rest @ ..] = trees else { return false };
    let has_value = starts_with_operator(rest, "=") && !starts_with_operator(rest, "==");
    has_value || (FLAGS.iter().any(|flag| name == flag) && rest.first().is_none_or(|next| is_mark(next, ',')))
}
