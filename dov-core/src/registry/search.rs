//! Picks the winner among the candidates that the tree yields.

use super::Registry;
use crate::context::{Context, Strictness};
use crate::explain::{Explanation, Passed, Trial, Verdict};
use crate::pattern;
use crate::rule::{Rule, RuleSlot};
use crate::tree::{Candidate, Candidates, Rank};
use crate::view::View;

impl<T> Registry<T> {
    /// The first rule that `view` matches.
    #[inline(never)]
    pub(super) fn winner(&self, view: View<'_>, context: &Context) -> Option<(&Rule, &T)> {
        let found = self.with_cache(view, context, |known| {
            let confirm = |candidate| self.confirmed(candidate, view, context);
            let (rule, item) = known.or_else(|| self.tree.search(view, context, Rank::FIRST, confirm))?;
            Some((item, rule))
        });
        found.map(|(item, rule)| (rule, item))
    }

    /// Calls `search` with the winner that the cache knows. If it knows none, it remembers the rule that `search` finds.
    #[inline(always)]
    pub(crate) fn with_cache<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        search: impl FnOnce(Option<(&'r Rule, &'r T)>) -> Option<(R, &'r Rule)>,
    ) -> Option<(R, &'r Rule)> {
        let key = self.cache.key(view, context.strictness);
        let known = match self.cache.get(&key) {
            Some(winner) => Some(self.get(RuleSlot(winner?))?),
            None => None,
        };
        let won = search(known.map(|(entry, item)| (&entry.rule, item)));
        if known.is_none() {
            self.cache.insert(key, || Some(self.slot_of(won.as_ref()?.1.id)?.0));
        }
        won
    }

    /// Puts every rule that `view` matches into `matching`, in order.
    #[inline(always)]
    pub(super) fn collect_matching(&self, view: View<'_>, matching: &mut Candidates) {
        let context = self.context(Strictness::Open);
        self.tree.collect(view, &context, matching);
        if matching.iter().any(|candidate| !candidate.sureness.holds(Strictness::Open)) {
            matching.retain(|candidate| self.confirmed(*candidate, view, &context).is_some());
        }
    }

    #[inline(always)]
    pub(super) fn rules_of<'r>(&'r self, candidates: &[Candidate]) -> impl Iterator<Item = (&'r Rule, &'r T)> {
        candidates.iter().filter_map(|candidate| self.get(candidate.slot)).map(|(entry, item)| (&entry.rule, item))
    }

    /// Every rule that `view` may match, in order. No guard has run yet.
    #[inline(always)]
    pub(crate) fn candidates(&self, view: View<'_>, context: &Context) -> Candidates {
        let mut all = Candidates::new();
        self.tree.collect(view, context, &mut all);
        all
    }

    /// Explains a lookup. `rehearse` builds the arguments of a rule whose pattern matches, and runs its `if`. Its second
    /// argument says that the rule has its last turn.
    pub(crate) fn explain_view(
        &self,
        view: View<'_>,
        strictness: Strictness,
        mut rehearse: impl FnMut(&T, bool) -> Verdict,
    ) -> Explanation {
        let context = self.context(strictness);
        let mut trial = Trial::new(self.run);
        self.search_in_turns(view, &context, |rule: &Rule, item: &T, is_last: bool| {
            if rule.options.traits.tests_itself && !pattern::matches(&rule.pattern, view, &context) {
                return Err(Passed::Refused);
            }
            trial.offer(rule, || rehearse(item, is_last))
        });
        trial.into_explanation(self.rules(), view, &context)
    }

    /// The candidate's rule and item, if its whole pattern matches.
    #[inline(always)]
    fn confirmed(&self, candidate: Candidate, view: View<'_>, context: &Context) -> Option<(&Rule, &T)> {
        let (entry, item) = self.get(candidate.slot)?;
        let matches =
            candidate.sureness.holds(context.strictness) || pattern::matches(&entry.rule.pattern, view, context);
        matches.then_some((&entry.rule, item))
    }
}
