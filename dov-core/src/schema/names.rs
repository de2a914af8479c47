//! The schema of a name's type, which comes from schemars. It is fitted to the part of the value that the type gets.

use dov_pattern::{Binder, Extent, TypeName};
use schemars::transform::transform_subschemas;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

use super::definitions::inlined;
use super::join::{all, any, not};
use super::keywords::{Keywords, Types, listed, literals_of, object_with, one_of_literals, schema_of, take};
use super::walk::integers;

/// How many schemas of one type are rewritten at most, and how deep. A type may refer to itself for the same value.
const MOST_REWRITES: usize = 4096;
const MOST_DEPTH: usize = 32;

/// A capture that fills a parameter or a field.
pub struct TypedName {
    pub(super) capture: &'static str,
    pub(super) doc: &'static str,
    schema: fn(&mut SchemaGenerator) -> Schema,
}

/// `JsonSchema`, with a message that says what to do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no JSON Schema, which the option `schema` needs",
    label = "this type, or one inside it, does not implement `schemars::JsonSchema`",
    note = "add `#[derive(schemars::JsonSchema)]` to a type of serde's, or `#[dov(schema)]` to one that derives `FromJson`"
)]
pub trait HasSchema {
    fn schema(generator: &mut SchemaGenerator) -> Schema;
}

#[diagnostic::do_not_recommend]
impl<T: JsonSchema + ?Sized> HasSchema for T {
    fn schema(generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<T>()
    }
}

impl TypedName {
    pub fn new<T: HasSchema + ?Sized>(capture: &'static str, doc: &'static str) -> Self {
        Self { capture, doc, schema: T::schema }
    }
}

/// What the type of `name` asks of the value that `binder` matches.
pub(super) fn schema_of_name(generator: &mut SchemaGenerator, name: &TypedName, binder: &Binder) -> Value {
    let mut schema = (name.schema)(generator);
    fit_to_serde(&mut schema);
    let schema = schema.to_value();
    let (keys, are_taken) = match binder.extent {
        Extent::Between { head, tail } => {
            return inlined(generator, schema).map_or(true.into(), |slice| around_slice(slice, head, tail));
        }
        Extent::OtherKeys => (binder.keys(), true),
        Extent::Whole => match binder.body.shared_keys() {
            Some(keys) => (keys, false),
            None => return schema,
        },
    };
    let Some(inline) = inlined(generator, schema.clone()) else { return if are_taken { true.into() } else { schema } };
    // A unit is read from any object.
    if Types::allowed_by(&inline) == Types::NULL {
        return true.into();
    }
    let mut rewriting = KeyRewriting { generator, keys, are_taken, has_changed: false, budget: MOST_REWRITES };
    match rewriting.schema(inline, 0, false) {
        Some(rewritten) if rewriting.has_changed => rewritten,
        Some(_) => schema,
        None => true.into(),
    }
}

/// Corrects what schemars says of standard types. A set may be read from an array that repeats an element. And the
/// range of a `u32`, an `i32` or an `i64` is only a `format`, which validators do not check.
fn fit_to_serde(schema: &mut Schema) {
    if let Some(keywords) = schema.as_object_mut() {
        take(keywords, "uniqueItems");
    }
    let name = match schema.get("format").and_then(Value::as_str) {
        Some("uint32") => TypeName::named("u32"),
        Some("int32") => TypeName::named("i32"),
        Some("int64") => TypeName::named("i64"),
        Some("int") => Some(TypeName::ISIZE.with_pointer_width(usize::BITS)),
        Some("uint") => Some(TypeName::USIZE.with_pointer_width(usize::BITS)),
        _ => None,
    };
    if let Some(Value::Object(bounds)) = name.map(integers) {
        for (keyword, bound) in bounds {
            schema.ensure_object().entry(keyword).or_insert(bound);
        }
    }
    transform_subschemas(&mut fit_to_serde, schema);
}

/// The schema of an array whose elements pass `slice`, without its first `head` and its last `tail`.
fn around_slice(slice: Value, head: usize, tail: usize) -> Value {
    let count = |keyword: &str| slice[keyword].as_u64().map(|count| count.saturating_add((head + tail) as u64));
    let lengths = Types::ARRAY.with([("minItems", count("minItems").into()), ("maxItems", count("maxItems").into())]);
    // JSON Schema cannot leave out the last elements.
    if tail > 0 {
        return lengths;
    }
    let prefix: Vec<Value> = vec![true.into(); head].into_iter().chain(listed(slice["prefixItems"].clone())).collect();
    all([lengths, Types::ARRAY.with([("prefixItems", prefix.into()), ("items", slice["items"].clone())])])
}

