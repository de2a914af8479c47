//! A large table, with a rule for each tenant and type.

use serde_json::json;

const TYPES: usize = 10;

pub fn dov_patterns(count: usize) -> Vec<String> {
    (0..count)
        .map(|rule| {
            format!(r#"{{"tenant": "t{}", "type": "k{}", "data": {{"currency": "eur"}}}}"#, rule / TYPES, rule % TYPES)
        })
        .collect()
}

pub fn quamina_patterns(count: usize) -> Vec<String> {
    (0..count)
        .map(|rule| {
            format!(
                r#"{{"tenant": ["t{}"], "type": ["k{}"], "data": {{"currency": ["eur"]}}}}"#,
                rule / TYPES,
                rule % TYPES
            )
        })
        .collect()
}

/// An event for the rule with this index.
pub fn event(rule: usize) -> String {
    json!({"id": rule, "tenant": format!("t{}", rule / TYPES), "type": format!("k{}", rule % TYPES), "data": {"amount": 1250, "currency": "eur"}}).to_string()
}
