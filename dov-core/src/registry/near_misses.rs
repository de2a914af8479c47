//! Shows that one rule does not cover another, without the solver.
//!
//! The tree cannot tell rules apart by an absent key or by `!`, so a sample reaches all such rules. To show that
//! `{"k1": absent}` does not cover `{"k2": absent}`, the solver finds `{"k1": null}`. That value is cached as a *near
//! miss* of the first rule. One match against it then shows that the first rule does not cover `{"k3": absent}` either,
//! and the same holds for each later rule.

use serde_json::Value;

use super::reached::Attempt;
use super::{Entry, Registry};
use crate::analysis::{OutOfBudget, Sample, Side, Solver};
use crate::context::Strictness;
use crate::lowered::Term;
use crate::pattern;
use crate::rule::{Rule, RuleId};
use crate::text_map::HashMap;

/// A sample with more values or more bytes of text than this is not kept.
const MOST_VALUES: usize = 32;
const MOST_TEXT_BYTES: usize = 1024;

/// Maps a rule to its near miss: a value that the rule is not sure to take.
#[derive(Clone, Default)]
pub(super) struct NearMisses(HashMap<RuleId, Sample>);

impl NearMisses {
    pub(super) fn forget(&mut self, id: RuleId) {
        self.0.remove(&id);
    }
}

/// Whether a rule takes all the values of another.
pub(super) enum Cover {
    Full,
    /// Holds a value of the narrow rule that the wide rule misses, if the solver was run to find one.
    Partial(Option<Attempt>),
}

/// The values of the narrow rule. The caller looks for a wider rule that takes all of them.
pub(super) struct Narrow<'w> {
    /// The rule's upper approximation.
    pub(super) term: &'w Term,
    pub(super) strictness: Strictness,
}

impl<T> Registry<T> {
    /// Whether `wide` takes all the values of `narrow`.
    pub(super) fn cover(
        &self,
        wide: &Rule,
        narrow: &Narrow<'_>,
        near_misses: &mut NearMisses,
        solver: &mut Solver,
    ) -> Result<Cover, OutOfBudget> {
        if wide.condition().is_some() || near_misses.0.get(&wide.id).is_some_and(|missed| missed.matches(narrow.term)) {
            return Ok(Cover::Partial(None));
        }
        let taken = self.approximate(wide, narrow.strictness, Side::Lower);
        let Some(missed) = self.attempt(solver, &self.claims(narrow.term, [&taken]), None)? else {
            return Ok(Cover::Full);
        };
        if !missed.is_only_a_guess && is_small(&missed.sample) {
            near_misses.0.insert(wide.id, missed.sample.clone());
        }
        Ok(Cover::Partial(Some(missed)))
    }

    /// Whether one match shows that the rule of `entry` does not take the sample. It calls no guard.
    pub(super) fn plainly_misses(&self, entry: &Entry, attempt: &Attempt, strictness: Strictness) -> bool {
        let pattern = &entry.rule.pattern;
        !attempt.is_only_a_guess
            && entry.sureness.needs_pattern()
            && !pattern.has_guards()
            && !attempt.sample.with_view(|view| pattern::matches(pattern, view, &self.context(strictness)))
    }
}

fn is_small(sample: &Sample) -> bool {
    let mut pending: Vec<&Value> = match sample {
        Sample::One(value) => value.iter().collect(),
        Sample::Arguments(values) => values.iter().flatten().collect(),
    };
    let (mut value_count, mut text_bytes) = (0, 0);
    while let Some(value) = pending.pop() {
        value_count += 1;
        text_bytes += value.as_str().map_or(0, str::len);
        pending.extend(value.as_array().into_iter().flatten());
        for (key, member) in value.as_object().into_iter().flatten() {
            text_bytes += key.len();
            pending.push(member);
        }
    }
    value_count <= MOST_VALUES && text_bytes <= MOST_TEXT_BYTES
}
