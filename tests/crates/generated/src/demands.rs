//! Holds the `Demand` behind a derived type's error to the naive matcher.

use dov::{Error, FromJson, Kind, Pattern, Value};

#[allow(unused_imports, reason = "the seeds decide which of them the types use")]
use crate::named::{TWO, Wide};

/// The text of a pattern, and the error of a type that has that pattern and `if false`.
type Reader = (&'static str, fn(&Value) -> Option<Error>);

include!(concat!(env!("OUT_DIR"), "/demands.rs"));

#[test]
fn the_error_blames_the_if_exactly_when_the_pattern_matches() {
    let mut verdicts = [0; 2];
    for (values, readers) in CASES {
        let values: Value = values.parse().unwrap();
        for (text, read) in *readers {
            let pattern = Pattern::parse(text).unwrap();
            for value in values.as_array().unwrap() {
                let Some(Error::Invalid(error)) = read(value) else { panic!("{text} takes {value}") };
                let matches = dov_naive::matches(&pattern, value);
                assert_eq!(
                    error.to_string().ends_with("found one that does not"),
                    matches,
                    "{text} on {value}: {error}"
                );
                // A pointer goes on into the content of a string, where serde_json cannot follow it.
                let is_there = value.pointer(error.pointer()).is_some();
                assert!(
                    text.contains("json(") || is_there == (error.found() != Kind::Absent),
                    "{text} on {value}: {error}"
                );
                verdicts[usize::from(matches)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 200), "{verdicts:?}");
}
