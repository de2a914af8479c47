//! What the analysis may assume about the values that are dispatched.

use crate::form::{Form, Node};
use crate::terms::{Term, lower};

#[derive(Clone)]
pub struct Domain {
    /// A pattern that every dispatched value matches. It has no guards or wildcards.
    pub node: Node,
    pub(super) term: Term,
    /// Whether each value is a list of several arguments. `node` may then allow an argument to be absent.
    pub has_arguments: bool,
}

impl Domain {
    /// Builds a domain from one pattern for each argument. If `has_arguments` is false, `each` holds just one pattern.
    pub fn new(each: Vec<Node>, has_arguments: bool) -> Self {
        let node = if has_arguments { Node::tuple(each) } else { Node::all_of(each) };
        Self { term: lower(&node), node, has_arguments }
    }

    /// Each argument may have any value, and an optional one may also be absent.
    pub fn open(are_optional: impl IntoIterator<Item = bool>, has_arguments: bool) -> Self {
        let any = |is_optional| if is_optional { Node::from(Form::Any).or_absent() } else { Form::Any.into() };
        Self::new(are_optional.into_iter().map(any).collect(), has_arguments)
    }
}

impl Default for Domain {
    fn default() -> Self {
        Self::open([false], false)
    }
}
