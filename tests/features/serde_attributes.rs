//! serde's attributes on the fields of a derived type.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;

use dov::{FromJson, ToJson, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

mod as_text {
    use super::*;

    pub fn serialize<S: Serializer>(value: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
        String::deserialize(from)?.parse().map_err(de::Error::custom)
    }
}

fn ten() -> u8 {
    10
}

fn written(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_else(|error| error.to_string())
}

/// The same fields twice: for dov's derives, and for serde's.
macro_rules! twins {
    ($pattern:tt $fields:tt) => {
        #[derive(Debug, FromJson, ToJson)]
        #[dov(pattern = $pattern)]
        struct ByDov<'a> $fields

        #[derive(Debug, Deserialize, Serialize)]
        struct BySerde<'a> $fields
    };
}

twins! {
    {"name": name, "price": price, "limit": limit, "tags": tags, "note": note, "token": token, "admin": admin}
    {
        #[serde(borrow)]
        name: Cow<'a, str>,
        #[serde(with = "as_text")]
        price: u64,
        #[serde(default = "ten")]
        limit: u8,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        tags: Vec<u8>,
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<String>,
        #[serde(skip_serializing)]
        #[allow(dead_code)]
        token: String,
        #[serde(skip_deserializing)]
        admin: bool,
        #[serde(skip, default = "ten")]
        #[allow(dead_code)]
        tries: u8,
    }
}

#[test]
fn each_attribute_does_what_it_does_for_serde() {
    let extras =
        ["", r#","limit":1,"tags":[1],"note":"n""#, r#","admin":true,"tries":1"#, r#","admin":"x","note":null"#];
    let faults = [r#","limit":null"#, r#","tags":null"#, r#","limit":"1""#];
    for extra in extras.iter().chain(&faults) {
        let text = format!(r#"{{"name":"a","price":"12","token":"secret"{extra}}}"#);
        let by_dov = ByDov::from_json(&text).map(|read| (format!("{read:?}").replace("ByDov", ""), written(&read)));
        let by_serde = serde_json::from_str::<BySerde<'_>>(&text)
            .map(|read| (format!("{read:?}").replace("BySerde", ""), written(&read)));
        assert_eq!(by_dov.is_err(), faults.contains(extra));
        assert_eq!(by_dov.ok(), by_serde.ok(), "{text}");
    }
    let error = ByDov::from_json(r#"{"name":"a","price":"x","token":""}"#).unwrap_err();
    assert_eq!(error.to_string(), "at /price, invalid digit found in string");
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Call {
    #[dov(pattern = {"op": "page", "args": [first, count]})]
    Page(u8, #[serde(skip)] bool, #[serde(default = "ten")] u8),
    #[dov(pattern = {"op": "buy", "args": {"price": price @ str, limit}} if price > u64::from(limit))]
    Buy {
        #[serde(with = "as_text")]
        price: u64,
        #[serde(default = "ten")]
        limit: u8,
    },
    #[dov(pattern = {"op": "patch", note})]
    Patch {
        #[serde(default)]
        note: Option<Option<u8>>,
    },
    #[dov(pattern = {user, "meta": {admin}})]
    Login {
        user: String,
        #[serde(skip_deserializing)]
        admin: bool,
    },
    #[dov(pattern = _)]
    Other,
}

#[test]
fn attributes_work_in_arrays_in_an_if_and_where_keys_choose() {
    let rows = [
        (r#"{"op":"page","args":[1]}"#, Call::Page(1, false, 10), r#"{"op":"page","args":[1,10]}"#),
        (
            r#"{"op":"buy","args":{"price":"11"}}"#,
            Call::Buy { price: 11, limit: 10 },
            r#"{"op":"buy","args":{"price":"11","limit":10}}"#,
        ),
        (r#"{"op":"patch"}"#, Call::Patch { note: None }, r#"{"op":"patch"}"#),
        (r#"{"op":"patch","note":null}"#, Call::Patch { note: Some(None) }, r#"{"op":"patch","note":null}"#),
        (
            r#"{"user":"a","meta":{"admin":true}}"#,
            Call::Login { user: "a".into(), admin: false },
            r#"{"user":"a","meta":{"admin":false}}"#,
        ),
    ];
    for (text, call, again) in rows {
        assert_eq!((Call::from_json(text).as_ref(), &*written(&call)), (Ok(&call), again));
    }
    assert_eq!(
        [r#"{"op":"buy","args":{"price":"10"}}"#, r#"{"meta":{}}"#].map(Call::from_json),
        [Ok(Call::Other), Ok(Call::Other)]
    );
    assert_eq!(
        written(&Call::Buy { price: 1, limit: 2 }),
        "`Buy` cannot be written, because it would be read back as `Other`"
    );
}

#[test]
fn a_generic_type_gets_the_bounds_that_its_attributes_need() {
    #[derive(Debug, PartialEq)]
    struct Unwritten;
    #[derive(Debug, PartialEq, FromJson, ToJson)]
    #[dov(pattern = {id, extra})]
    struct Item<I, E, M> {
        #[serde(with = "as_text", bound(serialize = "I: Display", deserialize = "I: FromStr<Err: Display>"))]
        id: I,
        #[serde(default)]
        extra: E,
        #[serde(skip)]
        marker: PhantomData<M>,
    }
    let item = Item::<u8, bool, Unwritten>::from_json(r#"{"id": "7"}"#).unwrap();
    assert_eq!(written(&item), r#"{"id":"7","extra":false}"#);
}

#[test]
fn attributes_for_serdes_own_derive_are_left_to_it() {
    #[derive(FromJson, Serialize)]
    #[serde(tag = "kind", rename_all = "lowercase")]
    enum Step {
        #[dov(pattern = {"type": "wait", delay, rest @ ..})]
        Wait {
            #[serde(rename = "ms")]
            delay: u8,
            #[serde(flatten)]
            rest: BTreeMap<String, Value>,
        },
    }
    #[derive(Deserialize, ToJson)]
    #[serde(deny_unknown_fields)]
    #[dov(pattern = {"ms": delay})]
    struct Wait {
        delay: u8,
    }
    assert_eq!(
        written(&Step::from_json(r#"{"type":"wait","delay":5,"a":1}"#).unwrap()),
        r#"{"kind":"wait","ms":5,"a":1}"#
    );
    assert_eq!(written(&serde_json::from_str::<Wait>(r#"{"delay":5}"#).unwrap()), r#"{"ms":5}"#);
}
