//! Reads the result of a dispatch under any options as a list.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use dov::{DispatchFailed, Error, Invalid, Rule};

use crate::case::Won;

pub(crate) trait IntoOutcomes {
    fn into_outcomes(self) -> Vec<Won>;
}

impl IntoOutcomes for Won {
    fn into_outcomes(self) -> Vec<Won> {
        vec![self]
    }
}

impl<T: IntoOutcomes> IntoOutcomes for (T, Option<&Rule>) {
    fn into_outcomes(self) -> Vec<Won> {
        let (outcomes, rule) = (self.0.into_outcomes(), self.1);
        let name = (outcomes[0] != Won::DEFAULT).then(|| format!("rule{}", outcomes[0].rule));
        assert_eq!(rule.map(|rule| rule.name().unwrap()), name.as_deref());
        outcomes
    }
}

impl<T: IntoOutcomes> IntoOutcomes for Vec<T> {
    fn into_outcomes(self) -> Vec<Won> {
        self.into_iter().flat_map(T::into_outcomes).collect()
    }
}

impl<T: IntoOutcomes, E: Into<Error>> IntoOutcomes for Result<T, E> {
    fn into_outcomes(self) -> Vec<Won> {
        match self.map_err(Into::into) {
            Ok(outcomes) => outcomes.into_outcomes(),
            Err(Error::NoMatch(DispatchFailed)) => Vec::new(),
            Err(Error::Invalid(why)) => vec![reported(why)],
            Err(error) => panic!("{error}"),
        }
    }
}

/// The trait of `convert`.
pub(crate) trait IntoWon {
    fn into_won(self) -> Won;
}

impl IntoWon for Won {
    fn into_won(self) -> Won {
        self
    }
}

impl IntoWon for Box<Won> {
    fn into_won(self) -> Won {
        *self
    }
}

/// What stands for the result of a rule that cannot be filled.
pub(crate) fn misfit_of(rule: usize) -> Won {
    Won { rule, received: vec!["reported".into()] }
}

/// What a rule gives under `run = until_some`. Every third one passes the value on.
pub(crate) fn given<T>(rule: usize, result: T) -> Option<T> {
    (!rule.is_multiple_of(3)).then_some(result)
}

/// The function of `on_invalid`.
pub(crate) fn reported(why: Invalid) -> Won {
    assert_ne!(why.expected(), "a match", "the rule has failed, but its `Demand` holds");
    misfit_of(why.to_string().strip_prefix("rule").and_then(|rest| rest.split_once(':')?.0.parse().ok()).unwrap())
}

/// Polls `future` once, which is enough because no handler waits for anything.
pub(crate) fn block_on<T>(future: impl Future<Output = T> + Send) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => panic!("a dispatch waits"),
    }
}
