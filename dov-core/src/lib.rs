//! Patterns at run time: `Pattern`, the registry, the match tree, `explain`, and what a dispatcher calls.
//!
//! This crate is a part of [dov](https://docs.rs/dov). Depend on `dov`: the items here may change in any release.

#![expect(missing_docs, missing_debug_implementations, reason = "only dov's own crates use these items")]

mod dispatcher;
mod explain;
mod matching;
mod pattern;
mod registry;
mod rule;
#[cfg(feature = "schema")]
mod schema;
mod table;
mod tree;

pub use self::dispatcher::*;
pub use self::explain::*;
pub use self::matching::*;
pub use self::pattern::*;
pub use self::registry::*;
pub use self::rule::*;
#[cfg(feature = "schema")]
pub use self::schema::*;
pub use self::table::*;
pub use self::tree::*;
