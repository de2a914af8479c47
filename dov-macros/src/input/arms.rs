//! The arms of a match or of a declared dispatcher.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, LitStr};

use super::cfg;
use super::doc::Doc;
use super::options::arm_name;
use super::tokens::{at, group, is_mark, is_word, starts_with_operator, stream, trees};
use crate::errors::Errors;

pub(crate) struct Arm {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) name: Option<LitStr>,
    pub(crate) doc: Doc,
    /// The pattern, including its `if`.
    pub(crate) pattern: TokenStream,
    pub(crate) body: TokenStream,
}

impl Arm {
    pub(crate) fn new(pattern: TokenStream, body: TokenStream) -> Self {
        Self { attributes: Vec::new(), name: None, doc: Doc::default(), pattern, body }
    }

    /// Whether it is `_ => ..`.
    pub(crate) fn takes_all(&self) -> bool {
        self.pattern.to_string() == "_"
    }

    /// The arm's body as one block that starts with `statements`. A nested block would raise a warning.
    pub(crate) fn block(&self, statements: &TokenStream) -> TokenStream {
        let body = &self.body;
        let trees = trees(&self.body);
        match trees.first().filter(|_| trees.len() == 1).and_then(|only| group(only, Delimiter::Brace)) {
            Some(block) => {
                let content = block.stream();
                quote_spanned!(at(block.span())=> { #statements #content })
            }
            None => quote!({ #statements #body }),
        }
    }
}

/// Parses the arms, and leaves out those that `#[cfg]` disables.
pub(crate) fn parse(tokens: TokenStream, errors: &mut Errors) -> Vec<Arm> {
    let mut arms = Vec::new();
    let mut rest = &trees(tokens)[..];
    while !rest.is_empty() {
        let Some(arrow) = find_arrow(rest) else {
            errors.add(stream(rest), "this arm has no `=>`: write `pattern => value`");
            break;
        };
        let head = &rest[..arrow];
        let after = &rest[arrow + 2..];
        let len = body_len(after);
        let (mut attributes, pattern) = split_attributes(stream(head));
        if len == 0 || pattern.is_empty() {
            errors.add(stream(&rest[arrow..arrow + 2]), "an arm needs a pattern before `=>`, and a value after it");
        }
        if cfg::is_enabled(&attributes) && !pattern.is_empty() {
            let doc = Doc::new(&attributes);
            attributes.retain(|attribute| !attribute.path().is_ident("cfg") && !attribute.path().is_ident("doc"));
            let body = if len == 0 { quote!(::core::unreachable!()) } else { stream(&after[..len]) };
            let name = arm_name(&mut attributes, errors);
            arms.push(Arm { attributes, name, doc, pattern, body });
        }
        rest = &after[len..];
        match rest.first() {
            Some(comma) if is_mark(comma, ',') => rest = &rest[1..],
            Some(_) if len > 0 && group(&after[len - 1], Delimiter::Brace).is_none() => {
                errors.add(&after[len - 1], "a `,` must follow this arm")
            }
            _ => {}
        }
    }
    arms
}

/// The attributes at the start of `tokens`, and what follows them.
pub(crate) fn split_attributes(tokens: TokenStream) -> (Vec<Attribute>, TokenStream) {
    let split = |input: ParseStream<'_>| Ok((input.call(Attribute::parse_outer)?, input.parse()?));
    split.parse2(tokens.clone()).unwrap_or((Vec::new(), tokens))
}

fn find_arrow(trees: &[TokenTree]) -> Option<usize> {
    (0..trees.len()).find(|index| starts_with_operator(&trees[*index..], "=>"))
}

/// How many of `trees` are the body of an arm.
fn body_len(trees: &[TokenTree]) -> usize {
    let is_comma = |tree: &TokenTree| is_mark(tree, ',');
    let arrow = find_arrow(trees);
    let trees = &trees[..arrow.unwrap_or(trees.len())];
    // As in Rust, a block ends its arm: what follows `{ .. } [1, 2]` is a pattern, not an index.
    let starts_as_block = |first: &TokenTree| {
        group(first, Delimiter::Brace).is_some()
            || ["if", "match", "loop", "while", "for", "unsafe"].iter().any(|word| is_word(first, word))
    };
    let is_whole = |len: &usize| *len == 1 || syn::parse2::<Expr>(stream(&trees[..*len])).is_ok();
    let ends_block = |len: &usize| {
        let goes_on = |next: &TokenTree| {
            is_word(next, "else")
                || is_mark(next, '?')
                || (is_mark(next, '.') && !starts_with_operator(&trees[*len..], ".."))
        };
        trees.first().is_some_and(starts_as_block)
            && group(&trees[len - 1], Delimiter::Brace).is_some()
            && !trees.get(*len).is_some_and(goes_on)
    };
    let ends = || (1..=trees.len()).filter(|len| trees.get(*len).map_or(arrow.is_none(), is_comma) || ends_block(len));
    let before_last_token = || trees.len().saturating_sub(1);
    if trees.first().is_some_and(is_comma) {
        return 0;
    }
    // Only a closure or a type can hold a comma of its own, so most arms need no parsing.
    if ends().count() == 1 { ends().next() } else { ends().find(is_whole).or_else(|| ends().next()) }
        .unwrap_or_else(before_last_token)
}
