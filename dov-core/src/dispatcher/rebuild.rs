//! Builds, at run time, a pattern that a macro has checked.
//!
//! The macro writes the pattern's text, with a `$` for each part that must be made at run time, such as a guard. So the
//! macro needs no extra code for a new `Form`, and the compiler has little generated code to compile.

use dov_json::{Context, Site, View};
use dov_pattern::{Form, KnownShape, Node, Token, TypeName, lex, parse_at_any_depth};
use serde_json::Value;

use crate::matching::rust_guard;
use crate::pattern::literal;

/// The node that `text` spells, with `holes` in place of its `$`s.
pub fn node(text: &str, holes: Vec<Node>) -> Node {
    let (mut tokens, _) = lex(text);
    for (token, hole) in tokens.iter_mut().filter(|token| **token == Token::Mark('$')).zip(holes) {
        *token = Token::Embedded(Box::new(hole));
    }
    parse_at_any_depth(&tokens).expect("the macro has printed a pattern that it checked")
}

/// A guard that captures no Rust variables.
pub fn function(
    label: &'static str,
    shape: Option<KnownShape>,
    test: for<'a> fn(View<'a>, &'a Context, Site<'_>) -> bool,
) -> Node {
    closure(label, shape, test)
}

/// A guard that may capture Rust variables.
pub fn closure(
    label: &'static str,
    shape: Option<KnownShape>,
    test: impl for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + Send + Sync + 'static,
) -> Node {
    rust_guard(label, shape, Box::new(test))
}

/// `eq(..)` as a literal, which the tree can look up. If the value has no JSON form or nests too deep, the result
/// matches nothing.
pub fn equal_to(value: Option<Value>) -> Node {
    let nothing = || Form::Not(Box::new(Form::Any.into())).into();
    value.and_then(|value| literal(&value, 0).ok()).unwrap_or_else(nothing)
}

/// The integer type that is as wide as `usize` or `isize` is on the target.
pub fn pointer_sized(signed: bool) -> Node {
    Form::Type(if signed { TypeName::ISIZE } else { TypeName::USIZE }.with_pointer_width(usize::BITS)).into()
}
