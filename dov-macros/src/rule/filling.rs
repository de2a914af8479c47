//! Splits the pattern of a handler or a variant into the tests that choose it, and the names that only fill it.
//!
//! The parser reads a bare name as `name @ must(_)`. So a part *only fills* if it holds nothing but `must`s. Three
//! patterns are made of the written one, and each is narrower than the one before:
//!
//! ```text
//! written   {"op": "get", "args": {key, "limit": limit @ must(1..)}}
//!
//! tests     {"op": "get", "args"?: _}                       if this fails, the next rule is tried
//! keys      {"op"?: _, "args": {"key": _, "limit": _}}      if this fails, the rule gives up its turn
//! checks    {"op"?: _, "args": {"key": _, "limit": 1..}}    if this fails, the value is invalid
//! ```
//!
//! Each keeps the keys of the others, because strict dispatch must still allow them. No type is part of any of them.
//! A value of the wrong type is found when the variable is built.

use dov_base::{Elements, Reading};
use dov_pattern::{Fault, Form, Node, Role, check};

use super::MacroRule;
use super::captures::{holds_capture, is_capture_of, names};

/// Selects the names that a check is for. It gets `None` for a `must` that stands outside any capture.
type NameFilter<'a> = &'a dyn Fn(Option<&str>) -> bool;

impl MacroRule {
    /// Whether the pattern has a bare name or a `must`.
    pub(crate) fn fills(&self) -> bool {
        has_must(&self.node)
    }

    /// The part of the pattern that chooses the rule.
    pub(crate) fn choosing(&self) -> Node {
        self.tests_in(self.node.clone())
    }

    /// The tests of `root`, which is the rule's pattern or the [`running`](Self::running) one.
    pub(crate) fn tests_in(&self, root: Node) -> Node {
        let mut tests = root.clone();
        keep_outermost(&mut tests, self.optional_arguments.len() > 1);
        allow_none(&mut tests, &root, &self.optional_arguments);
        if self.fills() {
            unname_uneven(&mut tests);
        }
        tests
    }

    /// The tests with the keys, for a table. It is `None` if the tests say all that the table must know.
    pub(crate) fn filling(&self) -> Option<Node> {
        let keys = without_checks(self.node.clone());
        if self.reads_whole_value() {
            // A scan records what is captured, so that the type can be read without a second scan.
            return Some(Form::Capture("whole".into(), Box::new(keys)).into());
        }
        self.fills().then_some(keys)
    }

    /// What a value must match before `names` can be built, once the rule is chosen. `None` if the tests are enough.
    pub(crate) fn checks(&self, names: NameFilter<'_>) -> Option<Node> {
        let mut node = self.running();
        self.keep_checks(&mut node, None, names);
        allow_none(&mut node, &self.running(), &self.optional_arguments);
        // A wildcard may get its value from any part of the pattern.
        let has_wildcard = node.any(&|form| matches!(form, Form::Wildcard(_)));
        has_must(&node).then(|| if has_wildcard { self.running() } else { node })
    }

    fn keep_checks(&self, node: &mut Node, owner: Option<&str>, names: NameFilter<'_>) {
        if !has_must(node) || !holds_name(node, owner, names) {
            return forget(node);
        }
        // Inside a `|` or a search, the tests say which alternative or element must be filled. Under
        // `elements = first` a collection keeps them too, because choosing may have tested only one element.
        let is_sampled = node.role() == Role::Repetition && self.elements == Elements::First;
        if matches!(node.form, Form::Must(_)) || node.role().opens_scope() || is_sampled {
            return;
        }
        let own_name = if let Form::Capture(name, _) = &node.form { Some(name.clone()) } else { None };
        let owner = own_name.as_deref().or(owner);
        if let Form::Object(object) = &mut node.form {
            for field in &mut object.fields {
                field.optional |= !has_must(&field.node) || !holds_name(&field.node, owner, names);
            }
        }
        let needs_presence = own_name.is_some() && names(owner);
        node.children_mut().for_each(|child| self.keep_checks(child, owner, names));
        // The names inside may not be wanted, but the value that holds them is.
        if needs_presence && !has_must(node) {
            node.children_mut().for_each(|inner| *inner = Form::Must(Box::new(inner.clone())).into());
        }
    }

    /// The mistakes in the places of its `must`s.
    pub(super) fn filling_faults(&self) -> Vec<Fault> {
        let mut pending = vec![&self.node];
        while let Some(node) = pending.pop() {
            if node.role() == Role::Negation && has_must(node) {
                return vec![Fault {
                    place: node.place,
                    message: "`must` cannot stand under `!`: write `must(!p)`".to_owned(),
                }];
            }
            pending.extend(node.children());
        }
        let faults = if self.fills() { check(&self.choosing()) } else { Vec::new() };
        let message = "this test needs a wildcard that gets its value inside `must`: put this test inside `must` too";
        faults.into_iter().map(|fault| Fault { message: message.to_owned(), ..fault }).collect()
    }
}

