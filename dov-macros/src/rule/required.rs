//! Under `captures = required`, a pattern has two parts. Its tests *choose* the rule, and its bare captures *fill* it.
//!
//! ```text
//! written   {"type": "paid", "data": {"cents": cents}}
//! choosing  {"type": "paid", "data"?: _}
//! filling   {"type"?: _,     "data": {"cents": cents}}
//! ```
//!
//! Each part keeps the keys of the other part, because strict dispatch must still allow those keys. A value matches the
//! written pattern if and only if it matches both parts. A value that matches only the choosing part is invalid.

use dov_core::__compile_time::{Form, Node, Op, Place, Role, Term};
use dov_core::Elements;

use super::hiding::bare_name;
use super::{Rule, Source};
use crate::syntax::lex::{RustTest, shape_node};
use crate::syntax::tokens::name_of;

/// The places of the bare captures in a parsed pattern. `rest @ ..` counts as bare, since it has no other spelling.
pub(super) fn bare_places(root: &Node) -> Vec<Place> {
    let mut places = Vec::new();
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        places.extend(bare_name(node).map(|_| node.place));
        if let Form::Array(array) = &node.form {
            let named_rest = array.rest.iter().filter(|rest| matches!(rest.node.form, Form::Capture(..)));
            places.extend(named_rest.map(|rest| rest.node.place));
        }
        pending.extend(node.children());
    }
    places
}

impl Rule {
    /// The part of `node` that chooses the rule. `node` is the rule's own, assumed or running pattern.
    pub(crate) fn choosing(&self, mut node: Node) -> Node {
        self.keep_tests(&mut node);
        node
    }

    /// The pattern that a value must also match once the rule is chosen. `None` if the rule has no bare captures.
    pub(crate) fn filling(&self) -> Option<Node> {
        let mut node = Some(self.running()).filter(|node| self.holds_bare(node))?;
        // A wildcard may get its value from any part of the pattern, so a pattern with a wildcard is kept whole.
        if !node.any(&|form| matches!(form, Form::Wildcard(_))) {
            self.keep_shapes(&mut node);
        }
        Some(node)
    }

    /// As `filling`, with the types of the parameters added, so that a message can name them. The Rust tests for those
    /// types are added to `tests`.
    pub(crate) fn typed_filling(&self, tests: &mut Vec<RustTest>) -> Option<Node> {
        let mut node = self.filling()?;
        self.add_types(&mut node, tests);
        Some(node)
    }

    /// Whether the capture `name` is bare in some place.
    pub(crate) fn fills(&self, name: &str) -> bool {
        let mut pending = vec![&self.node];
        while let Some(node) = pending.pop() {
            if matches!(&node.form, Form::Capture(own, _) if **own == *name) && self.is_bare(node) {
                return true;
            }
            pending.extend(node.children());
        }
        false
    }

    /// Whether `term` holds a bare capture.
    pub(crate) fn is_filled_by(&self, term: Option<&Term>) -> bool {
        term.is_some_and(|term| term.any(&|op| matches!(op, Op::Bind(binder) if self.fills(&binder.name))))
    }

    pub(super) fn first_filling_name(&self) -> Option<&proc_macro2::Ident> {
        self.captured.iter().find(|ident| self.fills(&name_of(ident)))
    }

    fn is_bare(&self, node: &Node) -> bool {
        matches!(node.form, Form::Capture(..)) && self.filling_places.contains(&node.place)
    }

    fn holds_bare(&self, node: &Node) -> bool {
        !self.filling_places.is_empty() && (self.is_bare(node) || node.children().any(|child| self.holds_bare(child)))
    }

    /// Whether `node` holds bare captures and nothing else.
    fn only_fills(&self, node: &Node) -> bool {
        if let Form::Array(array) = &node.form {
            return self.holds_bare(node) && array.items.iter().all(|item| self.only_fills(item));
        }
        let is_test = matches!(node.form, Form::Capture(..)) || node.role() == Role::Search || !self.holds_bare(node);
        self.is_bare(node) || (!is_test && node.children().all(|child| self.only_fills(child)))
    }

    fn keep_tests(&self, node: &mut Node) {
        if self.only_fills(node) {
            return forget(node);
        }
        if let Form::Object(object) = &mut node.form {
            object
                .fields
                .iter_mut()
                .filter(|field| self.only_fills(&field.node))
                .for_each(|field| field.optional = true);
        }
        if let Form::Array(array) = &mut node.form {
            array.rest.iter_mut().filter(|rest| self.is_bare(&rest.node)).for_each(|rest| rest.node.form = Form::Any);
        }
        node.children_mut().for_each(|child| self.keep_tests(child));
    }

    fn keep_shapes(&self, node: &mut Node) {
        if !self.holds_bare(node) {
            return forget(node);
        }
        // Inside a `|` or a search, the tests are kept, because they say which alternative or element must be filled.
        // Under `elements = first` a collection keeps them too, because choosing may have tested only one element.
        if node.role().opens_scope() || (node.role() == Role::Repetition && self.elements == Elements::First) {
            return;
        }
        if let Form::Object(object) = &mut node.form {
            object
                .fields
                .iter_mut()
                .filter(|field| !self.holds_bare(&field.node))
                .for_each(|field| field.optional = true);
        }
        node.children_mut().for_each(|child| self.keep_shapes(child));
    }

    fn add_types(&self, node: &mut Node, tests: &mut Vec<RustTest>) {
        if self.is_bare(node)
            && let Form::Capture(name, inner) = &mut node.form
            && let Some(binding) = self.bindings.iter().find(|own| own.source == Source::Capture(name.to_string()))
        {
            **inner = shape_node(&binding.taken, self.elements, false, tests);
            return;
        }
        node.children_mut().for_each(|child| self.add_types(child, tests));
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
