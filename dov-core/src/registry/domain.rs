//! What the analysis may assume about the values that are dispatched.

use crate::form::{Form, Node};
use crate::lowered::{Term, lower};

/// The values that can be dispatched.
#[derive(Clone, Debug)]
pub struct Domain {
    /// What they all match. It has no guards or wildcards.
    pub node: Node,
    pub(super) term: Term,
    /// Whether they are lists of several arguments, each of which `node` may allow to be absent.
    pub has_arguments: bool,
}

impl Domain {
    /// From a pattern for each argument. Unless it `has_arguments`, there is just one.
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
