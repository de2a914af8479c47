//! Which values of a handler an earlier rule takes.
//!
//! An earlier rule usually takes every value that passes its tests. But if it gives the handler its
//! turn, it takes only the values that have all its keys. And the rules that are skipped on the way to
//! the handler take nothing.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::{Analysis, Listed, Rank};
use crate::terms::Term;

/// The earlier rules that can give their turn to one rule.
#[derive(Default)]
pub struct Givers<'r> {
    own: Option<Listed<'r>>,
    fillers: &'r [Listed<'r>],
    /// Finding them takes a look at every earlier filler, and most rules share no value with an earlier rule.
    found: OnceCell<Vec<Listed<'r>>>,
}

impl<'r> Analysis<'r> {
    /// The rules that have names to fill, in order. Only these can give up a turn.
    pub fn fillers(self) -> Vec<Listed<'r>> {
        let mut fillers = Vec::new();
        self.rules.visit(Rank::FIRST..Rank::LAST, None, &mut |rule, _| {
            fillers.extend(rule.pattern.filling.is_some().then_some(rule));
            false
        });
        fillers
    }
}

impl<'r> Givers<'r> {
    pub fn of(own: Listed<'r>, fillers: &'r [Listed<'r>]) -> Self {
        Self { own: Some(own), fillers, found: OnceCell::new() }
    }

    /// Whether `rule` takes every value that passes its tests, apart from its `if`.
    pub(super) fn hides_by_tests(&self, rule: Listed<'_>) -> bool {
        !self.has(rule) && !self.may_skip(rule)
    }

    /// The term for the values that `rule` takes, or `None` if it may take none.
    pub fn taken_by<'e>(&self, rule: Listed<'e>) -> Option<Cow<'e, Term>> {
        let is_sure = rule.condition.is_none() && !self.may_skip(rule);
        is_sure.then(|| if self.has(rule) { rule.pattern.filled() } else { rule.pattern.lowered() })
    }

    fn all(&self) -> &[Listed<'r>] {
        let Some(own) = self.own else { return &[] };
        let earlier = self.fillers.iter().copied().take_while(|rule| rule.rank < own.rank);
        self.found.get_or_init(|| earlier.filter(|rule| rule.gives_turn_to(own, false)).collect())
    }

    fn has(&self, rule: Listed<'_>) -> bool {
        self.all().iter().any(|giver| giver.rank == rule.rank)
    }

    fn may_skip(&self, rule: Listed<'_>) -> bool {
        self.all().iter().take_while(|giver| giver.rank < rule.rank).any(|giver| !giver.gives_turn_to(rule, true))
    }
}
