//! Picks the winner among the candidates that the tree yields.

use super::Registry;
use crate::context::{Context, Strictness};
use crate::explain::{Explanation, Trial, Verdict};
use crate::pattern;
use crate::rule::{Rule, RuleSlot};
use crate::tree::{Candidate, Candidates, Rank};
use crate::view::View;

impl<T> Registry<T> {
    /// Offers each matching rule to `accept`, in order, until `accept` returns `Some`. The last argument of `accept` is
    /// true if the cache says that the rule wins, so that its guards need not run.
    #[inline]
    pub(crate) fn search<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        mut accept: impl FnMut(&'r Rule, &'r T, bool) -> Option<R>,
    ) -> Option<R> {
        let key = self.cache.key(view, context.strictness);
        if let Some(winner) = self.cache.get(&key) {
            return self.get(RuleSlot(winner?)).and_then(|(entry, item)| accept(&entry.rule, item, true));
        }
        let won = self.search_uncached(view, context, |rule, item| Some((accept(rule, item, false)?, rule)));
        self.cache.insert(key, || Some(self.slot_of(won.as_ref()?.1.id)?.0));
        won.map(|(accepted, _)| accepted)
    }

    #[inline]
    pub(crate) fn search_uncached<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        mut accept: impl FnMut(&'r Rule, &'r T) -> Option<R>,
    ) -> Option<R> {
        self.tree.search(view, context, Rank::FIRST, |candidate| {
            self.confirmed(candidate, view, context).and_then(|(rule, item)| accept(rule, item))
        })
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

    /// Explains a lookup. `rehearse` builds the arguments of a rule whose pattern matches, and runs its `if`.
    pub(crate) fn explain_view(
        &self,
        view: View<'_>,
        strictness: Strictness,
        mut rehearse: impl FnMut(&T) -> Verdict,
    ) -> Explanation {
        let context = self.context(strictness);
        let mut trial = Trial::new(self.run);
        self.search_uncached(view, &context, |rule, item| trial.offer(rule, || rehearse(item)).then_some(()));
        trial.into_explanation(self.rules(), view, &context)
    }

    /// The candidate's rule and item, if its whole pattern matches.
    #[inline(always)]
    pub(crate) fn confirmed(&self, candidate: Candidate, view: View<'_>, context: &Context) -> Option<(&Rule, &T)> {
        let (entry, item) = self.get(candidate.slot)?;
        let matches =
            candidate.sureness.holds(context.strictness) || pattern::matches(&entry.rule.pattern, view, context);
        matches.then_some((&entry.rule, item))
    }
}
