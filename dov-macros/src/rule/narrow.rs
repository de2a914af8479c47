//! Adds to a handler's pattern what the types of its parameters ask for.
//!
//! What the pattern language can say of a type (`Vec<u8>` is `list[u8]`) goes in as a pattern, which the
//! tree and the analysis can read. The rest goes in as a guard. That guard is *deferred* where building
//! the argument makes the same test anyway, so that nothing is deserialized twice.

use dov_core::__compile_time::{Form, GuardTest, Node, TypeName, is_contradiction};
use dov_core::Elements;

use super::Rule;
use super::captures::{holds_capture, is_capture_of};
use crate::syntax::lex::{RustTest, guard, rust_test, shape_node};
use crate::syntax::shape::{Shape, Taken};

/// A type that no value of the pattern has, and that pattern.
pub(super) struct RuledOut(pub(super) String);

impl Rule {
    /// Asks that the capture `name` be of a type.
    pub(super) fn narrow_capture(&mut self, name: &str, taken: &Taken) -> Result<(), RuledOut> {
        let mut node = std::mem::replace(&mut self.node, Form::Any.into());
        let narrowed = self.narrow_below(&mut node, name, taken, true);
        self.node = node;
        narrowed
    }

    /// `can_defer` is false where a failed test must lead on to another alternative or element.
    fn narrow_below(&mut self, node: &mut Node, name: &str, taken: &Taken, can_defer: bool) -> Result<(), RuledOut> {
        if let Form::Capture(own, inner) = &mut node.form
            && **own == *name
        {
            let demand = self.demand(taken, can_defer);
            let demand = if inner.accepts_absent() { demand.or_absent() } else { demand };
            return self.narrow(inner, demand);
        }
        let shape = &taken.shape;
        if let Form::Array(array) = &node.form
            && array.rest.as_ref().is_some_and(|rest| is_capture_of(&rest.node, name))
        {
            if is_contradiction(&[&Form::Type(TypeName::LIST).into(), &shape.node(Elements::All)]) {
                return Err(RuledOut("..".to_owned()));
            }
            if !matches!(shape, Shape::Values | Shape::Value | Shape::OwnedValue) {
                let (head, tail) = array.ends();
                let label = format!("{name} @ is::<{}>", shape.label());
                let test = self.guard(RustTest::RestIs(taken.clone(), head, tail), label, can_defer);
                *node = Node::all_of(vec![node.clone(), test]);
            }
            return Ok(());
        }
        let can_defer = can_defer && !node.role().opens_scope();
        let mut holders = node.children_mut().filter(|child| holds_capture(child, name));
        holders.try_for_each(|child| self.narrow_below(child, name, taken, can_defer))
    }

    /// Asks that the matched parameter at `position` of `count` match `demand`.
    pub(super) fn narrow_matched(&mut self, position: usize, count: usize, demand: Node) -> Result<(), RuledOut> {
        let mut node = std::mem::replace(&mut self.node, Form::Any.into());
        let narrowed = if count == 1 {
            self.narrow(&mut node, demand)
        } else if let Form::Array(array) = &mut node.form
            && array.rest.is_none()
            && array.items.len() == count
            && position < array.least_len()
        {
            self.narrow(&mut array.items[position], demand)
        } else {
            let mut items = vec![Node::from(Form::Any).or_absent(); count];
            items[position] = demand;
            self.narrow(&mut node, Node::tuple(items))
        };
        self.node = node;
        narrowed
    }

    /// A pattern for just the values of a type.
    pub(super) fn demand(&mut self, taken: &Taken, can_defer: bool) -> Node {
        let node = shape_node(taken, self.elements, can_defer, &mut self.tests);
        if taken.shape.is_exact(self.elements) {
            node
        } else {
            both(node, self.guard(RustTest::Is(taken.clone()), format!("is::<{}>", taken.shape.label()), can_defer))
        }
    }

    fn narrow(&self, node: &mut Node, demand: Node) -> Result<(), RuledOut> {
        let assumed = self.assuming(node);
        let assumed_demand = self.assuming(&demand);
        if is_contradiction(&[&assumed, &assumed_demand]) {
            return Err(RuledOut(assumed.to_string()));
        }
        // A closure may count on the shape. The tree tests that first, but it cannot see into a `Seems`.
        let goes_first = self.has_closures() && assumed_demand != demand;
        *node = if goes_first { both(demand, node.clone()) } else { both(node.clone(), demand) };
        Ok(())
    }

    fn guard(&mut self, test: RustTest, label: String, deferred: bool) -> Node {
        self.tests.push(test);
        guard(self.tests.len() - 1, label, deferred)
    }
}

/// `left & right`, without a side that says nothing.
pub(super) fn both(left: Node, right: Node) -> Node {
    let adds_nothing = |node: &Node, other: &Node| {
        (node.form == Form::Any && !other.accepts_absent())
            || *node == Node::from(Form::Any).or_absent()
            || node == other
            || (has_pointer_sized(other) && *node == with_pointer_width(other, 64))
    };
    match (adds_nothing(&right, &left), adds_nothing(&left, &right)) {
        (true, _) => left,
        (_, true) => right,
        _ => Node::all_of(vec![left, right]),
    }
}

/// Removes each `is::<T>` that the pattern beside it already says in full.
pub(super) fn drop_idle_guards(node: &mut Node, tests: &[RustTest], elements: Elements) {
    let is_idle =
        |node: &Node| matches!(rust_test(node, tests), Some(RustTest::Is(taken)) if taken.shape.is_exact(elements));
    if let Form::And(parts) = &node.form
        && parts.iter().any(is_idle)
    {
        let kept = parts.iter().map(|part| if is_idle(part) { Form::Any.into() } else { part.clone() });
        *node = kept.reduce(both).unwrap_or_else(|| Form::Any.into());
    } else if is_idle(node) {
        node.form = Form::Any;
    }
    node.children_mut().for_each(|child| drop_idle_guards(child, tests, elements));
}

/// Defers the `is::<T>` of each `name @ is::<T>` for which `builds` says that a `T` is built anyway.
pub(super) fn defer_built(node: &mut Node, tests: &[RustTest], builds: &impl Fn(&str, &Shape) -> bool) {
    if node.role().opens_scope() {
        return;
    }
    if let Form::Capture(name, inner) = &mut node.form
        && let Form::Guard(written) = &inner.form
        && let GuardTest::Unavailable(index) = written.test
        && matches!(&tests[index], RustTest::Is(taken) | RustTest::Seems(taken) if builds(name, &taken.shape))
    {
        **inner = guard(index, written.label.to_string(), true);
    }
    node.children_mut().for_each(|child| defer_built(child, tests, builds));
}

/// Whether it asks for a `usize` or an `isize`, whose width a macro does not know.
pub(crate) fn has_pointer_sized(node: &Node) -> bool {
    node.any(&|form| matches!(form, Form::Type(name) if name.is_pointer_sized()))
}

/// What `node` means on a target whose pointers have this many bits.
pub(crate) fn with_pointer_width(node: &Node, bits: u32) -> Node {
    fn fix(node: &mut Node, bits: u32) {
        if let Form::Type(name) = &mut node.form {
            *name = name.with_pointer_width(bits);
        }
        node.children_mut().for_each(|child| fix(child, bits));
    }
    let mut fixed = node.clone();
    fix(&mut fixed, bits);
    fixed
}
