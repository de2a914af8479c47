//! Builds, at run time, a pattern that a macro has checked.
//!
//! The macro writes the pattern's text, with a `$` for each part that must be made at run time, such as a guard. So the
//! macro needs no extra code for a new `Form`, and the compiler has little generated code to compile.

use std::sync::Arc;

use serde_json::Value;

use crate::context::Context;
use crate::deserialize::Site;
use crate::form::{self, Form, Guard, GuardFn, GuardTest, KnownShape, Node, TypeName};
use crate::syntax::{Token, lex, parse_at_any_depth};
use crate::text::TextTest;
use crate::view::View;

/// The node that `text` spells, with `holes` in place of its `$`s.
pub fn node(text: &str, holes: Vec<Node>) -> Node {
    let (mut tokens, _) = lex(text);
    for (token, hole) in tokens.iter_mut().filter(|token| **token == Token::Mark('$')).zip(holes) {
        *token = Token::Embedded(Box::new(hole));
    }
    parse_at_any_depth(&tokens).expect("the macro has printed a pattern that it checked")
}

/// Builds a `regex(..)` test. The macro has checked that `source` compiles.
pub fn regex(source: &str) -> TextTest {
    TextTest::new("regex", source).expect("the macro has checked this regex")
}

/// A guard that captures no Rust variables.
pub fn function(label: &'static str, shape: Option<KnownShape>, test: GuardFn) -> Node {
    guard(label, shape, GuardTest::Function(test))
}

/// A guard that may capture Rust variables.
pub fn closure(
    label: &'static str,
    shape: Option<KnownShape>,
    test: impl for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + Send + Sync + 'static,
) -> Node {
    guard(label, shape, GuardTest::Closure(Box::new(test)))
}

fn guard(label: &'static str, shape: Option<KnownShape>, test: GuardTest) -> Node {
    Form::Guard(Arc::new(Guard { label: label.into(), test, shape: shape.map(Box::new) })).into()
}

/// `eq(..)` as a literal, which the tree can look up. If the value has no JSON form or nests too deep, the result
/// matches nothing.
pub fn literal(value: Option<Value>) -> Node {
    let nothing = || Form::Not(Box::new(Form::Any.into())).into();
    value.and_then(|value| form::literal(&value, 0).ok()).unwrap_or_else(nothing)
}

/// The integer type that is as wide as `usize` or `isize` is on the target.
pub fn pointer_sized(signed: bool) -> Node {
    Form::Type(if signed { TypeName::ISIZE } else { TypeName::USIZE }.with_pointer_width(usize::BITS)).into()
}
