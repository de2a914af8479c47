//! The three versions of a rule's pattern: its own, the assumed one and the running one.
//!
//! A type called `String` or `Vec<T>` may be the user's own type. So in the rule's *own* pattern, such a type is a
//! `HasAssumedShape` guard, which is correct for any type.
//!
//! The analysis cannot see into a guard. It therefore reads the *assumed* pattern, in which every name means the
//! standard type. A registry gets the assumed pattern too, if the compiler confirms the names. Native branches are
//! written before the compiler can confirm anything, so they use the *running* pattern.

use dov_core::__compile_time::{Form, Node};

use super::Rule;
use super::narrow::both;
use crate::syntax::lex::{RustTest, rust_test};
use crate::syntax::spelling::Assumptions;

impl Rule {
    /// The rule's pattern, on the assumption that every type is the standard type of its name.
    pub(crate) fn assumed(&self) -> Node {
        self.assuming(&self.node)
    }

    pub(super) fn assuming(&self, node: &Node) -> Node {
        let mut node = node.clone();
        replace(&mut node, &|guard| match rust_test(guard, &self.tests)? {
            RustTest::HasAssumedShape(taken) => Some(taken.shape.node(self.elements)),
            _ => None,
        });
        node
    }

    /// The rule's pattern, without the type tests that are made anyway when its variables are built.
    pub(crate) fn running(&self) -> Node {
        // The user's `if` or closure may rely on a type's shape, so it must not run before the shape is tested.
        let has_code = self.condition.is_some() || self.has_closures();
        let mut node = self.node.clone();
        replace(&mut node, &|node| {
            let is_deferred = matches!(&node.form, Form::Guard(guard) if guard.deferred);
            let is_needed = has_code && matches!(rust_test(node, &self.tests), Some(RustTest::HasAssumedShape(_)));
            (is_deferred && !is_needed).then(|| Form::Any.into())
        });
        node
    }

    /// What must be true for [`assumed`](Self::assumed) to mean the same as the rule's own pattern.
    pub(crate) fn assumptions(&self) -> Assumptions {
        let mut all = Assumptions::default();
        let mut pending = vec![&self.node];
        while let Some(node) = pending.pop() {
            if let Some(RustTest::HasAssumedShape(taken)) = rust_test(node, &self.tests) {
                all.extend(taken.assumptions());
            }
            pending.extend(node.children());
        }
        all
    }

    pub(super) fn has_closures(&self) -> bool {
        self.tests.iter().any(|test| matches!(test, RustTest::Closure(..)))
    }
}

/// Puts what `replacement` gives in place of each guard, and drops the sides of `&` that then say nothing.
/// Says whether `node` itself, or one of its alternatives or sides, has changed.
fn replace(node: &mut Node, replacement: &impl Fn(&Node) -> Option<Node>) -> bool {
    if let Some(replaced) = replacement(node) {
        node.form = replaced.form;
        return true;
    }
    let changed_count = node.children_mut().map(|child| replace(child, replacement)).filter(|changed| *changed).count();
    if let Form::And(sides) = &node.form
        && let [left, right] = &sides[..]
        && changed_count > 0
    {
        node.form = both(left.clone(), right.clone()).form;
        return true;
    }
    changed_count > 0 && matches!(node.form, Form::Or(_))
}
