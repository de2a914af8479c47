//! A bare name whose type is an `Option` reads as if it had `?`, as a field of serde's does.

use dov_base::Presence;
use dov_pattern::{Form, Node, Role, lower_for_code};

use super::Handler;
use super::captures::is_capture_of;
use super::filling::{bare_name, only_fills};
use crate::input::signature::{Parameter, Signature};
use crate::input::spelling::{Spelling, unborrowed, within_layers, within_result};
use crate::input::tokens::name_of;

impl Handler {
    pub(super) fn add_question_marks(&mut self, signature: &Signature) {
        let name_if_optional = |parameter: &Parameter| {
            Some(name_of(&self.capture_for(parameter)?))
                .filter(|name| !self.wrapped.contains(name) && self.is_optional(parameter, name))
        };
        let mut names: Vec<String> = self.inputs.parameters.iter().filter_map(name_if_optional).collect();
        // A name that cannot have a `?` in one of its places gets none, because its `Option` must take `null` there.
        while !names.is_empty() {
            let mut marked = self.rule.node.clone();
            mark_arguments(&mut marked, &names, signature);
            mark(&mut marked, &names);
            let count = names.len();
            names.retain(|name| !has_unmarked(&marked, name));
            if names.len() == count {
                self.rule.node = marked;
                return;
            }
        }
    }

    /// Whether the type of `parameter` has an `Option` where the value of the capture `name` goes.
    fn is_optional(&self, parameter: &Parameter, name: &str) -> bool {
        let Ok(mut layers) = lower_for_code(&self.rule.node).layers(name) else { return false };
        let was_optional = layers.pop() == Some(Presence::Optional);
        layers.push(Presence::Optional);
        let inner = within_layers(within_result(&parameter.ty).unwrap_or(&parameter.ty), &layers);
        // With `"k"?: name`, an `Option<Option<T>>` tells a missing key from `null`.
        inner.is_some_and(|inner| !was_optional || !matches!(Spelling::of(&unborrowed(inner)), Spelling::Option(_)))
    }
}

/// Whether `node` is one of `names`, or a `|` of parts that only fill, with one of `names` as a side.
fn needs_mark(node: &Node, names: &[String]) -> bool {
    bare_name(node).is_some_and(|bare| names.iter().any(|name| name == bare))
        || (node.role() == Role::Choice && only_fills(node) && node.children().any(|side| needs_mark(side, names)))
}

fn mark(node: &mut Node, names: &[String]) {
    let may_be_missing = |item: &&Node| item.role() == Role::Option || needs_mark(item, names);
    let required_count = if let Form::Array(array) = &node.form
        && array.rest.is_none()
    {
        array.items.len() - array.items.iter().rev().take_while(may_be_missing).count()
    } else if matches!(node.form, Form::Object(_)) {
        0
    } else {
        usize::MAX
    };
    for place in node.children_mut().skip(required_count).filter(|place| needs_mark(place, names)) {
        place.form = Form::Optional(Box::new(place.clone()));
    }
    node.children_mut().for_each(|child| mark(child, names));
}

/// Lets each name that takes a whole argument be `None`, if that argument is an `Option`.
fn mark_arguments(root: &mut Node, names: &[String], signature: &Signature) {
    let arguments: Vec<&mut Node> = match signature.is_tuple() {
        false => vec![root],
        true if matches!(&root.form, Form::Array(array) if array.ends().1 == 0) => root.children_mut().collect(),
        true => Vec::new(),
    };
    for (argument, matched) in arguments.into_iter().zip(&signature.matched) {
        if matched.is_optional && bare_name(argument).is_some() && needs_mark(argument, names) {
            argument.children_mut().flat_map(Node::children_mut).for_each(|check| *check = check.clone().or_absent());
        }
    }
}

/// Whether `name` is captured in a place where it cannot be missing.
fn has_unmarked(node: &Node, name: &str) -> bool {
    let is_marked = |inner: &Node| needs_mark(inner, &[name.to_owned()]);
    if node.role() == Role::Option && node.children().all(is_marked) {
        return false;
    }
    (is_capture_of(node, name) && !node.accepts_absent()) || node.children().any(|child| has_unmarked(child, name))
}
