//! The views of a JSON text.

use serde_json::Value;

use super::View;
use crate::context::Context;
use crate::json::{Document, Raw};
use crate::kind::Kind;
use crate::number::KEEPS_DIGITS;

impl<'a> Document<'a> {
    /// The whole value.
    #[inline]
    pub fn root(&self) -> View<'_> {
        self.raw_root().map_or_else(View::Value, View::Raw)
    }

    /// The same value, borrowed from the text and not from this document.
    pub(crate) fn detach(&self, view: View<'_>, context: &'a Context) -> View<'a> {
        match (view, view.kind()) {
            (View::Absent, _) => View::Absent,
            (_, Kind::Null) => View::Value(&Value::Null),
            (View::Raw(raw), Kind::Bool) => raw.as_bool().map_or(View::Absent, View::Bool),
            (View::Raw(raw), Kind::String) => self.str_of(raw).map_or(View::Absent, View::Str),
            // An integer has only one spelling, so it needs no `Value` to keep its digits.
            (View::Raw(raw), Kind::Float) if KEEPS_DIGITS => View::Value(self.value_of(raw)),
            (View::Raw(raw), _) => raw.as_number().map_or_else(|| View::Value(self.value_of(raw)), View::Number),
            _ => View::Value(context.keep(view.build())),
        }
    }
}

impl<'a> From<Option<Raw<'a>>> for View<'a> {
    #[inline(always)]
    fn from(raw: Option<Raw<'a>>) -> Self {
        raw.map_or(Self::Absent, Self::Raw)
    }
}
