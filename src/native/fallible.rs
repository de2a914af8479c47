//! What `?` works on in a rule's `if`. The standard library's `Try` is not stable.

use std::ops::ControlFlow;
use std::task::Poll;

/// A type that Rust's `?` takes.
#[diagnostic::on_unimplemented(message = "`?` takes an `Option` or a `Result`, not `{Self}`")]
pub trait Fallible {
    type Success;

    /// `None` where `?` would return.
    fn into_success(self) -> Option<Self::Success>;
}

impl<T> Fallible for Option<T> {
    type Success = T;

    #[inline]
    fn into_success(self) -> Option<T> {
        self
    }
}

impl<T, E> Fallible for Result<T, E> {
    type Success = T;

    #[inline]
    fn into_success(self) -> Option<T> {
        self.ok()
    }
}

impl<B, C> Fallible for ControlFlow<B, C> {
    type Success = C;

    #[inline]
    fn into_success(self) -> Option<C> {
        self.continue_value()
    }
}

impl<T, E> Fallible for Poll<Result<T, E>> {
    type Success = Poll<T>;

    #[inline]
    fn into_success(self) -> Option<Poll<T>> {
        match self {
            Poll::Ready(result) => result.ok().map(Poll::Ready),
            Poll::Pending => Some(Poll::Pending),
        }
    }
}

impl<T, E> Fallible for Poll<Option<Result<T, E>>> {
    type Success = Poll<Option<T>>;

    #[inline]
    fn into_success(self) -> Option<Poll<Option<T>>> {
        self.map(Option::transpose).into_success()
    }
}
