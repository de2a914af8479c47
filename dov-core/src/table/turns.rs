//! Tries the rules of a table in their turns. `Turns` says what a turn is.

use dov_base::{Tests, Turns};
use dov_json::{Context, View};
use dov_pattern::{Rank, RuleSlot};

use super::{Entry, RuleTable};
use crate::explain::Passed;
use crate::tree::Candidate;

/// The tests of a rule that waits.
#[derive(Clone, Copy)]
pub(crate) struct TestsOf<'r> {
    entry: &'r Entry,
    /// Whether the rule's `if` counts. It cannot run if a name that it reads is missing.
    has_passed_if: bool,
}

impl Tests<&Entry> for TestsOf<'_> {
    fn are_in(&self, later: &Entry) -> bool {
        self.entry.listed().gives_turn_to(later.listed(), self.has_passed_if)
    }
}

pub(crate) type RuleTurns<'r> = Turns<&'r Entry, TestsOf<'r>>;

/// What a search does with a rule whose tests pass. The `bool` says that the rule is known to be the winner, so that
/// it neither runs its `if` nor gives up its turn.
pub(crate) trait Attempt<'r, R>: FnMut(&'r Entry, bool) -> Result<R, Passed> {}

impl<'r, R, F: FnMut(&'r Entry, bool) -> Result<R, Passed>> Attempt<'r, R> for F {}

impl RuleTable {
    /// Tries each rule in its turn, until `attempt` succeeds.
    #[inline]
    pub(crate) fn search_in_turns<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        mut attempt: impl Attempt<'r, R>,
    ) -> Option<(R, RuleSlot)> {
        let mut turns = RuleTurns::NEW;
        let offer = |candidate| self.offer(candidate, view, context, &mut turns, &mut attempt);
        self.tree.search(view, context, Rank::FIRST, offer).or_else(|| last_turn(&mut turns, attempt))
    }

    /// Tries one candidate, if it has a turn and its tests pass.
    #[inline(always)]
    pub(crate) fn offer<'r, R>(
        &'r self,
        candidate: Candidate,
        view: View<'_>,
        context: &Context,
        turns: &mut RuleTurns<'r>,
        attempt: &mut impl Attempt<'r, R>,
    ) -> Option<(R, RuleSlot)> {
        let entry = &self.entries[candidate.slot.index()];
        if !turns.admits(entry) || !(entry.rule.options.traits.tests_itself || self.confirms(candidate, view, context))
        {
            return None;
        }
        let attempted = attempt(entry, false);
        if let Err(Passed::GaveUp { has_passed_if }) = attempted {
            turns.give_up(entry, TestsOf { entry, has_passed_if });
        }
        Some((attempted.ok()?, candidate.slot))
    }
}

#[inline]
pub(crate) fn last_turn<'r, R>(turns: &mut RuleTurns<'r>, mut attempt: impl Attempt<'r, R>) -> Option<(R, RuleSlot)> {
    let entry = turns.begin_last()?;
    Some((attempt(entry, true).ok()?, entry.slot))
}
