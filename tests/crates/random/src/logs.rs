//! The patterns for logs, and values that suit them.

use base64::Engine;
use base64::prelude::{BASE64_STANDARD, BASE64_STANDARD_NO_PAD};
use fastrand::Rng;
use serde_json::Value;

use crate::values::pick;

/// Case folding changes the length of some of these strings.
const IN_OTHER_CASES: [&str; 6] = ["Straße", "STRASSE", "aßb", "ΣΑΣ", "σας", "aB\u{212a}"];

/// Turns some strings of `value` into base64, or into text with odd cases.
pub(crate) fn vary_strings(rng: &mut Rng, value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| vary_strings(rng, item)),
        Value::Object(map) => map.values_mut().for_each(|item| vary_strings(rng, item)),
        Value::String(text) => match rng.u8(..12) {
            0 => *text = BASE64_STANDARD.encode(&text),
            1 => *text = BASE64_STANDARD_NO_PAD.encode(&text),
            2 => pick(rng, &IN_OTHER_CASES).clone_into(text),
            _ => {}
        },
        _ => {}
    }
}

pub(crate) fn from_base64(text: &str) -> Option<String> {
    String::from_utf8(BASE64_STANDARD_NO_PAD.decode(text.trim_end_matches('=')).ok()?).ok()
}

/// What may stand inside `ignore_case`. `text` is likely to match it.
pub(crate) fn in_any_case(rng: &mut Rng, text: &str, depth: usize) -> String {
    let other_case = if rng.bool() { text.to_uppercase() } else { text.to_lowercase() };
    let (start, end) = other_case.split_at(other_case.floor_char_boundary(rng.usize(..=other_case.len())));
    let (other, inner) = (pick(rng, &["a", "Ab", "ss", "b"]), depth.saturating_sub(1));
    match rng.u8(..if depth == 0 { 5 } else { 9 }) {
        0 => Value::from(&*other_case).to_string(),
        1 => format!("prefix({})", Value::from(start)),
        2 => format!("suffix({})", Value::from(end)),
        3 => format!("substring({})", Value::from(pick(rng, &[start, end]))),
        4 => format!("glob({:?})", pick(rng, &["A*", "*B*", "?", "*ß?", r"A\*", "*"])),
        5 => format!("({} | {})", in_any_case(rng, other, inner), in_any_case(rng, text, inner)),
        6 => format!("({} & {})", in_any_case(rng, text, inner), in_any_case(rng, text, inner)),
        7 => format!("!{}", in_any_case(rng, other, inner)),
        _ => format!(r#"("x" | "B" | {} | "ab")"#, Value::from(&*other_case)),
    }
}

/// A range of strings that has `text` at or near one end.
pub(crate) fn range_near(rng: &mut Rng, text: &str) -> String {
    let (own, other) = (Value::from(text), Value::from(pick(rng, &["", "a", "ab", "abd", "b", "é"])));
    match rng.u8(..6) {
        0 => format!("({own}..)"),
        1 => format!("(..={own})"),
        2 => format!("(..{other})"),
        3 => format!("({own}..{other})"),
        4 => format!("({other}..={own})"),
        _ => format!("({other}..)"),
    }
}

/// `value`, or a value inside it.
pub(crate) fn inside<'v>(rng: &mut Rng, value: &'v Value) -> &'v Value {
    let members: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(map) => map.values().collect(),
        _ => Vec::new(),
    };
    rng.choice(members).filter(|_| rng.u8(..4) > 0).map_or(value, |member| inside(rng, member))
}
