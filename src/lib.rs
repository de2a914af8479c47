//! `match` for JSON.

#[doc(inline)]
pub use dov_core::{
    BoxFuture, Captures, DispatchFailed, Elements, Error, Explanation, Finding, FromCapture, JsonError, JsonMatch,
    Kind, LocalBoxFuture, Match, MatchTree, Miss, Order, Pattern, PatternBuilder, PatternError, Registry, Rule, RuleId,
    RuleOptions,
};
#[doc(no_inline)]
pub use dov_core::{Value, json};
pub use dov_macros::{dispatch, dispatch_method, dispatch_on_value, pattern};

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use dov_core::__private::*;
    pub use dov_macros::link_handler;
}
