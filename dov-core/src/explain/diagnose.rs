//! Where one rule fails, and how near it comes.

use std::cmp::{Ordering, Reverse};

use super::Miss;
use crate::context::Context;
use crate::form::{Form, Node, Object, wildcards};
use crate::kind::Kind;
use crate::matcher::{Matcher, Part};
use crate::rule::Rule;
use crate::view::View;
use crate::words::push_pointer_segment;

/// Literals deeper than this count as being this deep.
const SCORED_DEPTHS: usize = 8;

/// A longer pattern is cut short in a message.
const MOST_CHARACTERS: usize = 80;

pub(super) struct Diagnosis<'r> {
    rule: &'r Rule,
    score: Score,
    failure: Failure<'r>,
}

/// For each depth, the literals that match less those that do not.
type Score = [i32; SCORED_DEPTHS];

#[derive(Clone)]
struct Failure<'r> {
    pointer: String,
    depth: usize,
    expected: Expected<'r>,
    found: Kind,
    found_len: Option<usize>,
}

#[derive(Clone, Copy)]
enum Expected<'r> {
    Value(&'r Node),
    Key(&'r Node),
    NoSuchKey,
    Condition(&'r str),
}

impl<'r> Diagnosis<'r> {
    /// `None` if the rule does not fail. `is_refused` says that its `if` is false.
    pub(super) fn of(rule: &'r Rule, view: View<'_>, context: &Context, is_refused: bool) -> Option<Self> {
        let (mut walk, root) = (Walk::default(), rule.pattern().root());
        rule.pattern().matcher(context).in_scope(root, view, |matcher| walk.node(matcher, root, view));
        if let Some(condition) = rule.options.condition.filter(|_| is_refused) {
            walk.fail(Expected::Condition(condition), view);
        }
        Some(Self { rule, score: walk.score, failure: walk.failure? })
    }

    pub(super) fn is_nearer_than(&self, other: &Self) -> bool {
        let nearness = |diagnosis: &Self| {
            (diagnosis.score, matches!(diagnosis.failure.expected, Expected::Condition(_)), diagnosis.failure.depth)
        };
        nearness(self).cmp(&nearness(other)) == Ordering::Greater
    }

    pub(super) fn into_miss(self) -> Miss {
        let Failure { pointer, expected, found, found_len, .. } = self.failure;
        let found_in_words = match (expected, found_len) {
            (Expected::Value(Node { form: Form::Array(_), .. }), Some(len)) => format!("an array of {len}"),
            (Expected::Value(node), _) if is_literal(node) && node.kinds().contains(found) => {
                format!("another {}", found.to_string().rsplit(' ').next().unwrap_or_default())
            }
            (Expected::Key(_), _) => "another key".to_owned(),
            (Expected::Condition(_), _) => "one that does not".to_owned(),
            _ => found.to_string(),
        };
        let expected = match expected {
            Expected::Value(node) => in_words(node),
            Expected::Key(node) => format!("a key that matches {}", in_words(node)),
            Expected::NoSuchKey => "no such key".to_owned(),
            Expected::Condition(condition) => format!("a value that passes `{condition}`"),
        };
        Miss { rule: self.rule.clone(), pointer, expected, found, found_in_words }
    }
}

impl Failure<'_> {
    /// A wrong literal says that the rule is for another kind of value, so it is the one to report.
    fn urgency(&self) -> Option<Reverse<usize>> {
        matches!(self.expected, Expected::Value(node) if is_literal(node)).then_some(Reverse(self.depth))
    }
}

#[derive(Clone, Default)]
struct Walk<'r> {
    pointer: String,
    depth: usize,
    score: Score,
    failure: Option<Failure<'r>>,
}

impl<'r> Walk<'r> {
    fn fail(&mut self, expected: Expected<'r>, view: View<'_>) {
        let failure = Failure {
            pointer: self.pointer.clone(),
            depth: self.depth,
            expected,
            found: view.kind(),
            found_len: view.array_len(),
        };
        if self.failure.as_ref().is_none_or(|first| failure.urgency() > first.urgency()) {
            self.failure = Some(failure);
        }
    }

    fn below(&mut self, segment: &str, walk: impl FnOnce(&mut Self)) {
        let len = self.pointer.len();
        push_pointer_segment(&mut self.pointer, segment);
        self.depth += 1;
        walk(self);
        self.depth -= 1;
        self.pointer.truncate(len);
    }

