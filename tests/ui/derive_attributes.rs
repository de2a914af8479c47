use std::collections::BTreeMap;

use dov::{FromJson, ToJson, Value};

#[derive(FromJson)]
#[dov(pattern = {id})]
#[serde(deny_unknown_fields, try_from = "Value", default)]
struct Container {
    id: u8,
}

#[derive(FromJson, ToJson)]
enum Fields {
    #[dov(pattern = {"type": "a", id})]
    Flatten {
        id: u8,
        #[serde(flatten)]
        extra: BTreeMap<String, Value>,
    },
    #[dov(pattern = {"type": "b", "rows": list[ids]})]
    EachElement {
        #[serde(deserialize_with = "read")]
        ids: Vec<u8>,
    },
    #[dov(pattern = {"type": "c", "pair": [a, b]})]
    NoKey {
        #[serde(skip_serializing_if = "String::is_empty")]
        a: String,
        #[serde(defualt, with = seconds)]
        b: u8,
    },
    #[dov(pattern = {"type": "d"})]
    #[serde(skip)]
    Skipped,
}

#[derive(FromJson, ToJson)]
enum Twice {
    #[dov(pattern = all @ {"type": "a", id})]
    Holds { all: Value, id: u8 },
    #[dov(pattern = {"type": "b"} & {id, rest @ ..})]
    Shared { id: u8, rest: Value },
    #[dov(pattern = all @ {"type": "c", id})]
    Allowed {
        all: Value,
        #[serde(skip_serializing)]
        id: u8,
    },
}

#[derive(FromJson)]
enum Unreadable<'a> {
    #[dov(pattern = {"type": "a", rest @ ..})]
    Borrowed { rest: &'a serde_json::value::RawValue },
    #[dov(pattern = {"type": "b"})]
    Text(String),
}

fn main() {}
