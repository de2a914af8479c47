//! Which parts of a handler's pattern are tests, and which only fill it.

use std::collections::BTreeSet;

use dov_base::{Elements, Reading, Strictness};
use dov_json::View;
use dov_pattern::{Definitions, Field, Form, Node, Role, lex, parse};

use crate::matches_but_for;

/// How much of a part is left out of a match.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waiver {
    /// Any value will do.
    Value,
    /// Its key may be missing too.
    Key,
}

type Waived<'n> = Vec<(&'n Node, Waiver)>;

impl Waiver {
    pub(crate) fn of(node: &Node, waived: &[(&Node, Self)]) -> Option<Self> {
        waived.iter().find(|(own, _)| std::ptr::eq(*own, node)).map(|(_, waiver)| *waiver)
    }
}

/// The pattern of a handler, a method or a variant.
#[derive(Debug)]
pub struct Handler {
    root: Node,
    /// Whether each matched argument is an `Option`.
    optional_arguments: Vec<bool>,
}

impl Handler {
    /// `text` has no Rust code, and each of `names` is a parameter. With several arguments, it is a tuple.
    pub fn new(text: &str, names: &[&str], optional_arguments: &[bool]) -> Self {
        let names: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
        let root = parse(&lex(text).0, Some(&names), &Definitions::default())
            .unwrap_or_else(|faults| panic!("{text}: {faults:?}"));
        Self { root, optional_arguments: optional_arguments.to_vec() }
    }

    pub(crate) fn passes_tests(&self, view: View<'_>, strictness: Strictness) -> bool {
        matches_but_for(&self.root, view, (strictness, Elements::All), &self.not_tested())
    }

    /// Whether `view` has the keys and the containers for the names that are wanted. With `checks_values`, it must pass
    /// their `must`s too. A `must` outside any capture has the name `""`.
    pub fn can_fill(
        &self,
        view: View<'_>,
        strictness: Strictness,
        is_wanted: &dyn Fn(&str) -> bool,
        checks_values: bool,
    ) -> bool {
        let mut waived = Vec::new();
        waive_unwanted(&self.root, "", &mut waived, is_wanted);
        let musts = all_nodes(&self.root).into_iter().filter(|node| !checks_values && is_must(node));
        waived.extend(musts.map(|node| (node, Waiver::Value)));
        matches_but_for(&self.root, view, (strictness, Elements::All), &waived)
    }

    /// Each test, with the path to the value that it tests.
    pub(crate) fn tests(&self) -> BTreeSet<String> {
        let mut tests = BTreeSet::new();
        list_tests(&self.root, "", true, &self.not_tested(), &mut tests);
        tests
    }

    fn not_tested(&self) -> Waived<'_> {
        let mut waived = Vec::new();
        waive_whole(&self.root, self.optional_arguments.len() > 1, &mut waived);
        // An argument that is `None` is like a missing key.
        let only_fills = |node: &&Node| {
            let parts = if matches!(node.form, Form::Capture(..)) { parts(node) } else { Vec::new() };
            parts.into_iter().chain([*node]).any(|part| Waiver::of(part, &waived).is_some())
        };
        let missing = optional_places(&self.root, &self.optional_arguments).into_iter().filter(only_fills);
        missing.map(|node| (node, Waiver::Key)).chain(waived.clone()).collect()
    }
}

/// The parts of `node` that stand for a whole argument which is an `Option`.
fn optional_places<'n>(node: &'n Node, are_optional: &[bool]) -> Vec<&'n Node> {
    let mut places = if are_optional == [true] { vec![node] } else { Vec::new() };
    if node.role().stays_in_place() {
        places.extend(node.children().flat_map(|side| optional_places(side, are_optional)));
    } else if let (Form::Array(array), [_, _, ..]) = (&node.form, are_optional) {
        for (position, item) in array.positioned() {
            let is_optional = position.index(are_optional.len()).is_some_and(|index| are_optional[index]);
            places.extend(optional_places(item, &[is_optional]));
        }
    }
    places
}

fn all_nodes(node: &Node) -> Vec<&Node> {
    [node].into_iter().chain(node.children().flat_map(all_nodes)).collect()
}

fn is_must(node: &Node) -> bool {
    matches!(node.form, Form::Must(_))
}

/// The patterns inside `node`, without its `..`.
fn parts(node: &Node) -> Vec<&Node> {
    node.children().filter(|part| node.rest().is_none_or(|rest| !std::ptr::eq(rest, *part))).collect()
}

