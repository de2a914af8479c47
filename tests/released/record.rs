//! Makes a recording. Copy this folder into a checkout of the release, and run there:
//! `cargo test --features regex --test released -- --ignored`.

use dov_random::{Dialect, Table, corrupted, event, event_pattern};
use fastrand::Rng;

use crate::observe::observe;
use crate::{Question, Recorded};

fn seeded(seed: u64) -> Question {
    let Table { rules, values } = Table::new(seed, 8, Dialect::Released);
    let rng = &mut Rng::with_seed(seed);
    let mut patterns: Vec<String> = rules.into_iter().map(|rule| rule.text).collect();
    // Many of these are refused, by the grammar or because nothing can match them.
    patterns.extend([
        format!("({}) & ({})", patterns[0], patterns[1]),
        format!("({}) & !({})", patterns[2], patterns[3]),
        format!("({0}) & !({0})", patterns[4]),
        String::from_utf8_lossy(&corrupted(rng, &patterns[5])).into_owned(),
    ]);
    let documents = values.iter().take(20).map(ToString::to_string).collect();
    Question { patterns, documents, looks_at_first_element: seed % 4 == 3 }
}

/// EventBridge patterns, on events with arrays and dotted keys.
fn of_eventbridge(seed: u64) -> Question {
    let rng = &mut Rng::with_seed(seed);
    let events: Vec<dov::Value> = (0..14).map(|_| event(rng, 3)).collect();
    let mut patterns: Vec<String> =
        events[..7].iter().map(|event| format!("eventbridge({})", event_pattern(rng, event, 3))).collect();
    patterns.extend([
        format!(r#"{} & {{"a": c0 @ _?}}"#, patterns[0]),
        format!("{} & !{}", patterns[1], patterns[2]),
        format!(r#"{{"b": contains({0}) | {0}}}"#, patterns[3]),
        String::from_utf8_lossy(&corrupted(rng, &patterns[4])).into_owned(),
    ]);
    Question { patterns, documents: events.iter().map(ToString::to_string).collect(), looks_at_first_element: false }
}

/// Each place in which `p?` may stand, and some in which it may not.
fn of_optional_parts() -> Question {
    let patterns = [
        r#"{"a": c0 @ int?}"#,
        r#"{"a"?: c0 @ int?}"#,
        r#"{"a": {"b": c0 @ str?}?, "b": _}"#,
        r#"{"a": (1 | 2)?}"#,
        r#"exact({"a": 1?, "b": 2?})"#,
        r#"{"a": any_a?, "b": any_a}"#,
        r#"{"a": list[c0 @ int]?}"#,
        "[c0 @ int, c1 @ str?, c2 @ _?]",
        "[1?, ..]",
        "[1?, 2]",
        "list[1?]",
        "1?",
    ];
    let documents = r#"{} {"a":null} {"a":1} {"a":"x"} {"a":1,"b":1} {"a":null,"b":2} {"a":{"b":"x"},"b":0}
        {"a":{"b":null},"b":0} {"a":[1,2]} [] [null] [1] [1,null] [1,"x"] [1,null,3] [1,"x",3,4] 1 null"#;
    Question {
        patterns: patterns.map(str::to_owned).into(),
        documents: documents.split_whitespace().map(str::to_owned).collect(),
        looks_at_first_element: false,
    }
}

/// Nothing matches these, but from some size on the release cannot prove that, and accepts them.
fn at_the_edge_of_the_budget() -> impl Iterator<Item = Question> {
    let any_of = |count: usize, each: fn(usize) -> String| (0..count).map(each).collect::<Vec<_>>().join("|");
    let sets = [
        [50, 54, 55, 56, 77, 78, 79, 80].map(|count| any_of(count, |index| (10 * index).to_string())),
        [150, 200, 220, 221, 222, 223, 224, 320].map(|count| any_of(count, |index| format!(r#""{index}""#))),
        [10, 15, 20, 24, 28, 32, 36, 40].map(|count| any_of(count, |index| format!("[{index}]"))),
    ];
    sets.into_iter().flatten().map(|set| Question {
        patterns: vec![format!("({set}) & !({set})"), format!(r#"{{"a": {set}}} & !{{"a": {set}}}"#)],
        documents: vec!["10".to_owned(), r#"{"a":"10"}"#.to_owned()],
        looks_at_first_element: false,
    })
}

#[test]
#[ignore = "it writes a recording"]
fn record() {
    let path = format!("{}/tests/released/{}.jsonl", env!("CARGO_MANIFEST_DIR"), env!("CARGO_PKG_VERSION"));
    // Each release gets seeds of its own, since the earlier recordings are still checked.
    let questions = (160..280).map(seeded).chain((0..80).map(of_eventbridge));
    let questions = questions.chain([of_optional_parts()]).chain(at_the_edge_of_the_budget());
    let recording = questions.map(|question| Recorded { observed: observe(&question), question });
    let text: String = recording.map(|recorded| serde_json::to_string(&recorded).unwrap() + "\n").collect();
    std::fs::write(path, text).unwrap();
}
