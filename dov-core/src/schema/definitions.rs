//! The schemas that others refer to with `$ref`. They are kept in the generator, beside those of Rust types.

use std::collections::HashSet;
use std::mem::take;

use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value, json};

use super::join::all;
use super::keywords::{self, Keywords};

/// A schema with more values than this is not copied.
const MOST_COPIED_VALUES: usize = 32;

/// Adds the schema that `build` makes, and gives a reference to it. `build` gets that reference too.
pub(super) fn define(generator: &mut SchemaGenerator, build: impl FnOnce(&Value) -> Value) -> Value {
    // No Rust type has a dot in its name.
    let mut names = (generator.definitions().len() + 1..).map(|number| format!("pattern.{number}"));
    let name = names.find(|name| !generator.definitions().contains_key(name)).unwrap_or_default();
    let reference = json!({"$ref": prefix(generator) + &name});
    generator.definitions_mut().insert(name, build(&reference));
    reference
}

/// `schema` in a form that is cheap to copy. Copies of copies would grow exponentially.
pub(super) fn shared(generator: &mut SchemaGenerator, schema: Value) -> Value {
    if is_small(&schema) { schema } else { define(generator, |_| schema) }
}

fn is_small(schema: &Value) -> bool {
    let size_of_text = |text: &str| text.len() / 32;
    let (mut size, mut pending) = (0, vec![schema]);
    while let Some(value) = pending.pop().filter(|_| size <= MOST_COPIED_VALUES) {
        size += 1 + value.as_str().map_or(0, size_of_text);
        size += value
            .as_object()
            .into_iter()
            .flat_map(Map::keys)
            .take(MOST_COPIED_VALUES)
            .map(|key| size_of_text(key))
            .sum::<usize>();
        pending.extend(children(value).take(MOST_COPIED_VALUES));
    }
    size <= MOST_COPIED_VALUES
}

fn children(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(Map::values))
}

fn prefix(generator: &SchemaGenerator) -> String {
    format!("#{}/", generator.settings().definitions_path.trim_start_matches('#').trim_end_matches('/'))
}

/// The definition that `reference` leads to. It is `None` for a type whose schema is still being made.
pub(super) fn resolve(generator: &mut SchemaGenerator, reference: &str) -> Option<Value> {
    let name = reference.strip_prefix(&prefix(generator))?;
    // `Schema::pointer` decodes the name.
    let mut definitions = Schema::from(take(generator.definitions_mut()));
    let found = definitions.pointer(&format!("#/{name}")).filter(|found| **found != false).cloned();
    *generator.definitions_mut() = take(definitions.ensure_object());
    found
}

/// `schema` with the definition in place of its own `$ref`. It is `None` if that cannot be resolved.
pub(super) fn inlined(generator: &mut SchemaGenerator, mut schema: Value) -> Option<Value> {
    let mut seen: HashSet<Value> = HashSet::new();
    while let Some(reference) = schema.as_object_mut().and_then(|own| keywords::take(own, "$ref")) {
        let definition = resolve(generator, reference.as_str()?).filter(|_| seen.insert(reference))?;
        schema = all([schema, definition]);
    }
    Some(schema)
}

/// A whole document: `schema` with its dialect, and with the definitions that it needs.
pub(super) fn standing_alone(mut generator: SchemaGenerator, schema: Value) -> Schema {
    let mut keywords =
        Keywords::from_iter([("$schema".to_owned(), schemars::consts::meta_schemas::DRAFT2020_12.into())]);
    // A reader such as an MCP client looks for `type` at the top.
    let inline = schema.get("$ref").and_then(|_| inlined(&mut generator, schema.clone()));
    match inline.unwrap_or(schema) {
        Value::Object(own) => keywords.extend(own),
        passes => keywords.extend((passes == false).then(|| ("not".to_owned(), json!({})))),
    }
    let (prefix, definitions) = (prefix(&generator), Schema::from(generator.take_definitions(false)));
    let mut needed: HashSet<*const Value> = HashSet::new();
    let mut pending: Vec<&Value> = keywords.values().collect();
    while let Some(value) = pending.pop() {
        let name = value.as_str().and_then(|text| text.strip_prefix(&prefix));
        let definition = name.and_then(|name| definitions.pointer(&format!("#/{name}")));
        pending.extend(definition.filter(|definition| needed.insert(*definition)).into_iter().chain(children(value)));
    }
    let is_needed: Vec<bool> = children(definitions.as_value()).map(|own| needed.contains(&&raw const *own)).collect();
    let (mut definitions, mut is_needed) = (definitions, is_needed.into_iter());
    definitions.ensure_object().retain(|_, _| is_needed.next() == Some(true));
    keywords.extend((!needed.is_empty()).then(|| ("$defs".to_owned(), definitions.to_value())));
    keywords.into()
}
