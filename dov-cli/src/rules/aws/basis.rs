//! Collects the text of all that decides an unknown value, so that `diff` can compare it.
//!
//! `!Ref Queue` is the same text before and after the queue is renamed. So the basis also has the definition of each name
//! that the call mentions, and of each name that those mention.

use std::cell::RefCell;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use super::evaluation::{Scope, Unknowns};
use super::functions::{PLAIN_FUNCTIONS, naming_property, pieces_of};
use super::node::{Flaw, Node};
use crate::rules::table::Basis;

/// The definitions that have been written out, by name. One is `None` if it reads something outside the template.
#[derive(Default)]
pub struct Definitions(RefCell<HashMap<String, Option<Rc<Definition>>>>);

struct Definition {
    text: Arc<str>,
    mentioned: Vec<String>,
}

impl Scope<'_> {
    pub fn basis_of(&self, unknowns: &Unknowns) -> Result<Option<Basis>, Flaw> {
        let mut pending: Vec<String> = Vec::new();
        if unknowns.has_no_basis || !unknowns.calls.iter().all(|call| add_mentioned(call, &mut pending)) {
            return Ok(None);
        }
        let mut basis: Basis = Vec::new();
        for call in &unknowns.calls {
            let text = call.to_json();
            self.spend(text.len(), call.at)?;
            basis.push(text.into());
        }
        let mut texts: BTreeMap<String, Arc<str>> = BTreeMap::new();
        while let Some(name) = pending.pop() {
            self.spend(size_of::<Arc<str>>(), unknowns.calls[0].at)?;
            if let Entry::Vacant(entry) = texts.entry(name) {
                let Some(definition) = self.definition_of(entry.key()) else { return Ok(None) };
                pending.extend_from_slice(&definition.mentioned);
                entry.insert(Arc::clone(&definition.text));
            }
        }
        basis.extend(texts.into_values());
        Ok(Some(basis))
    }

    fn definition_of(&self, name: &str) -> Option<Rc<Definition>> {
        let mut known = self.definitions.0.borrow_mut();
        known.entry(name.to_owned()).or_insert_with(|| self.write_definition(name).map(Rc::new)).clone()
    }

    fn write_definition(&self, name: &str) -> Option<Definition> {
        let mut parts: Vec<&Node> =
            [&self.conditions, &self.mappings].iter().filter_map(|section| section.get(name).copied()).collect();
        if let Some(parameter) = self.parameters.get(name) {
            parts.extend(["Type", "Default"].iter().filter_map(|key| parameter.get(key)));
        }
        if let Some(resource) = self.resources.get(name) {
            let properties = resource.get("Properties");
            let is_generated = properties
                .is_some_and(|properties| properties.all_members().iter().any(|member| member.key.starts_with("Fn::")));
            match resource.text_of("Type").and_then(naming_property).filter(|_| !is_generated) {
                Some(property) => parts.extend(
                    [resource.get("Type"), properties.and_then(|properties| properties.get(property))]
                        .into_iter()
                        .flatten(),
                ),
                None => parts.push(resource),
            }
            parts.extend(
                self.globals
                    .filter(|_| resource.text_of("Type").is_some_and(|kind| kind.starts_with("AWS::Serverless::"))),
            );
        }
        let is_undefined = parts.is_empty() && !name.starts_with("AWS::");
        // A function among the keys of a section may define the name, or replace its definition.
        let is_included =
            [&self.conditions, &self.mappings].iter().any(|section| section.contains_key("Fn::Transform"));
        let mut mentioned: Vec<String> = self.parents_of(name).filter(|_| is_undefined).map(str::to_owned).collect();
        let is_closed = parts.iter().all(|part| add_mentioned(part, &mut mentioned)) && !(is_undefined && is_included);
        mentioned.sort_unstable();
        mentioned.dedup();
        let text = parts.iter().fold(name.to_owned(), |text, part| text + " " + &part.to_json());
        is_closed.then(|| Definition { text: text.into(), mentioned })
    }
}

/// Adds the names that `node` mentions. Returns `false` if it may read something else.
fn add_mentioned(node: &Node, names: &mut Vec<String>) -> bool {
    let id_in = |name: &str| name.split('.').next().unwrap_or_default().to_owned();
    for member in node.all_members() {
        let first = member.value.as_list().and_then(<[Node]>::first).unwrap_or(&member.value).as_text();
        match (&*member.key, first) {
            ("Fn::Sub", Some(text)) => names.extend(pieces_of(text).filter_map(|(_, name)| name).map(id_in)),
            ("Ref" | "Fn::GetAtt", Some(name)) => names.push(id_in(name)),
            ("Condition" | "Fn::If" | "Fn::FindInMap", Some(name)) => names.push(name.to_owned()),
            ("Fn::And" | "Fn::Or" | "Fn::Not", _) => {}
            (function, _) if function.starts_with("Fn::") && !PLAIN_FUNCTIONS.contains(&function) => return false,
            _ => {}
        }
    }
    node.children().all(|child| add_mentioned(child, names))
}
