//! Warnings about rules that are valid, but are probably not what their author meant.

use std::collections::HashMap;

use dov::Pattern;

use super::{Format, Rules};
use crate::shared::rule_file::{Mistake, NamedRule, Place, Spot};

pub fn warnings(rules: &Rules) -> Vec<Mistake> {
    let mut warnings = Vec::new();
    let mut first_lines: HashMap<&str, u64> = HashMap::new();
    for NamedRule { name, pattern, spot } in &rules.file.rules {
        let is_table = rules.format == Format::Table;
        let mut warn =
            |spot: &Spot, message: String| warnings.push(Mistake { place: Place::Spot(spot.clone()), message });
        let name_spot = if is_table {
            let indent = spot.text.chars().take_while(|character| character.is_whitespace()).count();
            &Spot::new(spot.line, 1 + indent, spot.text.clone())
        } else {
            spot
        };
        if let Some(slip) = slip_in_name(name) {
            warn(name_spot, format!("this is a rule called `{name}`{slip}"));
        } else if let Some(first) = first_lines.get(name.as_str()) {
            warn(
                name_spot,
                format!("the rule on line {first} is called `{name}` too, so the output cannot tell the two apart"),
            );
        } else {
            first_lines.insert(name, spot.line);
        }
        if is_table && Pattern::eventbridge(&pattern.to_string()).is_ok() {
            let cause =
                "this looks like an EventBridge pattern, but here each list matches only an array with those elements";
            warn(spot, format!("{cause}: write `eventbridge({{..}})` around it, if that is what it is"));
        }
    }
    warnings
}

fn slip_in_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "-" => ", which is what `dov route` prints for no rule: rename it",
        "!" => ", which is what `dov route` prints for a bad event: rename it",
        "&" | "|" => ": to go on with the rule before it, indent this line",
        _ if name.starts_with("//") => ", and it is live: a comment line starts with `#`",
        _ if name.starts_with("let ") && name.ends_with('=') => {
            ": to define a name, put a space after the `=`, and no tab"
        }
        _ => return None,
    })
}
