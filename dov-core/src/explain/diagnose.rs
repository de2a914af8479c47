//! Where one rule fails, and how near it comes to matching.

use std::cmp::Reverse;

use dov_json::{Context, Misfit, View, invalid};

use super::Miss;
use super::eventbridge::is_meant_as_eventbridge;
use super::walk::{Expectation, Failure, Score, Walk, urgency};
use crate::matching::Evaluator;
use crate::rule::Rule;

pub(super) struct Diagnosis<'r> {
    rule: &'r Rule,
    score: Score,
    missing_count: usize,
    failure: Failure,
}

impl<'r> Diagnosis<'r> {
    /// `None` if the rule does not fail. `is_refused` says that its `if` is false.
    pub(super) fn of(rule: &'r Rule, view: View<'_>, context: &Context, is_refused: bool) -> Option<Self> {
        let term = rule.pattern().checked().lowered();
        let mut walk = Walk::default();
        walk.term(Evaluator::new(context), &term, view);
        if is_refused {
            walk.fail(Expectation::Condition, view);
        }
        Some(Self { rule, score: walk.score, missing_count: walk.missing_count, failure: walk.failure?.into_owned() })
    }

    pub(super) fn is_nearer_than(&self, other: &Self) -> bool {
        let nearness = |diagnosis: &Self| {
            let is_refused = matches!(diagnosis.failure.expected, Expectation::Condition);
            (diagnosis.score, is_refused, diagnosis.failure.depth, Reverse(diagnosis.missing_count))
        };
        nearness(self) > nearness(other)
    }

    /// See [`Explanation::passed_over`](super::Explanation::passed_over).
    pub(super) fn nearly_matches(&self) -> bool {
        let Failure { expected, depth, ref misfit, .. } = self.failure;
        let has_right_literal = self.score.iter().any(|count| *count > 0);
        let fails_at_literal = urgency(expected, depth).is_some();
        let fails_inside = depth > 0 || misfit.as_ref().is_some_and(|misfit| misfit.is_inside());
        let is_refused = matches!(expected, Expectation::Condition);
        (has_right_literal || (fails_inside && self.missing_count == 0) || is_refused) && !fails_at_literal
    }

    fn expected_in_words(&self) -> String {
        self.failure.expected.in_words(self.rule.pattern().root(), self.rule.condition())
    }

    fn misfit(&self) -> Misfit {
        let Failure { pointer, expected, found, found_len, misfit, .. } = &self.failure;
        if let Some(of_type) = misfit {
            let mut misfit = Misfit::clone(of_type);
            misfit.pointer.insert_str(0, pointer);
            misfit.message = None;
            return misfit;
        }
        let found_in_words = match expected {
            Expectation::Value(wanted) => wanted.contrast().in_words(*found, *found_len),
            Expectation::Key(_) => "another key".into(),
            Expectation::Object | Expectation::NoSuchKey => found.in_words().into(),
            Expectation::Condition => "one that does not".into(),
        };
        Misfit::new(pointer.clone(), self.expected_in_words(), *found, found_in_words)
    }

    pub(super) fn into_miss(self, view: View<'_>, context: &Context) -> Miss {
        let advice = if is_meant_as_eventbridge(self.rule.pattern(), &self.failure, view, context) {
            Some("if this is an EventBridge pattern, write it inside `eventbridge(..)`".to_owned())
        } else {
            self.failure.advice.clone()
        };
        let (expected, cause) = (self.expected_in_words(), invalid(self.rule.name(), Box::new(self.misfit())));
        let Failure { pointer, found, .. } = self.failure;
        Miss { rule: self.rule.clone(), pointer, expected, found, cause, advice }
    }
}
