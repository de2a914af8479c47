//! Where one rule fails, and how near it comes to matching.

use std::cmp::{Ordering, Reverse};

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

/// Where the nearest of `rules` fails, given that no rule was chosen. If other rules come as far and fail in the same
/// place, the misfit lists what they expect too.
pub(crate) fn nearest_misfit(rules: &[Rule], view: View<'_>, context: &Context) -> Box<Misfit> {
    let is_refused = |rule: &Rule| rule.condition().is_some() && pattern::matches(rule.pattern(), view, context);
    let all: Vec<Diagnosis<'_>> =
        rules.iter().filter_map(|rule| Diagnosis::of(rule, view, context, is_refused(rule))).collect();
    let nearest_among = |is_candidate: &dyn Fn(&Diagnosis<'_>) -> bool| {
        let candidates = all.iter().filter(|other| is_candidate(other));
        candidates.reduce(|best, other| if other.is_nearer_than(best) { other } else { best })
    };
    // Every rule has a failure, unless a guard gave different answers for the same value.
    let Some(mut nearest) = nearest_among(&|_| true) else { return Box::new(Misfit::of_kind("a match", view)) };
    while let Some(deeper) = nearest_among(&|other| other.fails_within(nearest)) {
        nearest = deeper;
    }
    let choices = all.iter().filter(|other| other.fails_beside(nearest)).map(Diagnosis::misfit);
    Box::new(Misfit::of_choices(choices).unwrap_or_else(|| nearest.misfit()))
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

    /// Whether this rule and `other` fail at the same value, and are equally near apart from that value.
    fn fails_beside(&self, other: &Self) -> bool {
        // Two wrong literals are probably tags. The keys next to a tag depend on it, so their score does not count.
        let are_tags = self.fails_at_literal() && other.fails_at_literal();
        let depth_count = (self.failure.depth + usize::from(!are_tags)).min(self.score.len());
        self.fails_at_whole_value()
            && other.fails_at_whole_value()
            && self.failure.pointer == other.failure.pointer
            && self.score_without_failure()[..depth_count] == other.score_without_failure()[..depth_count]
    }

    /// Whether this rule gets inside the value that `other` refuses as a whole, and is equally near apart from that value.
    fn fails_within(&self, other: &Self) -> bool {
        let depth_count = (other.failure.depth + 1).min(self.score.len());
        let rest = self.failure.pointer.strip_prefix(&other.failure.pointer);
        other.fails_at_whole_value()
            && rest.is_some_and(|rest| rest.starts_with('/'))
            && self.score[..depth_count] == other.score_without_failure()[..depth_count]
    }

    fn fails_at_literal(&self) -> bool {
        urgency(self.failure.expected, self.failure.depth).is_some()
    }

    /// Whether the value at the pointer is wrong itself, and not its key or one of its fields.
    fn fails_at_whole_value(&self) -> bool {
        matches!(self.failure.expected, Expected::Value(_) | Expected::Object) && !self.fails_inside_type()
    }

    fn fails_inside_type(&self) -> bool {
        self.failure.misfit.as_ref().is_some_and(|misfit| misfit.is_inside())
    }

    fn score_without_failure(&self) -> Score {
        let mut score = self.score;
        score[self.failure.depth.min(score.len() - 1)] += i32::from(self.fails_at_literal());
        score
    }

    /// See [`Explanation::passed_over`](super::Explanation::passed_over).
    pub(super) fn nearly_matches(&self) -> bool {
        let has_right_literal = self.score.iter().any(|count| *count > 0);
        let fails_inside = self.failure.depth > 0 || self.fails_inside_type();
        let is_refused = matches!(self.failure.expected, Expected::Condition);
        (has_right_literal || (fails_inside && self.missing_count == 0) || is_refused) && !self.fails_at_literal()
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
            Expected::Value(wanted) => wanted.found_in_words(*found, *found_len),
            Expected::Key(_) => "another key".to_owned(),
            Expected::Object | Expected::NoSuchKey => found.to_string(),
            Expected::Condition => "one that does not".to_owned(),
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
