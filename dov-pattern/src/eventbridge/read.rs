//! Reads an AWS EventBridge pattern from tokens.

use std::collections::HashMap;

use dov_base::{Allowance, too_deep};

use super::json::{Json, JsonShape, JsonTokens};
use super::{EventPattern, Group, MOST_COMBINATIONS, ObjectPlace, operators, overrides, shared, too_many_combinations};
use crate::form::{Fault, Place};
use crate::syntax::Token;

/// The memory that is charged for each object of the pattern, including its terms. An object that holds other objects
/// is also charged `BYTES_FOR_A_PARENT`.
pub(super) const BYTES_FOR_A_GROUP: usize = 1024;
pub(super) const BYTES_FOR_A_PARENT: usize = 1536;

/// Reads the pattern that starts at the token `start`, and gives the index of the token after it.
pub fn read_eventbridge(
    tokens: &[Token<'_>],
    start: usize,
    most_depth: usize,
    allowance: &Allowance,
) -> Result<(EventPattern, usize), Fault> {
    let mut reader = JsonTokens { tokens, at: start, text: String::new() };
    let written = reader.value(most_depth)?;
    let places = vec![ObjectPlace { parent: 0, key: "".into() }];
    let pattern = EventPattern { text: reader.text, root: Group::default(), lists: Vec::new(), places, depth: 0 };
    let mut builder = GroupBuilder { pattern, place_numbers: HashMap::new(), most_depth, allowance };
    let mut root = Group::default();
    builder.fill(&mut root, &written, 0)?;
    overrides::resolve(&mut root, &builder.pattern.places, allowance).map_err(|message| written.fault(message))?;
    shared::mark(&mut root);
    let pattern = EventPattern { root, ..builder.pattern };
    if allowance.is_tight() && pattern.combinations() > MOST_COMBINATIONS {
        return Err(
            written.fault(format!("under this `memory_limit`, the pattern is refused: {}", too_many_combinations()))
        );
    }
    Ok((pattern, reader.at))
}

struct GroupBuilder<'a> {
    pattern: EventPattern,
    place_numbers: HashMap<(usize, Box<str>), usize>,
    most_depth: usize,
    allowance: &'a Allowance,
}

impl GroupBuilder<'_> {
    /// Adds the keys of `object`, which stands `depth` deep, to `group`.
    fn fill(&mut self, group: &mut Group, object: &Json<'_>, depth: usize) -> Result<(), Fault> {
        let members = match &object.shape {
            JsonShape::Object(members) if !members.is_empty() => members,
            JsonShape::Object(_) => {
                return Err(
                    object.fault(r#"an object of an EventBridge pattern needs a key, as in `{"source": ["shop"]}`"#)
                );
            }
            _ => return Err(object.fault(r#"an EventBridge pattern is an object, such as `{"source": ["shop"]}`"#)),
        };
        let holds_objects =
            members.iter().any(|(key, value)| key.contains('.') || matches!(value.shape, JsonShape::Object(_)));
        self.spend(BYTES_FOR_A_GROUP + usize::from(holds_objects) * BYTES_FOR_A_PARENT, object)?;
        for (key, value) in members {
            let dot_count = key.matches('.').count();
            let depth = depth + dot_count + 1;
            self.reach(depth, value.place)?;
            self.spend(dot_count * (BYTES_FOR_A_GROUP + BYTES_FOR_A_PARENT), value)?;
            if *key == "$or" {
                let branches = self.branches(group.place, value, depth)?;
                group.choices.push(branches);
                continue;
            }
            let mut keys = key.split('.');
            let last = keys.next_back().unwrap_or_default();
            let parent = keys.fold(&mut *group, |group, key| self.nested(group, key));
            match &value.shape {
                JsonShape::Object(_) => {
                    let nested = self.nested(parent, last);
                    self.fill(nested, value, depth).map_err(|fault| self.for_operator(value).unwrap_or(fault))?;
                }
                JsonShape::Array(checks) => {
                    self.reach(depth + value.depth(), value.place)?;
                    parent.leaves.insert(last.into(), operators::leaf(value, checks, self.pattern.lists.len())?);
                    self.pattern.lists.push(value.in_text.clone());
                }
                _ => {
                    let written = &self.pattern.text[value.in_text.clone()];
                    return Err(value.fault(format!("EventBridge takes a list of values here: write `[{written}]`")));
                }
            }
        }
        Ok(())
    }

    /// A better fault for a refused object, if the object is an operator without its list. For
    /// `{"a": {"prefix": "x"}}`, the usual advice is to write `["x"]`. That would be valid, but it would test a key
    /// called `prefix`.
    fn for_operator(&self, object: &Json<'_>) -> Option<Fault> {
        let written = &self.pattern.text[object.in_text.clone()];
        (!self.allowance.is_spent() && operators::check(object).is_ok())
            .then(|| object.fault(format!("an operator of EventBridge stands in a list: write `[{written}]`")))
    }

    fn spend(&self, bytes: usize, part: &Json<'_>) -> Result<(), Fault> {
        self.allowance.spend(bytes).map_err(|message| part.fault(message))
    }

    fn reach(&mut self, depth: usize, place: Place) -> Result<(), Fault> {
        self.pattern.depth = self.pattern.depth.max(depth);
        if depth > self.most_depth { Err(Fault::new(place, too_deep())) } else { Ok(()) }
    }

    fn nested<'g>(&mut self, parent: &'g mut Group, key: &str) -> &'g mut Group {
        let places = &mut self.pattern.places;
        let place = *self.place_numbers.entry((parent.place, key.into())).or_insert_with(|| {
            places.push(ObjectPlace { parent: parent.place, key: key.into() });
            places.len() - 1
        });
        parent.nested.entry(key.into()).or_insert_with(|| Group { place, ..Group::default() })
    }

    fn branches(&mut self, place: usize, list: &Json<'_>, depth: usize) -> Result<Vec<Group>, Fault> {
        let remedy = r#"`$or` takes a list of two or more objects, as in `"$or": [{"a": [1]}, {"b": [2]}]`"#;
        let branches = list.items().filter(|branches| branches.len() >= 2).ok_or_else(|| list.fault(remedy))?;
        let read_branch = |branch: &Json<'_>| {
            if !matches!(branch.shape, JsonShape::Object(_)) {
                return Err(branch.fault(remedy));
            }
            let mut group = Group { place, ..Group::default() };
            self.fill(&mut group, branch, depth + 1).map(|()| group)
        };
        branches.iter().map(read_branch).collect()
    }
}
