//! Puts a page of the manual into the rustdoc of `dov`.
//!
//! A page links to other files by their paths, which works in the repository. rustdoc needs the path of an item.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

/// The text of a file as a string literal. `input` is the path of that file in the crate that is being compiled.
pub(crate) fn page(input: TokenStream) -> syn::Result<TokenStream> {
    let path: LitStr = syn::parse2(input)?;
    let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let text = std::fs::read_to_string(Path::new(&root).join(path.value()))
        .map_err(|error| syn::Error::new(path.span(), format!("cannot read this page: {error}")))?;
    let text = with_rustdoc_links(&text);
    Ok(quote!(#text))
}

fn with_rustdoc_links(text: &str) -> String {
    let mut pieces = text.split("](");
    let mut page = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (target, rest) = piece.split_once(')').unwrap_or((piece, ""));
        if let Some(item) = item_of(target) {
            page += &format!("]({item}){rest}");
        } else if let (Some(file), Some(start)) = (target.strip_prefix("../"), page.rfind('[')) {
            // The rustdoc has no copy of such a file, so the link becomes text.
            page.remove(start);
            page += &format!(" (`{file}` in dov's repository){rest}");
        } else {
            page += &format!("]({piece}");
        }
    }
    page
}

/// The item whose documentation is the Markdown file that `target` names.
fn item_of(target: &str) -> Option<String> {
    let (path, anchor) = target.split_once(".md")?;
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    Some(match (folder, name) {
        ("../dov-macros/docs", "from_json") => format!("derive@crate::FromJson{anchor}"),
        ("../dov-macros/docs", "to_json") => format!("derive@crate::ToJson{anchor}"),
        ("../dov-macros/docs", _) => format!("macro@crate::{name}{anchor}"),
        _ => format!("mod@crate::manual::{}{anchor}", name.to_lowercase().replace('-', "_")),
    })
}

#[test]
fn each_kind_of_link_gets_its_form() {
    for (written, expected) in [
        ("[a](sns-and-lambda.md#b).", "[a](mod@crate::manual::sns_and_lambda#b)."),
        ("[a](docs/guide.md), [b](#c)", "[a](mod@crate::manual::guide), [b](#c)"),
        ("[`#[dispatch]`](../dov-macros/docs/dispatch.md)", "[`#[dispatch]`](macro@crate::dispatch)"),
        ("[a](../dov-macros/docs/to_json.md)", "[a](derive@crate::ToJson)"),
        ("See [the list](../benches/routes.txt).", "See the list (`benches/routes.txt` in dov's repository)."),
        ("calls[0](1, (2)) and calls[1](", "calls[0](1, (2)) and calls[1]("),
    ] {
        assert_eq!(with_rustdoc_links(written), expected);
    }
}
