//! A pattern that has passed the checks, in both of its forms.

use std::borrow::Cow;
use std::sync::OnceLock;

use dov_base::Wanted;

use super::{Term, lower};
use crate::form::{Form, Node};

#[derive(Clone)]
pub struct Checked {
    /// For a handler, this has only the tests that choose it.
    pub root: Node,
    /// It is stored when a match first needs it. The tree decides most rules alone, so they never need it.
    lowered: OnceLock<Box<Term>>,
    /// For a handler, the values that can fill it, apart from their types.
    pub filling: Option<Box<Term>>,
}

impl Checked {
    pub fn new(root: Node, filling: Option<&Node>) -> Self {
        Self { root, lowered: OnceLock::new(), filling: filling.map(|filling| Box::new(lower(filling))) }
    }

    /// The lowered form. If it is not stored yet, it is computed and not stored.
    pub fn lowered(&self) -> Cow<'_, Term> {
        self.lowered.get().map_or_else(|| Cow::Owned(lower(&self.root)), |term| Cow::Borrowed(&**term))
    }

    /// The lowered form, which is kept from now on.
    #[inline]
    pub fn kept_lowered(&self) -> &Term {
        self.lowered.get_or_init(|| Box::new(lower(&self.root)))
    }

    pub fn keep_lowered(&self, term: Cow<'_, Term>) {
        self.lowered.get_or_init(|| Box::new(term.into_owned()));
    }

    /// The term for the values that pass its tests, and have all its keys.
    pub fn filled(&self) -> Cow<'_, Term> {
        self.filling.as_deref().map_or_else(|| self.lowered(), Cow::Borrowed)
    }

    /// Adds the containers that its rule reads to `wanted` if `change` is 1, and removes them if it is -1.
    pub fn hold_containers(&self, lowered: &Term, wanted: &mut Wanted, change: i32) {
        [lowered].into_iter().chain(self.filling.as_deref()).for_each(|term| term.hold_containers(wanted, change));
    }

    pub fn has_guards(&self) -> bool {
        self.root.any(&|form| matches!(form, Form::Guard(_)))
    }
}