/// Rewrites the schema of a type for an object in which the pattern names keys. See dov-json's `PatternKeys`.
struct KeyRewriting<'a> {
    generator: &'a mut SchemaGenerator,
    keys: Vec<&'a str>,
    /// Whether the type gets none of the keys. If not, it gets those that it knows.
    are_taken: bool,
    has_changed: bool,
    budget: usize,
}

impl KeyRewriting<'_> {
    /// Gives `None` if the schema has a keyword that cannot be rewritten.
    fn schema(&mut self, schema: Value, depth: usize, is_in_not: bool) -> Option<Value> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth < MOST_DEPTH)?;
        let schema = inlined(self.generator, schema)?;
        // An enum's variant without fields is a key here, and not a string.
        if let Some(variants) =
            literals_of(&schema).filter(|_| Types::allowed_by(&schema) == Types::STRING && !is_in_not)
        {
            self.has_changed = true;
            let each = variants.iter().filter_map(Value::as_str).map(|name| {
                let mut as_key = object_with(name, Types::NULL.schema());
                as_key["additionalProperties"] = false.into();
                self.schema(as_key, depth + 1, false)
            });
            return each.collect::<Option<Vec<Value>>>().map(any);
        }
        let Value::Object(mut keywords) = schema else { return Some(schema) };
        let mut each = Vec::new();
        for keyword in ["allOf", "anyOf", "oneOf"] {
            let Some(inner) = take(&mut keywords, keyword) else { continue };
            let inner: Option<Vec<Value>> =
                listed(inner).into_iter().map(|one| self.schema(one, depth + 1, is_in_not)).collect();
            // Two branches of a `oneOf` may now take the same value.
            each.push(if keyword == "allOf" { all(inner?) } else { any(inner?) });
        }
        if self.are_taken {
            if let Some(refused) = take(&mut keywords, "not") {
                each.push(not(self.schema(refused, depth + 1, true)?));
            }
            each.push(self.hide_keys(&mut keywords)?);
        }
        self.allow_keys(&mut keywords);
        // `unevaluatedProperties` counts the keys of the branches only if they stand beside it.
        if keywords.contains_key("unevaluatedProperties") {
            keywords.insert("allOf".to_owned(), each.into());
            return Some(keywords.into());
        }
        Some(all([schema_of(keywords)].into_iter().chain(each)))
    }

    /// Removes what `keywords` ask of the keys. Gives a schema for what they then ask of the object.
    fn hide_keys(&mut self, keywords: &mut Keywords) -> Option<Value> {
        let unknown =
            ["minProperties", "maxProperties", "patternProperties", "dependentRequired", "dependentSchemas", "if"];
        let has_literal_object = ["const", "enum"].iter().any(|keyword| keywords.contains_key(*keyword))
            && keywords.get("type").is_none_or(|names| Types::named(names).meets(Types::OBJECT));
        if has_literal_object || unknown.iter().any(|keyword| keywords.contains_key(*keyword)) {
            return None;
        }
        if let Some(names) = keywords.get_mut("propertyNames") {
            *names = any([names.take(), one_of_literals(self.keys.iter().copied().map(Value::from).collect())]);
            self.has_changed = true;
        }
        if let Some(Value::Object(properties)) = keywords.get_mut("properties") {
            let count = properties.len();
            properties.retain(|key, _| !self.keys.contains(&&**key));
            self.has_changed |= properties.len() < count;
        }
        let required = keywords.get("required").and_then(Value::as_array);
        let needs_key = required.into_iter().flatten().any(|required| self.keys.iter().any(|key| required == key));
        self.has_changed |= needs_key;
        Some((!needs_key).into())
    }

    /// Exempts the keys from what `keywords` ask of unknown keys. A map that gets them is not exempt.
    fn allow_keys(&mut self, keywords: &mut Keywords) {
        let others = keywords.get("additionalProperties").or(keywords.get("unevaluatedProperties"));
        if others.is_some_and(|others| *others == false || (self.are_taken && *others != true)) {
            let properties = keywords.entry("properties").or_insert(Keywords::new().into());
            for key in self.keys.iter().filter(|key| properties.get(**key).is_none()).collect::<Vec<_>>() {
                (properties[*key], self.has_changed) = (true.into(), true);
            }
        }
    }
}
