//! The schema of one place inside the values of another schema. It reads the finished schema, and not the pattern, so
//! the place may also lie inside a Rust type.

use dov_base::key_of_pointer_segment;
use schemars::SchemaGenerator;
use serde_json::Value;

use super::definitions::resolve;
use super::join::{all, any};
use super::keywords::Types;

/// It is `None` if `schema` says nothing about the place, or allows no value there.
pub(super) fn at_pointer(generator: &mut SchemaGenerator, schema: Value, pointer: &str) -> Option<Value> {
    let mut segments = pointer.split('/');
    segments.next().filter(|before_first| before_first.is_empty())?;
    segments.try_fold(schema, |schema, segment| {
        let key = key_of_pointer_segment(segment);
        let index = segment.parse().ok().filter(|index: &usize| index.to_string() == segment);
        Descent { generator, key, index, entered: Vec::new() }.below(&schema).filter(|found| *found != false)
    })
}

/// One step into a value.
struct Descent<'a> {
    generator: &'a mut SchemaGenerator,
    key: String,
    /// The same step in an array.
    index: Option<usize>,
    /// The references that are being followed.
    entered: Vec<String>,
}

impl Descent<'_> {
    /// `None` stands for any value, of which nothing is said.
    fn below(&mut self, schema: &Value) -> Option<Value> {
        let types = Types::allowed_by(schema);
        let in_object = if types.meets(Types::OBJECT) { self.in_object(schema) } else { Some(false.into()) };
        let in_array = self
            .index
            .filter(|_| types.meets(Types::ARRAY))
            .map_or(Some(false.into()), |index| in_array(schema, index));
        let mut each = vec![in_any(vec![in_object, in_array])];
        let mut listed = |keyword: &str| -> Option<Vec<Option<Value>>> {
            Some(schema.get(keyword)?.as_array()?.iter().map(|inner| self.below(inner)).collect())
        };
        each.extend(listed("allOf").into_iter().flatten());
        each.extend(["anyOf", "oneOf"].into_iter().filter_map(listed).map(in_any));
        each.push(schema.get("$ref").and_then(Value::as_str).and_then(|reference| self.through(reference)));
        each.iter().any(Option::is_some).then(|| all(each.into_iter().flatten()))
    }

    fn in_object(&self, schema: &Value) -> Option<Value> {
        let other = schema.get("additionalProperties").filter(|_| schema.get("patternProperties").is_none());
        schema.get("properties").and_then(|properties| properties.get(&self.key)).or(other).cloned()
    }

    fn through(&mut self, reference: &str) -> Option<Value> {
        let definition =
            resolve(self.generator, reference).filter(|_| !self.entered.iter().any(|own| own == reference))?;
        self.entered.push(reference.to_owned());
        let found = self.below(&definition);
        self.entered.pop();
        found
    }
}

fn in_array(schema: &Value, index: usize) -> Option<Value> {
    if schema["maxItems"].as_u64().is_some_and(|most| index as u64 >= most) {
        return Some(false.into());
    }
    let is_there = schema["minItems"].as_u64().is_some_and(|least| least > index as u64);
    schema["prefixItems"].get(index).or(schema.get("items")).cloned().or(is_there.then_some(true.into()))
}

fn in_any(branches: Vec<Option<Value>>) -> Option<Value> {
    let says_something = branches.iter().all(Option::is_some) || branches.iter().flatten().any(|found| *found != false);
    says_something.then(|| any(branches.into_iter().map(|found| found.unwrap_or(true.into()))))
}
