//! Finds the value at fault inside a container of which serde read a copy.

use serde_json::Value;

use super::error::Culprit;
use crate::kind::Kind;
use crate::view::View;
use crate::words::push_pointer_segment;

impl Culprit {
    fn describes(&self, value: &Value) -> bool {
        match self {
            Self::Here => false,
            Self::Kind(kind) => View::Value(value).kind() == *kind,
            Self::Number(number) => View::Value(value).as_number() == Some(*number),
            Self::String(text) => value == text,
            Self::Variant(name) => value == name || value.get(name).is_some(),
            Self::ArrayOfLen(len) => value.as_array().is_some_and(|elements| elements.len() == *len),
            Self::ObjectWith(key) => value.get(key).is_some(),
            Self::ObjectWithout(key) => value.is_object() && value.get(key).is_none(),
        }
    }

    /// The kind of the value at fault, as far as the error tells.
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Kind(kind) => *kind,
            Self::Number(number) => View::Number(*number).kind(),
            Self::String(_) | Self::Variant(_) => Kind::String,
            Self::ArrayOfLen(_) => Kind::Array,
            Self::Here | Self::ObjectWith(_) | Self::ObjectWithout(_) => Kind::Object,
        }
    }

    /// The pointer and the value of the only place in `root` that can be at fault, if there is only one.
    pub(super) fn only_place<'v>(&self, root: &'v Value) -> Option<(String, &'v Value)> {
        let mut found = None;
        let mut pointer = String::new();
        // Each value comes with the length of its parent's pointer, and with its own key or index.
        let mut pending: Vec<(usize, Option<String>, &Value)> = vec![(0, None, root)];
        while let Some((parent_len, segment, value)) = pending.pop() {
            pointer.truncate(parent_len);
            segment.inspect(|segment| push_pointer_segment(&mut pointer, segment));
            // The root was copied, so its own kind was right.
            let is_suspect = !(pointer.is_empty() && matches!(self, Self::Kind(_))) && self.describes(value);
            if is_suspect && found.replace((pointer.clone(), value)).is_some() {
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
