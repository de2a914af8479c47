//! Adds to a handler's pattern what the types of its parameters ask for.
//!
//! The part of a type that the pattern language can express is added as a pattern, which the tree and the analysis can
//! read: `Vec<u8>` becomes `list[u8]`. The rest is added as a guard. That guard is *deferred* if building the argument
//! makes the same test anyway, so that nothing is deserialized twice.

use dov_core::__compile_time::{Form, GuardTest, Node, TypeName, is_contradiction};
use dov_core::Elements;

use super::Rule;
use super::captures::{holds_capture, is_capture_of};
use crate::syntax::lex::{RustTest, guard, rust_test, shape_node};
use crate::syntax::shape::{ParameterType, Shape};

/// The error for a type that no value of a pattern has. It holds the text of the pattern.
pub(super) struct RuledOut(pub(super) String);

impl Rule {
    /// Adds to the pattern that the capture `name` must have the type `taken`.
    pub(super) fn narrow_capture(&mut self, name: &str, taken: &ParameterType) -> Result<(), RuledOut> {
        let mut node = std::mem::replace(&mut self.node, Form::Any.into());
        let narrowed = self.narrow_below(&mut node, name, taken, true);
        self.node = node;
        narrowed
    }

    /// `can_defer` is false inside a `|` or a search if the rule has a closure. The closure may rely on the type test
    /// to have chosen the alternative or the element.
    fn narrow_below(
        &mut self,
        node: &mut Node,
        name: &str,
        taken: &ParameterType,
        can_defer: bool,
    ) -> Result<(), RuledOut> {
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
        let can_defer = can_defer && !(node.role().opens_scope() && self.has_closures());
        let mut holders = node.children_mut().filter(|child| holds_capture(child, name));
        holders.try_for_each(|child| self.narrow_below(child, name, taken, can_defer))
    }

    /// Adds to the pattern that the matched parameter at `position` must match `demand`. `count` parameters are
    /// matched.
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

    /// A pattern that matches exactly the values of the type `taken`.
    pub(super) fn demand(&mut self, taken: &ParameterType, can_defer: bool) -> Node {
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
        // A closure may rely on the type's shape. The tree tests a plain shape before any closure, but it cannot see
        // into a `HasAssumedShape` guard, so such a guard must come first in the pattern.
        let goes_first = self.has_closures() && assumed_demand != demand;
        *node = if goes_first { both(demand, node.clone()) } else { both(node.clone(), demand) };
        Ok(())
    }

    fn guard(&mut self, test: RustTest, label: String, deferred: bool) -> Node {
        self.tests.push(test);
        guard(self.tests.len() - 1, label, deferred)
    }
}

/// `left & right`, or only one of the two if the other adds no test.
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

/// Removes each `is::<T>` guard that is redundant, because the pattern beside it tests the whole type.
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
    fn defer(node: &mut Node, tests: &[RustTest], is_built: &impl Fn(&Shape) -> bool) {
        if let Form::Guard(written) = &node.form
            && let GuardTest::Unavailable(index) = written.test
            && matches!(&tests[index], RustTest::Is(taken) | RustTest::HasAssumedShape(taken) if is_built(&taken.shape))
        {
            *node = guard(index, written.label.to_string(), true);
        }
        let is_or_absent = matches!(&node.form, Form::Or(sides) if sides.len() == 2 && sides.iter().any(|side| side.form == Form::Absent));
        if is_or_absent || matches!(node.form, Form::And(_)) {
            node.children_mut().for_each(|side| defer(side, tests, is_built));
        }
    }
    if let Form::Capture(name, inner) = &mut node.form {
        defer(inner, tests, &|shape| builds(name, shape));
    }
    node.children_mut().for_each(|child| defer_built(child, tests, builds));
}

/// Makes the deferred tests run in place again, inside each `|` and `contains` that holds the capture `name`. That
/// capture is built separately from the other captures. So their type tests must run in the pattern, to decide which
/// alternative or element matches.
pub(super) fn test_in_place_around(node: &mut Node, name: &str, is_in_choice: bool) {
    let is_in_choice = is_in_choice || (node.role().opens_scope() && holds_capture(node, name));
    if let Form::Guard(written) = &node.form
        && let GuardTest::Unavailable(index) = written.test
        && is_in_choice
    {
        *node = guard(index, written.label.to_string(), false);
    }
    node.children_mut().for_each(|child| test_in_place_around(child, name, is_in_choice));
}

/// Whether `node` tests for a `usize` or an `isize`, whose width a macro does not know.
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
