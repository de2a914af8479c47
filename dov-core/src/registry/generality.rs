//! Which rule is more general than a new one, for `Order::Specific`.
//!
//! A more general rule takes every value of the new one, so only the rules that take one sample are compared. When such
//! a rule proves not to be more general, the proof is a value that it misses. The search goes on with that value, which
//! rules out all the others that miss it too. For `..1000` after `..1` to `..999`, the sample 0 leads to `..1`. The
//! proof is 999, and that leads to no rule.

use std::ops::RangeInclusive;

use super::reached::Attempt;
use super::{Entry, Registry};
use crate::analysis::{OutOfBudget, Reach, Side, Solver};
use crate::context::Strictness;
use crate::lowered::Term;
use crate::rule::{Rule, RuleId, RuleSlot};
use crate::tree::Rank;

/// Where a new rule goes.
#[derive(Default)]
pub(super) struct Generality {
    /// The first rule that takes every value of the new one, and more.
    pub(super) first_more_general: Option<RuleSlot>,
    /// The first rule before that one for which the analysis could not tell.
    pub(super) undecided: Option<RuleId>,
}

enum Comparison {
    MoreGeneral,
    /// With a value of the narrow rule that the wide one misses, if one is known.
    NotMoreGeneral(Option<Attempt>),
}

impl<T> Registry<T> {
    /// Compares `rule` with the rules among `ranks`.
    pub(super) fn generality(&self, rule: &Rule, ranks: &RangeInclusive<Rank>) -> Generality {
        let mut undecided = None;
        match self.first_more_general(rule, ranks, &mut undecided) {
            Ok(first_more_general) => Generality { first_more_general, undecided },
            Err(OutOfBudget) => {
                let first = self.ranked.range(ranks.clone()).next().map(|(_, slot)| self.entries[slot.index()].rule.id);
                Generality { first_more_general: None, undecided: undecided.or(first) }
            }
        }
    }

    fn first_more_general(
        &self,
        rule: &Rule,
        ranks: &RangeInclusive<Rank>,
        undecided: &mut Option<RuleId>,
    ) -> Result<Option<RuleSlot>, OutOfBudget> {
        let wanted = self.approximate(rule, Strictness::Open, Side::Upper);
        let mut attempt = self.attempt(&mut Solver::default(), &self.claims(&wanted, []), Some(rule))?;
        let mut from = *ranks.start();
        while let Some(current) = attempt {
            let found = self.find_reached(&current, Strictness::Open, from..*ranks.end(), |entry: &Entry| {
                Ok(match self.compare(&entry.rule, rule, &wanted) {
                    Ok(Comparison::MoreGeneral) => Some((entry, None)),
                    Ok(Comparison::NotMoreGeneral(missed)) => {
                        // The same value would only lead to the same rules again.
                        let is_better = |missed: &Attempt| !missed.is_only_a_guess && missed.sample != current.sample;
                        missed
                            .filter(|missed| self.reach == Reach::Full && is_better(missed))
                            .map(|missed| (entry, Some(missed)))
                    }
                    Err(OutOfBudget) => {
                        undecided.get_or_insert(entry.rule.id);
                        None
                    }
                })
            });
            let Some((entry, missed)) = found? else { break };
            if missed.is_none() {
                return Ok(Some(entry.rule.id.slot));
            }
            from = entry.rank.next().unwrap_or(Rank::LAST);
            attempt = missed;
        }
        Ok(None)
    }

    pub(super) fn is_more_general(&self, wide: &Rule, narrow: &Rule) -> bool {
        let wanted = self.approximate(narrow, Strictness::Open, Side::Upper);
        matches!(self.compare(wide, narrow, &wanted), Ok(Comparison::MoreGeneral))
    }

    /// `wanted` is the upper approximation of `narrow`.
    fn compare(&self, wide: &Rule, narrow: &Rule, wanted: &Term) -> Result<Comparison, OutOfBudget> {
        if wide.condition().is_some() {
            return Ok(Comparison::NotMoreGeneral(None));
        }
        let taken = self.approximate(wide, Strictness::Open, Side::Lower);
        if let Some(missed) = self.attempt(&mut Solver::default(), &self.claims(wanted, [&taken]), None)? {
            return Ok(Comparison::NotMoreGeneral(Some(missed)));
        }
        // If this runs out of budget, the two rules may be equal, and then either order is right.
        let are_equal = narrow.condition().is_none() && {
            let wanted = self.approximate(wide, Strictness::Open, Side::Upper);
            let taken = self.approximate(narrow, Strictness::Open, Side::Lower);
            matches!(self.solve(&self.claims(&wanted, [&taken])), Ok(None))
        };
        Ok(if are_equal { Comparison::NotMoreGeneral(None) } else { Comparison::MoreGeneral })
    }
}
