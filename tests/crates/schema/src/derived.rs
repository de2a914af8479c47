//! `#[dov(schema)]` on derived types.

#![expect(dead_code, reason = "only the schemas of the fields are used")]

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use dov::{FromJson, ToJson, Value, assert_match, json};
use dov_random::{mutated, seeds};
use fastrand::Rng;
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, schema_for};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::schemas::Checked;
use crate::{has_whole_float, plain};

/// `T` must read each of `examples`. Its schema must agree with it on these, and on mutations and mixtures of them.
#[track_caller]
fn assert_agrees<T: JsonSchema + for<'a> FromJson<'a>>(examples: Value, is_exact: bool) {
    let examples = examples.as_array().unwrap();
    examples.iter().for_each(|example| assert!(T::from_value(example).is_ok(), "{example}"));
    let inline = SchemaSettings::default().with(|settings| settings.inline_subschemas = true);
    let schemas = [SchemaSettings::default(), inline, SchemaSettings::draft07()]
        .map(|settings| Checked::new(settings.into_generator().into_root_schema_for::<T>()));
    let (rng, mut refused_count) = (&mut Rng::with_seed(0), 0);
    for _ in seeds(1500) {
        let mut value = rng.choice(examples).unwrap().clone();
        if let (Some(own), Some(other)) = (value.as_object_mut(), rng.choice(examples).unwrap().as_object()) {
            own.extend(other.clone().into_iter().filter(|_| rng.u8(..4) == 0));
            own.retain(|_, _| rng.u8(..8) > 0);
        }
        let value = (0..rng.u8(..3)).fold(value, |value, _| mutated(rng, &value));
        let is_read = T::from_value(&value).is_ok();
        schemas[..2]
            .iter()
            .for_each(|schema| schema.assert_agrees(&value, is_read, is_exact && !has_whole_float(&value)));
        // This dialect checks the keywords for content and `format`.
        if is_exact {
            schemas[2].assert_agrees(&value, is_read, !has_whole_float(&value));
        }
        refused_count += usize::from(!is_read);
    }
    assert!(refused_count > 100, "{refused_count}");
}

#[test]
fn variants_that_overlap() {
    const PURGE: &str = "purge";

    #[derive(FromJson)]
    #[dov(schema)]
    enum Message {
        #[dov(pattern = {"type": eq(PURGE), only})]
        Some { only: String },
        #[dov(pattern = {"type": eq(PURGE)})]
        All,
        #[dov(pattern = {"type": "paid", "data": {cents}})]
        Paid { cents: u32 },
        #[dov(pattern = {id, method})]
        Request { id: i32, method: String },
        #[dov(pattern = {method})]
        #[dov(pattern = [method, ..])]
        Notification { method: String },
        #[dov(pattern = {id, "error": {"code": code @ must(..0)}})]
        Failure { id: i64, code: i8 },
        #[dov(pattern = _)]
        Other,
    }
    let examples = json!([
        {"type": "purge", "only": "a"}, {"type": "purge"}, {"type": "paid", "data": {"cents": 4294967295_u32}},
        {"id": 1, "method": "a"}, {"method": "a"}, ["a", 1], {"id": 9007199254740993_u64, "error": {"code": -1}}, 7,
    ]);
    assert_agrees::<Message>(examples, true);
}

