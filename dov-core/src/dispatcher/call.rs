//! One call of a declared dispatcher, as its rules see it.
//!
//! Each rule's item is a closure that takes a [`Call`]. The closure builds the rule's captures and runs its `if`. Then
//! it either finishes the call, which consumes the arguments, or returns `None` and leaves the arguments for the next
//! rule.

use std::marker::PhantomData;
use std::pin::Pin;

use dov_json::{Context, Invalid, View};

use super::{Round, Table};
use crate::explain::{Passed, Verdict};
use crate::matching::Captures;
use crate::pattern::Pattern;
use crate::rule::Rule;
use crate::table::Entry;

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

/// The rule that has ended a call.
pub struct Ended<'t> {
    /// The default has no rule.
    pub rule: Option<&'t Rule>,
    verdict: Verdict,
}

impl Ended<'_> {
    /// Why the rule gave no reply.
    #[cold]
    pub fn into_invalid(self) -> Invalid {
        let Verdict::Invalid(invalid) = self.verdict else {
            unreachable!("a rule ends a call with a reply or a fault")
        };
        *invalid
    }
}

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

    /// Runs the rules of `table` in their turns, until one ends the call. With a `round`, it runs only those that are left
    /// in it.
    ///
    /// The result goes to `reply`. To return it through each level of the search would stall the processor each time.
    #[inline]
    pub fn search<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        round: Option<&mut Round<'t>>,
        reply: &mut Option<R>,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<Ended<'t>> {
        let (rules, whole, context) = (&table.registry.table, self.whole, self.context);
        let mut attempt = |rule: &'t Rule, item: Option<&T>, is_known: bool| {
            (self.pattern, self.is_known) = (Some(rule.pattern()), is_known);
            *reply = item.and_then(|item| run(item, self));
            if reply.is_some() || matches!(self.verdict, Verdict::Invalid(_)) {
                return Ok(());
            }
            match self.verdict() {
                Verdict::GivesUp { has_passed_if } => Err(Passed::GaveUp { has_passed_if }),
                _ => Err(Passed::Refused),
            }
        };
        let of_entry =
            &mut |entry: &'t Entry, is_known| attempt(&entry.rule, table.registry.item_in(entry.slot), is_known);
        let (slot, has_default) = match round {
            Some(round) => round.resume(rules, whole, context, of_entry),
            None => (rules.dispatch(whole, context, of_entry), true),
        };
        if slot.is_none() {
            let (rule, item) = table.default.as_ref().filter(|_| has_default)?;
            attempt(rule, Some(item), true).ok()?;
        }
        Some(Ended { rule: slot.map(|slot| rules.rule(slot)), verdict: self.verdict() })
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
