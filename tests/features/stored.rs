//! What users have stored must go on loading, and must keep its meaning.
//!
//! `stored/` has a sample for each version of the format, with only the syntax that the version had. Add a file for a
//! new version, and never change a line to make this test pass. Each line starts with a word:
//!
//! - `text` is a pattern as a user wrote it, which may use the names of the `define` lines before it.
//! - `serde` is the same pattern as the release serialized it.
//! - `match` and `miss` are values.

use dov::{Pattern, PatternParser, Registry};

use crate::value;

/// The versions 1 to 4 came with dov 0.1.0, 0.1.1, 0.1.2 and 0.2.0.
const SAMPLES: [&str; 4] = [
    include_str!("stored/1.txt"),
    include_str!("stored/2.txt"),
    include_str!("stored/3.txt"),
    include_str!("stored/4.txt"),
];

fn assert_holds(entry: &str) {
    let mut parser = PatternParser::new();
    let mut patterns: Vec<Pattern> = Vec::new();
    for line in entry.lines().filter(|line| !line.starts_with('#')) {
        let (word, rest) = line.split_once(' ').map(|(word, rest)| (word, rest.trim_start())).unwrap();
        match word {
            "define" => parser = parser.define(rest).unwrap(),
            "text" => patterns.push(parser.parse(rest).unwrap_or_else(|error| panic!("{rest}: {error}"))),
            "serde" => {
                patterns.push(serde_json::from_str(rest).unwrap_or_else(|error| panic!("{rest}: {error}")));
                patterns.iter().for_each(|pattern| assert_eq!(serde_json::to_string(pattern).unwrap(), rest));
            }
            "match" | "miss" => {
                assert_eq!(patterns.len(), 2, "{entry}");
                for pattern in &patterns {
                    let rules = Registry::from_iter([(pattern.clone(), ())]);
                    let verdicts = [pattern.matches(&value(rest)), rules.find_json(rest).unwrap().is_some()];
                    assert_eq!(verdicts, [word == "match"; 2], "{pattern} on {rest}");
                }
            }
            _ => panic!("{line}"),
        }
    }
}

#[test]
fn stored_patterns_load_and_keep_their_meaning() {
    for sample in SAMPLES.map(|sample| sample.replace('\r', "")) {
        sample
            .split("\n\n")
            .filter(|entry| cfg!(feature = "regex") || !entry.contains("regex("))
            .for_each(assert_holds);
    }
}
