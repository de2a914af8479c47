//! The pattern model, analysis, match tree and JSON scanner behind [dov](https://docs.rs/dov).
//!
//! Depend on `dov`, which has all of this and the macros.

mod analysis;
mod capture;
mod compile_time;
mod context;
mod deserialize;
mod error;
mod explain;
mod form;
mod invalid;
mod json;
mod kind;
mod lowered;
mod matcher;
mod number;
mod path;
mod pattern;
mod registry;
mod rule;
mod rule_options;
mod runtime;
mod shelf;
mod steps;
mod syntax;
mod text;
mod text_map;
mod tree;
mod view;
mod words;

#[doc(no_inline)]
pub use serde_json::{Value, json};

pub use crate::capture::{Captures, FromCapture};
pub use crate::context::Elements;
pub use crate::error::{DispatchFailed, Error};
pub use crate::explain::{Explanation, Miss};
pub use crate::invalid::Invalid;
pub use crate::json::JsonError;
pub use crate::kind::Kind;
pub use crate::pattern::{Pattern, PatternBuilder, PatternError};
pub use crate::registry::{Finding, JsonMatch, Match, Order, Registry};
pub use crate::rule::{Rule, RuleId};
pub use crate::rule_options::RuleOptions;
pub use crate::runtime::{BoxFuture, LocalBoxFuture};
pub use crate::tree::MatchTree;

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::{self, Err, Ok};

    pub use serde_json::Value;

    pub use crate::context::{Context, Elements, Strictness};
    pub use crate::deserialize::{Capture, Noted, Segment, Site};
    pub use crate::explain::Verdict;
    pub use crate::invalid::{Invalid, invalid};
    pub use crate::json::{Backend, Scanned};
    pub use crate::kind::Kinds;
    pub use crate::number::KEEPS_DIGITS;
    pub use crate::path::{Paths, Position, ScanStep};
    pub use crate::pattern::{Pattern, checked};
    pub use crate::registry::{Cache, Domain};
    pub use crate::runtime::*;
    pub use crate::text::glob::glob_matches;
    pub use crate::text::{Network, TextTest, equal_ignoring_case};
    pub use crate::tree::Anchor;
    pub use crate::view::{Argument, Lend, Required, Scalar, View};
}

/// What dov's macros use while they run. `dov` does not export it, and it may change in any release.
#[doc(hidden)]
pub mod __compile_time {
    pub use crate::analysis::{Reach, Sample, is_contradiction};
    pub use crate::compile_time::Analysis;
    pub use crate::context::{Run, Strictness};
    pub use crate::form::wildcards::{self, Letter};
    pub use crate::form::{Fault, Form, Guard, GuardTest, MAX_DEPTH, Node, Place, Role, TypeName, too_deep};
    pub use crate::kind::Kinds;
    pub use crate::lowered::{
        Among, Binder, Extent, Finder, Literal, LiteralSet, Op, Outline, Part, Parts, Presence, Sampling, Scope, Term,
        Test, UnevenLayers, lower,
    };
    pub use crate::number::{Number, NumberKey, Range};
    pub use crate::path::{Paths, Position, ScanStep, Step};
    pub use crate::pattern::check;
    pub use crate::registry::{Domain, Escape};
    pub use crate::syntax::{Token, nearest, parse};
    pub use crate::text::{Network, TextOperator, TextTest, folded};
    pub use crate::tree::{Anchor, Plan, PlanSwitch, Probe, Sureness};
    pub use crate::words::in_words;
}
