//! The state of one dispatch.

use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use dov_base::{Elements, Strictness, base64, steps};
use serde_json::Value;

use super::fields::DottedKeys;
use super::{Shelf, deep, nesting};
use crate::text::from_slice;

/// How patterns are read in one dispatch, and the values built for it.
#[derive(Default)]
pub struct Context {
    pub strictness: Strictness,
    /// How much of a collection `list[p]` and `dict[k, p]` look at.
    pub elements: Elements,
    /// Most contexts never build a value. With `ManuallyDrop`, dropping such a context is an inline check and not a
    /// call.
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

#[derive(Default)]
pub(super) struct BuiltValues {
    by_text: Shelf<Box<str>, Option<Value>>,
    by_base64: Shelf<Box<str>, Option<Value>>,
    /// Keyed by the address of the object, which does not move during the dispatch.
    pub(super) dotted_keys: Shelf<usize, DottedKeys>,
}

impl Drop for BuiltValues {
    fn drop(&mut self) {
        self.by_text.drain(|value| value.into_iter().for_each(deep::dispose));
    }
}

impl Context {
    /// A context that holds nothing yet, and so has allocated nothing.
    #[inline]
    pub fn new(strictness: Strictness, elements: Elements) -> Self {
        Self { strictness, elements, built: ManuallyDrop::default() }
    }

    #[inline]
    pub fn is_strict(&self) -> bool {
        self.strictness == Strictness::Strict
    }

    /// The JSON that `text` holds. Each text is parsed once, however many rules look into it.
    pub(crate) fn parse(&self, text: &str) -> Option<&Value> {
        steps::note(steps::for_text(text.as_bytes()));
        let parse = || from_slice(text.as_bytes()).ok().inspect(nesting::note_parsed);
        self.built().by_text.slot(text, || text.into()).get_or_init(parse).as_ref()
    }

    /// The string that the base64 in `text` holds. Each text is decoded once.
    pub(crate) fn decode(&self, text: &str) -> Option<&Value> {
        steps::note(steps::for_text(text.as_bytes()));
        let slot = self.built().by_base64.slot(text, || text.into());
        slot.get_or_init(|| base64::decode(text).map(Value::String)).as_ref()
    }

    /// Keeps `value` until the dispatch ends.
    pub fn keep(&self, value: Value) -> &Value {
        self.built().by_text.fresh_slot().get_or_init(|| Some(value)).as_ref().unwrap_or(&Value::Null)
    }

    pub(super) fn built(&self) -> &BuiltValues {
        self.built.get_or_init(Box::default)
    }
}
