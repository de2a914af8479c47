//! An object as EventBridge sees it: arrays are transparent, and a dot in a key is the same as nesting.

use std::collections::BTreeMap;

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

    #[inline(always)]
    pub(crate) fn is_object(self) -> bool {
        match self {
            Self::Raw(raw) => raw.is_object(),
            _ => matches!(self, Self::Value(Value::Object(_))),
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
    let mut objects: BTreeMap<&str, Map<String, Value>> = BTreeMap::new();
    let mut split = Map::new();
    for (key, value) in object.as_object().into_iter().flatten() {
        match (key.split_once('.'), value.clone()) {
            (Some((first, rest)), value) => add(objects.entry(first).or_default(), rest.to_owned(), value),
            (None, Value::Object(members)) => add_all(objects.entry(key).or_default(), "", members),
            (None, other) => drop(split.insert(key.clone(), other)),
        }
    }
    for (key, object) in objects {
        let value = match split.remove(key) {
            Some(other) => Value::Array(vec![other, Value::Object(object)]),
            None => Value::Object(object),
        };
        split.insert(key.to_owned(), value);
    }
    Value::Object(split)
}

/// Adds a value where the key may have one already. Both then count.
fn add(object: &mut Map<String, Value>, key: String, value: Value) {
    let both = match (object.remove(&key), value) {
        (None, only) => only,
        (Some(Value::Object(mut known)), Value::Object(more)) => {
            add_all(&mut known, "", more);
            Value::Object(known)
        }
        // With dotted keys, these members can still be joined with those of another object.
        (Some(Value::Object(members)), other) | (Some(other), Value::Object(members)) if !members.is_empty() => {
            add_all(object, &format!("{key}."), members);
            other
        }
        (Some(known), other) => Value::Array(vec![known, other]),
    };
    object.insert(key, both);
}

fn add_all(object: &mut Map<String, Value>, prefix: &str, members: Map<String, Value>) {
    members.into_iter().for_each(|(key, value)| add(object, format!("{prefix}{key}"), value));
}
