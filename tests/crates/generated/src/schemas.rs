//! Holds a schema to what dov does, with an independent validator. The tests in `tests/crates/schema` use it too.

use dov::Value;
use jsonschema::Validator;
use schemars::Schema;

pub(crate) struct Checked {
    schema: Schema,
    validator: Validator,
}

impl Checked {
    /// It panics unless `schema` is valid JSON Schema, and all its references can be resolved.
    pub(crate) fn new(schema: Schema) -> Self {
        let validator = jsonschema::validator_for(schema.as_value());
        Self { validator: validator.unwrap_or_else(|error| panic!("{error} in {}", schema.as_value())), schema }
    }

    /// The schema must take `value` if dov does. If it `is_exact`, it must also refuse `value` if dov does.
    #[track_caller]
    pub(crate) fn assert_agrees(&self, value: &Value, is_taken: bool, is_exact: bool) {
        let is_valid = self.validator.is_valid(value);
        assert!(
            is_valid == is_taken || (is_valid && !is_exact),
            "dov {} {value}, unlike {}",
            if is_taken { "takes" } else { "refuses" },
            self.schema.as_value()
        );
    }
}
