//! What a rule knows about the Rust types in it.
//!
//! The type of a parameter only fills, and is no part of the pattern. A type is a test only where the pattern has
//! `is::<T>` or a closure, and in a handler with no pattern, which has an `is::<T>` for each matched parameter.

use std::sync::Arc;

use dov_pattern::{Form, Guard, GuardTest, KnownShape, Node, Object, Role, TypeName, is_contradiction};

use super::captures::{holds_capture, is_capture_of};
use super::filling::has_must;
use super::{Binding, MacroRule, OnMisfit, Supply};
use crate::input::lex::{RustTest, rust_test};
use crate::input::shape::{ParameterType, Shape};
use crate::input::spelling::Assumptions;

impl MacroRule {
    /// The pattern in each place of the capture `name`.
    fn places_of(&self, name: &str) -> Vec<Node> {
        let (mut places, mut pending) = (Vec::new(), vec![&self.node]);
        while let Some(node) = pending.pop() {
            if node.rest().is_some_and(|rest| is_capture_of(rest, name)) {
                let is_array = matches!(node.form, Form::Array(_));
                return vec![
                    if is_array { Form::Type(TypeName::LIST) } else { Form::Object(Object::default()) }.into(),
                ];
            }
            places.extend(node.children().filter(|_| is_capture_of(node, name)).cloned());
            pending.extend(node.children());
        }
        places
    }

    /// A pattern of the capture `name` that no value of the type `taken` matches, if there is one.
    pub(super) fn ruling_out(&self, name: &str, taken: &ParameterType) -> Option<Node> {
        let shape = taken.shape.node(self.elements).or_absent();
        self.places_of(name).into_iter().find(|place| is_contradiction(&[place, &shape]))
    }

    /// Whether every value of the capture `name` fits `taken`, if the names in that type are the standard types.
    pub(super) fn always_fits(&self, name: &str, taken: &ParameterType) -> bool {
        let misfits = Form::Not(Box::new(with_pointer_width(&taken.shape.node(self.elements), 32))).into();
        taken.shape.is_exact(self.elements)
            && self.places_of(name).iter().all(|place| is_contradiction(&[place, &misfits]))
    }

    /// Whether a type reads a whole matched value.
    pub(super) fn reads_whole_value(&self) -> bool {
        self.bindings.iter().any(|binding| {
            matches!(binding.source, Supply::Matched(_))
                && binding.on_misfit != OnMisfit::NoMatch
                && !matches!(binding.taken.shape, Shape::Value | Shape::OwnedValue | Shape::Scalar(_))
        })
    }

    /// What must be true for the [`KnownShape`]s of its guards to be right.
    pub(crate) fn assumptions(&self) -> Assumptions {
        Assumptions::of(self.tests.iter().filter_map(RustTest::taken))
    }

    /// The pattern without each `is::<T>` that is tested by building a variable of the type `T`.
    pub(crate) fn running(&self) -> Node {
        let built: Vec<usize> =
            self.bindings.iter().flat_map(|binding| binding.built_tests.iter().flatten().copied()).collect();
        let mut node = self.node.clone();
        remove_guards(&mut node, &|guard| index_of(guard).is_some_and(|index| built.contains(&index)));
        node
    }

