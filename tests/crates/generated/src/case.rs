//! What the build script says of a table, and how a test asks its forms.

use dov::{DispatchFailed, Pattern, Value};
use dov_random::Place;
use serde::Deserialize;

use crate::derived::Enum;

pub(crate) struct Case {
    pub(crate) name: &'static str,
    /// The names of the matched arguments.
    pub(crate) arguments: &'static [&'static str],
    /// Whether each of them is an `Option`.
    pub(crate) optional_arguments: &'static [bool],
    pub(crate) has_default: bool,
    /// The rules, in the order in which they are written.
    pub(crate) rules: &'static [Rule],
    /// Under `order = specific`, a pattern of the input for each rule, with its types.
    pub(crate) specific: Option<fn() -> Vec<Pattern>>,
    /// One on each line.
    pub(crate) inputs: &'static str,
    /// Asks the match expressions, from a value and from bytes. Each answer has the name of the function that gave it.
    pub(crate) answers: fn(&Question) -> Vec<(&'static str, Answer)>,
    /// The options of the dispatcher and of the `impl`.
    pub(crate) options: Options,
    /// How many of a dispatcher's first rules are arms.
    pub(crate) arm_count: usize,
    /// Asks the dispatcher and the `impl` for all their results.
    pub(crate) outcomes: fn(&Question) -> Vec<Outcomes>,
    /// The enums that are derived from the rules.
    pub(crate) enums: &'static [Enum],
}

/// The name of a function, and its results.
pub(crate) type Outcomes = (&'static str, Vec<Won>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Options {
    pub(crate) runs_all: bool,
    pub(crate) runs_until_some: bool,
    pub(crate) with_rule: bool,
    pub(crate) converts: bool,
    pub(crate) is_async: bool,
    pub(crate) reports: bool,
}

pub(crate) struct Rule {
    /// As it would stand in an arm.
    pub(crate) source: &'static str,
    /// A pattern of the input, with `_` for each capture and its places.
    pub(crate) outline: &'static str,
    /// The pattern of its handler, unless the types of the handler are tests.
    pub(crate) filling: Option<&'static str>,
    pub(crate) captures: &'static [Capture],
    pub(crate) priority: i32,
    pub(crate) has_pattern: bool,
    /// Whether it has `if is_open`.
    pub(crate) has_condition: bool,
    /// Whether this is one of the rules of the plan's ending, which together cover every value.
    pub(crate) is_ending: bool,
}

/// One parameter of a handler.
pub(crate) struct Capture {
    pub(crate) name: &'static str,
    /// Where in the input its outermost place stands.
    pub(crate) pointer: &'static str,
    /// Outermost first.
    pub(crate) places: &'static [Place],
    /// What the pattern asks of the value, besides its type.
    pub(crate) test: &'static str,
    pub(crate) may_be_absent: bool,
    pub(crate) type_name: &'static str,
    /// What a handler would receive for a value, if serde_json finds that it fits.
    pub(crate) build: fn(&Value) -> Option<Value>,
}

#[derive(Debug)]
pub(crate) struct Question {
    /// An object with a key for each argument that is not `None`. The one that is a `&Value` is `"body"`.
    pub(crate) input: Value,
    /// The body, as JSON text.
    pub(crate) text: String,
    pub(crate) is_open: bool,
    pub(crate) is_strict: bool,
}

impl Question {
    pub(crate) fn argument<'a, T: Deserialize<'a>>(&'a self, name: &str) -> T {
        T::deserialize(&self.input[name]).unwrap()
    }
}

/// What a rule gives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Won {
    /// Its index, as written.
    pub(crate) rule: usize,
    /// One for each of its captures.
    pub(crate) received: Vec<Value>,
}

impl Won {
    pub(crate) const DEFAULT: Self = Self { rule: usize::MAX, received: Vec::new() };
}

pub(crate) type Answer = Result<Won, DispatchFailed>;

impl Case {
    /// What it gives when no rule matches.
    pub(crate) fn fallback(&self) -> Answer {
        if self.has_default { Ok(Won::DEFAULT) } else { Err(DispatchFailed) }
    }
}
