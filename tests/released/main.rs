//! Holds every commit to the answers of each release, which are recorded in a file such as `0.1.0.jsonl`.
//!
//! A difference is a broken promise, unless the recorded answer was wrong. Never record a file again
//! to make this test pass.

mod observe;
mod record;

use serde::{Deserialize, Serialize};

use self::observe::{Observed, observe};

/// One line of a recording.
#[derive(Deserialize, Serialize)]
struct Recorded {
    question: Question,
    observed: Observed,
}

/// Pattern texts, not all of them valid, and JSON texts to try them on.
#[derive(Deserialize, Serialize)]
struct Question {
    patterns: Vec<String>,
    documents: Vec<String>,
    looks_at_first_element: bool,
}

/// Without the feature `regex`, the lines that need it are left out.
fn recording() -> impl Iterator<Item = Recorded> {
    let lines = [include_str!("0.1.0.jsonl"), include_str!("0.1.1.jsonl")].into_iter().flat_map(str::lines);
    lines
        .filter(|line| cfg!(feature = "regex") || !line.contains("regex("))
        .map(|line| serde_json::from_str(line).unwrap())
}

#[test]
fn patterns_are_read_stored_and_matched_as_in_the_release() {
    let mut table_count = 0;
    for Recorded { question, observed: released } in recording() {
        let now = observe(&question);
        let patterns = &question.patterns;
        for ((text, now), released) in patterns.iter().zip(&now.stored).zip(&released.stored) {
            assert_eq!(now, released, "{text}");
        }
        assert_eq!(now.specific_order, released.specific_order, "{patterns:#?}");
        for ((document, now), released) in question.documents.iter().zip(&now.answers).zip(&released.answers) {
            assert_eq!(now, released, "{document} in {patterns:#?}");
        }
        // `lint` may learn to find more, but must not forget.
        assert!(released.dead.iter().all(|rule| now.dead.contains(rule)), "{:?} in {patterns:#?}", now.dead);
        table_count += 1;
    }
    assert!(table_count > 300, "only {table_count} tables were tried");
}

#[test]
fn what_the_release_stored_loads_and_is_stored_again_unchanged() {
    let stored: Vec<String> = recording().flat_map(|recorded| recorded.observed.stored).flatten().collect();
    for text in &stored {
        let pattern: dov::Pattern = serde_json::from_value(text.as_str().into()).unwrap();
        assert_eq!(serde_json::to_value(pattern).unwrap(), **text);
    }
    assert!(stored.len() > 2800, "only {} patterns were stored", stored.len());
}
