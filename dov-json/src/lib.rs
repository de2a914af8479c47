//! The JSON scanner, one view of text and of parsed values, and reading and writing with serde.
//!
//! This crate is a part of [dov](https://docs.rs/dov). Depend on `dov`: the items here may change in any release.

#![expect(missing_docs, missing_debug_implementations, reason = "only dov's own crates use these items")]

mod errors;
mod from_json;
mod read;
mod text;
mod view;
pub mod write;

pub use self::errors::*;
pub use self::from_json::*;
pub use self::read::*;
pub use self::text::*;
pub use self::view::*;
pub use self::write::json_form;
