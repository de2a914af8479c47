//! Refuses a capture that hides a parameter of the dispatcher.
//!
//! With `dispatcher D(event: &Value, user: &str)`, the pattern `{"owner": user}` looks like a comparison. But it is a
//! capture, so the handler's `user` would come from the event, and not from the caller.

use dov_base::Position;
use dov_pattern::{Form, Node};

use super::MacroRule;
use super::captures::{holds_capture, is_capture_of};
use crate::errors::Errors;
use crate::input::signature::Signature;
use crate::input::tokens::{name_of, stands_for};

impl MacroRule {
    pub(super) fn refuse_hiding(&self, signature: &Signature, errors: &mut Errors) {
        for capture in &self.captured {
            let name = name_of(capture);
            let hides_matched = signature.matched.iter().enumerate().any(|(position, matched)| {
                stands_for(&signature.parameter(matched).name(), &name)
                    && signature.is_tuple()
                    && !is_within_argument(&self.node, &name, position, signature.matched.len())
            });
            if hides_matched || signature.extras().any(|extra| stands_for(&extra.name(), &name)) {
                let message = format!(
                    "this captures a value as `{name}`, and so hides the `{name}` that is passed to `{}`: choose \
                    another name, such as `found`; to compare the two, add `if found == {capture}` after the pattern",
                    signature.name
                );
                errors.add(capture, message);
            }
        }
    }
}

/// Whether `name` captures nothing outside the argument at `position`, of `count`. Such a name still means a value
/// that the caller has passed under that name.
fn is_within_argument(node: &Node, name: &str, position: usize, count: usize) -> bool {
    if let Form::Array(array) = &node.form {
        let is_allowed =
            |(place, item): (Position, &Node)| place.index(count) == Some(position) || !holds_capture(item, name);
        return array.positioned().all(is_allowed) && !array.rest.iter().any(|rest| is_capture_of(&rest.node, name));
    }
    !holds_capture(node, name)
        || (node.role().stays_in_place()
            && !is_capture_of(node, name)
            && node.children().all(|side| is_within_argument(side, name, position, count)))
}
