//! The lowered form: what a pattern means, in a few operations.
//!
//! A [`Form`](crate::form::Form) keeps what the user wrote. `lower` turns it into a [`Term`], which has no
//! sugar and says where each wildcard gets its value. The tree, generated code, captures, `explain` and
//! the solver read only terms. The pattern
//!
//! ```text
//! {"from": any_a, "tags"?: list[t @ str], "to": !any_a}
//! ```
//!
//! is lowered to this term:
//!
//! ```text
//! scope(any_a = /from; object(/from: same(any_a), /tags?: every(bind(t, str)), /to: not(same(any_a))))
//! ```
//!
//! The tests' naive matcher does not use this module, so the property tests compare two independent readings.

mod evaluate;
mod eventbridge;
mod finder;
mod layers;
mod lower;

mod set;
mod shared_places;
mod term;
mod test;
mod wanted;

pub(crate) use self::evaluate::Evaluator;
pub use self::finder::Finder;
pub use self::layers::UnevenLayers;
pub use self::lower::{lower, lower_for_code};
pub use self::set::TestSet;
pub use self::term::{Among, Binder, Extent, Op, Outline, Part, Parts, Presence, Sampling, Scope, Source, Term};
pub use self::test::Test;
