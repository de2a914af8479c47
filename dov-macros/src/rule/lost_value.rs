//! The warning for an optional capture under `|` that can lose a value.
//!
//! `{"name": n?} | {"title": n?}` looks like a key with two names. But each side also matches when its own key is
//! missing, so `{"title": "x"}` and `{"name": 1}` both give `None`.

use dov_core::__compile_time::{Form, Node, Presence, is_contradiction};
use proc_macro2::TokenStream;

use super::captures::{holds_capture, is_capture_of};
use super::hiding::warning;
use super::{Binding, Rule, Source};

impl Rule {
    /// Statements that raise the warnings. Only required captures promise that no bad value is passed over.
    pub(crate) fn lost_value_warnings(&self) -> TokenStream {
        let warn = |binding: &Binding| {
            let Source::Capture(name) = &binding.source else { return None };
            let is_optional = binding.layers[0] != Presence::Required;
            (is_optional && self.fills(name) && can_lose(&self.assumed(), name)).then(|| {
                let note = format!(
                    "`{name}` can be `None` although one side of `|` has a value for it, because another side matches \
                    without one: add the key of each side to the other as `absent`, as in \
                    `{{\"a\": {name}?, \"b\": absent}} | {{\"a\": absent, \"b\": {name}?}}`"
                );
                warning("optional_capture_loses_a_value", &note, self.span())
            })
        };
        self.bindings.iter().filter_map(warn).collect()
    }
}

/// Whether a value can match one side of a `|` with a value for `name`, and another side without one.
fn can_lose(node: &Node, name: &str) -> bool {
    if let Form::Or(sides) = &node.form
        && holds_capture(node, name)
        // A test in Rust may tell the sides apart.
        && !node.any(&|form| matches!(form, Form::Guard(_)))
    {
        let empty_sides: Vec<Node> = sides.iter().map(|side| without_value(side.clone(), name)).collect();
        let any_empty = Node::any_of(empty_sides.clone());
        let is_lost =
            |(side, empty): (&Node, Node)| !is_contradiction(&[side, &Form::Not(Box::new(empty)).into(), &any_empty]);
        if sides.iter().zip(empty_sides).any(is_lost) {
            return true;
        }
    }
    node.children().any(|child| can_lose(child, name))
}

/// The pattern for the values that match `node` and give `name` no value.
fn without_value(mut node: Node, name: &str) -> Node {
    let mut pending = vec![&mut node];
    while let Some(part) = pending.pop() {
        if is_capture_of(part, name) {
            part.form = Form::Or(Box::default());
        } else {
            pending.extend(part.children_mut());
        }
    }
    node
}
