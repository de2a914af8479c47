//! Rewords serde's messages. The messages from serde's derive name the user's types, which must not be shown.

use std::borrow::Cow;

use dov_base::Quoted;
use serde_core::de::Expected;

use super::error::Complaint;
use super::tagged::{ADJACENTLY_TAGGED, INTERNALLY_TAGGED};

/// Pairs of the start of serde's "expected" text, and dov's wording for it.
const STARTS: [(&str, &str); 15] = [
    ("struct ", "an object"),
    ("tuple struct ", "an array"),
    ("tuple variant ", "an array"),
    ("unit struct ", "null"),
    ("unit variant ", "null"),
    ("enum ", VARIANT),
    (INTERNALLY_TAGGED, "an object"),
    (ADJACENTLY_TAGGED, "an object"),
    ("variant of enum ", "str"),
    ("variant identifier", "str"),
    ("variant index ", "str"),
    ("field identifier", "str"),
    ("a borrowed string", "str"),
    ("a sequence", "an array"),
    ("a boolean", "bool"),
];

/// What an enum is read from, unless it has attributes that say otherwise.
pub(super) const VARIANT: &str = "a string, or an object with one key";

pub(super) fn expectation(expected: &dyn Expected) -> Cow<'static, str> {
    let words = expected.to_string();
    let known = STARTS.iter().find(|(start, _)| words.starts_with(start)).map(|(_, ours)| *ours);
    // For a wrong length, serde writes `struct Point with 2 elements`, or `a tuple of size 2`.
    let len = words.split_once(" with ").and_then(|(_, len)| len.split_once(" element")).map(|(len, _)| len);
    if let Some(len) = len.filter(|_| known.is_some()).or(words.strip_prefix("a tuple of size ")) {
        return format!("an array of {len}").into();
    }
    match &*words {
        "a string" => "str".into(),
        "a map" => "an object".into(),
        "unit" => "null".into(),
        _ => known.map_or_else(|| words.into(), Cow::Borrowed),
    }
}

pub(super) fn complaint(message: String) -> Complaint {
    let is_derived = ["data did not match any variant of untagged enum ", "no variant of enum "]
        .iter()
        .any(|start| message.starts_with(start));
    if is_derived { Complaint::Expected("one of its forms".into()) } else { Complaint::Message(message) }
}

/// Writes `names` as a pattern, such as `"a" | "b"`.
pub(super) fn one_of(names: &[&str]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| Quoted(name).to_string()).collect();
    if quoted.is_empty() { "no value".to_owned() } else { quoted.join(" | ") }
}
