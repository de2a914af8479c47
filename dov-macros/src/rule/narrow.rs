//! A parameter's type is part of the pattern: this puts it there.
//!
//! What the pattern language can say of a type (`Vec<u8>` is `list[u8]`) goes in as a pattern, which the
//! tree and the analysis can read. The rest goes in as a guard. That guard is *deferred* where building
//! the argument makes the same test anyway, so that nothing is deserialized twice.

use dov_core::__private::{Form, GuardTest, Node, TypeName, is_contradiction};

use super::Rule;
use super::captures::{holds_capture, is_capture_of};
use crate::syntax::lex::{RustTest, guard, rust_test};
use crate::syntax::shape::Shape;

/// A type that no value of the pattern has, and that pattern.
pub(super) struct RuledOut(pub(super) String);

impl Rule {
    /// Asks that the capture `name` be a `shape`.
    pub(super) fn narrow_capture(&mut self, name: &str, shape: &Shape) -> Result<(), RuledOut> {
        let mut node = std::mem::replace(&mut self.node, Form::Any.into());
        let narrowed = self.narrow_below(&mut node, name, shape, true);
        self.node = node;
        narrowed
    }

    /// `can_defer` is false where a failed test must lead on to another alternative or element.
    fn narrow_below(&mut self, node: &mut Node, name: &str, shape: &Shape, can_defer: bool) -> Result<(), RuledOut> {
        match &mut node.form {
            Form::Capture(own, inner) if **own == *name => {
                let demand = self.demand(shape, can_defer);
                let optional = inner.accepts_absent();
                narrow(inner, if optional { demand.or_absent() } else { demand })
            }
            Form::Array(array) if array.rest.as_ref().is_some_and(|rest| is_capture_of(&rest.node, name)) => {
                if is_contradiction(&[&Form::Type(TypeName::LIST).into(), &shape.node(false)]) {
                    return Err(RuledOut("..".to_owned()));
                }
                if !matches!(shape, Shape::Values | Shape::Value | Shape::OwnedValue) {
                    let (head, tail) = array.ends();
                    let test = self.guard(
                        RustTest::RestIs(shape.clone(), head, tail),
                        format!("{name} @ is::<{}>", shape.label()),
                        can_defer,
                    );
                    *node = Node::all_of(vec![node.clone(), test]);
                }
                Ok(())
            }
            form => {
                let can_defer = can_defer && !matches!(form, Form::Or(_) | Form::Contains(_));
                let mut holders = node.children_mut().filter(|child| holds_capture(child, name));
                holders.try_for_each(|child| self.narrow_below(child, name, shape, can_defer))
            }
        }
    }

    /// Asks that the matched parameter at `position` of `count` match `demand`.
    pub(super) fn narrow_matched(&mut self, position: usize, count: usize, demand: Node) -> Result<(), RuledOut> {
        match &mut self.node.form {
            _ if count == 1 => narrow(&mut self.node, demand),
            Form::Array(array) if array.rest.is_none() && array.items.len() == count => {
                narrow(&mut array.items[position], demand)
            }
            _ => {
                let mut items = vec![Node::from(Form::Any).or_absent(); count];
                items[position] = demand;
                narrow(&mut self.node, Node::tuple(items))
            }
        }
    }

    /// A pattern for just the values that are a `shape`.
    pub(super) fn demand(&mut self, shape: &Shape, can_defer: bool) -> Node {
        let node = shape.node(self.first_only);
        if shape.is_exact(self.first_only) {
            node
        } else {
            both(node, self.guard(RustTest::Is(shape.clone()), format!("is::<{}>", shape.label()), can_defer))
        }
    }

    fn guard(&mut self, test: RustTest, label: String, deferred: bool) -> Node {
        self.tests.push(test);
        guard(self.tests.len() - 1, label, deferred)
    }
}

fn narrow(node: &mut Node, demand: Node) -> Result<(), RuledOut> {
    if is_contradiction(&[node, &demand]) {
        return Err(RuledOut(node.to_string()));
    }
    *node = both(node.clone(), demand);
    Ok(())
}

/// `left & right`, without a side that says nothing.
fn both(left: Node, right: Node) -> Node {
    let adds_nothing = |node: &Node, other: &Node| {
        (node.form == Form::Any && !other.accepts_absent())
            || *node == Node::from(Form::Any).or_absent()
            || node == other
    };
    match (adds_nothing(&right, &left), adds_nothing(&left, &right)) {
        (true, _) => left,
        (_, true) => right,
        _ => Node::all_of(vec![left, right]),
    }
}

/// Removes each `is::<T>` that the pattern beside it already says in full.
pub(super) fn drop_idle_guards(node: &mut Node, tests: &[RustTest], first_only: bool) {
    let is_idle =
        |node: &Node| matches!(rust_test(node, tests), Some(RustTest::Is(shape)) if shape.is_exact(first_only));
    match &node.form {
        Form::And(parts) if parts.iter().any(is_idle) => {
            *node = parts
                .iter()
                .map(|part| if is_idle(part) { Form::Any.into() } else { part.clone() })
                .reduce(both)
                .unwrap_or_else(|| Form::Any.into());
        }
        _ if is_idle(node) => node.form = Form::Any,
        _ => {}
    }
    node.children_mut().for_each(|child| drop_idle_guards(child, tests, first_only));
}

/// Defers the `is::<T>` of each `name @ is::<T>` for which `builds` says that a `T` is built anyway.
pub(super) fn defer_built(node: &mut Node, tests: &[RustTest], builds: &impl Fn(&str, &Shape) -> bool) {
    match &mut node.form {
        Form::Or(_) | Form::Contains(_) => return,
        Form::Capture(name, inner) => {
            if let Form::Guard(written) = &inner.form
                && let GuardTest::Unavailable(index) = written.test
                && matches!(&tests[index], RustTest::Is(shape) if builds(name, shape))
            {
                **inner = guard(index, written.label.to_string(), true);
            }
        }
        _ => {}
    }
    node.children_mut().for_each(|child| defer_built(child, tests, builds));
}
