//! Documents of other sizes and shapes than a webhook's.

use dov_benches::corpus::{padded, record};
use dov_benches::generated::{Router, by_hand};
use dov_benches::registry_of;
use fastrand::Rng;
use serde::de::IgnoredAny;

use crate::suite::{Suite, contender};

pub fn run(suite: &mut Suite) {
    let (router, record) = (Router::new(), record(&mut Rng::with_seed(0), 40, 1));
    let winner = [by_hand(&padded("1", 1).parse().unwrap())];
    if suite.group("size of the document") {
        let texts = [("10 KB", 10_000), ("1 MB", 1_000_000), ("100 MB", 100_000_000)]
            .map(|(name, len)| (name, [padded(&record.to_string(), len)]));
        suite.compare(
            texts.iter().map(|(name, text)| contender(name, text, &winner, |text| router.dispatch_json(text).unwrap())),
        );
    }
    let fillers = [
        ("indented records", format!("{record:#}")),
        ("floats", "[-122.419416,37.774929]".to_owned()),
        ("floats with exponents", "[1.25e-7,6.02e23]".to_owned()),
        ("escapes", r#""{\"a\":\"caf\u00e9\\n\"}""#.to_owned()),
        ("text outside ASCII", r#""Съешь же ещё этих мягких булок, 日本語""#.to_owned()),
        ("brackets", r#"[[{"a":[]}],{}]"#.to_owned()),
    ];
    for (name, filler) in fillers {
        if suite.group(&format!("shape: 100 KB of {name}")) {
            let texts = [padded(&filler, 100_000)];
            suite.compare([
                contender("sonic-rs, validating only", &texts, &[true], |text| {
                    sonic_rs::from_slice::<IgnoredAny>(text.as_bytes()).is_ok()
                }),
                contender("dov", &texts, &winner, |text| router.dispatch_json(text).unwrap()),
            ]);
        }
    }
    if suite.group("shape: 50 rules that each search a 100 KB array") {
        let rules =
            registry_of(&(0..50).map(|rule| format!(r#"{{"items": contains({{"id": {rule}}})}}"#)).collect::<Vec<_>>());
        let texts = [padded(r#"{"id": 49, "name": "a name", "tags": ["a", "b"]}"#, 100_000)];
        suite.compare([
            contender("serde_json, then dov", &texts, &[Some(49)], |text| {
                rules.find(&text.parse().unwrap()).map(|found| *found.item())
            }),
            contender("dov from bytes", &texts, &[Some(49)], |text| {
                rules.find_json(text).unwrap().map(|found| *found.item())
            }),
        ]);
    }
}
