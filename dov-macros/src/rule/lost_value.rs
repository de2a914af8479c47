//! Refuses an optional capture under `|` that can lose a value.
//!
//! `{"name": n?} | {"title": n?}` looks like a key with two names. But each side also matches when its own key is
//! missing, so `{"title": "x"}` and `{"name": 1}` both give `None`.

use dov_base::Presence;
use dov_pattern::{Form, Node, is_contradiction};

use super::MacroRule;
use super::captures::{holds_capture, is_capture_of};
use super::filling::has_must;
use crate::errors::Errors;

impl MacroRule {
    pub(super) fn refuse_lost_values(&self, errors: &mut Errors) {
        for binding in &self.bindings {
            if let Some(name) = binding.capture()
                && binding.layers.iter().any(|layer| *layer != Presence::Required)
                && can_lose(&self.node, name)
            {
                let message = format!(
                    "`{name}` can be `None` although one side of `|` has a value for it, because another side matches \
                    without one: for a key with two names, write `{{\"a\" | \"b\": {name}?}}`; otherwise add the \
                    key of each side to the other as `absent`"
                );
                errors.add(&binding.ident, message);
            }
        }
    }
}

/// Whether a value can match one side of a `|` with a value for `name`, and yet get `None` from another side.
fn can_lose(node: &Node, name: &str) -> bool {
    if let Form::Or(sides) = &node.form
        && holds_capture(node, name)
        // A test in Rust may tell the sides apart.
        && !node.any(&|form| matches!(form, Form::Guard(_)))
    {
        let empty_sides: Vec<Node> = sides.iter().map(|side| without_value(side.clone(), name)).collect();
        let is_lost = |(index, side): (usize, &Node)| {
            // A bare name can match a value that it cannot take, and then the later sides are tried too.
            let rivals = Node::any_of(empty_sides[..if has_must(side) { sides.len() } else { index }].to_vec());
            !is_contradiction(&[side, &Form::Not(Box::new(empty_sides[index].clone())).into(), &rivals])
        };
        if sides.iter().enumerate().any(is_lost) {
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
