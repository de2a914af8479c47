//! `{"name" | "title": p}` and `{id, rest @ ..}`

use std::collections::{BTreeMap, HashMap};

use dov::{FromJson, Invalid, Pattern, ToJson, Value, dispatch, dispatch_on_value, is_match, json};
use serde_json::value::RawValue;

use crate::{table, value};

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Page {
    #[dov(pattern = {"name" | "title": name, "size" | "bytes" | "len": size?})]
    Named { name: String, size: Option<u8> },
    #[dov(pattern = _)]
    Other,
}

#[test]
fn the_first_name_that_is_there_counts() {
    let named = |name: &str, size: Option<u8>| Ok(Page::Named { name: name.to_owned(), size });
    let rows = [
        (r#"{"title": "b", "len": 3}"#, named("b", Some(3))),
        (r#"{"title": "b", "name": "a", "len": 3, "size": null}"#, named("a", None)),
        (r#"{"size": 1}"#, Ok(Page::Other)),
        (r#"{"name": 1, "title": "b"}"#, Err("Named: at /name, expected str")),
        (r#"{"title": "b", "bytes": -1}"#, Err("Named: at /bytes, expected u8")),
    ];
    for (text, expected) in rows {
        for read in [Page::from_json(text), Page::from_value(&value(text))] {
            match (read, &expected) {
                (Err(error), Err(start)) => assert!(error.to_string().starts_with(start), "{error}"),
                (read, _) => assert_eq!(read.ok().as_ref(), expected.as_ref().ok(), "{text}"),
            }
        }
    }
    assert_eq!(json!(named("a", Some(1)).unwrap()), json!({"name": "a", "size": 1}));
}

#[test]
fn a_key_with_two_names_is_explained_linted_and_checked() {
    let rules = table(&[r#"{"type" | "kind": "a"}"#, r#"{"type": absent, "kind": "a"}"#, r#"{"kind": "a"}"#]);
    assert_eq!(rules.lint().len(), 1);
    assert_eq!(rules.find_strict(&json!({"type": "a", "kind": 1})).map(|found| *found.item()), Some(0));
    let miss = |event: Value| table(&[r#"{"type" | "kind": "a"}"#]).explain(&event).misses()[0].pointer().to_owned();
    assert_eq!([miss(json!({"kind": "b"})), miss(json!({}))], ["/kind", "/type"]);
    assert!(is_match!(json!({"b": 1, "c": 1}), {"a" | "b": any_a, "c": any_a}));
    for (text, cause) in [
        (r#"{"a" | "b": 1, "b": 2}"#, "stands twice"),
        (r#"{"a" | b: 1}"#, "double quotes"),
        (r#"exact({"a": 1, rest @ ..})"#, "no other keys"),
        ("{one @ .., two @ ..}", "only one"),
    ] {
        assert!(Pattern::parse(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Options<'a> {
    mode: &'a str,
}

dispatch_on_value! { dispatcher Calls(call: &Value) -> String; }

#[dispatch(pattern = {"op": "struct", options @ ..})]
fn by_struct(options: Options<'_>) -> String {
    options.mode.to_owned()
}

#[dispatch(pattern = {"op": "raw", rest @ ..})]
fn by_raw(rest: BTreeMap<&str, &RawValue>) -> String {
    serde_json::to_string(&rest).unwrap()
}

#[dispatch(pattern = {"op": "values", "args": {id, rest @ ..}})]
fn by_reference(id: u8, rest: &HashMap<&str, &Value>) -> String {
    format!("{id} {rest:?}")
}

#[dispatch(pattern = {"op": "result", rest @ ..})]
fn by_result(rest: Result<BTreeMap<String, u8>, Invalid>) -> String {
    rest.map_or_else(|why| why.to_string(), |rest| format!("{rest:?}"))
}

#[test]
fn a_parameter_takes_the_other_keys() {
    let rows = [
        (r#"{"mode": "a", "op": "struct", "op": "struct"}"#, "a"),
        (r#"{"op": "struct", "mode": "a", "b": 1}"#, "by_struct: at /b, expected no such key, found an int"),
        (r#"{"op": "raw", "a": [1]}"#, r#"{"a":[1]}"#),
        (r#"{"op": "values", "args": {"id": 1, "a": null}}"#, r#"1 {"a": Null}"#),
        (r#"{"op": "values", "args": 1}"#, "by_reference: at /args, expected an object, found an int"),
        (r#"{"op": "result", "a": "1"}"#, "by_result: at /a, expected u8, found a string"),
    ];
    for (text, expected) in rows {
        for result in [Calls::global().dispatch_json(text), Calls::global().dispatch(&value(text))] {
            assert_eq!(result.unwrap_or_else(|error| error.to_string()), expected);
        }
    }
}

#[test]
fn an_arm_and_a_registry_capture_the_other_keys() {
    let event = json!({"id": 1, "kind": "a", "b": 2});
    let rest =
        dispatch_on_value!(match &event { {"id": _, "type" | "kind": _, rest @ ..} => rest.clone(), _ => Value::Null });
    assert_eq!(rest, json!({"b": 2}));
    let (rules, text) = (table(&[r#"{"id": 1, "kind": str, rest @ ..}"#]), event.to_string());
    assert_eq!(rules.find_json(&text).unwrap().unwrap().get::<&Value>("rest"), Some(&rest));
}

#[derive(Debug, FromJson, ToJson)]
#[dov(pattern = {model, options @ ..})]
struct Request<'a> {
    model: &'a str,
    options: Sampling<'a>,
}

#[derive(Debug, FromJson, ToJson)]
#[dov(pattern = {"stop" | "end": stop?, others @ ..})]
struct Sampling<'a> {
    stop: Option<&'a str>,
    others: BTreeMap<&'a str, &'a RawValue>,
}

#[test]
fn a_derived_type_in_the_rest_gets_only_those_keys_and_their_own_text() {
    let text = r#"{"seed": 123456789012345678901234567890, "model": "m", "end": "x", "p": [1.10, "\u0041"]}"#;
    for request in [Request::from_json(text).unwrap(), serde_json::from_str(text).unwrap()] {
        let written = r#"{"model":"m","stop":"x","p":[1.10, "\u0041"],"seed":123456789012345678901234567890}"#;
        assert_eq!(serde_json::to_string(&request).unwrap(), written);
    }
    let event = json!({"model": "m", "stop": "x"});
    assert_eq!(Request::from_value(&event).unwrap().options.stop, Some("x"));
    let error = Request::from_json(r#"{"model": "m", "end": 1}"#).unwrap_err();
    assert_eq!(error.to_string(), "at /end, expected str, found an int");
}

#[test]
fn the_rest_is_written_last_and_cannot_hold_a_named_key() {
    #[derive(FromJson, ToJson)]
    #[dov(pattern = {rest @ .., "v": 1, "id" | "key": id?})]
    struct Row {
        id: Option<u8>,
        rest: Box<RawValue>,
    }
    let mut row = Row::from_json(r#"{"z": 1.0, "key": 7, "a": {"b": 1e0}, "v": 1}"#).unwrap();
    assert_eq!(serde_json::to_string(&row).unwrap(), r#"{"v":1,"id":7,"z":1.0,"a":{"b": 1e0}}"#);
    row = Row { id: None, rest: RawValue::from_string(r#"{"key": 7}"#.to_owned()).unwrap() };
    let error = serde_json::to_string(&row).unwrap_err().to_string();
    assert_eq!(error, r#"`Row.rest` has the key "key", which its pattern names, so it would not read back"#);
}

#[test]
fn an_enum_in_the_rest_never_gets_a_named_key_as_its_variant() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Target {
        Id(u8),
        Group(u8),
    }
    #[derive(Debug, PartialEq, FromJson)]
    #[dov(pattern = {id, target @ ..})]
    struct Grant {
        id: u8,
        target: Target,
    }
    assert_eq!(Grant::from_json(r#"{"id": 1, "group": 2}"#), Ok(Grant { id: 1, target: Target::Group(2) }));
    assert!(Grant::from_json(r#"{"id": 1}"#).unwrap_err().to_string().contains("an object with one key"));
}
