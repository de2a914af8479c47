//! Constructors for the nodes of a pattern that a macro has checked. They keep generated code short.

use std::sync::Arc;

use serde_json::Value;

use crate::context::Context;
use crate::form::{self, Array, Field, Form, Guard, GuardFn, GuardTest, Node, Object, Rest};
use crate::number::{Number, Range};
use crate::text::{TextOperator, TextTest};
use crate::view::View;

/// A node with no parts.
pub fn leaf(form: Form) -> Node {
    form.into()
}

/// `"text"`
pub fn string(text: &str) -> Node {
    Form::String(text.into()).into()
}

/// `start..end`
pub fn range(start: Option<Number>, end: Option<Number>, inclusive: bool) -> Node {
    Form::Range(Box::new(Range { start, end, inclusive })).into()
}

/// A string test other than `regex`.
pub fn text(operator: TextOperator, argument: &str) -> Node {
    Form::Text(Box::new(TextTest { operator, argument: argument.into() })).into()
}

/// `regex(..)`, whose argument has compiled once already.
pub fn regex(source: &str) -> TextTest {
    TextTest::new("regex", source).expect("the macro has checked this regex")
}

/// A node with one part.
pub fn around(form: fn(Box<Node>) -> Form, inner: Node) -> Node {
    form(Box::new(inner)).into()
}

/// `p | q` or `p & q`
pub fn joined<const N: usize>(form: fn(Box<[Node]>) -> Form, parts: [Node; N]) -> Node {
    form(parts.into()).into()
}

/// `name @ p`
pub fn capture(name: &str, inner: Node) -> Node {
    Form::Capture(name.into(), Box::new(inner)).into()
}

/// `[p, .., q]`, with how many items stand before the `..`.
pub fn array<const N: usize>(items: [Node; N], rest: Option<(usize, Node)>) -> Node {
    Form::Array(Box::new(Array { items: items.into(), rest: rest.map(|(after, node)| Rest { after, node }) })).into()
}

/// `{"k": p}`
pub fn object<const N: usize>(fields: [Field; N], exact: bool) -> Node {
    Form::Object(Object { fields: fields.into(), exact }).into()
}

/// `dict[k, p]`
pub fn dict(keys: Node, values: Node) -> Node {
    Form::Dict(Box::new([keys, values])).into()
}

/// A test that captures nothing.
pub fn function(label: &'static str, deferred: bool, test: GuardFn) -> Node {
    Form::Guard(Arc::new(Guard { label: label.into(), test: GuardTest::Function(test), deferred })).into()
}

/// A test that may capture.
pub fn closure(
    label: &'static str,
    test: impl for<'a> Fn(View<'a>, &'a Context) -> bool + Send + Sync + 'static,
) -> Node {
    Form::Guard(Arc::new(Guard { label: label.into(), test: GuardTest::Closure(Box::new(test)), deferred: false }))
        .into()
}

/// `eq(..)` as a literal, which the tree can look up. What is no JSON, or too deep, equals nothing.
pub fn literal(value: Option<Value>) -> Node {
    value.and_then(|value| form::literal(&value, 0).ok()).unwrap_or_else(|| around(Form::Not, Form::Any.into()))
}
