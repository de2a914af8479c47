//! One call of a declared dispatcher, as its rules see it.
//!
//! Each rule's item is a closure that takes a [`Call`]. The closure builds the rule's captures and runs its `if`. Then
//! it either finishes the call, which consumes the arguments, or returns `None` and leaves the arguments for the next
//! rule.

use std::marker::PhantomData;
use std::pin::Pin;

use dov_base::Run;
use dov_json::{Context, Invalid, View};

use super::{Round, Table};
use crate::explain::{Passed, Verdict};
use crate::matching::Captures;
use crate::pattern::Pattern;
use crate::rule::Rule;
use crate::table::{Entry, last_turn};

/// What a closure given to an async dispatcher's `add_async` returns: `Box::pin(async move { .. })`.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// As [`BoxFuture`], for a `local` dispatcher.
pub type LocalBoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// What a rule of an async dispatcher gives. A handler that is not async needs no box.
pub enum Reply<T, F> {
    Ready(T),
    Pending(F),
}

impl<T, F: Future<Output = T>> Reply<T, F> {
    #[inline]
    pub async fn resolve(self) -> T {
        match self {
            Self::Ready(result) => result,
            Self::Pending(future) => future.await,
        }
    }
}

/// What a chosen rule gives, and that rule. The default has no rule.
pub type Replied<'t, R> = (Result<R, Invalid>, Option<&'t Rule>);

/// Tells the compiler that the arguments outlive a future of `'f`.
type Outlives<'f, T> = PhantomData<fn() -> &'f T>;

pub struct Call<'f, Views, Extras, Out> {
    pub views: Views,
    pub context: &'f Context,
    /// Whether the rule is known to win, so that it neither runs its `if` nor gives up its turn.
    pub is_known: bool,
    /// The view that patterns see.
    pub whole: View<'f>,
    pattern: Option<&'f Pattern>,
    /// The arguments that are not matched. This is `None` in a rehearsal, and after a rule has finished the call.
    extras: Option<Extras>,
    /// How far the latest rule got.
    verdict: Verdict,
    outlive: Outlives<'f, (Views, Extras, Out)>,
}

impl<'f, Views, Extras, Out> Call<'f, Views, Extras, Out> {
    /// A call with these arguments. Without `extras` it is a *rehearsal* for `explain`, which runs no handler.
    #[inline]
    pub fn new(whole: View<'f>, views: Views, extras: Option<Extras>, context: &'f Context) -> Self {
        Self {
            views,
            context,
            is_known: false,
            whole,
            pattern: None,
            extras,
            verdict: Verdict::Refused,
            outlive: PhantomData,
        }
    }

