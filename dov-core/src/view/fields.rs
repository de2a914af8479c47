//! An object as EventBridge sees it: arrays are transparent, and a dot in a key is the same as nesting.

use serde_json::map::Entry;
use serde_json::{Map, Value};
use smallvec::SmallVec;

use super::View;
use super::members::ElementViews;
use crate::context::Context;

impl<'a> View<'a> {
    /// Whether a scalar or an object in the field `key` passes.
    #[inline]
    pub fn any_in_field(self, key: &str, context: &'a Context, test: impl FnMut(Self) -> bool) -> bool {
        self.field(key, context).any_leaf(test)
    }

    /// The value of `key`, with that of each key `key.rest` added to it under `rest`.
    #[inline]
    pub(crate) fn field(self, key: &str, context: &'a Context) -> Self {
        if let Self::Raw(raw) = self
            && let Some(found) = raw.plain_field(key)
        {
            return found.into();
        }
        self.undotted(context).get(key)
    }

    /// The object that it is, with each key split at its first dot.
    #[inline(never)]
    pub(crate) fn undotted(self, context: &'a Context) -> Self {
        let has_dots = match self {
            Self::Value(Value::Object(map)) => map.keys().any(|key| key.as_bytes().contains(&b'.')),
            Self::Raw(raw) => raw.members().any(|(key, _)| key.string_bytes().is_some_and(|key| key.contains(&b'.'))),
            _ => false,
        };
        if has_dots { Self::Value(context.derived(self.in_document(), split_keys)) } else { self }
    }

    #[inline]
    pub(crate) fn is_array(self) -> bool {
        match self {
            Self::Raw(raw) => raw.is_array(),
            _ => matches!(self, Self::Value(Value::Array(_)) | Self::Arguments(_) | Self::Slice(_)),
        }
    }

    /// Whether it passes or, if it is an array, whether something in it that is no array does, at any depth.
    #[inline]
    pub(crate) fn any_leaf(self, mut test: impl FnMut(Self) -> bool) -> bool {
        if self.is_array() { self.any_leaf_inside(&mut test) } else { self.is_present() && test(self) }
    }

    /// It does not recurse, because a `Value` can nest to any depth.
    #[inline(never)]
    fn any_leaf_inside(self, test: &mut dyn FnMut(Self) -> bool) -> bool {
        let mut open: SmallVec<[ElementViews<'a>; 4]> = self.elements().into_iter().collect();
        while let Some(innermost) = open.last_mut() {
            match innermost.next() {
                None => drop(open.pop()),
                Some(array) if array.is_array() => open.extend(array.elements()),
                Some(leaf) if test(leaf) => return true,
                Some(_) => {}
            }
        }
        false
    }
}

/// `{"a.b.c": 1, "a": {"d": 2}}` gives `{"a": {"b.c": 1, "d": 2}}`.
fn split_keys(object: &Value) -> Value {
    let mut plain = Map::new();
    let mut nested = Map::new();
    for (key, value) in object.as_object().into_iter().flatten() {
        match key.split_once('.') {
            Some((first, rest)) => nested.entry(first).or_insert(Value::Null)[rest] = value.clone(),
            None => drop(plain.insert(key.clone(), value.clone())),
        }
    }
    merge(&mut plain, nested);
    Value::Object(plain)
}

/// Two objects under one key become one. Any other two values both count, as the elements of an array do.
fn merge(into: &mut Map<String, Value>, from: Map<String, Value>) {
    for (key, value) in from {
        match (into.entry(key), value) {
            (Entry::Vacant(entry), value) => drop(entry.insert(value)),
            (Entry::Occupied(entry), value) => match (entry.into_mut(), value) {
                (Value::Object(known), Value::Object(more)) => merge(known, more),
                (known, value) => *known = Value::Array(vec![known.take(), value]),
            },
        }
    }
}
