//! Where one rule fails, and how near it comes.

use std::cmp::{Ordering, Reverse};

use super::Miss;
use super::eventbridge::is_meant_as_eventbridge;
use super::walk::{Expected, Failure, Score, Walk, urgency};
use crate::context::Context;
use crate::deserialize::Misfit;
use crate::invalid::invalid;
use crate::lowered::Evaluator;
use crate::rule::Rule;
use crate::view::View;

pub(super) struct Diagnosis<'r> {
    rule: &'r Rule,
    score: Score,
    missing_count: usize,
    failure: Failure,
}

impl<'r> Diagnosis<'r> {
    /// `None` if the rule does not fail. `is_refused` says that its `if` is false.
    pub(super) fn of(rule: &'r Rule, view: View<'_>, context: &Context, is_refused: bool) -> Option<Self> {
        let mut walk = Walk::default();
        walk.term(Evaluator::new(context), &rule.pattern().lowered(), view);
        if is_refused {
            walk.fail(Expected::Condition, view);
        }
        Some(Self { rule, score: walk.score, missing_count: walk.missing_count, failure: *walk.failure? })
    }

    pub(super) fn is_nearer_than(&self, other: &Self) -> bool {
        let nearness = |diagnosis: &Self| {
            let is_refused = matches!(diagnosis.failure.expected, Expected::Condition);
            (diagnosis.score, is_refused, diagnosis.failure.depth, Reverse(diagnosis.missing_count))
        };
        nearness(self).cmp(&nearness(other)) == Ordering::Greater
    }

    /// See [`Explanation::passed_over`](super::Explanation::passed_over).
    pub(super) fn nearly_matches(&self) -> bool {
        let Failure { expected, depth, misfit, .. } = &self.failure;
        let has_right_literal = self.score.iter().any(|count| *count > 0);
        let fails_inside = *depth > 0 || misfit.as_ref().is_some_and(|misfit| misfit.is_inside());
        let is_meant =
            has_right_literal || (fails_inside && self.missing_count == 0) || matches!(expected, Expected::Condition);
        is_meant && urgency(*expected, *depth).is_none()
    }

    pub(super) fn into_miss(self, view: View<'_>, context: &Context) -> Miss {
        let suggests_eventbridge = is_meant_as_eventbridge(self.rule.pattern(), &self.failure, view, context);
        let Failure { pointer, expected, found, found_len, misfit, .. } = self.failure;
        let root = self.rule.pattern().root();
        let (expected, found_in_words) = match expected {
            Expected::Value(wanted) => (wanted.in_words(root), wanted.found_in_words(found, found_len)),
            Expected::Key(wanted) => {
                (format!("a key that matches {}", wanted.in_words(root)), "another key".to_owned())
            }
            Expected::Object => ("an object".to_owned(), found.to_string()),
            Expected::NoSuchKey => ("no such key".to_owned(), found.to_string()),
            Expected::Condition => {
                let condition = self.rule.condition().unwrap_or_default();
                (format!("a value that passes `{condition}`"), "one that does not".to_owned())
            }
        };
        let misfit = match misfit {
            Some(mut misfit) => {
                misfit.pointer.insert_str(0, &pointer);
                misfit.message = None;
                misfit
            }
            None => Box::new(Misfit::new(pointer.clone(), expected.clone(), found, found_in_words)),
        };
        Miss {
            rule: self.rule.clone(),
            pointer,
            expected,
            found,
            cause: invalid(self.rule.name(), misfit),
            suggests_eventbridge,
        }
    }
}
