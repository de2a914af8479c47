//! Makes a recording. Copy this folder into a checkout of the release, and run there:
//! `cargo test --features regex --test released -- --ignored`.

use dov_random::{Dialect, Table, corrupted};
use fastrand::Rng;

use crate::observe::observe;
use crate::{Question, Recorded};

fn seeded(seed: u64) -> Question {
    let Table { rules, values } = Table::new(seed, 8, Dialect::Text);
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
    let questions = (0..160).map(seeded).chain(at_the_edge_of_the_budget());
    let recording = questions.map(|question| Recorded { observed: observe(&question), question });
    let text: String = recording.map(|recorded| serde_json::to_string(&recorded).unwrap() + "\n").collect();
    std::fs::write(path, text).unwrap();
}
