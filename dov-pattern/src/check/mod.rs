//! The checks that need to see a whole pattern. They run for text, macros and constructors alike.

mod emptiness;

use std::collections::{BTreeMap, HashSet};

use dov_base::{Quoted, TextOperator};

pub use self::emptiness::{empty_parts_of, why_empty};
use crate::form::{Fault, Field, Form, MISPLACED_OPTION, Node, Place, Role, wildcards};
use crate::solver::Absence;
use crate::syntax::is_in_name;

/// Every mistake in a pattern that parses, for a macro. It asks the solver which parts nothing can match.
pub fn check(root: &Node) -> Vec<Fault> {
    let faults = check_forms(root);
    if faults.is_empty() { empty_parts_of(root).into_iter().map(emptiness::fault).collect() } else { faults }
}

/// The mistakes for which a pattern is refused at run time. A stored pattern must load in every later release, so these
/// never depend on the solver.
pub fn check_for_loading(root: &Node) -> Vec<Fault> {
    let faults = check_forms(root);
    if faults.is_empty() { Vec::from_iter(emptiness::plain(root)) } else { faults }
}

fn check_forms(root: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    check_structure(root, Absence::OfArguments, &mut faults);
    check_options(root, &mut faults);
    check_searches(root, false, &mut faults);
    // Most patterns have no form that the remaining checks look at, and one walk is enough to see that.
    if root.any(&|form| matches!(form, Form::Capture(..) | Form::Wildcard(_))) {
        captures(root, &mut faults);
        wildcards::check_scopes(root, &mut faults);
    }
    faults
}

fn check_structure(node: &Node, absence: Absence, faults: &mut Vec<Fault>) {
    if node.form == Form::Absent && absence == Absence::Nowhere {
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
    if let Form::Text(test) = &node.form
        && matches!(&test.operator, TextOperator::Range(range) if range.is_empty())
    {
        let message = "this range is empty: its end must come after its start by code points, where `Z` is before `a`, and `10` before `9`";
        faults.push(Fault::new(node.place, message));
    }
    if let Form::IgnoreCase(inner) = &node.form {
        return check_cases(inner, faults);
    }
    let inner_room = if let Form::Object(object) = &node.form {
        check_keys(&object.fields, faults);
        Absence::OfValue
    } else if matches!(node.form, Form::Array(_)) && absence == Absence::OfArguments {
        Absence::OfValue
    } else if node.role().stays_in_place() {
        absence
    } else {
        Absence::Nowhere
    };
    node.children().for_each(|child| check_structure(child, inner_room, faults));
}

/// Refuses each part of `node` that cannot stand inside `ignore_case`.
fn check_cases(node: &Node, faults: &mut Vec<Fault>) {
    if matches!(node.form, Form::Or(_) | Form::And(_) | Form::Not(_) | Form::IgnoreCase(_)) {
        return node.children().for_each(|child| check_cases(child, faults));
    }
    let remedy = if let Form::Text(test) = &node.form {
        match test.operator {
            TextOperator::Regex(_) => "take the regex out, and start it with `(?i)`",
            _ if test.ignoring_case().is_some() => return,
            _ => "take this test out",
        }
    } else if matches!(node.form, Form::String(_)) || matches!(&node.form, Form::Guard(guard) if guard.is_parameter()) {
        return;
    } else if matches!(node.form, Form::Capture(..)) {
        "to capture the string, write `name @ ignore_case(..)`"
    } else {
        "put it around the tests on each string"
    };
    let cause = "`ignore_case` takes only strings, `prefix`, `suffix`, `substring` and `glob`, with `|`, `&` and `!`";
    faults.push(Fault::new(node.place, format!("{cause}: {remedy}")));
}

/// Refuses each `p?` in a place where no value can be missing. `node` itself is in such a place, so it must not be a
/// `p?`.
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

/// Refuses an `anywhere` inside another. The inner one would walk a part of the value again for each of its parents.
fn check_searches(node: &Node, is_in_search: bool, faults: &mut Vec<Fault>) {
    let is_search = matches!(node.form, Form::Anywhere(_));
    if is_search && is_in_search {
        let message = "`anywhere` cannot stand inside another: name the keys that lead to this part, or write `anywhere(p) & anywhere(q)`";
        return faults.push(Fault::new(node.place, message));
    }
    node.children().for_each(|child| check_searches(child, is_in_search || is_search, faults));
}

fn check_keys(fields: &[Field], faults: &mut Vec<Fault>) {
    const FEW: usize = 8;
    let mut seen = HashSet::new();
    let names = || fields.iter().flat_map(|field| field.names().map(move |name| (field, name)));
    let is_few = names().nth(FEW).is_none();
    for (index, (field, name)) in names().enumerate() {
        let is_repeated =
            if is_few { names().take(index).any(|(_, earlier)| earlier == name) } else { !seen.insert(name) };
        if is_repeated {
            let message =
                format!("the key {} stands twice: keep one, and join the patterns with `&` or `|`", Quoted(name));
            faults.push(Fault::new(Place::of_token(field.key_token as usize), message));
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
    let mut all = BTreeMap::new();
    for names in &each {
        all.extend(names);
    }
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
