//! The refusals that need a whole pattern. Text, macros and constructors all pass through here.

use std::collections::{BTreeMap, HashSet};

use crate::analysis;
use crate::form::{Fault, Field, Form, Node, Place, wildcards};
use crate::syntax::is_in_name;
use crate::words::Quoted;

/// Every mistake in a pattern that parses.
pub fn check(root: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    check_structure(root, Room::Root, &mut faults);
    captures(root, &mut faults);
    wildcards::check(root, &mut faults);
    if faults.is_empty() {
        faults.extend(analysis::empty_parts(root).into_iter().map(|part| {
            let remedy = match part.form {
                Form::And(_) => "no value passes every side of `&`; did you mean `|`?",
                Form::Dict(_) => "the keys of an object are always strings",
                _ => "what follows `!` matches every value; for a missing key, write `absent`",
            };
            let place = if let Form::Dict(pair) = &part.form { pair[0].place } else { part.place };
            Fault::new(place, format!("nothing can match this: {remedy}"))
        }));
    }
    faults
}

/// Whether a value can be missing at a place.
#[derive(Clone, Copy, PartialEq)]
enum Room {
    /// It can, and so can its elements, which may be arguments.
    Root,
    MayBeAbsent,
    Present,
}

fn check_structure(node: &Node, room: Room, faults: &mut Vec<Fault>) {
    let mut refuse = |message: String| faults.push(Fault::new(node.place, message));
    let inner_room = match &node.form {
        Form::Absent if room == Room::Present => {
            refuse(
                "`absent` stands only for the value of a key, or for an `Option` argument: did you mean `null`?"
                    .to_owned(),
            );
            room
        }
        Form::Range(range) if range.keys().is_empty() => {
            let remedy = if range.start.map(|start| start.key()) == range.end.map(|end| end.key()) {
                "`..` leaves out its end; write `..=` to take it in"
            } else {
                "write the smaller number first"
            };
            refuse(format!("this range is empty: {remedy}"));
            room
        }
        Form::Object(object) => {
            check_keys(&object.fields, faults);
            Room::MayBeAbsent
        }
        Form::Array(_) if room == Room::Root => Room::MayBeAbsent,
        Form::Or(_) | Form::And(_) | Form::Not(_) | Form::Capture(..) => room,
        _ => Room::Present,
    };
    node.children().for_each(|child| check_structure(child, inner_room, faults));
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
    let mut names = BTreeMap::new();
    match &node.form {
        Form::Or(alternatives) => return shared_captures(alternatives, faults),
        Form::Not(inner) => {
            for (name, place) in captures(inner, faults) {
                faults.push(Fault::new(place, format!("`{name}` cannot be captured under `!`: write `{name} @ !p`")));
            }
            return names;
        }
        Form::Capture(name, _) if !is_capture_name(name) => {
            faults.push(Fault::new(
                node.place,
                format!("`{}` cannot be the name of a capture: choose another", name.escape_debug()),
            ));
        }
        Form::Capture(name, _) => drop(names.insert(&**name, node.place)),
        _ => {}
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
        && wildcards::letter(name).is_none()
}
