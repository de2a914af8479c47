//! Follows a lookup through the rules whose patterns match, and makes the explanation of it.

use super::diagnose::Diagnosis;
use super::{Explanation, Miss};
use crate::context::Context;
use crate::invalid::Invalid;
use crate::rule::{Rule, RuleId};
use crate::view::View;

const MOST_MISSES: usize = 5;

/// What becomes of a rule whose pattern matches.
#[derive(Debug)]
pub enum Verdict {
    /// Its handler runs.
    Wins,
    /// Its `if` is false.
    Refused,
    /// Its `if` reads what `explain` does not have.
    Undecided,
    /// It is chosen, but a parameter does not fit, so the function of `on_invalid` runs.
    Invalid(Box<Invalid>),
}

impl From<Invalid> for Verdict {
    fn from(invalid: Invalid) -> Self {
        Self::Invalid(Box::new(invalid))
    }
}

#[derive(Default)]
pub(crate) struct Trial {
    winner: Option<Rule>,
    invalid: Option<Box<Invalid>>,
    undecided: Vec<Rule>,
    refused: Vec<RuleId>,
}

impl Trial {
    /// Takes the next rule whose pattern matches, and says whether the lookup ends with it.
    pub(crate) fn offer(&mut self, rule: &Rule, rehearse: impl FnOnce() -> Verdict) -> bool {
        let is_plain = rule.condition().is_none() && !rule.options.is_reporting;
        match if is_plain { Verdict::Wins } else { rehearse() } {
            Verdict::Wins => self.winner = Some(rule.clone()),
            Verdict::Refused => self.refused.push(rule.id()),
            Verdict::Undecided => self.undecided.push(rule.clone()),
            Verdict::Invalid(invalid) => {
                self.winner = Some(rule.clone());
                self.invalid = Some(invalid);
            }
        }
        self.winner.is_some()
    }

    /// `rules` are all the rules, in order.
    pub(crate) fn into_explanation<'r>(
        self,
        rules: impl Iterator<Item = &'r Rule>,
        view: View<'_>,
        context: &Context,
    ) -> Explanation {
        let Self { winner, invalid, undecided, refused } = self;
        let losers = rules.take_while(|rule| winner.as_ref().is_none_or(|winner| winner.id() != rule.id()));
        let diagnoses = losers.filter_map(|rule| Diagnosis::of(rule, view, context, refused.contains(&rule.id())));
        let Some(rule) = &winner else {
            return Explanation { winner: None, undecided, misses: nearest(diagnoses), passed_over: Vec::new() };
        };
        let passed_over = nearest(diagnoses.filter(Diagnosis::nearly_matches));
        let misses = invalid.map(|invalid| Miss::of_invalid(rule, *invalid)).into_iter().collect();
        Explanation { winner, undecided, misses, passed_over }
    }
}

fn nearest<'r>(diagnoses: impl Iterator<Item = Diagnosis<'r>>) -> Vec<Miss> {
    let mut nearest: Vec<Diagnosis<'_>> = Vec::new();
    for diagnosis in diagnoses {
        nearest.insert(nearest.partition_point(|nearer| !diagnosis.is_nearer_than(nearer)), diagnosis);
        nearest.truncate(MOST_MISSES);
    }
    nearest.into_iter().map(Diagnosis::into_miss).collect()
}
