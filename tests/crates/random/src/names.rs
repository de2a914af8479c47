//! Writes a pattern with some of its parts cut out as named patterns.

use std::sync::Arc;

use dov_core::{Pattern, root_of};
use dov_pattern::{Form, Guard, GuardTest, Node, Role};
use fastrand::Rng;

/// The text of `pattern` with names. Their definitions are added to `definitions`, each after those that it uses.
pub fn named(rng: &mut Rng, pattern: &Pattern, definitions: &mut Vec<String>) -> String {
    let mut root = root_of(pattern).clone();
    cut(rng, &mut root, definitions);
    root.to_string()
}

/// A node that prints as `text`.
fn verbatim(text: String) -> Node {
    Form::Guard(Arc::new(Guard { label: text.into(), test: GuardTest::Unavailable(0), shape: None })).into()
}

fn binds(node: &Node) -> bool {
    node.any(&|form| matches!(form, Form::Capture(..) | Form::Wildcard(_)))
}

fn cut(rng: &mut Rng, node: &mut Node, definitions: &mut Vec<String>) {
    let must_be_arguments: Vec<bool> = node.children_mut().map(|child| binds(child)).collect();
    node.children_mut().for_each(|child| cut(rng, child, definitions));
    let has_named_rest = node.rest().is_some_and(binds);
    let must_stay = has_named_rest || matches!(node.form, Form::Capture(..) | Form::Wildcard(_) | Form::Optional(_));
    if must_stay || rng.u8(..3) > 0 {
        return;
    }
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (child, _) in node.children_mut().zip(must_be_arguments).filter(|(_, must)| *must || rng.bool()) {
        let is_optional = child.role() == Role::Option;
        let place = if is_optional { child.children_mut().next().expect("`p?` holds a pattern") } else { child };
        parameters.push(format!("p{}", parameters.len()));
        arguments.push(std::mem::replace(place, verbatim(parameters[parameters.len() - 1].clone())).to_string());
    }
    let name = format!("name{}", definitions.len());
    definitions.push(format!("{name}({}) = {node};", parameters.join(", ")));
    *node = verbatim(format!("{name}!({})", arguments.join(", ")));
}
