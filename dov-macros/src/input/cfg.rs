//! `#[cfg]` on arms, methods and parameters.
//!
//! The analysis must know which rules are there, and a macro cannot evaluate a predicate. So the macro
//! calls itself again under `cfg_select!`, with the predicate replaced by `true` or `false`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::tokens::{comma_separated, group, is_mark, is_word, regroup, trees};

/// If `input` has a predicate that is not evaluated yet, gives a `cfg_select!` that evaluates it. `again` writes the
/// new call of the macro for each outcome.
pub(crate) fn defer(input: &TokenStream, again: &dyn Fn(TokenStream) -> TokenStream) -> Option<TokenStream> {
    let mut pending = None;
    rewrite(input, 0, &mut |predicate| {
        if !matches!(&*predicate.to_string(), "true" | "false") {
            pending.get_or_insert_with(|| predicate.clone());
        }
        None
    });
    let predicate = pending?;
    let text = predicate.to_string();
    let [if_true, if_false] =
        [true, false].map(|value| again(rewrite(input, 0, &mut |other| (other.to_string() == text).then_some(value))));
    Some(quote!(::core::cfg_select! { #predicate => { #if_true } _ => { #if_false } }))
}

/// Whether these attributes leave their item enabled. They must have been through [`defer`].
pub(crate) fn is_enabled(attributes: &[syn::Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    !lists.filter(|list| list.path.is_ident("cfg")).any(|list| list.tokens.to_string() == "false")
}

/// Applies the predicates that `evaluate` knows, but not within the bodies of arms and methods.
fn rewrite(
    input: &TokenStream,
    brace_depth: usize,
    evaluate: &mut dyn FnMut(&TokenStream) -> Option<bool>,
) -> TokenStream {
    let mut rewritten = TokenStream::new();
    let mut rest = &trees(input)[..];
    while let Some((first, after)) = rest.split_first() {
        rest = after;
        let attribute = after.first().filter(|_| is_mark(first, '#')).and_then(|next| group(next, Delimiter::Bracket));
        if let Some(applied) = attribute.and_then(|attribute| apply(&attribute.stream(), evaluate)) {
            rewritten.extend(applied);
            rest = &after[1..];
        } else if let TokenTree::Group(inner) = first
            && let depth @ ..=1 = brace_depth + usize::from(inner.delimiter() == Delimiter::Brace)
        {
            let content = rewrite(&inner.stream(), depth, evaluate);
            rewritten.extend([regroup(inner, content)]);
        } else {
            rewritten.extend([first.clone()]);
        }
    }
    rewritten
}

/// What the attribute with this content becomes, if it is a `cfg` or `cfg_attr` that `evaluate` knows.
fn apply(content: &TokenStream, evaluate: &mut dyn FnMut(&TokenStream) -> Option<bool>) -> Option<TokenStream> {
    let [name, arguments] = &trees(content)[..] else {
        return trees(content).first().and_then(|only| apply(&group(only, Delimiter::None)?.stream(), evaluate));
    };
    let mut parts = comma_separated(&group(arguments, Delimiter::Parenthesis)?.stream()).into_iter();
    if is_word(name, "cfg") {
        let value = evaluate(&parts.next()?)?;
        return Some(quote!(#[cfg(#value)]));
    }
    let predicate = parts.next().filter(|_| is_word(name, "cfg_attr"))?;
    let value = predicate.to_string().parse().ok().or_else(|| evaluate(&predicate))?;
    Some(if value { quote!(#(#[#parts])*) } else { TokenStream::new() })
}
