//! The pattern model, analysis, match tree and JSON scanner behind [dov](https://docs.rs/dov).
//!
//! Depend on `dov`, which has all of this and the macros.

mod analysis;
mod capture;
mod context;
mod error;
mod explain;
mod form;
mod json;
mod kind;
mod matcher;
mod number;
mod path;
mod pattern;
mod registry;
mod rule;
mod runtime;
mod shelf;
mod syntax;
mod text;
mod text_map;
mod tree;
mod view;
mod words;

#[doc(no_inline)]
pub use serde_json::{Value, json};

pub use crate::capture::{Captures, FromCapture};
pub use crate::error::{DispatchFailed, Error};
pub use crate::explain::{Explanation, Miss};
pub use crate::json::JsonError;
pub use crate::kind::Kind;
pub use crate::pattern::{Pattern, PatternBuilder, PatternError};
pub use crate::registry::{Elements, Finding, JsonMatch, Match, Order, Registry};
pub use crate::rule::{Rule, RuleId, RuleOptions};
pub use crate::runtime::{BoxFuture, LocalBoxFuture};
pub use crate::tree::MatchTree;

/// What dov's macros, and the code that they generate, are built on. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::{self, Err, Ok};

    pub use serde_json::Value;

    pub use crate::analysis::{Sample, is_contradiction};
    pub use crate::context::Context;
    pub use crate::form::*;
    pub use crate::json::{Backend, Scanned};
    pub use crate::kind::Kinds;
    pub use crate::number::{Number, NumberKey, Range};
    pub use crate::path::*;
    pub use crate::pattern::{check, checked};
    pub use crate::registry::{Cache, Domain, Escape};
    pub use crate::runtime::*;
    pub use crate::syntax::*;
    pub use crate::text::glob::glob_matches;
    pub use crate::text::*;
    pub use crate::tree::{Plan, PlanSwitch, Sureness, Test};
    pub use crate::view::{Argument, Lend, Required, Scalar, View};
    pub use crate::words::in_words;
}
