//! The feature `schema`. Seeded tables and types are checked in `tests/crates/generated`.

#![cfg(test)]

#[path = "../../generated/src/schemas.rs"]
mod schemas;

mod derived;
mod patterns;
mod rules;
mod strings;
mod wording;

use dov::Value;

/// `schema` without the keyword that names its dialect.
fn plain(mut schema: schemars::Schema) -> Value {
    assert!(schema.remove("$schema").is_some());
    schema.to_value()
}

/// Whether `test` holds for `value` or a value inside it.
fn has(value: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    let mut inside =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|map| map.values()));
    test(value) || inside.any(|inner| has(inner, test))
}

/// JSON Schema takes such a number for an integer.
fn has_whole_float(value: &Value) -> bool {
    has(value, &|one| one.is_f64() && one.as_f64().is_some_and(|float| float.fract() == 0.0))
}
