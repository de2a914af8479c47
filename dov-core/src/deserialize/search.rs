//! Finds the value at fault inside a container that serde copied, as it does for `flatten` and for tagged enums.

use serde_json::Value;

use super::error::Culprit;
use crate::kind::Kind;
use crate::view::View;
use crate::words::push_pointer_segment;

impl Culprit {
    fn describes(&self, value: &Value) -> bool {
        match self {
            Self::Here | Self::Unknown => false,
            Self::Kind(kind) => View::Value(value).kind() == *kind,
            Self::Number(number) => View::Value(value).as_number() == Some(*number),
            Self::String(text) => value == text,
            Self::Variant(name) => value == name || value.get(name).is_some(),
            Self::ArrayOfLen(len) => value.as_array().is_some_and(|elements| elements.len() == *len),
            Self::ObjectWith(key) => value.get(key).is_some(),
            Self::ObjectWithout(key) => value.is_object() && value.get(key).is_none(),
        }
    }

    /// Whether the error may be about a key of `value` or a part of its text, though it does not describe `value`.
    fn may_be_within(&self, value: &Value) -> bool {
        let is_within = |text: &str| match self {
            Self::String(part) | Self::Variant(part) => text.contains(part),
            Self::Number(number) => text.parse() == Ok(number.nearest_float()),
            Self::ArrayOfLen(len) => text.len() == *len,
            Self::Here | Self::Unknown | Self::Kind(_) | Self::ObjectWith(_) | Self::ObjectWithout(_) => false,
        };
        match (self, value) {
            (Self::String(key), Value::Object(map)) => map.contains_key(key),
            (Self::Number(_), Value::Object(map)) => map.keys().any(|key| is_within(key)),
            (Self::ArrayOfLen(len), Value::Object(map)) => map.len() == *len,
            _ => value.as_str().is_some_and(is_within),
        }
    }

    /// The kind of the value at fault, as far as the error tells.
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Kind(kind) => *kind,
            Self::Number(number) => View::Number(*number).kind(),
            Self::String(_) | Self::Variant(_) => Kind::String,
            Self::ArrayOfLen(_) => Kind::Array,
            Self::Here | Self::Unknown | Self::ObjectWith(_) | Self::ObjectWithout(_) => Kind::Object,
        }
    }

    /// The pointer and the value of the place in `root` that is at fault. `None` unless exactly one place fits the
    /// error.
    pub(super) fn only_place<'v>(&self, root: &'v Value) -> Option<(String, &'v Value)> {
        let mut found = None;
        let mut pointer = String::new();
        // Each value comes with the length of its parent's pointer, and with its own key or index.
        let mut pending: Vec<(usize, Option<String>, &Value)> = vec![(0, None, root)];
        while let Some((parent_len, segment, value)) = pending.pop() {
            pointer.truncate(parent_len);
            segment.inspect(|segment| push_pointer_segment(&mut pointer, segment));
            // serde accepted the root in order to copy it, so an error about a wrong kind is not about the root.
            let is_suspect = !(pointer.is_empty() && matches!(self, Self::Kind(_))) && self.describes(value);
            let has_rival =
                if is_suspect { found.replace((pointer.clone(), value)).is_some() } else { self.may_be_within(value) };
            if has_rival {
                return None;
            }
            let elements = value.as_array().into_iter().flatten().enumerate();
            let entries = value.as_object().into_iter().flatten();
            pending.extend(elements.map(|(index, element)| (pointer.len(), Some(index.to_string()), element)));
            pending.extend(entries.map(|(key, member)| (pointer.len(), Some(key.clone()), member)));
        }
        found
    }
}
