//! `ToJson` beside serde's derive, and a relay that keeps the keys that it does not know.

use std::collections::BTreeMap;

use dov::{FromJson, ToJson, Value, json};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::suite::{Suite, contender};

#[derive(Clone, Deserialize, Serialize)]
struct Invoice {
    id: String,
    cents: u64,
    lines: Vec<String>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum BySerde {
    Fields { id: String, cents: u64, lines: Vec<String> },
    Payload(Invoice),
    Checked { id: String, cents: u64, lines: Vec<String> },
}

#[derive(FromJson, ToJson)]
enum ByDov {
    #[dov(pattern = {"type": "fields", id, "cents": cents @ 1.., lines})]
    Fields { id: String, cents: u64, lines: Vec<String> },
    #[dov(pattern = {"type": "payload"})]
    Payload(Invoice),
    #[dov(pattern = {"type": "checked", "id": id @ prefix("in_"), cents, lines})]
    Checked { id: String, cents: u64, lines: Vec<String> },
}

#[derive(FromJson, ToJson)]
#[dov(pattern = {model, rest @ ..})]
struct Request<'a> {
    model: &'a str,
    rest: BTreeMap<&'a str, &'a RawValue>,
}

#[derive(Deserialize, Serialize)]
struct Flattened<'a> {
    model: &'a str,
    #[serde(flatten)]
    rest: BTreeMap<&'a str, Value>,
}

type Variant = fn(Invoice) -> (BySerde, ByDov);

macro_rules! with_fields {
    ($name:ident) => {
        |Invoice { id, cents, lines }| {
            (BySerde::$name { id: id.clone(), cents, lines: lines.clone() }, ByDov::$name { id, cents, lines })
        }
    };
}

const VARIANTS: [(&str, Variant); 3] = [
    ("fields", with_fields!(Fields)),
    ("a payload", |invoice| (BySerde::Payload(invoice.clone()), ByDov::Payload(invoice))),
    ("fields with a check", with_fields!(Checked)),
];

fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

/// Every key sorts after `model`, so that all contenders write the same text.
fn request(index: usize, message_count: usize) -> String {
    let message = |turn: usize| json!({"content": format!("Message {turn} of the chat {index}, with a few more words."), "role": "user"});
    let prompt: Vec<Value> = (0..message_count).map(message).collect();
    text(&json!({"model": "fast", "prompt": prompt, "stream": true, "temperature": 0.7, "user": format!("u{index}")}))
}

pub fn run(suite: &mut Suite) {
    for (size, count) in [("small", 1), ("large", 100)] {
        for (name, variant) in VARIANTS {
            if suite.group(&format!("writing: {name}, {size}")) {
                let invoice = |index: u64| Invoice {
                    id: format!("in_{index}"),
                    cents: 1 + 37 * index,
                    lines: (0..count).map(|line| format!("Line {line} of an invoice")).collect(),
                };
                let events: Vec<(BySerde, ByDov)> = (0..200).map(invoice).map(variant).collect();
                let expected: Vec<String> = events.iter().map(|event| text(&event.0)).collect();
                suite.compare([
                    contender("serde's derive", &events, &expected, |event| text(&event.0)),
                    contender("dov's derive", &events, &expected, |event| text(&event.1)),
                ]);
            }
        }
        if suite.group(&format!("writing: a relay, {size}")) {
            let texts: Vec<String> = (0..200).map(|index| request(index, count)).collect();
            let expected: Vec<String> = texts.iter().map(|text| text.replace("fast", "small")).collect();
            let model = RawValue::from_string(text(&"small")).unwrap();
            suite.compare([
                contender("a map of RawValues", &texts, &expected, |request| {
                    let mut members: BTreeMap<&str, &RawValue> = serde_json::from_str(request).unwrap();
                    members.insert("model", &model);
                    text(&members)
                }),
                contender("serde's flatten", &texts, &expected, |request| {
                    text(&Flattened { model: "small", ..serde_json::from_str(request).unwrap() })
                }),
                contender("dov's derive", &texts, &expected, |request| {
                    text(&Request { model: "small", ..Request::from_json(request).unwrap() })
                }),
            ]);
        }
    }
}
