//! Finds the first rule that is more general than a new rule, for `Order::Specific`.
//!
//! A more general rule matches every value of the new rule. So the search picks one sample value of the new rule, and
//! compares only the rules that match the sample. If such a rule is not more general, the solver gives a
//! counterexample: a value of the new rule that this rule misses. The counterexample becomes the next sample, which
//! excludes every other rule that misses it too.
//!
//! For example, add `..1000` after the rules `..1` to `..999`. The sample 0 leads to `..1`. The counterexample is 999,
//! which no earlier rule matches, so the search ends.

use std::ops::Range;

use super::near_misses::Cover;
use super::reached::Probe;
use super::{Analysis, Listed, NearMisses, Rank, RuleSlot};
use crate::solver::{OutOfBudget, Side, Solver};
use crate::terms::Term;

/// Where a new rule goes.
#[derive(Default)]
pub struct Generality {
    /// The first rule that matches every value of the new rule, and other values too.
    pub first_more_general: Option<RuleSlot>,
    /// The first rule before `first_more_general` that the analysis could not compare with the new rule.
    pub undecided: Option<RuleSlot>,
}

enum Comparison {
    MoreGeneral,
    /// Holds a value that the narrow rule matches and the wide rule misses, if one is known.
    NotMoreGeneral(Option<Probe>),
}

impl<'r> Analysis<'r> {
    /// Compares `rule`, which is not in the table yet, with the rules among `ranks`.
    pub fn generality(self, rule: Listed<'_>, ranks: Range<Rank>, near_misses: &mut NearMisses) -> Generality {
        let mut undecided = None;
        let found = self.first_more_general(rule, ranks.clone(), near_misses, &mut undecided);
        if found.is_err() && undecided.is_none() {
            self.rules.visit(ranks, None, &mut |first, _| undecided.replace(first.slot).is_none());
        }
        Generality { first_more_general: found.ok().flatten(), undecided }
    }

    fn first_more_general(
        self,
        rule: Listed<'_>,
        mut ranks: Range<Rank>,
        near_misses: &mut NearMisses,
        undecided: &mut Option<RuleSlot>,
    ) -> Result<Option<RuleSlot>, OutOfBudget> {
        let wanted = self.approximate(&rule.pattern.lowered(), Side::Upper);
        let mut probe = self.probe(&mut Solver::default(), &self.claims(&wanted, []), Some(rule.pattern))?;
        let mut compared_count = 0_usize;
        while let Some(current) = probe {
            let found = self.find_reached(&current, ranks.clone(), |other, plainly_misses| {
                let is_repeat = rule.condition.is_none()
                    && rule.pattern.filling.is_none()
                    && other.pattern.root == rule.pattern.root;
                if is_repeat || plainly_misses() {
                    return Ok(None);
                }
                // A cached near miss excludes only one rule, but a new counterexample may exclude all the remaining
                // rules. So comparisons 1, 2, 4, 8 and so on drop the near miss and run the solver.
                compared_count += 1;
                if compared_count.is_power_of_two() {
                    near_misses.forget(other.slot);
                }
                Ok(match self.compare(other, rule, &wanted, near_misses) {
                    Ok(Comparison::MoreGeneral) => Some((other, None)),
                    Ok(Comparison::NotMoreGeneral(missed)) => {
                        // The same value would only lead to the same rules again.
                        let is_better = |missed: &Probe| !missed.is_only_a_guess && missed.sample != current.sample;
                        missed.filter(is_better).map(|missed| (other, Some(missed)))
                    }
                    Err(OutOfBudget) => {
                        undecided.get_or_insert(other.slot);
                        None
                    }
                })
            });
            let Some((other, missed)) = found? else { break };
            if missed.is_none() {
                return Ok(Some(other.slot));
            }
            (ranks.start, probe) = (other.rank.next().unwrap_or(Rank::LAST), missed);
        }
        Ok(None)
    }

    pub fn is_more_general(self, wide: Listed<'_>, narrow: Listed<'_>) -> bool {
        let wanted = self.approximate(&narrow.pattern.lowered(), Side::Upper);
        matches!(self.compare(wide, narrow, &wanted, &mut NearMisses::default()), Ok(Comparison::MoreGeneral))
    }

    /// `wanted` is the upper approximation of `narrow`.
    fn compare(
        self,
        wide: Listed<'_>,
        narrow: Listed<'_>,
        wanted: &Term,
        near_misses: &mut NearMisses,
    ) -> Result<Comparison, OutOfBudget> {
        if let Cover::Partial(missed) = self.cover(wide, wanted, near_misses, &mut Solver::default())? {
            return Ok(Comparison::NotMoreGeneral(missed));
        }
        // If this runs out of budget, the two rules may be equal, and then either order is right.
        let are_equal =
            narrow.condition.is_none() && self.is_within(&wide.pattern.lowered(), &narrow.pattern.lowered());
        // Of two handlers with equal tests, the one that needs more keys goes first, and can give the other its turn.
        let needs_more_keys = || {
            let (wide_keys, narrow_keys) = (wide.pattern.filled(), narrow.pattern.filled());
            narrow.pattern.filling.is_some()
                && self.is_within(&narrow_keys, &wide_keys)
                && !self.is_within(&wide_keys, &narrow_keys)
        };
        Ok(if are_equal && !needs_more_keys() { Comparison::NotMoreGeneral(None) } else { Comparison::MoreGeneral })
    }

    /// Whether it is certain that `outer` matches every value of `inner`.
    fn is_within(self, inner: &Term, outer: &Term) -> bool {
        self.is_impossible(&self.claims(&self.approximate(inner, Side::Upper), [&self.approximate(outer, Side::Lower)]))
    }
}