    /// Removes the guards that the pattern beside them makes needless, and finds those that a variable makes anyway.
    pub(super) fn settle_guards(&mut self) {
        let is_idle = |guard: &Node| matches!(rust_test(guard, &self.tests), Some(RustTest::Is(taken)) if taken.is_plain(self.elements));
        remove_guards(&mut self.node, &is_idle);
        // A closure may rely on an `is::<T>` before it.
        if self.tests.iter().any(|test| matches!(test, RustTest::Closure(..))) {
            return;
        }
        let only_tests = |part: &Node| {
            let mut inside =
                self.bindings.iter().filter(|own| own.capture().is_some_and(|name| holds_capture(part, name)));
            !has_must(part) && inside.all(|binding| binding.on_misfit == OnMisfit::NoMatch)
        };
        let is_test = |binding: &Binding| {
            let name = binding.capture().filter(|_| binding.on_misfit == OnMisfit::NoMatch);
            name.is_some_and(|name| only_tests(smallest_part(&self.node, name)))
        };
        let are_tests: Vec<bool> = self.bindings.iter().map(is_test).collect();
        for (binding, _) in self.bindings.iter_mut().zip(are_tests).filter(|(_, is_test)| *is_test) {
            let is_built = |index: &usize| matches!(&self.tests[*index], RustTest::Is(taken) if taken.shape.is_same(&binding.taken.shape));
            let guards = guards_of(&self.node, binding.capture().unwrap_or_default(), false);
            binding.built_tests = Some(guards.into_iter().filter(is_built).collect());
        }
    }
}

/// The part of `node` that the capture `name` depends on: the outermost `|`, search or `must` around it, or else the
/// capture itself.
fn smallest_part<'n>(node: &'n Node, name: &str) -> &'n Node {
    let is_whole = node.role().opens_scope() || matches!(node.form, Form::Must(_)) || is_capture_of(node, name);
    let inner = node.children().find(|child| !is_whole && holds_capture(child, name));
    inner.map_or(node, |child| smallest_part(child, name))
}

fn index_of(node: &Node) -> Option<usize> {
    let Form::Guard(guard) = &node.form else { return None };
    if let GuardTest::Unavailable(index) = guard.test { Some(index) } else { None }
}

/// The guards that each value of the capture `name` must pass.
fn guards_of(node: &Node, name: &str, is_inside: bool) -> Vec<usize> {
    let is_inside = is_inside || is_capture_of(node, name);
    let is_or_absent =
        matches!(&node.form, Form::Or(sides) if sides.len() == 2 && sides.iter().any(|side| side.form == Form::Absent));
    let inner = node.children().filter(|_| !is_inside || node.role() == Role::Group || is_or_absent);
    inner.flat_map(|child| guards_of(child, name, is_inside)).chain(index_of(node).filter(|_| is_inside)).collect()
}

fn remove_guards(node: &mut Node, is_removed: &dyn Fn(&Node) -> bool) {
    if is_removed(node) {
        node.form = Form::Any;
    } else if let Form::And(sides) = &node.form
        && sides.iter().any(is_removed)
    {
        let kept: Vec<Node> = sides.iter().filter(|side| !is_removed(side)).cloned().collect();
        // A guard needs a value to be there, which the other sides may not.
        let needs_value = kept.iter().all(Node::accepts_absent);
        node.form = Node::all_of(kept.into_iter().chain(needs_value.then(|| Form::Any.into())).collect()).form;
    }
    node.children_mut().for_each(|child| remove_guards(child, is_removed));
}

/// Whether `node` tests for a `usize` or an `isize`, whose width a macro does not know.
pub(crate) fn has_pointer_sized(node: &Node) -> bool {
    node.any(&|form| {
        matches!(form, Form::Type(name) if name.is_pointer_sized())
            || matches!(form, Form::Guard(guard) if guard.shape.iter().any(|shape| has_pointer_sized(&shape.node)))
    })
}

/// What the analysis should take `node` for, on a target whose pointers have this many bits.
pub(crate) fn with_pointer_width(node: &Node, bits: u32) -> Node {
    let mut node = node.clone();
    if let Form::Type(name) = &mut node.form {
        *name = name.with_pointer_width(bits);
    }
    if let Form::Guard(guard) = &mut node.form
        && let Some(shape) = &guard.shape
    {
        let shape = KnownShape { node: with_pointer_width(&shape.node, bits), is_exact: shape.is_exact };
        *guard = Arc::new(Guard {
            label: guard.label.clone(),
            test: GuardTest::Unavailable(0),
            shape: Some(Box::new(shape)),
        });
    }
    node.children_mut().for_each(|child| *child = with_pointer_width(child, bits));
    node
}
