//! The tests that look at one value and at nothing inside it.

use std::sync::Arc;

use super::LiteralSet;
use crate::form::TypeName;
use crate::kind::{Kind, Kinds};
use crate::number::{Number, Range};
use crate::text::TextTest;
use crate::view::View;

/// A simple test.
#[derive(Clone, Debug)]
pub enum Test {
    /// There is no value.
    Absent,
    /// It is of one of these kinds.
    Kinds(Kinds),
    /// It is this `bool`.
    Bool(bool),
    /// It is this number.
    Number(Number),
    /// It is this string.
    String(Arc<str>),
    /// It is a number in this range.
    Range(Box<Range>),
    /// It is an integer that fits this type.
    Integer(TypeName),
    /// It is a string that passes.
    Text(Arc<TextTest>),
    /// It is one of many literals. It stands only directly in an [`Op::Or`](super::Op::Or).
    OneOf(Arc<LiteralSet>),
}

impl Test {
    /// Any present value passes.
    pub const ANY: Self = Self::Kinds(Kinds::PRESENT);

    /// The values of one kind pass.
    pub const fn kind(kind: Kind) -> Self {
        Self::Kinds(Kinds::only(kind))
    }

    /// Every kind of present value that might pass.
    pub fn kinds(&self) -> Kinds {
        match self {
            Self::Absent => Kinds::NONE,
            Self::Kinds(kinds) => *kinds,
            Self::Bool(_) => Kinds::only(Kind::Bool),
            Self::Number(_) | Self::Range(_) => Kinds::NUMBER,
            Self::String(_) | Self::Text(_) => Kinds::only(Kind::String),
            Self::Integer(_) => Kinds::only(Kind::Int),
            Self::OneOf(set) => set.kinds(),
        }
    }

    #[inline(always)]
    pub(crate) fn passes(&self, view: View<'_>) -> bool {
        match self {
            Self::Absent => !view.is_present(),
            Self::Kinds(kinds) => view.is(*kinds),
            Self::Bool(value) => view.is_bool(*value),
            Self::Number(number) => view.number_key() == Some(number.key()),
            Self::String(text) => view.is_string(text),
            Self::Range(range) => view.number_key().is_some_and(|key| range.keys().contains(&key)),
            Self::Integer(name) => {
                view.as_number().and_then(Number::as_integer).is_some_and(|integer| name.holds(integer))
            }
            Self::Text(test) => view.as_str().is_some_and(|text| test.passes(text)),
            Self::OneOf(set) => set.contains(view),
        }
    }
}
