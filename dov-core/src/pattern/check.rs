//! The checks that need to see a whole pattern. They run for text, macros and constructors alike.

use std::collections::{BTreeMap, HashSet};

use crate::analysis::{self, Room};
use crate::form::{Fault, Field, Form, MISPLACED_OPTION, Node, Place, Role, wildcards};
use crate::lowered::lower;
use crate::syntax::is_in_name;
use crate::words::Quoted;

/// Every mistake in a pattern that parses.
pub fn check(root: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    check_structure(root, Room::Arguments, &mut faults);
    check_options(root, &mut faults);
    // One walk rules out the other checks for most patterns.
    if !root.any(&|form| matches!(form, Form::Capture(..) | Form::Wildcard(_)) || can_be_empty(form)) {
        return faults;
    }
    captures(root, &mut faults);
    wildcards::check(root, &mut faults);
    if faults.is_empty() && root.any(&can_be_empty) {
        faults.extend(analysis::empty_parts(&lower(root)).into_iter().map(|part| emptiness(part.node(root))));
    }
    faults
}

/// Any other form is empty only if a part of it is.
fn can_be_empty(form: &Form) -> bool {
    matches!(form, Form::And(_) | Form::Not(_) | Form::Dict(_))
}

fn emptiness(part: &Node) -> Fault {
    let (place, remedy) = if let Form::Dict(pair) = &part.form {
        (pair[0].place, "the keys of an object are always strings")
    } else if part.role() == Role::Negation {
        (part.place, "what follows `!` matches every value; for a missing key, write `absent`")
    } else {
        (part.place, "no value passes every side of `&`; did you mean `|`?")
    };
    Fault::new(place, format!("nothing can match this: {remedy}"))
}

fn check_structure(node: &Node, room: Room, faults: &mut Vec<Fault>) {
    if node.form == Form::Absent && room == Room::Present {
        let message = "`absent` stands only for the value of a key, or for an `Option` argument: did you mean `null`?";
        faults.push(Fault::new(node.place, message));
    }
    if let Form::Range(range) = &node.form
        && range.keys().is_empty()
    {
        let remedy = if range.start.map(|start| start.key()) == range.end.map(|end| end.key()) {
            "`..` leaves out its end; write `..=` to take it in"
        } else {
            "write the smaller number first"
        };
        faults.push(Fault::new(node.place, format!("this range is empty: {remedy}")));
    }
    let inner_room = if let Form::Object(object) = &node.form {
        check_keys(&object.fields, faults);
        Room::MayBeAbsent
    } else if matches!(node.form, Form::Array(_)) && room == Room::Arguments {
        Room::MayBeAbsent
    } else if node.role().stays_in_place() {
        room
    } else {
        Room::Present
    };
    node.children().for_each(|child| check_structure(child, inner_room, faults));
}

/// Refuses each `p?` that stands where nothing can be missing. `node` stands in such a place.
fn check_options(node: &Node, faults: &mut Vec<Fault>) {
    if node.role() == Role::Option {
        faults.push(Fault::new(node.place, MISPLACED_OPTION));
    }
    let required_count = if let Form::Array(array) = &node.form
        && array.rest.is_none()
    {
        array.least_len()
    } else if matches!(node.form, Form::Object(_)) {
        0
    } else {
        usize::MAX
    };
    for (index, child) in node.children().enumerate() {
        if let Form::Optional(inner) = &child.form
            && index >= required_count
        {
            check_options(inner, faults);
        } else {
            check_options(child, faults);
        }
    }
}

fn check_keys(fields: &[Field], faults: &mut Vec<Fault>) {
    const FEW: usize = 8;
    let mut seen = HashSet::new();
    for (index, field) in fields.iter().enumerate() {
        let is_repeated = if fields.len() <= FEW {
            fields[..index].iter().any(|earlier| earlier.key == field.key)
        } else {
            !seen.insert(&field.key)
        };
        if is_repeated {
            let message =
                format!("the key {} stands twice: keep one, and join the patterns with `&` or `|`", Quoted(&field.key));
            faults.push(Fault::new(Place { first: field.key_token, last: field.key_token }, message));
        }
    }
}

/// The names that `node` captures, and where.
fn captures<'a>(node: &'a Node, faults: &mut Vec<Fault>) -> BTreeMap<&'a str, Place> {
    if let Form::Or(alternatives) = &node.form {
        return shared_captures(alternatives, faults);
    }
    let mut names = BTreeMap::new();
    if let Form::Not(inner) = &node.form {
        for (name, place) in captures(inner, faults) {
            faults.push(Fault::new(place, format!("`{name}` cannot be captured under `!`: write `{name} @ !p`")));
        }
        return names;
    }
    if let Form::Capture(name, _) = &node.form {
        if is_capture_name(name) {
            names.insert(&**name, node.place);
        } else {
            let message = format!("`{}` cannot be the name of a capture: choose another", name.escape_debug());
            faults.push(Fault::new(node.place, message));
        }
    }
    for child in node.children() {
        for (name, place) in captures(child, faults) {
            if names.insert(name, place).is_some() {
                let remedy = "rename one, or write `any_a` in both places to ask for equal values";
                faults.push(Fault::new(place, format!("`{name}` is captured twice: {remedy}")));
            }
        }
    }
    names
}

fn shared_captures<'a>(alternatives: &'a [Node], faults: &mut Vec<Fault>) -> BTreeMap<&'a str, Place> {
    let each: Vec<_> = alternatives.iter().map(|alternative| captures(alternative, faults)).collect();
    let all: BTreeMap<&str, Place> = each.iter().flatten().map(|(name, place)| (*name, *place)).collect();
    let lacking = alternatives.iter().zip(&each).find_map(|(alternative, names)| {
        all.keys().find(|name| !names.contains_key(*name)).map(|name| (alternative, name))
    });
    if let Some((alternative, name)) = lacking {
        let message = format!(
            "this side of `|` does not capture `{name}`: capture it on every side, or write `{name} @ (p | q)`"
        );
        faults.push(Fault::new(alternative.place, message));
    }
    all
}

fn is_capture_name(name: &str) -> bool {
    name.starts_with(|first: char| first == '_' || first.is_alphabetic())
        && name.chars().all(is_in_name)
        && !matches!(name, "_" | "null" | "true" | "false")
        && wildcards::Letter::named(name).is_none()
}