fn has_test(node: &Node) -> bool {
    let has_name = all_nodes(node).into_iter().any(is_must);
    !is_must(node) && (!has_name || node.role() == Role::Search || parts(node).into_iter().any(has_test))
}

/// Waives each part that has no test.
fn waive_names<'n>(node: &'n Node, waived: &mut Waived<'n>) {
    let waiver = if matches!(node.form, Form::Object(_)) { Waiver::Key } else { Waiver::Value };
    for part in parts(node) {
        if has_test(part) { waive_names(part, waived) } else { waived.push((part, waiver)) }
    }
}

/// As `waive_names`, for a whole pattern. If it has no test, its outermost keys or its length are its tests.
fn waive_whole<'n>(node: &'n Node, has_arguments: bool, waived: &mut Waived<'n>) {
    let is_placeholder = |part: &Node| matches!(&*part.to_string(), "_" | "_ | absent" | "absent | _");
    let is_tuple = has_arguments && matches!(node.form, Form::Array(_));
    let is_tested = if is_tuple {
        parts(node).into_iter().any(|part| has_test(part) && !is_placeholder(part))
    } else {
        has_test(node)
    };
    let is_text = matches!(node.form, Form::Read(Reading::Json | Reading::Base64, _));
    if is_must(node) {
        waived.push((node, Waiver::Value));
    } else if matches!(node.form, Form::Or(_) | Form::Capture(..)) || (!is_tested && node.role().stays_in_place()) {
        parts(node).into_iter().for_each(|side| waive_whole(side, has_arguments, waived));
    } else if is_tested {
        waive_names(node, waived);
    } else if is_tuple || is_text {
        parts(node).into_iter().for_each(|part| waive_whole(part, false, waived));
    } else {
        waived.extend(parts(node).into_iter().map(|part| (part, Waiver::Value)));
    }
}

/// Waives each part that holds no wanted name. A choice is needed as a whole. Says whether `node` holds such a name.
fn waive_unwanted<'n>(node: &'n Node, owner: &str, waived: &mut Waived<'n>, is_wanted: &dyn Fn(&str) -> bool) -> bool {
    let owner = if let Form::Capture(name, _) = &node.form { name } else { owner };
    let mut inside = Vec::new();
    let wanted_count = node.children().filter(|part| waive_unwanted(part, owner, &mut inside, is_wanted)).count();
    let is_needed = wanted_count > 0 || (matches!(node.form, Form::Capture(..) | Form::Must(_)) && is_wanted(owner));
    if !is_needed {
        waived.push((node, Waiver::Key));
    } else if !node.role().opens_scope() && !is_must(node) {
        waived.extend(inside);
    }
    is_needed
}

fn list_tests(node: &Node, path: &str, is_required: bool, waived: &Waived<'_>, tests: &mut BTreeSet<String>) {
    let waiver = Waiver::of(node, waived);
    if is_required && waiver != Some(Waiver::Key) && !node.accepts_absent() {
        tests.insert(format!("{path} is there"));
    }
    let is_any = |side: &Node| side.form == Form::Any || Waiver::of(side, waived).is_some();
    if is_any(node) || (node.role() == Role::Choice && node.children().any(is_any)) {
        return;
    }
    if let Form::Object(object) = &node.form {
        tests.extend(
            [format!("{path} is an object")].into_iter().chain(object.exact.then(|| format!("{path} is exact"))),
        );
        let each = |field: &Field| {
            list_tests(
                &field.node,
                &format!("{path}/{:?}", Vec::from_iter(field.names())),
                !field.optional,
                waived,
                tests,
            )
        };
        return object.fields.iter().for_each(each);
    }
    if node.role() == Role::Group {
        return node.children().for_each(|side| list_tests(side, path, false, waived, tests));
    }
    let outline = match &node.form {
        Form::Array(array) => format!("an array of {:?} {}", array.ends(), array.rest.is_some()),
        Form::Read(reading, _) => format!("{reading:?}"),
        _ if matches!(node.role(), Role::Leaf | Role::Negation) => {
            tests.insert(format!("{path} matches {node}"));
            return;
        }
        form => format!("{:?} of {}", std::mem::discriminant(form), node.children().count()),
    };
    tests.insert(format!("{path} is {outline}"));
    for (index, part) in parts(node).into_iter().enumerate() {
        list_tests(part, &format!("{path}/{outline} {index}"), true, waived, tests);
    }
}
