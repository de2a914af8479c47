//! What patterns and JSON values both need. The macros and the program each compile it.
//!
//! This crate is a part of [dov](https://docs.rs/dov). Depend on `dov`: the items here may change in any release.

#![expect(missing_docs, missing_debug_implementations, reason = "only dov's own crates use these items")]

mod dispatch;
mod strings;
mod support;
mod value;

pub use self::dispatch::*;
pub use self::strings::*;
pub use self::support::*;
pub use self::value::*;
