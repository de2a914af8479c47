//! Documents of other sizes and shapes than a webhook's.

use dov_benches::corpus::{padded, record};
use dov_benches::generated::{Router, by_hand};
use dov_benches::registry_of;
use fastrand::Rng;
use serde::de::IgnoredAny;

use crate::suite::{Suite, contender};

pub fn run(suite: &mut Suite) {
    let router = Router::new();
    let record = record(&mut Rng::with_seed(0), 40, 1);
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
    arrays(suite);
}

/// Rules that read all of a large array, from bytes and after parsing.
fn arrays(suite: &mut Suite) {
    let each = |count: usize, write: fn(usize) -> String| (0..count).map(write).collect::<Vec<String>>();
    let item = r#"{"id": 49, "name": "a name", "tags": ["a", "b"]}"#.to_owned();
    let record = format!("{{{}}}", each(30, |key| format!(r#""field{key}": {key}"#)).join(", "));
    let cases = [
        ("50 rules that each search", each(50, |rule| format!(r#"contains({{"id": {rule}}})"#)), &item),
        ("one rule that reads records of 30 keys in", vec![format!("list[{record}]")], &record),
        (
            "50 rules, tried in turn, that each read all of",
            each(50, |rule| format!(r#"list[{{"id": {rule}..}}] & !list[{{"id": ..100}}]"#)),
            &item,
        ),
        ("one rule that compares the elements of", vec!["all_same(any_a)".to_owned()], &item),
    ];
    for (name, patterns, element) in cases {
        if suite.group(&format!("arrays: {name} a 100 KB array")) {
            let patterns: Vec<String> = patterns.iter().map(|pattern| format!(r#"{{"items": {pattern}}}"#)).collect();
            let rules = registry_of(&patterns);
            let texts = [format!(r#"{{"items": [{}]}}"#, vec![&**element; 100_000 / element.len()].join(","))];
            let parse_first = |text: &String| rules.find(&text.parse().unwrap()).map(|found| *found.item());
            let winner = [parse_first(&texts[0])];
            suite.compare([
                contender("serde_json, then dov", &texts, &winner, parse_first),
                contender("dov from bytes", &texts, &winner, |text| {
                    rules.find_json(text).unwrap().map(|found| *found.item())
                }),
            ]);
        }
    }
}
