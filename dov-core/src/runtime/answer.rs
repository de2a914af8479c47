//! What the function that `on_invalid` names may give in an async dispatcher: the result, or a future of it.

use std::future::Pending;

use super::Reply;

/// Tells the two implementations apart, which would otherwise overlap.
#[derive(Debug)]
pub enum Now {}

/// See [`Now`].
#[derive(Debug)]
pub enum Later {}

/// An `Out`, or a future of one.
#[diagnostic::on_unimplemented(message = "the function of `on_invalid` must give `{Out}`, not `{Self}`")]
pub trait Answer<Out, When> {
    /// The future, if it is one.
    type Future: Future<Output = Out>;

    /// Itself, as a rule would give it.
    fn into_reply(self) -> Reply<Out, Self::Future>;
}

impl<Out> Answer<Out, Now> for Out {
    type Future = Pending<Out>;

    fn into_reply(self) -> Reply<Out, Pending<Out>> {
        Reply::Ready(self)
    }
}

impl<F: Future> Answer<F::Output, Later> for F {
    type Future = F;

    fn into_reply(self) -> Reply<F::Output, F> {
        Reply::Pending(self)
    }
}