#[test]
fn serde_attributes() {
    fn length<'de, D: Deserializer<'de>>(from: D) -> Result<usize, D::Error> {
        String::deserialize(from).map(|text| text.len())
    }
    struct NoSchema;

    #[derive(FromJson)]
    #[dov(schema, pattern = {a, "b": b?, "c": c @ must(str), d, "e": [1, e], "x" | "y" | "z": named, "n"?: twice})]
    struct Fields {
        #[serde(default)]
        a: u8,
        #[serde(default = "String::new")]
        b: String,
        #[serde(deserialize_with = "length")]
        c: usize,
        #[serde(skip_deserializing)]
        d: bool,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        e: Vec<u8>,
        #[serde(skip)]
        hidden: Option<NoSchema>,
        #[serde(rename = "other")]
        named: Option<bool>,
        twice: Option<Option<u8>>,
    }
    let examples = json!([
        {"a": 1, "b": "b", "c": "c", "d": 1, "e": [1, [2]], "x": true, "n": null},
        {"b": null, "c": "", "e": [1], "y": null, "z": 1},
        {"c": "", "e": [1], "z": false, "n": 1},
    ]);
    assert_agrees::<Fields>(examples, true);
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Closed {
    a: u8,
    b: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
struct Unit;

#[derive(Deserialize, JsonSchema)]
enum External {
    #[serde(rename = "a")]
    A(u8),
    #[serde(rename = "b")]
    B { c: bool },
    #[serde(rename = "c")]
    C,
}

#[derive(FromJson)]
#[dov(schema)]
enum Exact {
    #[dov(pattern = exact({a}))]
    A(u8),
    #[dov(pattern = {"t": absent, b})]
    B(bool),
    #[dov(pattern = {t})]
    Never(u8),
}

#[test]
fn a_type_gets_the_keys_that_the_pattern_leaves_to_it() {
    #[derive(FromJson)]
    #[dov(schema)]
    enum Payload {
        #[dov(pattern = {"t": 0})]
        Whole(Closed),
        #[dov(pattern = {"t": 1})]
        Unit(Unit),
        #[dov(pattern = {"t": 2})]
        Map(BTreeMap<String, u8>),
        #[dov(pattern = {"t": 3})]
        Variant(External),
        #[dov(pattern = {"t": "a", rest @ ..})]
        OtherKeys(BTreeMap<String, bool>),
        #[dov(pattern = {"t": "b", "b"?: 1, rest @ ..})]
        OtherFields(Option<Box<Closed>>),
        #[dov(pattern = {"t": "ab", rest @ ..})]
        OtherVariant(Exact),
        #[dov(pattern = {"t": "AB", rest @ ..})]
        Text(Box<RawValue>),
        #[dov(pattern = ["a", rest @ ..])]
        Elements(Vec<u8>),
        #[dov(pattern = {"t": false, a})]
        Set(BTreeSet<i32>),
        #[dov(pattern = {"t": null, "d": dict[keys, _]})]
        Keys(Vec<u8>),
        #[dov(pattern = {"t": [], d})]
        Numbered(BTreeMap<u64, bool>),
        #[dov(pattern = ["b", _, rest @ ..])]
        Pair((bool, String)),
        #[dov(pattern = {"t": true, "d": dict[keys, values] & len(count)})]
        Entries { keys: Vec<char>, values: Vec<u8>, count: u8 },
    }
    let examples = json!([
        {"t": 0, "a": 1}, {"t": 1, "a": []}, {"t": 2, "a": 1}, {"t": 3, "a": 1}, {"t": 3, "c": null}, {"t": 3, "b": {"c": true}},
        {"t": "a", "b": true}, {"t": "b", "a": 1, "b": 1}, {"t": "ab", "a": 1}, {"t": "ab", "b": true, "c": 1},
        {"t": "AB", "c": 1}, ["a", 1, 2], {"t": false, "a": [1, 1]},
        {"t": null, "d": {}}, {"t": [], "d": {"1": true}}, ["b", 1, true, "c"], {"t": true, "d": {"a": 1}},
    ]);
    assert_agrees::<Payload>(examples, true);
}

#[test]
fn parts_that_loosen_refuse_nothing_that_is_read() {
    #[derive(Deserialize, JsonSchema)]
    enum Level {
        Low,
        High(u8),
    }

    #[derive(FromJson)]
    #[dov(schema)]
    enum Loose {
        #[dov(pattern = {"t": 0, a} if a > 1)]
        If { a: u8 },
        #[dov(pattern = {"t": 0, "a": |a: u8| a == 0, b})]
        Closure { b: bool },
        #[dov(pattern = {"t": int, "c": json(c)})]
        Text { c: Vec<u8> },
        #[dov(pattern = {"t": "a", "a": any_a, "b": any_a, c})]
        Same { c: u8 },
        #[dov(pattern = {"t": "b", rest @ ..})]
        Itself(Box<Loose>),
        #[dov(pattern = {"t": "ab"})]
        Level(Level),
        #[dov(pattern = [first, between @ .., "a"])]
        Ends { first: u8, between: Vec<bool> },
        #[dov(pattern = {a})]
        Other(Value),
    }
    let examples = json!([
        {"t": 0, "a": 2}, {"t": 0, "a": 0, "b": true}, {"t": 1, "c": "[1]"}, {"t": 1.0, "a": 1}, {"t": "a", "a": 1, "b": 1, "c": 1},
        {"t": "a", "a": 1, "b": 2}, {"t": "b", "a": 1}, {"t": "ab", "Low": null}, {"t": "ab", "High": 1}, [1, true, "a"],
    ]);
    assert_agrees::<Loose>(examples, false);
}

#[derive(FromJson, ToJson)]
#[dov(schema)]
enum Tree<T> {
    #[dov(pattern = {"op": "all", "args": args @ must(len(1..))})]
    All { args: Vec<Self> },
    #[dov(pattern = {"op": "not", arg})]
    Not { arg: Box<Tree<T>> },
    #[dov(pattern = {leaf})]
    Leaf { leaf: T },
}

#[test]
fn recursive_and_generic_types() {
    #[derive(FromJson)]
    #[dov(schema, pattern = {a, b, c})]
    struct Both<const N: usize> {
        a: Tree<u8>,
        b: Option<Tree<bool>>,
        c: Option<Box<Both<N>>>,
    }
    let tree = |leaf: Value| json!({"op": "all", "args": [{"op": "not", "arg": {"leaf": leaf}}]});
    assert_agrees::<Tree<String>>(json!([tree(json!("a")), {"leaf": "a"}]), true);
    assert_agrees::<Both<2>>(json!([{"a": tree(json!(1)), "b": tree(json!(true)), "c": {"a": {"leaf": 1}}}]), true);
    assert_match!(schema_for!(Both<2>).as_value(), {
        "title": "Both_for_2",
        "$defs": exact({"Tree_for_uint8": _, "Tree_for_boolean": _}),
    });
    let openapi = SchemaSettings::openapi3().into_generator().into_root_schema_for::<Both<2>>();
    assert_match!(openapi.as_value(), {"properties"."a"."$ref": "#/components/schemas/Tree_for_uint8"});
}

#[test]
fn doc_comments_are_descriptions() {
    /// An event.
    #[derive(FromJson)]
    #[dov(schema)]
    enum Event<'a> {
        /// A part of the text.
        #[dov(pattern = {"type": "text", text, note})]
        Text {
            /// What was written.
            text: Cow<'a, str>,
            /// It may be missing.
            note: Option<&'a str>,
        },
        #[dov(pattern = {"type": "stop"})]
        Stop,
    }
    let expected = json!({
        "title": "Event",
        "description": "An event.",
        "anyOf": [
            {
                "description": "A part of the text.",
                "type": "object",
                "properties": {
                    "type": {"type": "string", "const": "text"},
                    "text": {"description": "What was written.", "type": "string"},
                    "note": {"description": "It may be missing.", "type": ["string", "null"]},
                },
                "required": ["type", "text"],
            },
            {"type": "object", "properties": {"type": {"type": "string", "const": "stop"}}, "required": ["type"]},
        ],
    });
    assert_eq!(plain(schema_for!(Event<'_>)), expected);
}

#[test]
fn the_schema_for_writing_needs_no_key_that_is_skipped() {
    #[derive(FromJson, ToJson)]
    #[dov(schema, pattern = {name, password})]
    struct Account {
        name: String,
        #[serde(skip_serializing)]
        password: String,
    }
    let written = SchemaSettings::default().for_serialize().into_generator().into_root_schema_for::<Account>();
    assert_match!(written.as_value(), {"required": ["name"]});
    assert_match!(schema_for!(Account).as_value(), {"required": ["name", "password"]});
}

#[test]
fn a_struct_with_other_keys_can_be_flattened_into_a_type_of_serdes() {
    #[derive(FromJson)]
    #[dov(schema, pattern = {a, rest @ ..})]
    struct Inner {
        a: u8,
        rest: BTreeMap<String, String>,
    }

    #[derive(Deserialize, JsonSchema)]
    struct Outer {
        id: u8,
        #[serde(flatten)]
        inner: Inner,
    }
    let schema = Checked::new(schema_for!(Outer));
    for value in [json!({"id": 1, "a": 1}), json!({"id": 1, "a": 1, "b": "b"}), json!({"id": 1, "a": 1, "b": 1})] {
        schema.assert_agrees(&value, Outer::deserialize(&value).is_ok(), true);
    }
}

#[test]
fn a_default_refuses_one_list_of_tags() {
    #[derive(FromJson)]
    #[dov(schema)]
    enum Event {
        #[dov(pattern = {"type": "a", n})]
        A(u8),
        #[dov(pattern = {"type": "b", n})]
        B(u8),
        #[dov(pattern = _)]
        Other,
    }
    assert_match!(schema_for!(Event).as_value(), {"anyOf": [_, _, exact({"not": exact({
        "type": "object",
        "properties": exact({"type"."enum": ["a", "b"]}),
        "required": ["type"],
    })})]});
}
