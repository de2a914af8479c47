//! Converts a value to the pattern that matches only that value.

use serde_json::Value;

use super::{Field, Form, MAX_DEPTH, Node, Object, too_deep};
use crate::number::Number;

/// The pattern that matches only `value`. `depth` is the number of containers around `value`.
pub(crate) fn literal(value: &Value, depth: usize) -> Result<Node, String> {
    Ok(Node::from(match value {
        Value::Null => Form::Null,
        Value::Bool(value) => Form::Bool(*value),
        Value::Number(number) => Form::Number(Number::from_json(number)),
        Value::String(text) => Form::String(text.as_str().into()),
        _ if depth == MAX_DEPTH => return Err(too_deep()),
        Value::Array(items) => {
            return items.iter().map(|item| literal(item, depth + 1)).collect::<Result<_, _>>().map(Node::tuple);
        }
        Value::Object(map) => {
            let fields = map.iter().map(|(key, value)| Ok(Field::new(key, false, literal(value, depth + 1)?)));
            Form::Object(Object::new(fields.collect::<Result<_, String>>()?, true))
        }
    }))
}
