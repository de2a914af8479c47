//! The code that each macro writes, so that a review shows what a change does to it.
//!
//! `DOV_SNAPSHOTS=overwrite` records it again. No compiler runs here, so files are empty and lines are 0.

use std::path::Path;
use std::{env, fs};

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::{dispatch_on_value, handler, methods, pattern};
use crate::input::tokens::{is_word, lists, regroup};

/// `tokens` as they are with the feature `registry`. The printer cannot format the inside of a macro call.
fn with_registry(tokens: TokenStream) -> TokenStream {
    const PATH_LEN: usize = 9;
    let mut kept: Vec<TokenTree> = Vec::new();
    for tree in tokens {
        match (&tree, &kept[..]) {
            (TokenTree::Group(choice), [.., name, _]) if is_word(name, "with_registry") => {
                kept.truncate(kept.len() - PATH_LEN - "!".len());
                kept.extend(with_registry(lists(&choice.stream()).swap_remove(0)));
            }
            (TokenTree::Group(inner), _) => kept.push(regroup(inner, with_registry(inner.stream()))),
            _ => kept.push(tree),
        }
    }
    kept.into_iter().collect()
}

fn assert_items(name: &str, items: TokenStream) {
    let actual = prettyplease::unparse(&syn::parse2(with_registry(items)).expect("the expansion is Rust"));
    // The callback of a dispatcher always holds one `compile_error!`, which is for a wrong call of the callback.
    let error_count = actual.matches("compile_error").count();
    assert_eq!(error_count, actual.matches("is a dispatcher").count(), "the input has a mistake:\n{actual}");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshots/{name}.rs"));
    if env::var_os("DOV_SNAPSHOTS").is_some_and(|mode| mode == "overwrite") {
        fs::write(&path, &actual).unwrap();
    }
    let recorded = fs::read_to_string(&path).unwrap_or_default();
    let same_lines = actual.lines().zip(recorded.lines()).take_while(|(new, old)| new == old).count();
    assert_eq!(
        actual.lines().nth(same_lines),
        recorded.lines().nth(same_lines),
        "{}:{} differs: run with DOV_SNAPSHOTS=overwrite, and read `git diff`",
        path.display(),
        same_lines + 1,
    );
}

fn assert_expression(name: &str, expression: &TokenStream) {
    assert_items(name, quote!(fn expansion() { #expression }));
}

#[test]
fn match_expression() {
    let input = quote! {
        match event {
            {"action": "opened", "number": n @ u64} if n > 10 => n,
            {"action": "closed" | "merged"} => 1,
            [first @ u64, ..] => first,
            _ => 0,
        }
    };
    assert_expression("match_expression", &dispatch_on_value(input));
}

// Dispatchers are numbered as they are declared, so a second one here would depend on the order of tests.
#[test]
fn dispatcher() {
    let input = quote! {
        pub dispatcher Router(event: &Value, limit: u64) -> u64 {
            {"action": "opened", "number": n @ u64} if n > limit => n,
            _ => 0,
        }
    };
    assert_items("dispatcher", dispatch_on_value(input));
}

#[test]
fn handler() {
    let arguments = quote!(pattern = {"action": "closed", "number": n}, priority = 1);
    let function = quote!(fn closed(n: u64, limit: u64) -> u64);
    let announced = handler::announce(arguments.clone(), quote!(#[deprecated] #function { n.min(limit) }));

    // The compiler would produce this input from `announced`, by expanding the dispatcher's `macro_rules!`.
    let head = quote!(dispatcher Router(event: &Value, limit: u64) -> u64);
    let linked = handler::link(quote!([] [#arguments] [#[allow(deprecated)]] [#function] [0u32] [[] [] [#head]]));
    assert_items("handler", quote!(#announced #linked));
}

#[test]
fn methods() {
    let item = quote! {
        impl Bot {
            #[allow(deprecated)]
            #[dispatch_method(pattern = {"add": text} if text.parse::<u8>()? > 0)]
            fn add(&mut self, text: &str) -> usize {
                text.len()
            }

            #[dispatch_method(pattern = _)]
            fn otherwise(&self) -> usize {
                0
            }
        }
    };
    assert_items("methods", methods::expand(TokenStream::new(), item));
}

#[test]
fn pattern() {
    let input =
        quote!({"tenant": eq(tenant), "tags": [|tag: &str| tag.is_ascii(), ..], "total": total @ u64} if total > limit);
    assert_expression("pattern", &pattern::expand(input));
}
