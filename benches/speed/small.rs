//! Events of about 100 bytes, each giving the sum of two of its fields.

use dov::{Value, dispatch_method, dispatch_on_value};
use dov_benches::{quamina_of, quamina_winner, registry_of};
use fastrand::Rng;
use serde::Deserialize;

use crate::suite::{Suite, contender, parsed};

/// Each type of event, with the keys of its text field and its number field.
const TYPES: [(&str, [&str; 2]); 4] = [
    ("click", ["target", "x"]),
    ("view", ["page", "ms"]),
    ("purchase", ["sku", "cents"]),
    ("signup", ["plan", "seats"]),
];

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Event<'a> {
    Click { target: &'a str, x: u64 },
    View { page: &'a str, ms: u64 },
    Purchase { sku: &'a str, cents: u64 },
    Signup { plan: &'a str, seats: u64 },
}

fn sum(text: &str, number: u64) -> u64 {
    text.len() as u64 + number
}

fn sum_of(event: Event<'_>) -> u64 {
    let (Event::Click { target: text, x: number }
    | Event::View { page: text, ms: number }
    | Event::Purchase { sku: text, cents: number }
    | Event::Signup { plan: text, seats: number }) = event;
    sum(text, number)
}

dispatch_on_value! {
    dispatcher Events(event: &Value) -> u64 {
        {"type": "click", "target": text @ str, "x": number @ u64} => sum(text, number),
        {"type": "view", "page": text @ str, "ms": number @ u64} => sum(text, number),
        {"type": "purchase", "sku": text @ str, "cents": number @ u64} => sum(text, number),
        {"type": "signup", "plan": text @ str, "seats": number @ u64} => sum(text, number),
    }
}

struct Methods;

#[dispatch_method]
impl Methods {
    #[dispatch_method(pattern = {"type": "click", "target": text, "x": number})]
    #[dispatch_method(pattern = {"type": "view", "page": text, "ms": number})]
    #[dispatch_method(pattern = {"type": "purchase", "sku": text, "cents": number})]
    #[dispatch_method(pattern = {"type": "signup", "plan": text, "seats": number})]
    fn any(text: &str, number: u64) -> u64 {
        sum(text, number)
    }
}

pub fn run(suite: &mut Suite) {
    let rng = &mut Rng::with_seed(0);
    let events = Events::new();
    let mut texts = Vec::new();
    let mut winners = Vec::new();
    let mut sums = Vec::new();
    for _ in 0..1000 {
        let winner = rng.usize(..TYPES.len());
        let text = "x".repeat(rng.usize(4..16));
        let number = rng.u64(..10_000);
        let (kind, [text_key, number_key]) = TYPES[winner];
        let user = rng.u32(..);
        let time = rng.u32(1 << 30..);
        texts.push(format!(r#"{{"type":"{kind}","user":"u{user}","time":{time},"{text_key}":"{text}","{number_key}":{number},"test":false}}"#));
        winners.push(Some(winner));
        sums.push(sum(&text, number));
    }
    let with_sorted_keys: Vec<String> = parsed(&texts).iter().map(Value::to_string).collect();
    for (name, texts, field_count) in [
        ("the tag and two fields", &texts, 2),
        ("the tag alone, keys sorted", &with_sorted_keys, 0),
        ("the tag alone, which comes first", &texts, 0),
    ] {
        if suite.group(&format!("small events from bytes, by {name}")) {
            let rules = |tag: fn(&str) -> String, present: &str| {
                TYPES.map(|(kind, keys)| {
                    format!(
                        r#"{{"type": {}{}}}"#,
                        tag(kind),
                        keys[..field_count].iter().map(|key| format!(", {key:?}: {present}")).collect::<String>()
                    )
                })
            };
            let (quamina, registry) = (
                quamina_of(&rules(|kind| format!("[{kind:?}]"), r#"[{"exists": true}]"#)),
                registry_of(&rules(|kind| format!("{kind:?}"), "_")),
            );
            suite.compare([
                contender("quamina", texts, &winners, |text| quamina_winner(&quamina, text)),
                contender("dov registry", texts, &winners, |text| {
                    registry.find_json(text).unwrap().map(|found| *found.item())
                }),
            ]);
        }
    }
    if suite.group("small events from bytes, with two typed fields") {
        suite.compare([
            contender("serde enum with a tag", &texts, &sums, |text| {
                sum_of(serde_json::from_slice(text.as_bytes()).unwrap())
            }),
            contender("dov dispatcher", &texts, &sums, |text| events.dispatch_json(text).unwrap()),
            contender("dov methods", &texts, &sums, |text| Methods::dispatch_json(text).unwrap()),
        ]);
    }
    if suite.group("small events, parsed, with two typed fields") {
        let values = parsed(&texts);
        suite.compare([
            contender("by hand", &values, &sums, |event| {
                let (text, number) = match event["type"].as_str().unwrap() {
                    "click" => ("target", "x"),
                    "view" => ("page", "ms"),
                    "purchase" => ("sku", "cents"),
                    _ => ("plan", "seats"),
                };
                sum(event[text].as_str().unwrap(), event[number].as_u64().unwrap())
            }),
            contender("dov methods", &values, &sums, |event| Methods::dispatch(event).unwrap()),
            contender("dov dispatcher", &values, &sums, |event| events.dispatch(event).unwrap()),
        ]);
    }
}
