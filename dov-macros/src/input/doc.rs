//! Doc comments, which become the descriptions in a schema.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, Lit};

use super::tokens::{group, is_mark, regroup, starts_with_operator, trees};

/// The value of each `#[doc = ..]`. `ToTokens` writes the whole text as a `&'static str`.
#[derive(Clone, Default)]
pub(crate) struct Doc(Vec<Expr>);

impl Doc {
    pub(crate) fn new(attributes: &[Attribute]) -> Self {
        let pairs = attributes.iter().filter_map(|attribute| attribute.meta.require_name_value().ok());
        Self(pairs.filter(|pair| pair.path.is_ident("doc")).map(|pair| pair.value.clone()).collect())
    }

    /// The attributes that it was read from.
    pub(crate) fn attributes(&self) -> TokenStream {
        let values = &self.0;
        quote!(#(#[doc = #values])*)
    }

    #[cfg(feature = "schema")]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let lines = self.0.iter().map(|value| match value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => {
                let line = line.value();
                line.strip_prefix(' ').unwrap_or(&line).to_token_stream()
            }
            other => other.to_token_stream(),
        });
        tokens.extend(quote!(::core::concat!(#(#lines, "\n"),*)));
    }
}

/// `function` without the doc comments of its parameters, which Rust does not allow.
pub(crate) fn without_parameter_docs(function: TokenStream) -> TokenStream {
    let is_doc = |pair: &[TokenTree]| {
        let [mark, content, ..] = pair else { return false };
        let content = group(content, Delimiter::Bracket).map(|content| trees(content.stream())).unwrap_or_default();
        is_mark(mark, '#')
            && matches!(&content[..], [TokenTree::Ident(name), rest @ ..] if name == "doc" && starts_with_operator(rest, "="))
    };
    let without_docs = |tree: TokenTree| {
        let Some(list) = group(&tree, Delimiter::Parenthesis) else { return tree };
        let all = trees(list.stream());
        let is_kept = |index: &usize| !is_doc(&all[*index..]) && !is_doc(&all[index.saturating_sub(1)..]);
        let kept: Vec<TokenTree> = (0..all.len()).filter(is_kept).map(|index| all[index].clone()).collect();
        if kept.len() == all.len() { tree } else { regroup(&list, kept.into_iter().collect()) }
    };
    function.into_iter().map(without_docs).collect()
}
