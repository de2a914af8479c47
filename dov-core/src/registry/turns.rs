//! The turn that a rule gives to later rules when one of its keys is missing.
//!
//! Tests choose a rule. If a key that it needs is missing, the rule *waits*, and the search goes on among the later
//! rules that have all its tests. If none of them takes the value, the waiting rule gets a *last turn*, in which it
//! reports the missing key. Take these rules, and the value `{"op": "cut"}`:
//!
//! ```text
//! {"op": "cut", only}    is chosen, but `only` is missing, so it waits
//! {"op": op}             is skipped, because it does not have the test `"op": "cut"`
//! {"op": "cut"}          runs; without this rule, the first would report that `only` is missing
//! ```
//!
//! A later rule may lack a key too. If it has more tests than the waiting rule, it takes that rule's place.

use super::Registry;
use crate::context::Context;
use crate::explain::Passed;
use crate::pattern;
use crate::rule::Rule;
use crate::tree::{Candidate, Rank};
use crate::view::View;

/// The tests that a waiting rule has passed. `R` stands for a rule.
pub trait Tests<R> {
    /// Whether `rule` has all of them.
    fn are_in(&self, rule: R) -> bool;
}

/// The state of the turns in one dispatch.
#[derive(Debug)]
pub struct Turns<R, T> {
    waiting: Option<(R, T)>,
    is_last: bool,
}

impl<R: Copy, T: Tests<R>> Turns<R, T> {
    /// No rule waits.
    pub const NEW: Self = Self { waiting: None, is_last: false };

    /// Whether `rule` may be tried.
    #[inline]
    pub fn admits(&self, rule: R) -> bool {
        self.waiting.as_ref().is_none_or(|(_, tests)| tests.are_in(rule))
    }

    /// Gives the turn of `rule` to the later rules that have its `tests`. It returns `false` in a last turn.
    #[inline]
    pub fn give_up(&mut self, rule: R, tests: T) -> bool {
        if !self.is_last && self.waiting.as_ref().is_none_or(|(waiting, _)| !tests.are_in(*waiting)) {
            self.waiting = Some((rule, tests));
        }
        !self.is_last
    }

    /// Starts the last turn of the waiting rule, if there is one.
    #[inline]
    pub fn begin_last(&mut self) -> Option<R> {
        let (rule, _) = self.waiting.take()?;
        self.is_last = true;
        Some(rule)
    }

    /// Whether a rule has its last turn.
    #[inline]
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    pub(crate) fn has_waiting(&self) -> bool {
        self.waiting.is_some()
    }
}

/// Generated code knows a rule by its number, and has compared the tests at compile time.
impl Tests<usize> for fn(usize) -> bool {
    #[inline]
    fn are_in(&self, rule: usize) -> bool {
        self(rule)
    }
}

/// The tests of a rule in a registry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestsOf<'r> {
    pub(crate) rule: &'r Rule,
    /// Whether the rule's `if` counts. It cannot run if a name that it reads is missing.
    pub(crate) has_passed_if: bool,
}

impl Tests<&Rule> for TestsOf<'_> {
    fn are_in(&self, rule: &Rule) -> bool {
        let condition = self.rule.condition().filter(|_| self.has_passed_if);
        condition.is_none_or(|condition| rule.condition() == Some(condition))
            && rule.pattern.root().has_tests_of(self.rule.pattern.root())
    }
}

pub(crate) type RuleTurns<'r> = Turns<&'r Rule, TestsOf<'r>>;

/// What a search does with a rule whose tests pass. The `bool` says that the rule is known to be the winner, so that
/// it neither runs its `if` nor gives up its turn.
pub(crate) trait Attempt<'r, T: 'r, R>: FnMut(&'r Rule, &'r T, bool) -> Result<R, Passed> {}

impl<'r, T: 'r, R, F: FnMut(&'r Rule, &'r T, bool) -> Result<R, Passed>> Attempt<'r, T, R> for F {}

impl<T> Registry<T> {
    /// Tries each rule in its turn, until `attempt` succeeds.
    #[inline]
    pub(crate) fn search_in_turns<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        mut attempt: impl Attempt<'r, T, R>,
    ) -> Option<(R, &'r Rule)> {
        let mut turns = RuleTurns::NEW;
        let offer = |candidate| self.offer(candidate, view, context, &mut turns, &mut attempt);
        self.tree.search(view, context, Rank::FIRST, offer).or_else(|| self.last_turn(&mut turns, attempt))
    }

    /// Tries one candidate, if it has a turn and its tests pass.
    #[inline(always)]
    pub(crate) fn offer<'r, R>(
        &'r self,
        candidate: Candidate,
        view: View<'_>,
        context: &Context,
        turns: &mut RuleTurns<'r>,
        attempt: &mut impl Attempt<'r, T, R>,
    ) -> Option<(R, &'r Rule)> {
        let (entry, item) = self.get(candidate.slot)?;
        let rule = &entry.rule;
        let needs_no_match = candidate.sureness.holds(context.strictness) || rule.options.traits.tests_itself;
        if !turns.admits(rule) || !(needs_no_match || pattern::matches(&rule.pattern, view, context)) {
            return None;
        }
        let attempted = attempt(rule, item, false);
        if let Err(Passed::GaveUp { has_passed_if }) = attempted {
            turns.give_up(rule, TestsOf { rule, has_passed_if });
        }
        Some((attempted.ok()?, rule))
    }

    #[inline]
    pub(crate) fn last_turn<'r, R>(
        &'r self,
        turns: &mut RuleTurns<'r>,
        mut attempt: impl Attempt<'r, T, R>,
    ) -> Option<(R, &'r Rule)> {
        let rule = turns.begin_last()?;
        Some((attempt(rule, self.item(rule.id)?, true).ok()?, rule))
    }
}
