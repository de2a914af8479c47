//! Finds the first rule that is more general than a new rule, for `Order::Specific`.
//!
//! A more general rule matches every value of the new rule. So the search picks one sample value of the new rule, and
//! compares only the rules that match the sample. If such a rule is not more general, the solver gives a
//! counterexample: a value of the new rule that this rule misses. The counterexample becomes the next sample, which
//! excludes every other rule that misses it too.
//!
//! For example, add `..1000` after the rules `..1` to `..999`. The sample 0 leads to `..1`. The counterexample is 999,
//! which no earlier rule matches, so the search ends.

use std::ops::RangeInclusive;

use super::hiding::filled;
use super::near_misses::{Cover, Narrow, NearMisses};
use super::reached::Attempt;
use super::{Entry, Registry};
use crate::analysis::{OutOfBudget, Side, Solver};
use crate::context::Strictness;
use crate::lowered::Term;
use crate::rule::{Rule, RuleId, RuleSlot};
use crate::tree::Rank;

/// Where a new rule goes.
#[derive(Default)]
pub(super) struct Generality {
    /// The first rule that matches every value of the new rule, and other values too.
    pub(super) first_more_general: Option<RuleSlot>,
    /// The first rule before `first_more_general` that the analysis could not compare with the new rule.
    pub(super) undecided: Option<RuleId>,
}

enum Comparison {
    MoreGeneral,
    /// Holds a value that the narrow rule matches and the wide rule misses, if one is known.
    NotMoreGeneral(Option<Attempt>),
}

impl<T> Registry<T> {
    /// Compares `rule` with the rules among `ranks`.
    pub(super) fn generality(&mut self, rule: &Rule, ranks: &RangeInclusive<Rank>) -> Generality {
        let mut undecided = None;
        let mut near_misses = std::mem::take(&mut self.near_misses);
        let found = self.first_more_general(rule, ranks, &mut near_misses, &mut undecided);
        self.near_misses = near_misses;
        match found {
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
        near_misses: &mut NearMisses,
        undecided: &mut Option<RuleId>,
    ) -> Result<Option<RuleSlot>, OutOfBudget> {
        let wanted = self.approximate(rule, Strictness::Open, Side::Upper);
        let mut attempt = self.attempt(&mut Solver::default(), &self.claims(&wanted, []), Some(rule))?;
        let mut from = *ranks.start();
        let mut compared_count = 0_usize;
        while let Some(current) = attempt {
            let found = self.find_reached(&current, Strictness::Open, from..*ranks.end(), |entry: &Entry| {
                let is_repeat = rule.condition().is_none()
                    && rule.pattern.filling().is_none()
                    && entry.rule.pattern == rule.pattern;
                if is_repeat || self.plainly_misses(entry, &current, Strictness::Open) {
                    return Ok(None);
                }
                // A cached near miss excludes only one rule, but a new counterexample may exclude all the remaining
                // rules. So comparisons 1, 2, 4, 8 and so on drop the near miss and run the solver.
                compared_count += 1;
                if compared_count.is_power_of_two() {
                    near_misses.forget(entry.rule.id);
                }
                Ok(match self.compare(&entry.rule, rule, &wanted, near_misses) {
                    Ok(Comparison::MoreGeneral) => Some((entry, None)),
                    Ok(Comparison::NotMoreGeneral(missed)) => {
                        // The same value would only lead to the same rules again.
                        let is_better = |missed: &Attempt| !missed.is_only_a_guess && missed.sample != current.sample;
                        missed.filter(is_better).map(|missed| (entry, Some(missed)))
                    }
                    Err(OutOfBudget) => {
                        undecided.get_or_insert(entry.rule.id);
                        None
                    }
                })
            });
            let Some((entry, missed)) = found? else { break };
            if missed.is_none() {
                return Ok(self.slot_of(entry.rule.id));
            }
            from = entry.rank.next().unwrap_or(Rank::LAST);
            attempt = missed;
        }
        Ok(None)
    }

    pub(super) fn is_more_general(&self, wide: &Rule, narrow: &Rule) -> bool {
        let wanted = self.approximate(narrow, Strictness::Open, Side::Upper);
        matches!(self.compare(wide, narrow, &wanted, &mut NearMisses::default()), Ok(Comparison::MoreGeneral))
    }

    /// `wanted` is the upper approximation of `narrow`.
    fn compare(
        &self,
        wide: &Rule,
        narrow: &Rule,
        wanted: &Term,
        near_misses: &mut NearMisses,
    ) -> Result<Comparison, OutOfBudget> {
        let values = Narrow { term: wanted, strictness: Strictness::Open };
        if let Cover::Partial(missed) = self.cover(wide, &values, near_misses, &mut Solver::default())? {
            return Ok(Comparison::NotMoreGeneral(missed));
        }
        // If this runs out of budget, the two rules may be equal, and then either order is right.
        let are_equal =
            narrow.condition().is_none() && self.is_within(&wide.pattern.lowered(), &narrow.pattern.lowered());
        // Of two handlers with equal tests, the one that needs more keys goes first, and can give the other its turn.
        let needs_more_keys = || {
            let [wide_keys, narrow_keys] = [wide, narrow].map(filled);
            narrow.pattern.filling().is_some()
                && self.is_within(&narrow_keys, &wide_keys)
                && !self.is_within(&wide_keys, &narrow_keys)
        };
        Ok(if are_equal && !needs_more_keys() { Comparison::NotMoreGeneral(None) } else { Comparison::MoreGeneral })
    }

    /// Whether it is certain that `outer` matches every value of `inner`.
    fn is_within(&self, inner: &Term, outer: &Term) -> bool {
        let wanted = self.approximate_term(inner, Strictness::Open, Side::Upper);
        let taken = self.approximate_term(outer, Strictness::Open, Side::Lower);
        matches!(self.solve(&self.claims(&wanted, [&taken])), Ok(None))
    }
}
