//! From the tree's candidates to the winner.

use super::{Registry, Rule};
use crate::context::Context;
use crate::pattern::Pattern;
use crate::tree::Candidate;
use crate::view::View;

impl<T> Registry<T> {
    /// Offers the slot of each matching rule to `accept`, in order, until it takes one. Its second argument says
    /// that the rule is known from the cache to win, so that its guards need not run.
    #[inline]
    pub(super) fn search<R>(
        &self,
        view: View<'_>,
        context: &Context,
        mut accept: impl FnMut(u32, bool) -> Option<R>,
    ) -> Option<R> {
        let key = self.cache.key(view, context.strict);
        if let Some(winner) = self.cache.get(&key) {
            return accept(winner?, true);
        }
        for candidate in self.tree.candidates(view, context).by_ref() {
            if self.confirms(candidate, view, context)
                && let Some(accepted) = accept(candidate.slot, false)
            {
                self.cache.insert(key, Some(candidate.slot));
                return Some(accepted);
            }
        }
        self.cache.insert(key, None);
        None
    }

    /// As [`search`](Self::search), with the rule's pattern and item.
    #[inline]
    pub(crate) fn search_items<'r, R>(
        &'r self,
        view: View<'_>,
        context: &Context,
        mut accept: impl FnMut(&'r Pattern, &T, bool) -> Option<R>,
    ) -> Option<R> {
        self.search(view, context, |slot, is_cached| {
            self.entry(slot).and_then(|entry| accept(&entry.rule.pattern, &entry.item, is_cached))
        })
    }

    /// The rules whose patterns match, in order. Each is tried only when it is asked for.
    pub(crate) fn matching<'a>(
        &'a self,
        view: View<'a>,
        context: &'a Context,
    ) -> impl Iterator<Item = (&'a Rule, &'a T)> {
        let confirmed =
            self.tree.candidates(view, context).filter(move |candidate| self.confirms(*candidate, view, context));
        confirmed.filter_map(|candidate| self.entry(candidate.slot)).map(|entry| (&entry.rule, &entry.item))
    }

    #[inline]
    pub(super) fn confirms(&self, candidate: Candidate, view: View<'_>, context: &Context) -> bool {
        candidate.sureness.holds(context.strict)
            || self.entry(candidate.slot).is_some_and(|entry| entry.rule.pattern.matches_in(view, context))
    }
}
