//! Copies and drops a `Value` of any depth. serde_json's own `clone` and `drop` recurse, and can overflow the stack.

use dov_base::steps;
use serde_json::{Map, Value};

pub(crate) fn copy(original: &Value) -> Value {
    let mut whole = outer_copy(original);
    let mut pending: Vec<(&Value, &mut Value)> = Vec::new();
    pending.extend(is_container(original).then_some((original, &mut whole)));
    while let Some(pair) = pending.pop() {
        let is_unfilled = |(original, _): &(&Value, &mut Value)| is_container(original);
        match pair {
            (Value::Array(originals), Value::Array(copies)) => {
                *copies = originals.iter().map(outer_copy).collect();
                pending.extend(originals.iter().zip(copies).filter(is_unfilled));
            }
            (Value::Object(originals), Value::Object(copies)) => {
                *copies = originals.iter().map(|(key, value)| (key.clone(), outer_copy(value))).collect();
                pending.extend(originals.values().zip(copies.values_mut()).filter(is_unfilled));
            }
            _ => {}
        }
    }
    whole
}

pub(crate) fn dispose(value: Value) {
    let mut pending = Vec::from_iter(Some(value).filter(is_container));
    while let Some(container) = pending.pop() {
        match container {
            Value::Array(elements) => pending.extend(elements.into_iter().filter(is_container)),
            Value::Object(entries) => pending.extend(entries.into_values().filter(is_container)),
            _ => {}
        }
    }
}

/// A scalar, or an empty container of the same kind.
fn outer_copy(value: &Value) -> Value {
    steps::note(1);
    match value {
        Value::Array(_) => Value::Array(Vec::new()),
        Value::Object(_) => Value::Object(Map::new()),
        scalar => scalar.clone(),
    }
}

fn is_container(value: &Value) -> bool {
    value.is_array() || value.is_object()
}
