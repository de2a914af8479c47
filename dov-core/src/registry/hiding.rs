//! Which values of a handler an earlier rule takes.
//!
//! An earlier rule usually takes every value that passes its tests. But if it gives the handler its
//! [turn](super::turns), it takes only the values that have all its keys. And the rules that are skipped on the way to
//! the handler take nothing.

use std::borrow::Cow;

use super::turns::{Tests, TestsOf};
use super::{Entry, Registry};
use crate::lowered::Term;
use crate::rule::Rule;

/// The earlier rules that can give their turn to one rule.
#[derive(Default)]
pub(super) struct Givers<'r>(Vec<&'r Entry>);

impl<T> Registry<T> {
    /// The rules that have names to fill, in order. Only these can give up a turn.
    pub(super) fn fillers(&self) -> Vec<&Entry> {
        self.in_order().map(|(entry, _)| entry).filter(|entry| entry.rule.pattern.filling().is_some()).collect()
    }
}

impl<'r> Givers<'r> {
    pub(super) fn of(own: &Entry, fillers: &[&'r Entry]) -> Self {
        let earlier = fillers.iter().copied().take_while(|entry| entry.rank < own.rank);
        Self(earlier.filter(|entry| TestsOf { rule: &entry.rule, has_passed_if: false }.are_in(&own.rule)).collect())
    }

    /// Whether `entry` takes every value that passes its tests, apart from its `if`.
    pub(super) fn hides_by_tests(&self, entry: &Entry) -> bool {
        !self.has(entry) && !self.may_skip(entry)
    }

    /// The term for the values that `entry` takes, or `None` if it may take none.
    pub(super) fn taken_by<'e>(&self, entry: &'e Entry) -> Option<Cow<'e, Term>> {
        let is_sure = entry.rule.condition().is_none() && !self.may_skip(entry);
        is_sure.then(|| if self.has(entry) { filled(&entry.rule) } else { entry.rule.pattern.lowered() })
    }

    fn has(&self, entry: &Entry) -> bool {
        self.0.iter().any(|giver| giver.rank == entry.rank)
    }

    fn may_skip(&self, entry: &Entry) -> bool {
        let mut earlier = self.0.iter().take_while(|giver| giver.rank < entry.rank);
        earlier.any(|giver| !TestsOf { rule: &giver.rule, has_passed_if: true }.are_in(&entry.rule))
    }
}

/// The term for the values that pass the tests of `rule`, and have all its keys.
pub(super) fn filled(rule: &Rule) -> Cow<'_, Term> {
    rule.pattern.filling().map_or_else(|| rule.pattern.lowered(), Cow::Borrowed)
}
