//! A value that the solver has found.

use std::fmt;

use serde_json::Value;

use crate::context::Context;
use crate::lowered::{Evaluator, Term};
use crate::view::View;

/// A JSON value. For Rust arguments it can also be absent, or be a list in which some members are absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sample {
    /// One value, or none.
    One(Option<Value>),
    /// Several arguments.
    Arguments(Vec<Option<Value>>),
}

impl Sample {
    pub(super) fn of(value: impl Into<Value>) -> Self {
        Self::One(Some(value.into()))
    }

    pub(crate) fn with_view<R>(&self, read: impl FnOnce(View<'_>) -> R) -> R {
        match self {
            Self::One(value) => read(View::of(value)),
            Self::Arguments(values) => read(View::Arguments(&values.iter().map(View::of).collect::<Vec<_>>())),
        }
    }

    /// Whether the sample matches `term`, which must be an approximated pattern.
    pub(crate) fn matches(&self, term: &Term) -> bool {
        self.with_view(|view| Evaluator::new(&Context::default()).matches(term, view))
    }

    /// The value, with `null` for an absent argument.
    pub(crate) fn into_value(self) -> Option<Value> {
        match self {
            Self::One(value) => value,
            Self::Arguments(values) => Some(values.into()),
        }
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |value: &Option<Value>| value.as_ref().map_or_else(|| "absent".to_owned(), Value::to_string);
        match self {
            Self::One(value) => f.write_str(&spell(value)),
            Self::Arguments(values) => write!(f, "({})", values.iter().map(spell).collect::<Vec<_>>().join(", ")),
        }
    }
}
