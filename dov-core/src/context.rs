//! The state of one dispatch.

use std::sync::OnceLock;

use serde_json::Value;

use crate::shelf::Shelf;

/// How patterns are read in one dispatch, and the values built for it.
#[derive(Debug, Default)]
pub struct Context {
    /// Whether every object pattern counts as `exact`.
    pub strict: bool,
    /// Whether `list[p]` and `dict[k, p]` look at one element only.
    pub(crate) first_only: bool,
    /// Whether a handler will make the deferred guards' tests.
    pub(crate) skips_deferred: bool,
    built: OnceLock<Box<Shelf<Box<str>, Option<Value>>>>,
}

impl Context {
    /// A context that holds nothing yet, and so has allocated nothing.
    #[inline]
    pub fn new(strict: bool, first_only: bool) -> Self {
        Self { strict, first_only, skips_deferred: false, built: OnceLock::new() }
    }

    /// The JSON that `text` holds. Each text is parsed once, however many rules look into it.
    pub(crate) fn parse(&self, text: &str) -> Option<&Value> {
        self.shelf().slot(text, || text.into()).get_or_init(|| serde_json::from_str(text).ok()).as_ref()
    }

    /// Keeps `value` until the dispatch ends.
    pub(crate) fn keep(&self, value: Value) -> &Value {
        self.shelf().fresh_slot().get_or_init(|| Some(value)).as_ref().unwrap_or(&Value::Null)
    }

    fn shelf(&self) -> &Shelf<Box<str>, Option<Value>> {
        self.built.get_or_init(Box::default)
    }
}
