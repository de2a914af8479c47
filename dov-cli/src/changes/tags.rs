//! A quick proof that two rules share no event.
//!
//! A *tag* is a value that a rule requires at some path, such as `"opened"` at `/action`. Two rules with different tags at
//! one path are apart. That holds for most pairs of a real table, and comparing tags is far cheaper than a question.

use std::collections::{HashMap, VecDeque};

use dov::{Pattern, Value};

use super::questions::{Measured, Questions, Reply};

/// How many parts of a rule's example are tried.
const MOST_TRIED: usize = 12;

/// The number of a path, and that of a value.
type Tag = (usize, usize);

#[derive(Clone, Default)]
pub(super) struct Tags(Vec<Tag>);

impl Tags {
    pub(super) fn are_apart(&self, other: &Self) -> bool {
        self.0.iter().any(|(path, value)| {
            other.0.iter().any(|(other_path, other_value)| path == other_path && value != other_value)
        })
    }
}

/// Gives each text a number.
#[derive(Default)]
pub(super) struct Tagger(HashMap<String, usize>);

impl Tagger {
    fn number_of(&mut self, text: String) -> usize {
        let next = self.0.len();
        *self.0.entry(text).or_insert(next)
    }

    /// Every event of `rule` has its tags, so they are among the values of any one example.
    pub(super) fn tags_of(&mut self, rule: Measured<'_>, questions: &mut Questions) -> Tags {
        let Reply::Found(example, _) = questions.ask(&[rule], &[]) else { return Tags::default() };
        let (mut tags, mut pending) = (Vec::new(), VecDeque::from([(Vec::<&str>::new(), &example)]));
        for _ in 0..MOST_TRIED {
            let Some((path, value)) = pending.pop_front() else { break };
            let members = value.as_object().into_iter().flatten().take(MOST_TRIED);
            pending.extend(members.map(|(key, inner)| ([&path[..], &[key]].concat(), inner)));
            // Two floats can be one number with two spellings.
            let is_plain = matches!(value, Value::String(_) | Value::Bool(_)) || value.is_i64();
            let only_value = || {
                path.iter().rfold(Pattern::value(value.clone()), |inner, key| Pattern::object().key(key, inner)).build()
            };
            if is_plain && only_value().is_ok_and(|only_value| questions.covers(Measured::new(&only_value), rule)) {
                tags.push((self.number_of(format!("{path:?}")), self.number_of(value.to_string())));
            }
        }
        Tags(tags)
    }
}
