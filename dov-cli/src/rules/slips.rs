//! Warnings about rules that are valid, but are probably not what their author meant.

use std::collections::HashMap;

use dov::Pattern;

use super::mistake::{Mistake, Spot};
use super::table::{Format, Rule, Rules};

pub fn warnings(rules: &Rules) -> Vec<Mistake> {
    let mut warnings = Vec::new();
    let mut first_lines: HashMap<(&str, Option<String>), usize> = HashMap::new();
    let is_table = rules.format == Format::Table;
    for Rule { name, pattern, spot, bus, doubt, .. } in &rules.rules {
        let mut warn = |spot: Spot, message: String| warnings.push(Mistake { spot: Some(spot), message });
        let name_spot = || if is_table { spot.first_of_line() } else { spot.clone() };
        let key = (name.as_str(), bus.as_ref().map(|bus| bus.label()));
        if name.starts_with("let ") && name.ends_with('=') {
            warn(
                name_spot(),
                format!("this is a rule called `{name}`: to define a name, put a space after the `=`, and no tab"),
            );
        } else if is_table && matches!(name.as_str(), "and" | "or" | "not" | "&&" | "||" | "!") {
            warn(
                name_spot(),
                format!(
                    "this is a rule called `{name}`: to go on with the rule before it, start the line with `&`, `|` or `& !`"
                ),
            );
        } else if let Some(first) = first_lines.get(&key) {
            warn(
                name_spot(),
                format!("the rule on line {first} is called `{name}` too, so the output cannot tell the two apart"),
            );
        } else if doubt.is_none() {
            first_lines.insert(key, spot.line);
        }
        if is_table && looks_like_eventbridge(pattern) {
            warn(
                spot.clone(),
                format!("{LOOKS_LIKE_EVENTBRIDGE}: write `eventbridge({{..}})` around it, if that is what it is"),
            );
        }
    }
    warnings
}

pub const LOOKS_LIKE_EVENTBRIDGE: &str =
    "this looks like an EventBridge pattern, but here each list matches only an array with those elements";

pub fn looks_like_eventbridge(pattern: &Pattern) -> bool {
    Pattern::eventbridge(&pattern.to_string()).is_ok()
}