/// `node`, with `_` in place of each `must`.
pub(crate) fn without_checks(mut node: Node) -> Node {
    fn strip(node: &mut Node) {
        if matches!(node.form, Form::Must(_)) {
            return forget(node);
        }
        node.rest_mut().into_iter().for_each(strip);
        node.children_mut().for_each(strip);
    }
    strip(&mut node);
    node
}

/// The name of `node`, if that is a bare name or `name @ must(..)`.
pub(crate) fn bare_name(node: &Node) -> Option<&str> {
    let Form::Capture(name, inner) = &node.form else { return None };
    matches!(inner.form, Form::Must(_)).then_some(name)
}

pub(super) fn has_must(node: &Node) -> bool {
    node.any(&|form| matches!(form, Form::Must(_)))
}

pub(super) fn only_fills(node: &Node) -> bool {
    if let Form::Array(array) = &node.form {
        return has_must(node) && array.items.iter().all(only_fills);
    }
    matches!(node.form, Form::Must(_))
        || (node.role() != Role::Search && has_must(node) && node.children().all(only_fills))
}

/// Whether `node` holds one of `names`. `owner` is the nearest capture around it.
fn holds_name(node: &Node, owner: Option<&str>, names: NameFilter<'_>) -> bool {
    let owner = if let Form::Capture(name, _) = &node.form { Some(&**name) } else { owner };
    (matches!(node.form, Form::Capture(..) | Form::Must(_)) && names(owner))
        || node.children().any(|child| holds_name(child, owner, names))
}

/// Keeps the tests of a whole pattern. If it has none, its outermost keys or its length are its tests.
fn keep_outermost(node: &mut Node, has_arguments: bool) {
    // A `_` only holds the place of an argument.
    let is_idle = |argument: &Node| only_fills(argument) || (argument.takes_every_value() && !argument.has_captures());
    let has_no_test = only_fills(node)
        || matches!(&node.form, Form::Array(array) if has_arguments && array.items.iter().all(is_idle));
    if bare_name(node).is_some() || matches!(node.form, Form::Must(_)) {
        forget(node);
    } else if node.role() == Role::Choice || matches!(node.form, Form::Capture(..)) {
        node.children_mut().for_each(|side| keep_outermost(side, has_arguments));
    } else if !has_no_test {
        keep_tests(node);
    } else if node.role().stays_in_place() {
        node.children_mut().for_each(|side| keep_outermost(side, has_arguments));
    } else if has_arguments || matches!(node.form, Form::Read(Reading::Json | Reading::Base64, _)) {
        forget_rest(node);
        node.children_mut().for_each(|part| keep_outermost(part, false));
    } else {
        forget_rest(node);
        node.children_mut().for_each(forget);
    }
}

/// Removes each capture that only some sides of a `|` have, since the others had it in a part that only fills.
fn unname_uneven(node: &mut Node) {
    fn unname(node: &mut Node, name: &str) {
        node.children_mut().for_each(|child| unname(child, name));
        if node.rest().is_some_and(|rest| is_capture_of(rest, name)) {
            node.unname_rest();
        }
        if is_capture_of(node, name) {
            *node = Node::all_of(node.children().cloned().collect());
        }
    }
    node.children_mut().for_each(unname_uneven);
    for (name, _) in if node.role() == Role::Choice { names(node) } else { Vec::new() } {
        if !node.children().all(|side| holds_capture(side, &name)) {
            unname(node, &name);
        }
    }
}

/// Lets an `Option` argument be `None`, where `made` has `_` in place of the names that `written` has for it.
fn allow_none(made: &mut Node, written: &Node, are_optional: &[bool]) {
    if !are_optional.contains(&true) || !has_must(written) || made.accepts_absent() {
        return;
    }
    if are_optional.len() == 1 && made.form == Form::Any {
        *made = made.clone().or_absent();
    } else if let (Form::Array(own), Form::Array(array), [_, _, ..]) = (&mut made.form, &written.form, are_optional) {
        for (item, (position, written)) in own.items.iter_mut().zip(array.positioned()) {
            let index = position.index(are_optional.len());
            allow_none(item, written, index.map_or(&[], |index| &are_optional[index..=index]));
        }
    } else if made.role().stays_in_place() {
        made.children_mut().zip(written.children()).for_each(|(side, written)| allow_none(side, written, are_optional));
    }
}

fn keep_tests(node: &mut Node) {
    if only_fills(node) {
        return forget(node);
    }
    if let Form::Object(object) = &mut node.form {
        object.fields.iter_mut().for_each(|field| field.optional |= only_fills(&field.node));
    }
    forget_rest(node);
    node.children_mut().for_each(keep_tests);
}

/// Takes the bare name from the `..` of an array or an object.
fn forget_rest(node: &mut Node) {
    if node.rest().is_some_and(has_must) {
        node.unname_rest();
    }
}

/// Makes `node` match any value. If it accepted a missing value, it still does.
fn forget(node: &mut Node) {
    let any = Node::from(Form::Any);
    node.form = match node.role() {
        Role::Option => Form::Optional(Box::new(any)),
        _ if node.accepts_absent() => any.or_absent().form,
        _ => any.form,
    };
}
