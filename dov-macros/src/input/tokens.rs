//! Small questions about, and changes to, Rust tokens.

use std::sync::LazyLock;

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Lifetime;
use syn::ext::IdentExt;

/// A span that errors show at `span`, but that resolves names, and is linted, as generated code.
pub(crate) fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The attributes that keep a generated helper out of the docs and out of an editor's completions.
///
/// rust-analyzer offers a `doc(hidden)` item inside its own crate, but never an unstable one. The compiler refuses
/// `#[unstable]`, so that attribute is written only when rust-analyzer runs the macro.
pub(crate) fn hidden() -> TokenStream {
    static IS_IN_EDITOR: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    });
    let unstable = IS_IN_EDITOR.then(|| quote!(#[unstable(feature = "dov_internals", issue = "none")]));
    quote!(#[doc(hidden)] #unstable)
}

pub(crate) fn trees(tokens: impl ToTokens) -> Vec<TokenTree> {
    tokens.into_token_stream().into_iter().collect()
}

pub(crate) fn stream(trees: &[TokenTree]) -> TokenStream {
    trees.iter().cloned().collect()
}

pub(crate) fn comma_separated(tokens: &TokenStream) -> Vec<TokenStream> {
    trees(tokens).split(|tree| is_mark(tree, ',')).filter(|part| !part.is_empty()).map(stream).collect()
}

pub(crate) fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}

pub(crate) fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// Whether `trees` start with an operator such as `=>`.
pub(crate) fn starts_with_operator(trees: &[TokenTree], operator: &str) -> bool {
    let is_part = |(index, mark): (usize, char)| match trees.get(index) {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == mark && (index + 1 == operator.len() || punct.spacing() == Spacing::Joint)
        }
        _ => false,
    };
    operator.char_indices().all(is_part)
}

/// `tree` as a group with this delimiter. It looks through the invisible groups that `macro_rules!` puts around
/// fragments.
pub(crate) fn group(tree: &TokenTree, delimiter: Delimiter) -> Option<Group> {
    match tree {
        TokenTree::Group(found) if found.delimiter() == delimiter => Some(found.clone()),
        TokenTree::Group(found) if found.delimiter() == Delimiter::None => match &trees(found.stream())[..] {
            [only] => group(only, delimiter),
            _ => None,
        },
        _ => None,
    }
}

/// What stands in each pair of square brackets among `tokens`.
pub(crate) fn lists(tokens: &TokenStream) -> Vec<TokenStream> {
    trees(tokens).iter().filter_map(|tree| group(tree, Delimiter::Bracket)).map(|list| list.stream()).collect()
}

pub(crate) fn regroup(group: &Group, content: TokenStream) -> TokenTree {
    let mut changed = Group::new(group.delimiter(), content);
    changed.set_span(group.span());
    changed.into()
}

/// Whether `ident` cannot be the name of a variable.
pub(crate) fn is_keyword(ident: &Ident) -> bool {
    syn::parse2::<Ident>(ident.to_token_stream()).is_err()
}

/// Whether `ident` may be a variable, and not a keyword, a type or a constant.
pub(crate) fn is_variable(ident: &Ident) -> bool {
    !is_keyword(ident) && !name_of(ident).starts_with(char::is_uppercase)
}

pub(crate) fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// Whether a parameter called `parameter` stands for `name`: a leading `_` does not count.
pub(crate) fn stands_for(parameter: &str, name: &str) -> bool {
    parameter == name || parameter.strip_prefix('_') == Some(name) || name.strip_prefix('_') == Some(parameter)
}