    /// Runs the rules of `table` in their turns, until one ends the call.
    #[inline]
    pub fn search<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<Replied<'t, R>> {
        let (rules, whole, context) = (&table.registry.table, self.whole, self.context);
        let mut attempt =
            |entry: &'t Entry, is_known| self.attempt(&entry.rule, table.registry.item_in(entry.slot), is_known, &run);
        let found = rules.with_cache(whole, context, |known| match known {
            Some(slot) => Some((attempt(&rules.entries[slot.index()], true).ok()?, slot)),
            None => rules.search_in_turns(whole, context, attempt),
        });
        found.map(|(reply, slot)| (reply, Some(rules.rule(slot)))).or_else(|| self.by_default(table, run))
    }

    /// As [`search`](Self::search), among the rules that are left in `round`.
    #[inline]
    pub fn resume<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        Round { candidates, turns, has_default }: &mut Round<'t>,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<Replied<'t, R>> {
        let (rules, whole, context) = (&table.registry.table, self.whole, self.context);
        let mut attempt =
            |entry: &'t Entry, is_known| self.attempt(&entry.rule, table.registry.item_in(entry.slot), is_known, &run);
        let found = candidates.find_map(|candidate| rules.offer(candidate, whole, context, turns, &mut attempt));
        let Some((reply, slot)) = found.or_else(|| last_turn(turns, attempt)) else {
            return std::mem::take(has_default).then(|| self.by_default(table, run))?;
        };
        *has_default &= rules.run != Run::All;
        Some((reply, Some(rules.rule(slot))))
    }

    #[inline]
    fn by_default<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<Replied<'t, R>> {
        let (rule, item) = table.default.as_ref()?;
        Some((self.attempt(rule, Some(item), true, &run).ok()?, None))
    }

    #[inline(always)]
    fn attempt<T, R>(
        &mut self,
        rule: &'f Rule,
        item: Option<&T>,
        is_known: bool,
        run: &impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Result<Result<R, Invalid>, Passed> {
        (self.pattern, self.is_known) = (Some(rule.pattern()), is_known);
        if let Some(reply) = item.and_then(|item| run(item, self)) {
            return Ok(Ok(reply));
        }
        match self.verdict() {
            Verdict::Invalid(invalid) => Ok(Err(*invalid)),
            Verdict::GivesUp { has_passed_if } => Err(Passed::GaveUp { has_passed_if }),
            Verdict::Wins | Verdict::Refused | Verdict::Undecided => Err(Passed::Refused),
        }
    }

    /// Ends a rule that lacks a key, so that the later rules with its tests get their turn.
    #[inline]
    pub fn give_up<R>(&mut self, has_passed_if: bool) -> Option<R> {
        self.verdict = Verdict::GivesUp { has_passed_if };
        None
    }

    /// Ends a rule that is chosen, but that the value does not fill. The arguments are not consumed.
    #[cold]
    pub fn report<R>(&mut self, invalid: Invalid) -> Option<R> {
        self.verdict = invalid.into();
        None
    }

    /// Returns the verdict of the latest rule, and resets it for the next rule.
    #[inline]
    pub fn verdict(&mut self) -> Verdict {
        std::mem::replace(&mut self.verdict, Verdict::Refused)
    }

    /// Takes out the arguments that are not matched, so that an `if` can read them. The caller must then
    /// [`restore`](Self::restore) them.
    #[inline]
    pub fn lend(&mut self) -> Option<Extras> {
        self.verdict = Verdict::Undecided;
        self.extras.take()
    }

    #[inline]
    pub fn restore(&mut self, extras: Extras) {
        self.extras = Some(extras);
    }

    #[inline]
    pub fn captures(&self) -> Option<Captures<'f>> {
        Some(Captures { pattern: self.pattern?, view: self.whole, context: self.context })
    }

    #[inline]
    fn take(&mut self) -> Option<Extras> {
        self.verdict = Verdict::Wins;
        self.extras.take()
    }

    #[inline]
    pub fn finish(&mut self, handler: impl FnOnce(Extras) -> Out) -> Option<Out> {
        self.take().map(handler)
    }

    #[inline]
    pub fn finish_ready<F>(&mut self, handler: impl FnOnce(Extras) -> Out) -> Option<Reply<Out, F>> {
        self.finish(handler).map(Reply::Ready)
    }

    #[inline]
    pub fn finish_boxed<F>(&mut self, handler: impl FnOnce(Extras) -> F) -> Option<Reply<Out, F>> {
        self.take().map(handler).map(Reply::Pending)
    }

    /// Starts an async handler.
    #[inline]
    pub fn finish_send<F: Future<Output = Out> + Send + 'f>(
        &mut self,
        handler: impl FnOnce(Extras) -> F,
    ) -> Option<Reply<Out, BoxFuture<'f, Out>>> {
        Some(Reply::Pending(Box::pin(handler(self.take()?))))
    }

    /// Starts an async handler of a `local` dispatcher.
    #[inline]
    pub fn finish_local<F: Future<Output = Out> + 'f>(
        &mut self,
        handler: impl FnOnce(Extras) -> F,
    ) -> Option<Reply<Out, LocalBoxFuture<'f, Out>>> {
        Some(Reply::Pending(Box::pin(handler(self.take()?))))
    }
}
