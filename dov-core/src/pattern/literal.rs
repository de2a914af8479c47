//! Converts a value to the pattern that matches only that value, and a sample of the solver to a value.

use dov_base::{MAX_DEPTH, too_deep};
use dov_json::{json_of, number_of};
use dov_pattern::{Field, Form, Node, Object, Sample};
use serde_json::{Map, Value};

/// The pattern that matches only `value`. `depth` is the number of containers around `value`.
pub(crate) fn literal(value: &Value, depth: usize) -> Result<Node, String> {
    Ok(Node::from(match value {
        Value::Null => Form::Null,
        Value::Bool(value) => Form::Bool(*value),
        Value::Number(number) => Form::Number(number_of(number)),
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

/// An absent value becomes `null`, and several arguments become an array.
pub(crate) fn value_of(sample: &Sample) -> Value {
    match sample {
        Sample::Absent | Sample::Null => Value::Null,
        Sample::Bool(value) => Value::Bool(*value),
        Sample::Number(number) => json_of(*number),
        Sample::String(text) => Value::String(text.clone()),
        Sample::Array(elements) | Sample::Arguments(elements) => elements.iter().map(value_of).collect(),
        Sample::Object(members) => {
            // `collect` would sort the members in a list of its own first.
            let mut object = Map::new();
            for (key, value) in members {
                object.insert(key.clone(), value_of(value));
            }
            Value::Object(object)
        }
    }
}
