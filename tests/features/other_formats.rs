//! A derived type through other `Deserializer`s, and the numbers that a `Value` would change.

use std::collections::BTreeMap;

use dov::{FromJson, ToJson, Value, json};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

#[derive(Debug, PartialEq, FromJson, ToJson)]
#[dov(pattern = {"v": v @ must(!false)?})]
struct One<T> {
    v: Option<T>,
}

#[test]
fn a_number_that_is_not_finite_arrives_or_is_an_error() {
    assert_eq!(toml::from_str("v = inf"), Ok(One { v: Some(f64::INFINITY) }));
    assert_eq!(toml::from_str("v = [-inf]"), Ok(One { v: Some(vec![f32::NEG_INFINITY]) }));
    assert!(toml::from_str::<One<f64>>("v = nan").unwrap().v.unwrap().is_nan());
    assert_eq!(toml::to_string(&One { v: Some(f64::INFINITY) }).unwrap(), "v = inf\n");
    assert!(toml::from_str::<One<Value>>("v = inf").unwrap_err().to_string().contains("at /v, a `Value` cannot hold"));

    #[derive(Debug, PartialEq, FromJson)]
    enum Limit {
        #[dov(pattern = {"v": 1..})]
        High,
        #[dov(pattern = _)]
        Other,
    }
    assert_eq!(
        ["v = inf", "v = -inf", "v = nan"].map(|text| toml::from_str(text).ok()),
        [Limit::High, Limit::Other, Limit::Other].map(Some)
    );
}

#[test]
fn a_format_keeps_its_own_types() {
    let text = "v = 2027-01-02T03:04:05Z\n";
    assert_eq!(toml::to_string(&toml::from_str::<One<toml::value::Datetime>>(text).unwrap()).unwrap(), text);
    let text = "v:\n  1: !Ref a\n  true: b\n";
    assert_eq!(
        serde_norway::to_string(&serde_norway::from_str::<One<serde_norway::Value>>(text).unwrap()).unwrap(),
        text
    );
}

#[test]
fn an_f32_is_rounded_once() {
    #[derive(Debug, PartialEq, FromJson)]
    #[dov(pattern = [v, ..])]
    struct First {
        v: f32,
    }
    for float in [7.038_531e-26_f32, f32::MAX, 0.1, 1e-45] {
        let text = format!("[{float:e}]");
        assert_eq!(
            [First::from_json(&text), First::from_value(&text.parse().unwrap())],
            [Ok(First { v: float }), Ok(First { v: float })]
        );
        assert_eq!(One::from_json(&format!(r#"{{"v": {text}}}"#)), Ok(One { v: Some((float,)) }));
    }
    assert!(First::from_json("[1.00000005960464477539062500000001]").unwrap().v > 1.0);
    let error = One::<[f32; 1]>::from_json(r#"{"v": [1e39]}"#).unwrap_err();
    assert_eq!(error.to_string(), "at /v/0, expected f32, found a number that is out of range");
}

#[test]
fn every_place_keeps_the_digits_of_a_number() {
    #[derive(FromJson, ToJson)]
    #[dov(pattern = {id, "path": [0, tail @ ..], "body": json({raw, wide})})]
    struct Digits {
        id: Box<RawValue>,
        tail: Vec<Box<RawValue>>,
        raw: Box<RawValue>,
        wide: i128,
    }
    let text =
        r#"{"id":%,"path":[0,%],"body":"{\"raw\":%,\"wide\":-%}"}"#.replace('%', "123456789012345678901234567890");
    let all: [Digits; 3] = [
        Digits::from_json(&text).unwrap(),
        serde_json::from_str(&text).unwrap(),
        serde_json::from_reader(text.as_bytes()).unwrap(),
    ];
    all.iter().for_each(|digits| assert_eq!(serde_json::to_string(digits).unwrap(), text));
}

#[test]
fn the_text_of_a_raw_value_cannot_add_keys_to_its_object() {
    let yaml = |text: &str| {
        serde_norway::from_str::<One<Box<RawValue>>>(&format!("v:\n  $serde_json::private::RawValue: '{text}'"))
    };
    assert_eq!(yaml("1.10").unwrap().v.unwrap().get(), "1.10");
    assert!(yaml(r#"1, "admin": true"#).is_err());
}

#[test]
fn under_flatten_a_struct_takes_its_keys() {
    #[derive(FromJson, ToJson)]
    #[dov(pattern = {"name" | "title": name})]
    struct Known {
        name: String,
    }
    #[derive(Deserialize, Serialize)]
    struct Tool {
        #[serde(flatten)]
        known: Known,
        #[serde(flatten)]
        extra: BTreeMap<String, Value>,
    }
    let tool: Tool = serde_json::from_str(r#"{"title":"saw","weight":2}"#).unwrap();
    assert_eq!(serde_json::to_string(&tool).unwrap(), r#"{"name":"saw","weight":2}"#);
}

#[test]
fn a_derived_type_borrows_through_the_types_of_serde() {
    type Nested<'a> = One<BTreeMap<&'a str, One<(One<&'a str>,)>>>;
    let event = json!({"v": {"k": {"v": [{"v": "é"}]}}});
    let text = event.to_string();
    let all: [Nested<'_>; 4] = [
        One::from_json(&text).unwrap(),
        One::from_value(&event).unwrap(),
        One::deserialize(&event).unwrap(),
        serde_json::from_str(&text).unwrap(),
    ];
    all.iter().for_each(|read| assert_eq!(json!(read), event));
}
