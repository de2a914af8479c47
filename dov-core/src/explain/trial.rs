//! Follows a lookup through the rules whose patterns match, and makes the explanation of it.

use std::collections::HashSet;

use dov_base::Run;
use dov_json::{Context, Invalid, View};

use super::diagnose::Diagnosis;
use super::{Explanation, Miss};
use crate::rule::{Rule, RuleId};

const MOST_MISSES: usize = 5;

/// What becomes of a rule whose pattern matches.
pub enum Verdict {
    Wins,
    /// Its `if` is false.
    Refused,
    /// `explain` cannot run the rule's `if`, for example because the `if` reads a parameter that is not matched.
    Undecided,
    /// It is chosen, but a key is missing, so it gives its turn to the later rules with the same tests.
    GivesUp {
        has_passed_if: bool,
    },
    /// It is chosen, but the value does not fill it.
    Invalid(Box<Invalid>),
}

/// Why a search goes on after a rule.
#[derive(Clone, Copy)]
pub(crate) enum Passed {
    Refused,
    GaveUp { has_passed_if: bool },
}

#[doc(hidden)]
impl From<Invalid> for Verdict {
    fn from(invalid: Invalid) -> Self {
        Self::Invalid(Box::new(invalid))
    }
}

#[derive(Default)]
pub(crate) struct Trial {
    run: Run,
    winners: Vec<Rule>,
    /// The winners that the value does not fill.
    invalid: Vec<Miss>,
    undecided: Vec<Rule>,
    refused: HashSet<RuleId>,
}

impl Trial {
    pub(crate) fn new(run: Run) -> Self {
        Self { run, ..Self::default() }
    }

    /// Takes the next rule whose pattern matches. It is `Ok` if the lookup ends with that rule.
    pub(crate) fn offer(&mut self, rule: &Rule, rehearse: impl FnOnce() -> Verdict) -> Result<(), Passed> {
        let is_plain = rule.condition().is_none() && !rule.options.traits.can_be_invalid;
        match if is_plain { Verdict::Wins } else { rehearse() } {
            Verdict::Wins => self.winners.push(rule.clone()),
            Verdict::Refused => drop(self.refused.insert(rule.id())),
            Verdict::Undecided => self.undecided.push(rule.clone()),
            Verdict::GivesUp { has_passed_if } => return Err(Passed::GaveUp { has_passed_if }),
            Verdict::Invalid(invalid) => {
                self.winners.push(rule.clone());
                self.invalid.push(Miss::of_invalid(rule, *invalid));
            }
        }
        let is_ended = match self.run {
            Run::First => !self.winners.is_empty(),
            Run::All => false,
            Run::UntilSome => !self.invalid.is_empty(),
        };
        is_ended.then_some(()).ok_or(Passed::Refused)
    }

    /// `rules` are all the rules, in order.
    pub(crate) fn into_explanation<'r>(
        self,
        rules: impl Iterator<Item = &'r Rule>,
        view: View<'_>,
        context: &Context,
    ) -> Explanation {
        let Self { run, winners, invalid, undecided, refused } = self;
        let is_ended = run == Run::First || (run == Run::UntilSome && !invalid.is_empty());
        let last_tried = winners.last().filter(|_| is_ended).map(Rule::id);
        let tried = rules.take_while(|rule| Some(rule.id()) != last_tried);
        let diagnoses = tried.filter_map(|rule| Diagnosis::of(rule, view, context, refused.contains(&rule.id())));
        let (misses, passed_over) = if winners.is_empty() {
            (nearest(diagnoses, view, context), Vec::new())
        } else {
            (invalid, nearest(diagnoses.filter(Diagnosis::nearly_matches), view, context))
        };
        Explanation { run, winners, undecided, misses, passed_over }
    }
}

fn nearest<'r>(diagnoses: impl Iterator<Item = Diagnosis<'r>>, view: View<'_>, context: &Context) -> Vec<Miss> {
    let mut nearest: Vec<Diagnosis<'_>> = Vec::new();
    for diagnosis in diagnoses {
        nearest.insert(nearest.partition_point(|nearer| !diagnosis.is_nearer_than(nearer)), diagnosis);
        nearest.truncate(MOST_MISSES);
    }
    nearest.into_iter().map(|diagnosis| diagnosis.into_miss(view, context)).collect()
}
