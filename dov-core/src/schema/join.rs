//! And, or and not, for schemas.
//!
//! `allOf`, `anyOf` and `not` would be enough. But a person writes `str & len(1..)` as one object with `type` and
//! `minLength`, and so do these functions. They never change which values are valid.

use std::collections::HashSet;

use dov_base::NumberKey;
use serde_json::{Map, Value, json};

use super::keywords::{Keywords, Types, listed, literals_of, normalized, number_in, one_of_literals, schema_of, take};

/// What these mean depends on other keywords beside them, so a schema that has one is not merged.
const DEPENDENT: [&str; 8] =
    ["unevaluatedProperties", "unevaluatedItems", "if", "then", "else", "minContains", "maxContains", "$id"];

pub(super) fn not(schema: Value) -> Value {
    match schema {
        Value::Bool(passes) => (!passes).into(),
        mut other if has_only(&other, &["not"]) => other["not"].take(),
        other => Types::ALL.with([("not", other)]),
    }
}

pub(super) fn any(schemas: impl IntoIterator<Item = Value>) -> Value {
    let (mut branches, mut literals, mut types) = (Vec::new(), Vec::new(), Types::NONE);
    for mut schema in schemas {
        for branch in if has_only(&schema, &["anyOf"]) { listed(schema["anyOf"].take()) } else { vec![schema] } {
            let allowed = Types::allowed_by(&branch);
            match literals_of(&branch) {
                _ if branch.is_boolean() || has_only(&branch, &["type"]) => types = types.or(allowed),
                Some(own) if has_only(&branch, &["type", "const", "enum"]) => {
                    literals.extend(own.iter().filter(|literal| allowed.holds(Types::of_literal(literal))).cloned());
                }
                _ => branches.push(branch),
            }
        }
    }
    literals.retain(|literal| !types.holds(Types::of_literal(literal)));
    branches.retain(|branch| !types.holds(Types::allowed_by(branch)));
    if types == Types::NULL && !literals.is_empty() {
        literals.push(Value::Null);
    } else if let ([only], []) = (&mut branches[..], &literals[..])
        && can_gain(only, types)
    {
        only["type"] = Types::allowed_by(only).or(types).names();
    } else if types != Types::NONE {
        branches.push(types.schema());
    }
    let literals = (!literals.is_empty()).then(|| one_of_literals(distinct(literals)));
    match <[Value; 1]>::try_from(distinct(literals.into_iter().chain(branches).collect())) {
        Ok([only]) => only,
        Err(none) if none.is_empty() => false.into(),
        Err(branches) => Types::ALL.with([("anyOf", branches.into())]),
    }
}

/// Whether `schema` would take every value of `types`, if its `type` listed them.
fn can_gain(schema: &Value, types: Types) -> bool {
    let is_apart = |keyword: &String| keyword == "type" || !Types::concerned_by(keyword).meets(types);
    schema.as_object().is_some_and(|keywords| keywords.contains_key("type") && keywords.keys().all(is_apart))
}

pub(super) fn all(schemas: impl IntoIterator<Item = Value>) -> Value {
    let mut members: Vec<Keywords> = Vec::new();
    for schema in schemas {
        if !gather(schema, &mut members) {
            return false.into();
        }
    }
    if members.len() < 2 {
        return schema_of(members.pop().unwrap_or_default());
    }
    let key_count = members.iter().flat_map(named_keys).collect::<HashSet<_>>().len();
    let longest_prefix = members.iter().map(prefix_len).max().unwrap_or(0);
    let mut apart: Vec<Value> = Vec::new();
    let mut by_keyword = Map::new();
    for member in distinct(members) {
        // Another schema's `properties` or `prefixItems` would take values away from these two keywords.
        let would_change = (member.contains_key("additionalProperties") && named_keys(&member).count() < key_count)
            || (member.contains_key("items") && prefix_len(&member) < longest_prefix);
        if would_change || is_dependent(&member) {
            add(&mut by_keyword, member.get_key_value("type").map(|(keyword, names)| (keyword.clone(), names.clone())));
            apart.push(member.into());
        } else {
            add(&mut by_keyword, member);
        }
    }
    let (mut merged, mut literals) = (Keywords::new(), Vec::new());
    for (keyword, values) in by_keyword {
        match &*keyword {
            "const" => literals.extend(listed(values).into_iter().map(|literal| vec![literal])),
            "enum" => literals.extend(listed(values).into_iter().map(listed)),
            _ => merged.extend([(keyword.clone(), merge(&keyword, listed(values), &mut apart))]),
        }
    }
    merged.extend((!apart.is_empty()).then(|| ("allOf".to_owned(), apart.into())));
    tidy(merged, literals.into_iter().reduce(common))
}

/// Adds `schema` and the schemas of its `allOf` to `members`. Gives `false` if one of them is `false`.
fn gather(schema: Value, members: &mut Vec<Keywords>) -> bool {
    let Value::Object(mut keywords) = schema else { return schema == true };
    let inner = if is_dependent(&keywords) { None } else { take(&mut keywords, "allOf") };
    members.extend((!keywords.is_empty()).then_some(keywords));
    inner.into_iter().flat_map(listed).all(|inner| gather(inner, members))
}

