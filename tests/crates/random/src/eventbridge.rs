//! EventBridge patterns, and events with the arrays and dotted keys that they look through.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::values::pick;

/// There are few keys, so that patterns and events often share one, and dotted keys collide once they are split.
const KEYS: [&str; 9] = ["a", "a", "b", "b", "long", "a.b", "a.a", "b.a.long", "a."];

/// Texts for which `equals-ignore-case` is not the same as case folding.
const ODD_CASES: [&str; 10] = ["ß", "SS", "ss", "ſ", "s", "aı", "AI", "ai", "ßb", "aSS"];

fn scalar(rng: &mut Rng) -> Value {
    if rng.u8(..8) == 0 {
        return pick(rng, &ODD_CASES).into();
    }
    let scalars = json!(["a", "ab", "Ab", "b?", "10.0.0.1", 1, 2, 2.0, 2.5, 9_007_199_254_740_993_u64, null, true]);
    scalars[rng.usize(..12)].clone()
}

/// An object that nests about `depth` deep.
pub fn event(rng: &mut Rng, depth: usize) -> Value {
    (0..rng.usize(1..5)).map(|_| (pick(rng, &KEYS), member(rng, depth))).collect()
}

fn member(rng: &mut Rng, depth: usize) -> Value {
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 | 1 => scalar(rng),
        2..5 => event(rng, depth - 1),
        _ => (0..rng.usize(..4)).map(|_| member(rng, depth - 1)).collect(),
    }
}

/// The text of a pattern whose keys are mostly those of `value`.
pub fn event_pattern(rng: &mut Rng, value: &Value, depth: usize) -> String {
    let members = (0..rng.usize(1..3)).map(|_| {
        if depth > 0 && rng.u8(..5) == 0 {
            let branches: Vec<String> = (0..rng.usize(2..4)).map(|_| event_pattern(rng, value, depth - 1)).collect();
            return format!(r#""$or": [{}]"#, branches.join(", "));
        }
        let known = through_arrays(rng, value).as_object().and_then(|map| map.iter().nth(rng.usize(..=map.len())));
        let (key, inner) = known.map_or_else(|| (pick(rng, &KEYS), value), |(key, inner)| (key.as_str(), inner));
        let inner = through_arrays(rng, inner);
        let written = if depth > 0 && (inner.is_object() || rng.u8(..9) == 0) {
            event_pattern(rng, inner, depth - 1)
        } else {
            (0..[1, 1, 2, 6][rng.usize(..4)]).map(|_| check(rng, inner)).collect::<Value>().to_string()
        };
        format!("{}: {written}", Value::from(key))
    });
    format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
}

fn through_arrays<'v>(rng: &mut Rng, value: &'v Value) -> &'v Value {
    match value.as_array() {
        Some(items) if !items.is_empty() => {
            let item = &items[rng.usize(..items.len())];
            through_arrays(rng, item)
        }
        _ => value,
    }
}

fn check(rng: &mut Rng, value: &Value) -> Value {
    let number = if value.is_number() { value.clone() } else { json!(2) };
    match rng.u8(..22) {
        0..3 => json!({"exists": rng.bool()}),
        3 => json!({pick(rng, &["prefix", "suffix", "equals-ignore-case", "exactly"]): pick(rng, &["a", "ab", "b"])}),
        4 => json!({pick(rng, &["prefix", "suffix"]): {"equals-ignore-case": pick(rng, &["A", "B", ""])}}),
        5 => json!({"wildcard": pick(rng, &["a*", "*b*", "*?", r"a\*", "*"])}),
        6 => json!({"cidr": pick(rng, &["10.0.0.7/8", "::/0"])}),
        7 | 8 => json!({"numeric": [pick(rng, &["=", "<", "<=", ">", ">="]), number]}),
        9 => json!({"numeric": [pick(rng, &[">", ">="]), 1, pick(rng, &["<", "<="]), 2.5]}),
        10 => json!({"anything-but": json!(["a", 2, ["a", "ab", "b", "c"], [1, 2]])[rng.usize(..4)]}),
        11 => json!({"anything-but": {pick(rng, &["prefix", "suffix", "equals-ignore-case", "wildcard"]): ["a", "b"]}}),
        12..17 if !value.is_object() && !value.is_array() => value.clone(),
        20 => json!({"equals-ignore-case": pick(rng, &ODD_CASES)}),
        21 => json!({pick(rng, &["prefix", "suffix"]): {"equals-ignore-case": pick(rng, &ODD_CASES)}}),
        _ => scalar(rng),
    }
}
