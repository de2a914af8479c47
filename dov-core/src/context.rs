//! The state of one dispatch.

use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use serde_json::Value;

use crate::shelf::Shelf;

/// How much of a collection `list[p]` and `dict[k, p]` look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Elements {
    /// Every element.
    #[default]
    All,
    /// The first element, or the entry with the least key. An empty collection matches. A `list` or
    /// `dict` that captures still looks at every element.
    First,
}

/// Whether an object may have keys that its pattern does not name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// It may, unless the pattern is `exact`.
    #[default]
    Open,
    /// It may not: every object pattern counts as `exact`.
    Strict,
}

/// Which of the matching rules run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Run {
    /// Only the first.
    #[default]
    First,
    /// All of them, in order.
    All,
}

impl Elements {
    /// How many members are looked at, at most.
    #[inline]
    pub(crate) fn limit(self) -> usize {
        if self == Self::First { 1 } else { usize::MAX }
    }
}

/// How patterns are read in one dispatch, and the values built for it.
#[derive(Debug, Default)]
pub struct Context {
    /// Whether every object pattern counts as `exact`.
    pub strictness: Strictness,
    /// How much of a collection `list[p]` and `dict[k, p]` look at.
    pub(crate) elements: Elements,
    /// Whether a handler will make the deferred guards' tests.
    pub(crate) skips_deferred: bool,
    /// Most contexts never build a value, and dropping them by hand then needs no call.
    built: ManuallyDrop<OnceLock<Box<BuiltValues>>>,
}

impl Drop for Context {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        fn free(built: &mut OnceLock<Box<BuiltValues>>) {
            built.take();
        }
        if self.built.get_mut().is_some() {
            free(&mut self.built);
        }
    }
}

#[derive(Debug, Default)]
struct BuiltValues {
    by_text: Shelf<Box<str>, Option<Value>>,
    /// By the address of the value that each was made from, which stays in place for the whole dispatch.
    by_address: Shelf<usize, Value>,
}

impl Context {
    /// A context that holds nothing yet, and so has allocated nothing.
    #[inline]
    pub fn new(strictness: Strictness, elements: Elements) -> Self {
        Self { strictness, elements, skips_deferred: false, built: ManuallyDrop::default() }
    }

    /// Whether every object pattern counts as `exact`.
    #[inline]
    pub fn is_strict(&self) -> bool {
        self.strictness == Strictness::Strict
    }

    /// The JSON that `text` holds. Each text is parsed once, however many rules look into it.
    pub(crate) fn parse(&self, text: &str) -> Option<&Value> {
        self.shelf().slot(text, || text.into()).get_or_init(|| serde_json::from_str(text).ok()).as_ref()
    }

    /// Keeps `value` until the dispatch ends.
    pub(crate) fn keep(&self, value: Value) -> &Value {
        self.shelf().fresh_slot().get_or_init(|| Some(value)).as_ref().unwrap_or(&Value::Null)
    }

    /// What `derive` makes of `source`. It is made once, so every caller must pass the same function.
    pub(crate) fn derived(&self, source: &Value, derive: fn(&Value) -> Value) -> &Value {
        let address = std::ptr::from_ref(source).addr();
        self.built.get_or_init(Box::default).by_address.slot(&address, || address).get_or_init(|| derive(source))
    }

    fn shelf(&self) -> &Shelf<Box<str>, Option<Value>> {
        &self.built.get_or_init(Box::default).by_text
    }
}
