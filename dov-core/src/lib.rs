//! The pattern model, analysis, match tree and JSON scanner behind [dov](https://docs.rs/dov).
//!
//! Depend on `dov`, which has all of this and the macros.

mod allowance;
mod analysis;
mod capture;
mod compile_time;
mod context;
mod deep;
mod deserialize;
mod error;
mod example;
mod explain;
mod form;
mod from_json;
mod invalid;
mod json;
mod kind;
mod lowered;
mod nesting;
mod number;
mod parser;
mod path;
mod pattern;
mod registry;
mod rule;
mod rule_options;
mod runtime;
mod shelf;
mod sorting;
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
pub use crate::example::Example;
pub use crate::explain::{Explanation, Miss};
pub use crate::from_json::FromJson;
pub use crate::invalid::Invalid;
pub use crate::json::JsonError;
pub use crate::kind::Kind;
pub use crate::parser::PatternParser;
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

    pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer};
    pub use serde_json::Value;

    pub use crate::context::{Context, Elements, Run, Strictness};
    pub use crate::deserialize::{Capture, Copying, Lender, Noted, PatternKeys, Site};
    pub use crate::explain::Verdict;
    pub use crate::form::KnownShape;
    pub use crate::from_json::{ChooseField, Derived, FieldType, Frame, Nested, deserialize};
    pub use crate::invalid::{Invalid, invalid};
    pub use crate::json::{Backend, ScanStep, Scanned, Wanted};
    pub use crate::kind::Kinds;
    pub use crate::path::{Position, Reading};
    pub use crate::pattern::{Pattern, checked, filled_by, matches};
    pub use crate::registry::{Cache, Domain, Turns};
    pub use crate::rule_options::RuleTraits;
    pub use crate::runtime::*;
    pub use crate::text::glob::glob_matches;
    pub use crate::text::{Anchor, Network, TextTest, folded_glob_matches};
    pub use crate::view::{Argument, Lend, Required, Scalar, Segment, View, room_for};
}

/// For dov's macros while they run, and for the naive matcher of its tests. `dov` does not export it, and it may change
/// in any release.
#[doc(hidden)]
pub mod __compile_time {
    pub use crate::analysis::{Sample, is_contradiction};
    pub use crate::compile_time::{Analysis, parse_handler};
    pub use crate::context::{Run, Strictness};
    pub use crate::form::wildcards::{self, Letter};
    pub use crate::form::{
        Array, Fault, Field, Form, Guard, GuardTest, KnownShape, MAX_DEPTH, Node, Object, Place, Rest, Role, TypeName,
        eventbridge, too_deep,
    };
    pub use crate::json::{ScanStep, Wanted};
    pub use crate::kind::Kinds;
    pub use crate::lowered::{
        Among, Binder, Extent, Finder, Op, Outline, Part, Parts, Presence, Sampling, Scope, Term, Test, TestSet,
        UnevenLayers, lower_for_code as lower,
    };
    pub use crate::number::{Number, NumberKey, Range};
    pub use crate::path::{Position, Reading, Step};
    pub use crate::pattern::{check, define, root_of};
    pub use crate::registry::{Domain, Escape};
    #[cfg(debug_assertions)]
    pub use crate::steps::of as steps_of;
    pub use crate::syntax::{Definition, Definitions, Token, nearest, parse};
    pub use crate::text::{Network, TextOperator, TextTest};
    pub use crate::tree::{Plan, PlanSwitch, Sureness};
    pub use crate::words::{in_words, one_of};
}
