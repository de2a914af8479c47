//! Writes a typed table as two enums with the derives. One has every rule, and the other has only the rules that
//! `ToJson` can write.

use dov_random::Place;

use crate::captures::Capture;
use crate::forms::won;
use crate::plans::Plan;
use crate::rules::{Rule, Spelling};

/// The items, and the list of their `Enum`s.
pub(crate) fn enums(plan: &Plan, rules: &[Rule]) -> (String, String) {
    if !plan.fills() || plan.arguments.len() > 1 {
        return Default::default();
    }
    let says_all = |capture: &Capture| {
        !capture.places.iter().any(|place| matches!(place, Place::Rest | Place::DictValues | Place::DictKeys))
    };
    let all = || rules.iter().enumerate().filter(|(_, rule)| !rule.is_ending);
    let writable = all().filter(|(_, rule)| rule.captures().all(says_all));
    let (read, written) = (one("Read", all().collect(), false), one("Written", writable.collect(), true));
    (read.0 + &written.0, read.1 + &written.1)
}

fn one(name: &str, rules: Vec<(usize, &Rule)>, is_written: bool) -> (String, String) {
    let mut variants = String::new();
    let mut arms = String::new();
    for (index, rule) in &rules {
        let field = |capture: &Capture| {
            let ty = capture.field_type();
            if rule.has_pattern { format!("{}: {ty},", capture.name) } else { ty }
        };
        let fields: String = rule.captures().map(field).collect();
        let names: String = rule.captures().map(|capture| format!("{},", capture.name)).collect();
        let [open, close] = if rule.has_pattern { ["{", "}"] } else { ["(", ")"] };
        variants +=
            &format!("#[dov(pattern = {})] rule{index} {open} {fields} {close},\n", rule.pattern(Spelling::Handler));
        arms += &format!("Self::rule{index} {open} {names} {close} => {},\n", won(*index, rule));
    }
    let (derive, rewrite) = if is_written {
        ("dov::ToJson", format!("Some(crate::derived::rewritten::<{name}>)"))
    } else {
        ("", "None".to_owned())
    };
    let items = format!(
        "#[derive(dov::FromJson, {derive})]
        #[allow(unreachable_patterns, non_camel_case_types, clippy::large_enum_variant)]
        enum {name} {{ {variants} }}

        impl IntoWon for {name} {{
            fn into_won(self) -> Won {{ match self {{ {arms} }} }}
        }}\n"
    );
    let indices: Vec<usize> = rules.iter().map(|(index, _)| *index).collect();
    (items, format!("Enum {{ rules: &{indices:?}, read: crate::derived::read::<{name}>, rewrite: {rewrite} }},"))
}
