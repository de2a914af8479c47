//! What to tell someone who wrote a name that is not a pattern.

use dov_base::TextTest;

use super::Setting;
use crate::form::TypeName;

/// The names that take a pattern in parentheses.
pub(super) const COMBINATORS: [&str; 8] =
    ["all_same", "all_match", "contains", "anywhere", "exact", "json", "base64", "len"];

const WORDS: [&str; 6] = ["null", "true", "false", "absent", "tuple", "eventbridge"];

/// The cause and the remedy for an unknown `name`. `is_called` says that a bracket follows it.
pub(super) fn unknown(name: &str, is_called: bool, setting: Setting<'_>) -> String {
    let mut known = [&WORDS[..], &COMBINATORS, &TextTest::NAMES].concat();
    known.extend(TypeName::all().map(|type_name| -> &str { type_name.name() }));
    known.extend(setting.parameters.iter().map(String::as_str));
    let remedy = if let Some(spelling) = foreign_spelling(name) {
        format!("write `{spelling}`")
    } else if let Some(nearest) = nearest(name, known) {
        format!("did you mean `{nearest}`?")
    } else if name.starts_with("any_") {
        "the wildcards are `any_a` to `any_z`".to_owned()
    } else if is_called {
        format!(
            "the tests are {}",
            COMBINATORS.iter().chain(&TextTest::NAMES).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
        )
    } else if is_constant(name) {
        format!(
            "write `\"{name}\"` for the string or, in a macro, `eq({name})` for a constant value; to name a pattern, use `define!`"
        )
    } else if name.starts_with(char::is_uppercase) {
        format!("write `\"{name}\"` for the string or, in a macro, `is::<{name}>` for a type")
    } else if setting.is_definition {
        format!("write `\"{name}\"` for the string; {}", as_parameter(name, &format!("{name} @ _")))
    } else {
        format!("write `\"{name}\"` for the string, or `{name} @ _` to capture a value")
    };
    format!("`{name}` is not a pattern: {remedy}")
}

/// The cause and the remedy for `{name}`, where `name` is not among the parameters.
pub(super) fn unknown_shorthand(name: &str, setting: Setting<'_>) -> String {
    let remedy = match nearest(name, setting.parameters.iter().map(String::as_str)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None if setting.is_definition => as_parameter(name, &format!("{name} @ _")),
        None => format!("write `\"{name}\": _` to test for the key, or `\"{name}\": {name} @ _` to capture its value"),
    };
    format!("`{name}` alone fills a parameter or a field, and there is none of that name: {remedy}")
}

/// How a definition gets the `capture` called `name`, which it cannot have itself.
pub(super) fn as_parameter(name: &str, capture: &str) -> String {
    format!(
        "to capture the value, write only `{name}` here, make it a parameter of the definition, and pass `{capture}` as its argument"
    )
}

/// Whether `name` is spelled as Rust's constants are.
pub(super) fn is_constant(name: &str) -> bool {
    name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// How dov spells what Python, Rust or JSON Schema call `name`.
fn foreign_spelling(name: &str) -> Option<&'static str> {
    Some(match name {
        "None" | "nil" | "NoneType" => "null",
        "True" => "true",
        "False" => "false",
        "Any" | "any" | "Value" => "_",
        "String" | "string" => "str",
        "boolean" => "bool",
        "integer" | "i128" | "isize" => "int",
        "u128" | "usize" => "u64",
        "f32" => "f64",
        "List" | "Vec" | "array" => "list",
        "Dict" | "HashMap" | "BTreeMap" | "object" => "dict",
        "Union" | "or" => "p | q",
        "Optional" | "Option" => "p | null",
        "not" => "!p",
        "undefined" | "missing" => "absent",
        "starts_with" | "startswith" => "prefix",
        "ends_with" | "endswith" => "suffix",
        "test" | "matches" => "regex",
        "length" | "size" => "len(p)",
        _ => return None,
    })
}

/// The candidate of which `name` is most likely a misspelling.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // A comparison takes time and memory in the square of the length.
    const MOST_CHARACTERS: usize = 64;
    if name.chars().nth(MOST_CHARACTERS).is_some() {
        return None;
    }
    let lowered: Vec<char> = name.to_lowercase().chars().collect();
    let allowed = lowered.len() / 3;
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().take(2 * MOST_CHARACTERS).count().abs_diff(lowered.len()) <= allowed)
        .map(|candidate| (edit_distance(&lowered, &candidate.chars().collect::<Vec<_>>()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Insertions, deletions, substitutions and swaps of neighbours each count one.
fn edit_distance(left: &[char], right: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=right.len()).collect()];
    for (i, left_letter) in left.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, right_letter) in right.iter().enumerate() {
            let mut distance =
                (rows[i][j] + usize::from(left_letter != right_letter)).min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && *left_letter == right[j - 1] && left[i - 1] == *right_letter {
                distance = distance.min(rows[i - 1][j - 1] + 1);
            }
            row.push(distance);
        }
        rows.push(row);
    }
    rows[left.len()][right.len()]
}
