//! The rules of a declared dispatcher.

use std::fmt;

use dov_base::{Run, Strictness, Wanted};
use dov_json::{Context, View};
use dov_pattern::{Domain, RuleSlot};

use crate::explain::{Explanation, Verdict};
use crate::pattern::Pattern;
use crate::registry::Registry;
use crate::rule::{Rule, RuleId, RuleOptions};
use crate::table::{Attempt, Finding, RuleTable, RuleTurns, last_turn};
use crate::tree::Candidates;

#[derive(Clone)]
pub struct Table<T> {
    pub registry: Registry<T>,

    pub(super) default: Option<(Rule, T)>,
}

/// The rules that one value has yet to try, under `run = all` or `until_some`.
pub struct Round<'t> {
    candidates: <Candidates as IntoIterator>::IntoIter,
    turns: RuleTurns<'t>,
    has_default: bool,
}

impl<'t> Round<'t> {
    /// Offers the next rules to `attempt`, and gives the one that it takes. The `bool` says whether the default may run
    /// if there is none.
    pub(super) fn resume(
        &mut self,
        rules: &'t RuleTable,
        view: View<'_>,
        context: &Context,
        attempt: Attempt<'_, 't>,
    ) -> (Option<RuleSlot>, bool) {
        let Self { candidates, turns, has_default } = self;
        let found = candidates.find_map(|candidate| rules.offer(candidate, view, context, turns, attempt));
        let found = found.or_else(|| last_turn(turns, attempt));
        (found, std::mem::replace(has_default, *has_default && found.is_some() && rules.run != Run::All))
    }

    #[inline]
    pub fn goes_on(&self) -> bool {
        self.candidates.len() > 0 || self.turns.has_waiting() || self.has_default
    }
}

impl<T> Table<T> {
    /// Takes an empty registry, for the values of `domain`.
    pub fn new(mut registry: Registry<T>, domain: Domain, run: Run) -> Self {
        (registry.table.domain, registry.table.run) = (domain, run);
        Self { registry, default: None }
    }

    /// Sets the default. An arm is set after the `#[dispatch]` functions, and may be dead.
    ///
    /// # Panics
    ///
    /// If there is one already.
    pub fn set_default(&mut self, pattern: Pattern, options: RuleOptions, item: T) {
        let rule = Rule { id: RuleId::new(RuleSlot(0)), pattern, options };
        match &self.default {
            None => self.default = Some((rule, item)),
            Some(_) if rule.options.traits.may_be_dead || !rule.options.traits.is_linked => {}
            Some((first, _)) => refuse(&[Finding::NeverWins { rule, covered_by: vec![first.clone()] }]),
        }
    }

    /// # Panics
    ///
    /// If a `#[dispatch]` function can never run.
    pub fn refuse_dead_handlers(&self) {
        refuse(&self.registry.table.dead_handlers(self.default.as_ref().map(|(rule, _)| rule)));
    }

    /// Starts a round of the rules that `view` may match.
    #[inline]
    pub fn round(&self, view: View<'_>, context: &Context) -> Round<'_> {
        let mut candidates = Candidates::new();
        self.registry.table.tree.collect(view, context, &mut candidates);
        Round { candidates: candidates.into_iter(), turns: RuleTurns::NEW, has_default: self.default.is_some() }
    }

    #[cfg(feature = "schema")]
    pub fn json_schema(&self) -> schemars::Schema {
        self.registry.table.schema(self.default.as_ref().and_then(|(rule, _)| rule.options.description))
    }

    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name).field("rules", &self.registry.rules().map(Rule::pattern).collect::<Vec<_>>()).finish()
    }

    #[inline]
    pub fn context(&self, strictness: Strictness) -> Context {
        self.registry.table.context(strictness)
    }

    /// Explains a dispatch. `rehearse` builds a rule's arguments and runs its `if`.
    pub fn explain(
        &self,
        view: View<'_>,
        strictness: Strictness,
        mut rehearse: impl FnMut(&T, bool) -> Verdict,
    ) -> Explanation {
        let item = |slot| self.registry.item_in(slot);
        self.registry.table.explain(view, strictness, &mut |slot, is_last| {
            item(slot).map_or(Verdict::Refused, |item| rehearse(item, is_last))
        })
    }

    #[inline]
    pub fn wanted(&self) -> &Wanted {
        &self.registry.table.wanted
    }
}

/// The options of a rule that is added at run time without any.
#[track_caller]
pub fn options_of(pattern: &Pattern) -> RuleOptions {
    pattern.options_or(RuleOptions::new())
}

fn refuse(dead: &[Finding]) {
    let lines: String = dead.iter().map(|finding| format!("{finding}\n")).collect();
    assert!(
        lines.is_empty(),
        "{lines}Only the tests in a pattern choose a handler. Its types do not, the key of an `Option` may be missing, \
        and `pattern = _` with no `priority` is the default, which comes last. Add a test to the earlier rule, give \
        this handler a `priority`, or add `#[allow(unreachable_patterns)]` to it."
    );
}
