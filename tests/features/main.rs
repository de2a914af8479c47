//! Each feature, used as a program would use it.

mod asynchronous;
mod builder;
mod by_type;
mod by_value;
mod bytes;
#[cfg(feature = "cache")]
mod cache;
mod captures;
mod convert;
mod dead_handlers;
mod derive;
mod dispatcher;
mod entries;
mod eventbridge;
mod explain;
mod filling;
mod first_guesses;
mod floats;
mod handlers;
mod invalid;
mod json_match;
mod limits;
mod lint;
mod lint_attributes;
mod logs;
mod many_captures;
mod match_expression;
mod methods;
mod names;
mod one_pattern;
mod optional;
mod other_formats;
mod other_keys;
mod own_names;
mod patterns;
mod question_mark;
mod read_back;
mod reading;
mod recursive;
mod references;
mod registry;
mod rules_of_others;
mod run_all;
mod serde_attributes;
mod short_errors;
mod stored;
mod structs;
mod turns;
mod until_some;
mod with_key;
mod with_rule;

use dov::{Pattern, Registry, Value};

/// A registry whose items are the rules' indices.
fn table(texts: &[&str]) -> Registry<usize> {
    texts.iter().map(|text| Pattern::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))).zip(0..).collect()
}

fn value(text: &str) -> Value {
    text.parse().unwrap()
}
