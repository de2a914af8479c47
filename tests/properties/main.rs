//! Seeded property tests: each fast path is held to the naive matcher, or to serde_json.
//!
//! `DOV_TEST_SCALE=100` runs a hundred times as many cases. Generated code has tests of its own, in
//! `tests/crates/generated`.

mod agreement;
mod analysis;
mod eventbridge;
mod examples;
#[cfg(feature = "regex")]
mod regex;
mod sample;
mod scanner;
mod text;
mod tree;
mod typed;
mod zoo;

use dov::{Pattern, Value};
use dov_random::Table;

fn parsed(table: &Table) -> Vec<Pattern> {
    table.rules.iter().map(|rule| rule.text.parse().unwrap()).collect()
}

fn naive_matches(pattern: &Pattern, value: &Value, strict: bool) -> bool {
    if strict { dov_naive::matches_strict(pattern, value) } else { dov_naive::matches(pattern, value) }
}

fn naive_winner(patterns: &[Pattern], value: &Value, strict: bool) -> Option<usize> {
    patterns.iter().position(|pattern| naive_matches(pattern, value, strict))
}