/// Where `tokens` may use the variable `name`, in code or in a format string.
pub(crate) fn mention(tokens: &TokenStream, name: &str) -> Option<Span> {
    let all = trees(tokens);
    all.iter().enumerate().find_map(|(index, tree)| {
        let follows_dot = |back: usize| index.checked_sub(back).is_some_and(|before| is_mark(&all[before], '.'));
        match tree {
            TokenTree::Ident(ident) => {
                (name_of(ident) == name && (!follows_dot(1) || follows_dot(2))).then(|| ident.span())
            }
            TokenTree::Group(group) => mention(&group.stream(), name),
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let forms = [format!("{{{name}}}"), format!("{{{name}:"), format!("{name}$")];
                forms.iter().any(|form| text.contains(form)).then(|| literal.span())
            }
            TokenTree::Punct(_) => None,
        }
    })
}

/// `tokens` on one line, spaced as they were written.
pub(crate) fn text(tokens: &TokenStream) -> String {
    if !proc_macro::is_available() {
        return tokens.to_string();
    }
    let position = |span: proc_macro::Span| (span.line(), span.column());
    let mut text = String::new();
    let mut end = None;
    for tree in tokens.clone() {
        let span = tree.span().unwrap();
        if end.replace(position(span.end())).is_some_and(|end| end != position(span.start())) {
            text.push(' ');
        }
        text += &match &tree {
            TokenTree::Group(group) => match (group.delimiter(), self::text(&group.stream())) {
                (Delimiter::Parenthesis, inner) => format!("({inner})"),
                (Delimiter::Bracket, inner) => format!("[{inner}]"),
                (Delimiter::Brace, inner) => format!("{{{inner}}}"),
                (Delimiter::None, inner) => inner,
            },
            _ => tree.to_string(),
        };
    }
    text
}

/// The file and line of `span`.
pub(crate) fn place(span: Span) -> (String, u32) {
    compiler_span(span).map_or_else(Default::default, |span| (span.file(), span.line() as u32))
}

pub(crate) fn column(span: Span) -> u32 {
    compiler_span(span).map_or(0, |span| span.column() as u32)
}

/// `None` in a unit test, where no compiler is running.
fn compiler_span(span: Span) -> Option<proc_macro::Span> {
    proc_macro::is_available().then(|| span.unwrap())
}

/// Rewrites the lifetimes of a type. `change` gets `None` for one that is left out or `'_`.
pub(crate) fn map_lifetimes(
    tokens: impl ToTokens,
    change: &mut dyn FnMut(Option<Lifetime>) -> Option<Lifetime>,
) -> TokenStream {
    let all = trees(tokens);
    let mut changed = TokenStream::new();
    let mut index = 0;
    while let Some(tree) = all.get(index) {
        match (tree, all.get(index + 1)) {
            (TokenTree::Punct(quote), Some(TokenTree::Ident(name))) if quote.as_char() == '\'' => {
                let written = Lifetime { apostrophe: quote.span(), ident: name.clone() };
                change((name != "_").then(|| written.clone())).unwrap_or(written).to_tokens(&mut changed);
                index += 1;
            }
            (_, next) if is_mark(tree, '&') && !next.is_some_and(|next| is_mark(next, '\'')) => {
                changed.extend([tree.clone()]);
                change(None).to_tokens(&mut changed);
            }
            // The elided lifetimes in `Fn(&str) -> &str` belong to that function type, so they must not be changed.
            _ if ["Fn", "FnMut", "FnOnce", "fn"].iter().any(|word| is_word(tree, word)) => {
                changed.extend(all[index..].iter().cloned());
                break;
            }
            (TokenTree::Group(group), _) => changed.extend([regroup(group, map_lifetimes(group.stream(), change))]),
            _ => changed.extend([tree.clone()]),
        }
        index += 1;
    }
    changed
}

/// The lifetimes in a type, except `'static`. Each elided lifetime is a `None`.
pub(crate) fn lifetimes(tokens: impl ToTokens) -> Vec<Option<Lifetime>> {
    let mut found = Vec::new();
    map_lifetimes(tokens, &mut |lifetime| {
        found.push(lifetime);
        None
    });
    found.retain(|lifetime| lifetime.as_ref().is_none_or(|lifetime| lifetime.ident != "static"));
    found
}
