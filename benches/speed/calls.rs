//! The other calls that users make, on an order with one line and on an order with 100.

use dov::{FromJson, Value, dispatch_on_value, is_match, json};
use serde::Deserialize;

use crate::suite::{Suite, contender, parsed};

#[derive(Deserialize)]
struct Line {
    sku: String,
    count: u64,
}

#[derive(FromJson)]
enum ByDov {
    #[dov(pattern = {"type": "order", id, "cents" | "amount": cents @ must(1..), lines})]
    Order { id: String, cents: u64, lines: Vec<Line> },
    #[dov(pattern = {"type": "refund", id, cents})]
    Refund { id: String, cents: u64 },
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum BySerde {
    Order {
        id: String,
        #[serde(alias = "amount")]
        cents: std::num::NonZeroU64,
        lines: Vec<Line>,
    },
    Refund {
        id: String,
        cents: u64,
    },
}

fn sum(id: &str, cents: u64, lines: &[Line]) -> u64 {
    id.len() as u64 + cents + lines.iter().map(|line| line.sku.len() as u64 + line.count).sum::<u64>()
}

impl ByDov {
    fn sum(self) -> u64 {
        match self {
            Self::Order { id, cents, lines } => sum(&id, cents, &lines),
            Self::Refund { id, cents } => sum(&id, cents, &[]),
        }
    }
}

impl BySerde {
    fn sum(self) -> u64 {
        match self {
            Self::Order { id, cents, lines } => sum(&id, cents.get(), &lines),
            Self::Refund { id, cents } => sum(&id, cents, &[]),
        }
    }
}

/// The keys that the rules below test.
#[derive(Deserialize)]
struct Head<'a> {
    r#type: &'a str,
    #[serde(alias = "amount")]
    cents: u64,
}

dispatch_on_value! {
    #[dov(run = all)]
    dispatcher Every(event: &Value) -> u64 {
        {"type": "order"} => 1,
        {"type": "refund"} => 2,
        {"cents" | "amount": 1000..} => 4,
    }
}

dispatch_on_value! {
    #[dov(run = until_some)]
    dispatcher Until(event: &Value) -> u64 {
        {"type": "order", "cents" | "amount": cents @ u64} => (cents >= 1000).then_some(5),
        {"type": "order"} => Some(1),
    }
}

fn flags(Head { r#type, cents }: Head<'_>) -> u64 {
    u64::from(r#type == "order") + 2 * u64::from(r#type == "refund") + 4 * u64::from(cents >= 1000)
}

fn orders(line_count: u64, key_of_cents: [&str; 2]) -> Vec<String> {
    let order = |index: u64| {
        let line = |line: u64| json!({"sku": format!("A-{line}"), "count": index % 7, "gift": false});
        let (key, lines) = (key_of_cents[index as usize % 2], Value::from_iter((0..line_count).map(line)));
        format!(r#"{{"type":"order","id":"or_{index}","{key}":{},"currency":"eur","lines":{lines}}}"#, 1 + 11 * index)
    };
    (0..200).map(order).collect()
}

fn reading(suite: &mut Suite, size: &str, texts: &[String], broken: &[String]) {
    let by_serde = |text: &String| serde_json::from_str::<BySerde>(text).unwrap().sum();
    let sums: Vec<u64> = texts.iter().map(by_serde).collect();
    if suite.group(&format!("calls: from_json with two names and a must, {size}")) {
        suite.compare([
            contender("a tagged enum", texts, &sums, by_serde),
            contender("dov", texts, &sums, |text| ByDov::from_json(text).unwrap().sum()),
        ]);
    }
    if suite.group(&format!("calls: from_value, {size}")) {
        let values = parsed(texts);
        suite.compare([
            contender("a tagged enum", &values, &sums, |value| BySerde::deserialize(value).unwrap().sum()),
            contender("dov", &values, &sums, |value| ByDov::from_value(value).unwrap().sum()),
        ]);
    }
    if suite.group(&format!("calls: the error for a missing key, as text, {size}")) {
        let named = vec![true; broken.len()];
        let names_key = |error: &dyn ToString| error.to_string().contains("cents");
        suite.compare([
            contender("a tagged enum", broken, &named, |text| {
                serde_json::from_str::<BySerde>(text).is_err_and(|error| names_key(&error))
            }),
            contender("dov", broken, &named, |text| ByDov::from_json(text).is_err_and(|error| names_key(&error))),
        ]);
    }
}

fn choosing(suite: &mut Suite, size: &str, texts: &[String]) {
    let values = parsed(texts);
    let by_serde = |text: &String| flags(serde_json::from_str(text).unwrap());
    let expected: Vec<u64> = texts.iter().map(by_serde).collect();
    if suite.group(&format!("calls: several handlers, {size}")) {
        suite.compare([
            contender("a struct, then ifs", texts, &expected, by_serde),
            contender("dov, run = all", texts, &expected, |text| {
                Every::global().dispatch_json(text).unwrap().into_iter().map(Result::unwrap).sum()
            }),
            contender("dov, run = until_some", texts, &expected, |text| Until::global().dispatch_json(text).unwrap()),
        ]);
    }
    if suite.group(&format!("calls: is_match!, {size}")) {
        let by_hand = |value: &Value| {
            value["type"] == "order" && value["lines"][0]["count"].as_u64().is_some_and(|count| count >= 3)
        };
        let expected: Vec<bool> = values.iter().map(by_hand).collect();
        suite.compare([
            contender("by hand", &values, &expected, by_hand),
            contender(
                "dov",
                &values,
                &expected,
                |value| is_match!(value, {"type": "order", "lines": [{"count": 3..}, ..]}),
            ),
        ]);
    }
    if suite.group(&format!("calls: explain, {size}")) {
        let found = vec![true; values.len()];
        suite.compare([
            contender("a dispatch", &values, &found, |value| Until::global().dispatch(value).is_ok()),
            contender("explain", &values, &found, |value| Until::global().explain(value).winner().is_some()),
        ]);
    }
}

pub fn run(suite: &mut Suite) {
    for (size, line_count) in [("small", 1), ("large", 100)] {
        let texts = orders(line_count, ["cents", "amount"]);
        reading(suite, size, &texts, &orders(line_count, ["price"; 2]));
        choosing(suite, size, &texts);
    }
}
