//! Picks the winner among the candidates that the tree yields.

use dov_base::Strictness;
use dov_json::{Context, View};
use dov_pattern::{Rank, RuleSlot};

use super::{Attempt, Entry, RuleTable};
use crate::explain::{Explanation, Passed, Trial, Verdict};
use crate::pattern::matches;
use crate::tree::{Candidate, Candidates};

impl RuleTable {
    /// The first rule that `view` matches.
    pub(crate) fn winner(&self, view: View<'_>, context: &Context) -> Option<RuleSlot> {
        let confirm = |candidate: Candidate| self.confirms(candidate, view, context).then_some(candidate.slot);
        self.with_cache(view, context, |known| known.or_else(|| self.tree.search(view, context, Rank::FIRST, confirm)))
    }

    /// The first rule that `view` matches, and that `attempt` takes.
    pub(crate) fn dispatch<'r>(
        &'r self,
        view: View<'_>,
        context: &Context,
        attempt: Attempt<'_, 'r>,
    ) -> Option<RuleSlot> {
        self.with_cache(view, context, |known| match known {
            Some(slot) => attempt(&self.entries[slot.index()], true).is_ok().then_some(slot),
            None => self.search_in_turns(view, context, attempt),
        })
    }

    /// Calls `search` with the winner that the cache knows. If it knows none, it remembers the rule that `search` finds.
    #[inline(always)]
    #[cfg_attr(not(feature = "cache"), expect(unused_variables))]
    fn with_cache(
        &self,
        view: View<'_>,
        context: &Context,
        search: impl FnOnce(Option<RuleSlot>) -> Option<RuleSlot>,
    ) -> Option<RuleSlot> {
        #[cfg(not(feature = "cache"))]
        return search(None);
        #[cfg(feature = "cache")]
        {
            let recalled = self.cache.as_ref().map(|cache| cache.recall(view, context.strictness));
            let won = search(match recalled.as_ref().and_then(|recalled| recalled.winner) {
                Some(known) => Some(RuleSlot(known?)),
                None => None,
            });
            if let Some(recalled) = recalled {
                recalled.remember(won.map(|slot| slot.0));
            }
            won
        }
    }

    /// Puts every rule that `view` matches into `matching`, in order.
    pub(crate) fn collect_matching(&self, view: View<'_>, matching: &mut Candidates) {
        let context = self.context(Strictness::Open);
        self.tree.collect(view, &context, matching);
        if matching.iter().any(|candidate| !candidate.sureness.holds(Strictness::Open)) {
            matching.retain(|candidate| self.confirms(*candidate, view, &context));
        }
    }

    /// Explains a lookup. `rehearse` builds the arguments of a rule whose pattern matches, and runs its `if`. Its second
    /// argument says that the rule has its last turn.
    pub(crate) fn explain(
        &self,
        view: View<'_>,
        strictness: Strictness,
        rehearse: &mut dyn FnMut(RuleSlot, bool) -> Verdict,
    ) -> Explanation {
        let context = self.context(strictness);
        let mut trial = Trial::new(self.run);
        self.search_in_turns(view, &context, &mut |Entry { rule, slot, .. }: &Entry, is_last: bool| {
            if rule.options.traits.tests_itself && !matches(&rule.pattern, view, &context) {
                return Err(Passed::Refused);
            }
            trial.offer(rule, || rehearse(*slot, is_last))
        });
        trial.into_explanation(self.in_order().map(|entry| &entry.rule), view, &context)
    }

    /// Whether the candidate's whole pattern matches.
    #[inline]
    pub(super) fn confirms(&self, candidate: Candidate, view: View<'_>, context: &Context) -> bool {
        candidate.sureness.holds(context.strictness) || matches(&self.rule(candidate.slot).pattern, view, context)
    }
}
