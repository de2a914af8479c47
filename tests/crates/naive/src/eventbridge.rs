//! What an EventBridge pattern means, in the plainest way.

use std::ops::RangeBounds;

use dov_base::{Anchor, Number, TextOperator, TextTest};
use dov_json::View;
use dov_pattern::{Check, EventPattern, Group, Leaf};
use serde_json::Value;

/// The keys and values of an object. Dotted keys merge several objects into one, so a key can occur more than once.
type Members<'v> = Vec<(&'v str, &'v Value)>;

/// The values under one key, with all arrays flattened.
#[derive(Default)]
struct Field<'v> {
    scalars: Vec<&'v Value>,
    objects: Vec<Members<'v>>,
}

pub(crate) fn matches(pattern: &EventPattern, event: &Value) -> bool {
    let mut chosen = vec![None; pattern.places.len()];
    event.is_object() && holds_in(pattern, &pattern.root, members(event), &mut chosen)
}

fn members(value: &Value) -> Members<'_> {
    value.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value)).collect()
}

fn field<'v>(object: &Members<'v>, key: &str) -> Field<'v> {
    let mut field = Field::default();
    let mut merged: Option<Members<'v>> = None;
    let mut pending = Vec::new();
    for (own, value) in object {
        match own.strip_prefix(key) {
            Some("") if value.is_object() => merged.get_or_insert_default().extend(members(value)),
            Some("") => pending.push(*value),
            Some(rest) if rest.starts_with('.') => merged.get_or_insert_default().push((&rest[1..], value)),
            _ => {}
        }
    }
    field.objects.extend(merged);
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(elements) => pending.extend(elements),
            Value::Object(_) => field.objects.push(members(value)),
            _ => field.scalars.push(value),
        }
    }
    field
}

/// The objects under `key` that a nested pattern may match. A scalar or a missing key counts as an empty object.
fn objects<'v>(object: &Members<'v>, key: &str) -> Vec<Members<'v>> {
    let Field { scalars, mut objects } = field(object, key);
    if objects.is_empty() || !scalars.is_empty() {
        objects.push(Members::new());
    }
    objects
}

/// `chosen` has the object that each place of the pattern stands for, where one has been chosen.
fn holds_in<'v>(
    pattern: &EventPattern,
    group: &Group,
    object: Members<'v>,
    chosen: &mut [Option<Members<'v>>],
) -> bool {
    chosen[group.place] = Some(object);
    let holds = holds(pattern, group, chosen);
    chosen[group.place] = None;
    holds
}

/// Tries every way to choose objects for the places that `group` shares with its `$or`s.
fn holds<'v>(pattern: &EventPattern, group: &Group, chosen: &mut [Option<Members<'v>>]) -> bool {
    let open: Vec<usize> = group.shared.iter().copied().filter(|place| chosen[*place].is_none()).collect();
    // For each open place that has been entered, the objects that have not been tried yet.
    let mut untried: Vec<Vec<Members<'v>>> = Vec::new();
    let holds = 'search: loop {
        match open.get(untried.len()).map(|place| &pattern.places[*place]) {
            Some(place) => untried.push(objects(chosen[place.parent].as_ref().unwrap_or(&Members::new()), &place.key)),
            None if parts_hold(pattern, group, chosen) => break true,
            None => {}
        }
        loop {
            let Some(last) = untried.last_mut() else { break 'search false };
            if let Some(object) = last.pop() {
                chosen[open[untried.len() - 1]] = Some(object);
                break;
            }
            untried.pop();
        }
    };
    open.into_iter().for_each(|place| chosen[place] = None);
    holds
}

fn parts_hold<'v>(pattern: &EventPattern, group: &Group, chosen: &mut [Option<Members<'v>>]) -> bool {
    let object = chosen[group.place].clone().unwrap_or_default();
    group.leaves.iter().all(|(key, leaf)| leaf_holds(leaf, &field(&object, key).scalars))
        && group.nested.iter().all(|(key, nested)| match chosen[nested.place] {
            Some(_) => holds(pattern, nested, chosen),
            None => objects(&object, key).into_iter().any(|inner| holds_in(pattern, nested, inner, chosen)),
        })
        && group.choices.iter().all(|branches| branches.iter().any(|branch| holds(pattern, branch, chosen)))
}

fn leaf_holds(leaf: &Leaf, scalars: &[&Value]) -> bool {
    let passes_one = |scalar: &&Value| leaf.checks.iter().any(|check| passes(check, View::of_value(scalar)));
    (leaf.allows_missing && scalars.is_empty()) || scalars.iter().any(passes_one)
}

fn passes(check: &Check, scalar: View<'_>) -> bool {
    match check {
        Check::Exists => true,
        Check::Null => scalar.is_null(),
        Check::Bool(value) => scalar.is_bool(*value),
        Check::Number(number) => scalar.number_key() == Some(number.key()),
        Check::String(text) => scalar.is_string(text),
        Check::Text(test) => scalar.as_str().is_some_and(|text| passes_text(test, text)),
        Check::Numeric(lower, upper) => {
            scalar.number_key().is_some_and(|key| (lower.map(Number::key), upper.map(Number::key)).contains(&key))
        }
        Check::AnythingBut(excluded) => !excluded.iter().any(|check| passes(check, scalar)),
    }
}

fn passes_text(test: &TextTest, text: &str) -> bool {
    let TextOperator::EitherCase(anchor, _) = test.operator else { return test.passes(text) };
    let may_start_at = |start: &usize| *start == 0 || anchor == Anchor::End;
    let mut rests: Vec<&str> = (0..=text.len()).filter(may_start_at).filter_map(|start| text.get(start..)).collect();
    for letter in test.argument.chars() {
        let forms = match letter {
            ..='\u{ffff}' => vec![letter.to_lowercase().to_string(), letter.to_uppercase().to_string()],
            _ => vec![letter.to_string()],
        };
        rests = rests.iter().filter_map(|rest| forms.iter().find_map(|form| rest.strip_prefix(form))).collect();
    }
    rests.iter().any(|rest| rest.is_empty() || anchor == Anchor::Start)
}
