//! Where one rule fails, and how near it comes to matching.

use std::cmp::{Ordering, Reverse};
use std::collections::HashSet;

use super::Miss;
use super::eventbridge::is_meant_as_eventbridge;
use super::walk::{Expected, Failure, Score, Walk, urgency};
use crate::context::Context;
use crate::deserialize::Misfit;
use crate::invalid::invalid;
use crate::lowered::Evaluator;
use crate::pattern;
use crate::rule::Rule;
use crate::view::View;
use crate::words::one_of;

/// Where the nearest of `rules` fails, given that no rule was chosen. If other rules fail at a literal in the same
/// place, the misfit lists their literals too.
pub(crate) fn nearest_misfit(rules: &[Rule], view: View<'_>, context: &Context) -> Box<Misfit> {
    let is_refused = |rule: &Rule| rule.condition().is_some() && pattern::matches(rule.pattern(), view, context);
    let mut all: Vec<Diagnosis<'_>> =
        rules.iter().filter_map(|rule| Diagnosis::of(rule, view, context, is_refused(rule))).collect();
    let nearest = (0..all.len()).reduce(|best, index| if all[index].is_nearer_than(&all[best]) { index } else { best });
    // Every rule has a failure, unless a guard gave different answers for the same value.
    let Some(nearest) = nearest else { return Box::new(Misfit::of_kind("a match", view)) };
    let mut seen = HashSet::new();
    let literals = all.iter().filter_map(|other| other.literal_beside(&all[nearest]));
    let literals: Vec<String> = literals.filter(|literal| seen.insert(literal.clone())).collect();
    let mut misfit = all.swap_remove(nearest).into_miss(view, context).cause.misfit;
    if literals.len() > 1 {
        misfit.expected = one_of(literals);
    }
    misfit
}

pub(super) struct Diagnosis<'r> {
    rule: &'r Rule,
    score: Score,
    missing_count: usize,
    failure: Failure,
}

impl<'r> Diagnosis<'r> {
    /// `None` if the rule does not fail. `is_refused` says that its `if` is false.
    pub(super) fn of(rule: &'r Rule, view: View<'_>, context: &Context, is_refused: bool) -> Option<Self> {
        let term = rule.pattern().lowered();
        let mut walk = Walk::default();
        walk.term(Evaluator::new(context), &term, view);
        if is_refused {
            walk.fail(Expected::Condition, view);
        }
        Some(Self { rule, score: walk.score, missing_count: walk.missing_count, failure: walk.failure?.into_owned() })
    }

    pub(super) fn is_nearer_than(&self, other: &Self) -> bool {
        let nearness = |diagnosis: &Self| {
            let is_refused = matches!(diagnosis.failure.expected, Expected::Condition);
            (diagnosis.score, is_refused, diagnosis.failure.depth, Reverse(diagnosis.missing_count))
        };
        nearness(self).cmp(&nearness(other)) == Ordering::Greater
    }

    /// The literal that this rule expects, if this rule and `other` fail at a literal in the same place, and have the
    /// same score above that place.
    fn literal_beside(&self, other: &Self) -> Option<String> {
        let Expected::Value(wanted) = self.failure.expected else { return None };
        let is_literal = |failure: &Failure| urgency(failure.expected, failure.depth).is_some();
        let depth = self.failure.depth;
        let is_beside = is_literal(&self.failure)
            && is_literal(&other.failure)
            && self.failure.pointer == other.failure.pointer
            && self.score.iter().take(depth).eq(other.score.iter().take(depth));
        is_beside.then(|| wanted.in_words(self.rule.pattern().root()))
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
        let advice = if is_meant_as_eventbridge(self.rule.pattern(), &self.failure, view, context) {
            Some("if this is an EventBridge pattern, write it inside `eventbridge(..)`".to_owned())
        } else {
            self.failure.advice.clone()
        };
        let Failure { pointer, expected, found, found_len, misfit, .. } = self.failure;
        let root = self.rule.pattern().root();
        let found_in_words = match expected {
            Expected::Value(wanted) => wanted.found_in_words(found, found_len),
            Expected::Key(_) => "another key".to_owned(),
            Expected::Object | Expected::NoSuchKey => found.to_string(),
            Expected::Condition => "one that does not".to_owned(),
        };
        let expected = expected.in_words(root, self.rule.condition());
        let misfit = match misfit {
            Some(mut misfit) => {
                misfit.pointer.insert_str(0, &pointer);
                misfit.message = None;
                misfit
            }
            None => Box::new(Misfit::new(pointer.clone(), expected.clone(), found, found_in_words)),
        };
        Miss { rule: self.rule.clone(), pointer, expected, found, cause: invalid(self.rule.name(), misfit), advice }
    }
}