    fn node<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &'r Node, view: View<'a>) {
        match &node.form {
            Form::Capture(_, inner) => self.node(matcher, inner, view),
            _ if !view.is_present() || is_literal(node) => self.leaf(matcher, node, view),
            Form::Or(alternatives) => self.alternatives(matcher, node, alternatives, view),
            Form::Object(object) if view.kind() == Kind::Object => self.object(matcher, node, object, view),
            _ if !matcher.has_outline(node, view) => self.fail(Expected::Value(node), view),
            Form::And(_) | Form::Json(_) | Form::Array(_) => self.parts(matcher, node, view),
            Form::AllSame(_) | Form::List(_) | Form::Dict(_) => {
                // A long collection must not outweigh the literals around it.
                let score = self.score;
                if let Form::Dict(pair) = &node.form {
                    self.entries(matcher, node, pair, view)
                } else {
                    self.parts(matcher, node, view)
                }
                self.score = score;
            }
            _ => self.leaf(matcher, node, view),
        }
    }

    fn leaf<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &'r Node, view: View<'a>) {
        // A guard may count on the tests before it, so it is not called once one has failed.
        if self.failure.is_some() && node.any(&|form| matches!(form, Form::Guard(_))) {
            return;
        }
        let passes = matcher.matches(node, view);
        if is_literal(node) {
            self.score[self.depth.min(SCORED_DEPTHS - 1)] += if passes { 1 } else { -1 };
        }
        if !passes {
            self.fail(Expected::Value(node), view);
        }
    }

    fn parts<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &'r Node, view: View<'a>) {
        let is_repeated = matches!(node.form, Form::AllSame(_) | Form::List(_));
        matcher.all_parts(node, view, &mut |part, part_node, part_view| {
            match part {
                Part::Same => self.node(matcher, part_node, part_view),
                Part::Element(index) => self.below(&index.to_string(), |walk| walk.node(matcher, part_node, part_view)),
                Part::Field(field) => self.below(&field.key, |walk| walk.node(matcher, part_node, part_view)),
            }
            !is_repeated || self.failure.is_none()
        });
    }

    fn object<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &'r Node, object: &Object, view: View<'a>) {
        self.parts(matcher, node, view);
        if !matcher.has_outline(node, view) {
            let is_named = |key: &str| object.fields.iter().any(|field| *field.key == *key);
            if let Some((key, value)) = view.sorted_entries().into_iter().flatten().find(|(key, _)| !is_named(key)) {
                self.below(key, |walk| walk.fail(Expected::NoSuchKey, value));
            }
        }
    }

    fn entries<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &Node, [keys, values]: &'r [Node; 2], view: View<'a>) {
        let count = if matcher.looks_at_one(node) { 1 } else { usize::MAX };
        for (key, value) in view.sorted_entries().into_iter().flatten().take(count) {
            if self.failure.is_some() {
                return;
            }
            self.below(key, |walk| {
                if matcher.matches(keys, View::Str(key)) {
                    walk.node(matcher, values, value)
                } else {
                    walk.fail(Expected::Key(keys), value)
                }
            });
        }
    }

    /// Follows the alternative that gets furthest, unless none gets past this place.
    fn alternatives<'a>(&mut self, matcher: Matcher<'_, 'a>, node: &'r Node, alternatives: &'r [Node], view: View<'a>) {
        if self.failure.is_some() && node.any(&|form| matches!(form, Form::Guard(_))) {
            return;
        }
        let mut best: Option<(Score, Failure<'r>)> = None;
        for alternative in alternatives {
            let mut walk = Self { failure: None, pointer: self.pointer.clone(), ..*self };
            matcher.in_scope(alternative, view, |matcher| walk.node(matcher, alternative, view));
            let Some(failure) = walk.failure else {
                self.score = walk.score;
                return;
            };
            if failure.depth > self.depth
                && best.as_ref().is_none_or(|(score, known)| (walk.score, failure.depth) > (*score, known.depth))
            {
                best = Some((walk.score, failure));
            }
        }
        match best {
            Some((score, failure)) => {
                self.score = score;
                self.failure.get_or_insert(failure);
            }
            None => self.fail(Expected::Value(node), view),
        }
    }
}

/// Whether it asks for particular scalars, and not just for a kind or a shape.
fn is_literal(node: &Node) -> bool {
    match &node.form {
        Form::Bool(_) | Form::Number(_) | Form::String(_) | Form::Text(_) => true,
        Form::Or(alternatives) => alternatives.iter().all(is_literal),
        _ => false,
    }
}

fn in_words(node: &Node) -> String {
    let text = match &node.form {
        Form::Any => "any value".to_owned(),
        Form::Absent => "no such key".to_owned(),
        Form::Object(_) => "an object".to_owned(),
        Form::Json(_) => "a string that holds JSON".to_owned(),
        Form::Wildcard(letter) => format!("the value of {}", wildcards::letter_name(*letter)),
        Form::Guard(guard) => format!("a value that passes `{}`", guard.label),
        _ => node.to_string(),
    };
    text.char_indices().nth(MOST_CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