/// Appends each value to the array that `lists` has for its key.
fn add(lists: &mut Map<String, Value>, entries: impl IntoIterator<Item = (String, Value)>) {
    for (key, value) in entries {
        lists.entry(key).or_insert(json!([])).as_array_mut().expect("it holds arrays").push(value);
    }
}

/// One value for `keyword` that asks what all its `values` ask. What does not fit into one goes to `apart`.
fn merge(keyword: &str, mut values: Vec<Value>, apart: &mut Vec<Value>) -> Value {
    match keyword {
        _ if values.len() == 1 => values.remove(0),
        "type" => values.iter().map(Types::named).fold(Types::ALL, Types::and).names(),
        "required" => distinct(values.into_iter().flat_map(listed).collect()).into(),
        "items" | "additionalProperties" | "propertyNames" => all(values),
        "not" => any(values),
        "properties" | "patternProperties" => {
            let mut by_key = Map::new();
            for value in &mut values {
                add(&mut by_key, value.as_object_mut().map(std::mem::take).unwrap_or_default());
            }
            by_key.into_iter().map(|(key, schemas)| (key, all(listed(schemas)))).collect()
        }
        "prefixItems" => {
            let mut by_index: Vec<Vec<Value>> = Vec::new();
            for (index, schema) in values.into_iter().flat_map(|prefix| listed(prefix).into_iter().enumerate()) {
                by_index.resize(by_index.len().max(index + 1), Vec::new());
                by_index[index].push(schema);
            }
            by_index.into_iter().map(all).collect()
        }
        "minimum" | "exclusiveMinimum" | "minLength" | "minItems" | "minProperties" => {
            values.into_iter().max_by_key(key_of).unwrap_or_default()
        }
        "maximum" | "exclusiveMaximum" | "maxLength" | "maxItems" | "maxProperties" => {
            values.into_iter().min_by_key(key_of).unwrap_or_default()
        }
        "title" | "description" | "format" | "default" | "examples" => values.remove(0),
        _ => {
            let mut values = distinct(values);
            apart.extend(values.drain(1..).map(|value| Value::from_iter([(keyword, value)])));
            values.remove(0)
        }
    }
}

/// Adds the `literals` to a merged schema, and leaves out the keywords that no longer say anything.
fn tidy(mut keywords: Keywords, literals: Option<Vec<Value>>) -> Value {
    let mut types = keywords.get("type").map_or(Types::ALL, Types::named);
    if let Some(mut literals) = literals {
        literals.retain(|literal| types.holds(Types::of_literal(literal)));
        let Value::Object(own) = one_of_literals(literals) else { return false.into() };
        types = own.get("type").map_or(types, Types::named);
        keywords.extend(own);
    }
    let is_forbidden =
        |key: &Value| key.as_str().and_then(|key| keywords.get("properties")?.get(key)) == Some(&false.into());
    let lacks_key =
        keywords.get("required").and_then(Value::as_array).is_some_and(|keys| keys.iter().any(is_forbidden));
    if types == Types::NONE || (types == Types::OBJECT && lacks_key) || keywords.get("not") == Some(&true.into()) {
        return false.into();
    }
    let bounds = |closed: &str, open: &str| key_of(keywords.get(closed)?).zip(key_of(keywords.get(open)?));
    let needless = [
        bounds("minimum", "exclusiveMinimum")
            .map(|(closed, open)| if closed > open { "exclusiveMinimum" } else { "minimum" }),
        bounds("maximum", "exclusiveMaximum")
            .map(|(closed, open)| if closed < open { "exclusiveMaximum" } else { "maximum" }),
    ];
    keywords.retain(|keyword, _| Types::concerned_by(keyword).meets(types) && !needless.contains(&Some(keyword)));
    schema_of(keywords)
}

fn common(mut literals: Vec<Value>, others: Vec<Value>) -> Vec<Value> {
    let others: HashSet<Value> = others.iter().map(normalized).collect();
    literals.retain(|literal| others.contains(&normalized(literal)));
    literals
}

fn distinct<T: Eq + std::hash::Hash>(all: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    let is_new: Vec<bool> = all.iter().map(|one| all.len() == 1 || seen.insert(one)).collect();
    all.into_iter().zip(is_new).filter_map(|(one, is_new)| is_new.then_some(one)).collect()
}

fn key_of(number: &Value) -> Option<NumberKey> {
    number_in(number).map(|number| number.key())
}

/// Whether `schema` has at least one keyword, and none but those in `keywords`.
fn has_only(schema: &Value, keywords: &[&str]) -> bool {
    schema.as_object().is_some_and(|own| !own.is_empty() && own.keys().all(|keyword| keywords.contains(&&**keyword)))
}

fn is_dependent(keywords: &Keywords) -> bool {
    DEPENDENT.iter().any(|keyword| keywords.contains_key(*keyword))
}

/// Each key or regex that `keywords` has a schema for, with the keyword that holds it.
fn named_keys(keywords: &Keywords) -> impl Iterator<Item = (&'static str, &String)> {
    ["properties", "patternProperties"].into_iter().flat_map(|keyword| {
        let keys = keywords.get(keyword).and_then(Value::as_object).into_iter().flat_map(Map::keys);
        keys.map(move |key| (keyword, key))
    })
}

fn prefix_len(keywords: &Keywords) -> usize {
    keywords.get("prefixItems").and_then(Value::as_array).map_or(0, Vec::len)
}
