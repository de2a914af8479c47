//! Reads an AWS EventBridge pattern from tokens.

mod json;
mod operators;
mod overrides;
mod shared;

use std::collections::HashMap;

use self::json::{Json, Reader, Shape};
use super::Token;
use crate::form::eventbridge::{EventPattern, Group, ObjectPlace};
use crate::form::{Fault, Place, too_deep};

/// Reads the pattern that starts at the token `start`, and gives the index of the token after it.
pub(crate) fn read(tokens: &[Token<'_>], start: usize, most_depth: usize) -> Result<(EventPattern, usize), Fault> {
    let mut reader = Reader { tokens, at: start, text: String::new() };
    let written = reader.value(most_depth)?;
    let places = vec![ObjectPlace { parent: 0, key: "".into() }];
    let pattern = EventPattern { text: reader.text, root: Group::default(), lists: Vec::new(), places, depth: 0 };
    let mut builder = Builder { pattern, place_numbers: HashMap::new(), most_depth };
    let mut root = Group::default();
    builder.fill(&mut root, &written, 0)?;
    overrides::resolve(&mut root, &builder.pattern.places).map_err(|overrides::TooManyCopies| {
        written.fault(
            "too many keys stand both beside an `$or` and inside it: write each key in only one of the two places",
        )
    })?;
    shared::mark(&mut root);
    Ok((EventPattern { root, ..builder.pattern }, reader.at))
}

struct Builder {
    pattern: EventPattern,
    place_numbers: HashMap<(usize, Box<str>), usize>,
    most_depth: usize,
}

impl Builder {
    /// Adds the keys of `object`, which stands `depth` deep, to `group`.
    fn fill(&mut self, group: &mut Group, object: &Json<'_>, depth: usize) -> Result<(), Fault> {
        let members = match &object.shape {
            Shape::Object(members) if !members.is_empty() => members,
            Shape::Object(_) => {
                return Err(
                    object.fault(r#"an object of an EventBridge pattern needs a key, as in `{"source": ["shop"]}`"#)
                );
            }
            _ => return Err(object.fault(r#"an EventBridge pattern is an object, such as `{"source": ["shop"]}`"#)),
        };
        for (key, value) in members {
            let depth = depth + key.split('.').count();
            self.reach(depth, value.place)?;
            if *key == "$or" {
                let branches = self.branches(group.place, value, depth)?;
                group.choices.push(branches);
                continue;
            }
            let (parents, last) = key.rsplit_once('.').map_or((None, *key), |(parents, last)| (Some(parents), last));
            let parent = parents
                .into_iter()
                .flat_map(|parents| parents.split('.'))
                .fold(&mut *group, |group, key| self.nested(group, key));
            match &value.shape {
                Shape::Object(_) => {
                    let nested = self.nested(parent, last);
                    self.fill(nested, value, depth)?;
                }
                Shape::Array(checks) => {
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
            if !matches!(branch.shape, Shape::Object(_)) {
                return Err(branch.fault(remedy));
            }
            let mut group = Group { place, ..Group::default() };
            self.fill(&mut group, branch, depth + 1).map(|()| group)
        };
        branches.iter().map(read_branch).collect()
    }
}
