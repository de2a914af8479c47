//! Patterns as data: their grammar, their lowered form and their analysis. It reads no JSON text and runs no guard, so
//! the macros can use it alone.
//!
//! This crate is a part of [dov](https://docs.rs/dov). Depend on `dov`: the items here may change in any release.

#![expect(missing_docs, missing_debug_implementations, reason = "only dov's own crates use these items")]

mod check;
mod eventbridge;
mod form;
mod plan;
mod solver;
mod syntax;
mod table;
mod terms;

pub use self::check::*;
pub use self::eventbridge::*;
pub use self::form::*;
pub use self::plan::*;
pub use self::solver::*;
pub use self::syntax::*;
pub use self::table::*;
pub use self::terms::*;
