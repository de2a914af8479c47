//! What a user's function may give: the result, or a future of it.

use std::future::{Ready, ready};

/// Marks a result that is ready now. Without the markers `Now` and `Later`, the two implementations of `Answer` would
/// overlap.
pub struct Now;

/// See [`Now`].
pub struct Later;

/// What the function of `on_invalid` gives in an async dispatcher: an `Out`, or a future of one.
#[diagnostic::on_unimplemented(message = "the function of `on_invalid` must give `{Out}`, not `{Self}`")]
pub trait Answer<Out, When> {
    type Future: Future<Output = Out>;

    fn future(self) -> Self::Future;
}

impl<Out> Answer<Out, Now> for Out {
    type Future = Ready<Out>;

    fn future(self) -> Ready<Out> {
        ready(self)
    }
}

impl<F: Future> Answer<F::Output, Later> for F {
    type Future = F;

    fn future(self) -> F {
        self
    }
}

/// Under `convert`, the result can have any type, so `Answer` cannot tell a future from a result. Method resolution
/// can: `(&answer).when()` calls this trait's method for a future, and the method of [`IsResult`] for anything else.
pub trait IsFuture {
    fn when(&self) -> Later {
        Later
    }
}

impl<F: Future> IsFuture for F {}

/// See [`IsFuture`].
pub trait IsResult {
    fn when(&self) -> Now {
        Now
    }
}

impl<T> IsResult for &T {}

impl Now {
    pub fn future<T>(self, result: T) -> Ready<T> {
        ready(result)
    }
}

impl Later {
    pub fn future<F: Future>(self, future: F) -> F {
        future
    }
}

/// Gives a clear compile error for a plain `fn` that returns a future where a result is expected.
#[diagnostic::on_unimplemented(
    message = "this handler returns a future, which dov does not await",
    label = "the handler must give `{Out}`",
    note = "declare it `async fn`, and `.await` the future in its body"
)]
pub trait Gives<Out> {
    fn give(self) -> Out;
}

impl<Out> Gives<Out> for Out {
    #[inline]
    fn give(self) -> Out {
        self
    }
}

/// Runs the body of an arm as a closure, so that the value of a `return` in the body still goes through `convert`.
#[inline]
pub fn evaluate<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// Tells the compiler the result type of an `async` block before it reads the block.
#[inline]
pub fn awaited<T>(body: impl Future<Output = T>) -> impl Future<Output = T> {
    body
}
