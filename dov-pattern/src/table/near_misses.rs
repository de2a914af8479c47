//! Shows that one rule does not cover another, without the solver.
//!
//! The tree cannot tell rules apart by an absent key or by `!`, so a sample reaches all such rules. To show that
//! `{"k1": absent}` does not cover `{"k2": absent}`, the solver finds `{"k1": null}`. That value is cached as a *near
//! miss* of the first rule. One match against it then shows that the first rule does not cover `{"k3": absent}` either,
//! and the same holds for each later rule.

use dov_base::HashMap;

use super::reached::Probe;
use super::{Analysis, Listed, RuleSlot};
use crate::solver::{OutOfBudget, Sample, Side, Solver};
use crate::terms::Term;

/// A larger sample is not kept.
const MOST_BYTES: usize = 2048;

/// Maps a rule to its near miss: a value that the rule is not sure to take.
#[derive(Clone, Default)]
pub struct NearMisses(HashMap<RuleSlot, Sample>);

impl NearMisses {
    pub fn forget(&mut self, slot: RuleSlot) {
        self.0.remove(&slot);
    }
}

/// Whether a rule takes all the values of another.
pub(super) enum Cover {
    Full,
    /// Holds a value of the narrow rule that the wide rule misses, if the solver was run to find one.
    Partial(Option<Probe>),
}

impl Analysis<'_> {
    /// Whether `wide` takes all the values of `narrow`, which is an upper approximation.
    pub(super) fn cover(
        self,
        wide: Listed<'_>,
        narrow: &Term,
        near_misses: &mut NearMisses,
        solver: &mut Solver,
    ) -> Result<Cover, OutOfBudget> {
        if wide.condition.is_some() || near_misses.0.get(&wide.slot).is_some_and(|missed| missed.matches(narrow)) {
            return Ok(Cover::Partial(None));
        }
        let taken = self.approximate(&wide.pattern.lowered(), Side::Lower);
        let Some(missed) = self.probe(solver, &self.claims(narrow, [&taken]), None)? else { return Ok(Cover::Full) };
        if !missed.is_only_a_guess && missed.sample.size() <= MOST_BYTES {
            near_misses.0.insert(wide.slot, missed.sample.clone());
        }
        Ok(Cover::Partial(Some(missed)))
    }
}
