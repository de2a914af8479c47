//! The lowered form: what a pattern means, in a few operations.
//!
//! A [`Form`](crate::Form) keeps what the user wrote. `lower` turns it into a [`Term`], which has no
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

mod checked;
mod finder;
mod layers;
mod lower;

mod phrasing;
mod set;
mod term;
mod test;
mod wanted;

pub use self::checked::Checked;
pub use self::finder::Finder;
pub use self::layers::UnevenLayers;
pub(crate) use self::lower::FEWEST_IN_A_SET;
pub use self::lower::{lower, lower_for_code};
pub use self::phrasing::{Phrasing, is_literal, passing};
pub use self::set::TestSet;
pub(crate) use self::term::Source;
pub use self::term::{Among, Binder, Extent, Op, Outline, Part, Parts, Sampling, Scope, Term};
pub use self::test::{Test, members_of};
