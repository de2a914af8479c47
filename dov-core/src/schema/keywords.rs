//! What the keywords of JSON Schema say about types and literals.

use dov_base::Number;
use dov_json::{json_of, number_of};
use serde_json::{Map, Value};

/// A schema that is not `true` or `false`.
pub(super) type Keywords = Map<String, Value>;

/// A set of JSON Schema's types. `INTEGER` is a part of `NUMBER`, and holds `1.0` too.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Types(u8);

impl Types {
    pub(super) const NONE: Self = Self(0);
    pub(super) const NULL: Self = Self(1);
    pub(super) const BOOLEAN: Self = Self(2);
    pub(super) const INTEGER: Self = Self(4);
    pub(super) const NUMBER: Self = Self(12);
    pub(super) const STRING: Self = Self(16);
    pub(super) const ARRAY: Self = Self(32);
    pub(super) const OBJECT: Self = Self(64);
    pub(super) const ALL: Self = Self(127);

    const NAMES: [(&str, Self); 7] = [
        ("object", Self::OBJECT),
        ("array", Self::ARRAY),
        ("string", Self::STRING),
        ("number", Self::NUMBER),
        ("integer", Self::INTEGER),
        ("boolean", Self::BOOLEAN),
        ("null", Self::NULL),
    ];

    pub(super) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.and(other) != Self::NONE
    }

    pub(super) fn holds(self, other: Self) -> bool {
        self.and(other) == other
    }

    /// What the value of the keyword `type` allows.
    pub(super) fn named(names: &Value) -> Self {
        let is_named =
            |name: &str| names == name || names.as_array().is_some_and(|all| all.iter().any(|own| own == name));
        Self::NAMES.into_iter().filter(|(name, _)| is_named(name)).fold(Self::NONE, |all, (_, types)| all.or(types))
    }

    pub(super) fn allowed_by(schema: &Value) -> Self {
        schema.get("type").map_or(if *schema == false { Self::NONE } else { Self::ALL }, Self::named)
    }

    pub(super) fn of_literal(literal: &Value) -> Self {
        match literal {
            Value::Null => Self::NULL,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Number(number) if number.as_f64().is_some_and(|float| float.fract() == 0.0) => Self::INTEGER,
            Value::Number(_) => Self::NUMBER,
            Value::String(_) => Self::STRING,
            Value::Array(_) => Self::ARRAY,
            Value::Object(_) => Self::OBJECT,
        }
    }

    /// The types that `keyword` says something about. A value of any other type passes it.
    pub(super) fn concerned_by(keyword: &str) -> Self {
        match keyword {
            "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf" => Self::NUMBER,
            "minLength" | "maxLength" | "pattern" => Self::STRING,
            "contentEncoding" | "contentMediaType" | "contentSchema" => Self::STRING,
            "minItems" | "maxItems" | "items" | "prefixItems" | "contains" | "uniqueItems" => Self::ARRAY,
            "minProperties" | "maxProperties" | "required" | "propertyNames" => Self::OBJECT,
            "properties" | "patternProperties" | "additionalProperties" => Self::OBJECT,
            "format" => Self::NUMBER.or(Self::STRING),
            _ => Self::ALL,
        }
    }

    /// The value of the keyword `type`.
    pub(super) fn names(self) -> Value {
        let is_listed = |types: Self| self.holds(types) && !(types == Self::INTEGER && self.holds(Self::NUMBER));
        let names: Vec<&str> =
            Self::NAMES.iter().filter(|(_, types)| is_listed(*types)).map(|(name, _)| *name).collect();
        if let [only] = names[..] { only.into() } else { names.into() }
    }

    /// The schema of these types, with more `keywords`. One that would ask for nothing is left out.
    pub(super) fn with<const N: usize>(self, keywords: [(&str, Value); N]) -> Value {
        if self == Self::NONE {
            return false.into();
        }
        let names = (self != Self::ALL).then(|| ("type", self.names()));
        let asking = names.into_iter().chain(keywords).filter(|(keyword, value)| !asks_nothing(keyword, value));
        schema_of(asking.map(|(keyword, value)| (keyword.to_owned(), value)).collect())
    }

    pub(super) fn schema(self) -> Value {
        self.with([])
    }
}

fn asks_nothing(keyword: &str, value: &Value) -> bool {
    match keyword {
        "minLength" | "minItems" | "minProperties" => value.is_null() || *value == 0,
        "items" | "additionalProperties" | "contentSchema" => value.is_null() || *value == true,
        "propertyNames" => *value == true || *value == Types::STRING.schema(),
        "required" | "prefixItems" => value.as_array().is_some_and(Vec::is_empty),
        "properties" => value.as_object().is_some_and(Map::is_empty),
        _ => value.is_null(),
    }
}

pub(super) fn schema_of(keywords: Keywords) -> Value {
    if keywords.is_empty() { true.into() } else { keywords.into() }
}

/// Removes `keyword`, and keeps the order of the others also if serde_json preserves order.
pub(super) fn take(keywords: &mut Keywords, keyword: &str) -> Option<Value> {
    let value = keywords.get_mut(keyword)?.take();
    keywords.retain(|own, _| own != keyword);
    Some(value)
}

/// The elements of the array that a keyword holds.
pub(super) fn listed(value: Value) -> Vec<Value> {
    if let Value::Array(elements) = value { elements } else { Vec::new() }
}

pub(super) fn number_in(value: &Value) -> Option<Number> {
    value.as_number().map(number_of)
}

/// What `const` or `enum` allows, if the schema has one of them.
pub(super) fn literals_of(schema: &Value) -> Option<&[Value]> {
    schema.get("const").map(std::slice::from_ref).or_else(|| Some(schema.get("enum")?.as_array()?))
}

/// `literal` in one spelling, so that `1.0` equals `1`.
pub(super) fn normalized(literal: &Value) -> Value {
    number_in(literal).map_or_else(|| literal.clone(), |number| json_of(Number::from_key(number.key())))
}

/// The schema of these values alone.
pub(super) fn one_of_literals(mut literals: Vec<Value>) -> Value {
    let types = literals.iter().map(Types::of_literal).fold(Types::NONE, Types::or);
    match literals.len() {
        1 => types.with([("const", literals.remove(0))]),
        _ => types.with([("enum", literals.into())]),
    }
}

/// The schema of an object that has `key`, with a value that passes `schema`.
pub(super) fn object_with(key: &str, schema: Value) -> Value {
    Types::OBJECT.with([("properties", Value::from_iter([(key, schema)])), ("required", vec![key].into())])
}

/// `schema` with a `description`, unless `text` is empty.
pub(super) fn described(mut schema: Value, text: &str) -> Value {
    if !text.is_empty() && schema != false {
        if schema == true {
            schema = Map::new().into();
        }
        schema["description"] = text.into();
    }
    schema
}
