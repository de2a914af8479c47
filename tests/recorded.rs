//! Answers recorded from other programs. The data is not ours to ship, so these run only when asked:
//!
//! ```sh
//! DOV_DATA=path/to/data cargo test --test recorded -- --ignored
//! ```

use std::fs;
use std::path::PathBuf;

use dov::__private::{Backend, Scanned, Wanted};
use dov::{Pattern, Registry, Value};
use serde::Deserialize;

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("DOV_DATA").expect("DOV_DATA names the folder of data")).join(name)
}

fn rows<T: serde::de::DeserializeOwned>(name: &str) -> Vec<T> {
    let rows: Vec<T> =
        fs::read_to_string(data(name)).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
#[ignore = "needs DOV_DATA"]
fn the_python_packages_pick_the_same_winners() {
    #[derive(Deserialize)]
    struct Table {
        patterns: Vec<Pattern>,
        cases: Vec<(Value, Option<usize>, Option<usize>)>,
    }
    for table in ["value-tables.jsonl", "type-tables.jsonl"].into_iter().flat_map(rows::<Table>) {
        let rules: Registry<usize> = table.patterns.into_iter().zip(0..).collect();
        for (value, winner, strict_winner) in table.cases {
            let parsed = [rules.find(&value), rules.find_strict(&value)].map(|found| found.map(|found| *found.item()));
            let from_bytes = [rules.find_json(value.to_string()), rules.find_json_strict(value.to_string())]
                .map(|found| found.unwrap().map(|found| *found.item()));
            assert_eq!([parsed, from_bytes], [[winner, strict_winner]; 2], "{value} in {rules:#?}");
        }
    }
}

#[test]
#[ignore = "needs DOV_DATA"]
fn edge_cases() {
    #[derive(Debug, Deserialize)]
    struct Case {
        pattern: String,
        json: String,
        expect: String,
    }
    for case in rows::<Case>("edge-cases.jsonl") {
        let verdict =
            |matches: Option<bool>| matches.map_or("bad json", |matches| if matches { "match" } else { "no match" });
        let Ok(pattern) = Pattern::parse(&case.pattern) else {
            assert_eq!(case.expect, "bad pattern", "{case:?}");
            continue;
        };
        // Other programs refuse a lone surrogate escape, which dov reads as U+FFFD.
        if case.json.contains(r#"\ud83d""#) {
            assert!(Registry::<()>::new().find_json(&case.json).is_ok(), "{case:?}");
            continue;
        }
        let parsed = serde_json::from_str(case.json.strip_prefix('\u{feff}').unwrap_or(&case.json))
            .ok()
            .map(|value| pattern.matches(&value));
        let from_bytes = Registry::from_iter([(pattern, ())]).find_json(&case.json).ok().map(|found| found.is_some());
        assert_eq!(from_bytes, parsed, "{case:?}");
        // With `arbitrary_precision`, serde_json takes numbers past `f64`, and dov follows it.
        let is_excused =
            case.expect == "bad json" && parsed.is_some() && serde_json::from_str::<Value>("1e999").is_ok();
        assert!(verdict(from_bytes) == case.expect || is_excused, "{case:?}");
    }
}

#[test]
#[ignore = "needs DOV_DATA"]
fn the_scanner_takes_every_text_that_a_parser_must() {
    let paths = fs::read_dir(data("json-accept")).unwrap().map(|entry| entry.unwrap().path());
    let texts: Vec<Vec<u8>> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "json"))
        .map(|path| fs::read(path).unwrap())
        .collect();
    assert!(!texts.is_empty());
    for text in texts {
        for backend in Backend::available() {
            let scanned = Scanned::with_backend(&text, Wanted::EVERYTHING, backend);
            assert!(scanned.is_ok_and(|scanned| scanned.is_recorded()), "{backend:?} on {}", text.escape_ascii());
        }
        let itself = Pattern::value(serde_json::from_slice::<Value>(&text).unwrap()).build().unwrap();
        assert!(Registry::from_iter([(itself, ())]).find_json(&text).unwrap().is_some(), "{}", text.escape_ascii());
    }
}

#[test]
#[ignore = "needs DOV_DATA"]
fn eventbridge_patterns_get_the_verdicts_of_aws_and_event_ruler() {
    #[derive(Debug, Deserialize)]
    struct Case {
        pattern: String,
        event: String,
        expect: String,
    }
    let files = ["eventbridge/aws-recorded.jsonl", "eventbridge/ruler-cases.jsonl"];
    let mut wrong = Vec::new();
    for case in files.into_iter().flat_map(rows::<Case>) {
        let in_text = Pattern::parse(&format!("eventbridge({})", case.pattern));
        assert_eq!(Pattern::eventbridge(&case.pattern).ok(), in_text.clone().ok(), "{case:?}");
        let verdict = in_text.map_or("bad pattern", |pattern| {
            let event: Value = case.event.parse().unwrap();
            let matches = dov_naive::matches(&pattern, &event);
            assert_eq!(pattern.matches(&event), matches, "{pattern} on {event}");
            let rules = Registry::from_iter([(pattern.to_string().parse().unwrap(), ()), (pattern, ())]);
            let counts = [rules.find_all(&event).len(), rules.find_all_json(&case.event).unwrap().len()];
            assert_eq!(counts, [2 * usize::from(matches); 2], "{case:?}");
            assert_eq!(rules.explain(&event).misses().is_empty(), matches, "{case:?}");
            if matches { "match" } else { "no match" }
        });
        if verdict != case.expect {
            wrong.push(case);
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
