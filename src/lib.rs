//! `match` for JSON: route a value, or its raw bytes, to a function by pattern.
//!
//! ```
//! use dov::{Value, dispatch, dispatch_on_value};
//!
//! dispatch_on_value! {
//!     dispatcher Router(event: &Value) -> String { _ => "ignored".to_owned() }
//! }
//!
//! #[dispatch(pattern = {"type": "order", "items": list[{"cents": prices}]})]
//! fn order(prices: Vec<u64>) -> String {
//!     format!("{} cents", prices.iter().sum::<u64>())
//! }
//!
//! let body = br#"{"type": "order", "items": [{"cents": 250}, {"cents": 100}]}"#;
//! assert_eq!(Router::global().dispatch_json(body)?, "350 cents");
//! # Ok::<(), dov::Error>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | a few cases inside a function | [`dispatch_on_value!`] as a match expression |
//! | handlers across modules and crates | [`dispatch_on_value!`] to declare a dispatcher, and [`#[dispatch]`](dispatch) |
//! | handlers that share `self` | [`#[dispatch_method]`](dispatch_method) |
//! | an enum or a struct that you pass around | [`#[derive(FromJson)]`](derive@FromJson) and [`ToJson`] |
//! | one pattern, in an `if`, a `let` or a test | [`is_match!`], [`let_match!`] and [`assert_match!`] |
//! | a part that several patterns share | [`define!`] |
//! | rules that are data | [`Registry`] and [`Pattern`] |
//!
//! Tests choose the rule, and bare names such as `prices` only fill it. If the chosen rule cannot be filled, the result
//! is [`Invalid`], and nothing else runs.
//!
//! The first rule that matches wins. Rules with a higher priority come first. Within one priority, the arms come first,
//! then the handlers by file and line, and then the rules that were added at run time. The default comes last. When
//! nothing matches, an [`Explanation`] says why.
//!
//! The features `macros` and `registry` are on by default, and a program that needs only one can leave out the other.
//! The features `regex` and `cache`, both off by default, add the pattern and the option of those names. The feature
//! `schema` makes [JSON Schema](manual::schema) from patterns.
//!
//! # The manual
//!
//! Start with [the guide](manual::guide). The page [Patterns](manual::patterns) lists every pattern, and [`manual`] has
//! the other pages.

#[expect(missing_docs, missing_debug_implementations, reason = "only generated code uses these items")]
mod native;

#[doc(inline)]
pub use dov_base::{Elements, Kind, Order};
#[cfg(feature = "schema")]
pub use dov_core::schemars;
#[cfg(feature = "registry")]
#[doc(inline)]
pub use dov_core::{
    BoxFuture, Captures, Example, Explanation, Finding, FromCapture, JsonMatch, LocalBoxFuture, Match, MatchTree, Miss,
    Pattern, PatternBuilder, PatternError, PatternParser, Registry, Rule, RuleId, RuleOptions,
};
#[doc(inline)]
pub use dov_json::{DispatchFailed, Error, FromJson, Invalid, JsonError};
#[cfg(feature = "macros")]
pub use dov_macros::{
    FromJson, ToJson, assert_match, define, dispatch, dispatch_method, dispatch_on_value, is_match, let_match, pattern,
};
#[doc(no_inline)]
pub use serde_json::{Value, json};

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::{self, Err, Ok};

    pub use dov_base::{
        Anchor, Contrast, Elements, Key, Kinds, Network, Position, Presence, Reading, Run, ScanStep, Strictness,
        TextTest, Turns, Wanted, folded_glob_matches, glob_matches,
    };
    #[cfg(feature = "registry")]
    pub use dov_core::{
        __register_handler as register_handler, Assertion, Call, Domain, Ended, Global, KnownShape, LinkedHandler,
        MethodRule, MethodTable, MethodTables, Pattern, Registration, Reply, Round, RuleTraits, Table, Verdict,
        checked, filled_by, link, matches, options_of, rebuild, rule_options,
    };
    #[cfg(feature = "schema")]
    pub use dov_core::{RuleDescription, RuleShape, TypedName, schema_of_type, with_description};
    #[cfg(feature = "cache")]
    pub use dov_json::Cache;
    pub use dov_json::{
        Argument, Asks, Backend, Capture, ChooseField, Context, Copying, Demand, Derived, FieldType, Frame, Invalid,
        Lend, Lender, Nested, Noted, PatternKeys, Required, Scalar, Scanned, Segment, Site, View, deserialize, invalid,
        room_for, unfilled, unmatched, write,
    };
    #[cfg(feature = "macros")]
    pub use dov_macros::{fetched, link_handler, resume};
    pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer};
    pub use serde_json::Value;
    pub use serde_json::value::RawValue;

    pub use crate::__with_registry as with_registry;
    pub use crate::native::{
        Answer, Arena, Choose, Expected, ExpectedInPlace, Fallible, Gives, IsFuture, IsResult, MapType, Named, Opaque,
        Referent, SerializedExpected, Slot, Unassumed, awaited, collect_between, evaluate, fail_assertion,
        has_only_keys, in_text, passes, regex, require, rule_after, text_of_key,
    };
}

#[cfg(all(any(doc, doctest), feature = "macros", feature = "registry"))]
pub mod manual;
