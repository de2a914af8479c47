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
pub(crate) type Attempt<'a, 'r> = &'a mut dyn FnMut(&'r Entry, bool) -> Result<(), Passed>;

impl RuleTable {
    /// Tries each rule in its turn, until `attempt` succeeds.
    pub(crate) fn search_in_turns<'r>(
        &'r self,
        view: View<'_>,
        context: &Context,
        attempt: Attempt<'_, 'r>,
    ) -> Option<RuleSlot> {
        let mut turns = RuleTurns::NEW;
        let offer = |candidate| self.offer(candidate, view, context, &mut turns, attempt);
        self.tree.search(view, context, Rank::FIRST, offer).or_else(|| last_turn(&mut turns, attempt))
    }

    /// Tries one candidate, if it has a turn and its tests pass.
    #[inline(always)]
    pub(crate) fn offer<'r>(
        &'r self,
        candidate: Candidate,
        view: View<'_>,
        context: &Context,
        turns: &mut RuleTurns<'r>,
        attempt: Attempt<'_, 'r>,
    ) -> Option<RuleSlot> {
        let entry = &self.entries[candidate.slot.index()];
        if !turns.admits(entry) || !(entry.rule.options.traits.tests_itself || self.confirms(candidate, view, context))
        {
            return None;
        }
        let attempted = attempt(entry, false);
        if let Err(Passed::GaveUp { has_passed_if }) = attempted {
            turns.give_up(entry, TestsOf { entry, has_passed_if });
        }
        attempted.is_ok().then_some(candidate.slot)
    }
}

#[inline]
pub(crate) fn last_turn<'r>(turns: &mut RuleTurns<'r>, attempt: Attempt<'_, 'r>) -> Option<RuleSlot> {
    let entry = turns.begin_last()?;
    attempt(entry, true).is_ok().then_some(entry.slot)
}
