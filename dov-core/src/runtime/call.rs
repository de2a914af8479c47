//! One call of a declared dispatcher, as its rules see it.
//!
//! Each rule's item is a closure that takes a [`Call`]. The closure builds the rule's captures and runs its `if`. Then
//! it either finishes the call, which consumes the arguments, or returns `None` and leaves the arguments for the next
//! rule.

use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;

use super::{Candidate, Table};
use crate::capture::Captures;
use crate::context::Context;
use crate::explain::Verdict;
use crate::invalid::Invalid;
use crate::pattern::Pattern;
use crate::rule::Rule;
use crate::view::View;

/// What a closure given to an async dispatcher's `add_async` returns: `Box::pin(async move { .. })`.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// As [`BoxFuture`], for a `local` dispatcher.
pub type LocalBoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// What a rule of an async dispatcher gives. A handler that is not async needs no box.
#[derive(Debug)]
pub enum Reply<T, F> {
    /// The result.
    Ready(T),
    /// A future of it.
    Pending(F),
}

impl<T, F: Future<Output = T>> Reply<T, F> {
    /// The result.
    #[inline]
    pub async fn resolve(self) -> T {
        match self {
            Self::Ready(result) => result,
            Self::Pending(future) => future.await,
        }
    }

    /// Boxes the future with `boxed`. A result that is ready stays as it is.
    #[inline]
    pub fn boxed<B>(self, boxed: impl FnOnce(F) -> B) -> Reply<T, B> {
        match self {
            Self::Ready(result) => Reply::Ready(result),
            Self::Pending(future) => Reply::Pending(boxed(future)),
        }
    }
}

/// Tells the compiler that the arguments outlive a future of `'f`.
type Outlives<'f, T> = PhantomData<fn() -> &'f T>;

/// The state of one call.
pub struct Call<'f, Views, Extras, Out> {
    /// The view of each matched parameter.
    pub views: Views,
    /// The state of the dispatch.
    pub context: &'f Context,
    /// Whether the rule is known to win, so that its `if` need not run.
    pub is_cached: bool,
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
            is_cached: false,
            whole,
            pattern: None,
            extras,
            verdict: Verdict::Refused,
            outlive: PhantomData,
        }
    }

    /// Runs the matching rules of `table` in order, until one finishes the call.
    #[inline]
    pub fn search<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<(R, &'t Rule)> {
        table.0.search(self.whole, self.context, |rule, item, is_cached| {
            self.pattern = Some(rule.pattern());
            self.is_cached = is_cached;
            Some((run(item, self)?, rule))
        })
    }

    /// Runs one rule, if its pattern matches.
    #[inline]
    pub fn attempt<'t: 'f, T, R>(
        &mut self,
        table: &'t Table<T>,
        candidate: Candidate,
        run: impl Fn(&T, &mut Self) -> Option<R>,
    ) -> Option<(R, &'t Rule)> {
        let (rule, item) = table.0.confirmed(candidate.0, self.whole, self.context)?;
        self.pattern = Some(rule.pattern());
        Some((run(item, self)?, rule))
    }

    /// The `reply` of the latest rule, or the misfit that it has [reported](Self::report).
    #[inline]
    pub fn or_reported<R>(&mut self, reply: Option<R>) -> Option<Result<R, Invalid>> {
        match self.verdict() {
            Verdict::Invalid(invalid) => Some(Err(*invalid)),
            Verdict::Wins | Verdict::Refused | Verdict::Undecided => reply.map(Ok),
        }
    }

    /// Ends a rule whose pattern matches, but whose parameter does not fit. The arguments are not consumed.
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

    /// Undoes [`lend`](Self::lend).
    #[inline]
    pub fn restore(&mut self, extras: Extras) {
        self.extras = Some(extras);
    }

    /// The captures of the rule that is running.
    #[inline]
    pub fn captures(&self) -> Option<Captures<'f>> {
        Some(Captures { pattern: self.pattern?, view: self.whole, context: self.context })
    }

    #[inline]
    fn take(&mut self) -> Option<Extras> {
        self.verdict = Verdict::Wins;
        self.extras.take()
    }

    /// Runs a handler.
    #[inline]
    pub fn finish(&mut self, handler: impl FnOnce(Extras) -> Out) -> Option<Out> {
        self.take().map(handler)
    }

    /// Runs a synchronous handler of an async dispatcher.
    #[inline]
    pub fn finish_ready<F>(&mut self, handler: impl FnOnce(Extras) -> Out) -> Option<Reply<Out, F>> {
        self.finish(handler).map(Reply::Ready)
    }

    /// Starts a handler that gives a boxed future.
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

    /// Runs the default arm, after every rule has given `None`.
    #[inline]
    pub fn by_default<R>(&mut self, arm: impl FnOnce(&mut Self) -> Option<R>) -> R {
        arm(self).expect("a rule that gives `None` leaves the arguments, and a default takes them as they were passed")
    }
}

impl<Views, Extras, Out> fmt::Debug for Call<'_, Views, Extras, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").finish_non_exhaustive()
    }
}
