//! The views of a JSON text.

use serde_json::Value;

use super::View;
use crate::context::Context;
use crate::json::{Cursor, Document};
use crate::kind::Kind;
use crate::number::KEEPS_DIGITS;

impl<'a> Document<'a> {
    /// The whole value.
    #[inline]
    pub fn root(&self) -> View<'_> {
        self.cursor().map_or_else(View::Value, View::Text)
    }

    /// The same value as `view`, but with the lifetime of the text and `context`, so that it can outlive this
    /// `Document`.
    pub(crate) fn detach(&self, view: View<'_>, context: &'a Context) -> View<'a> {
        match (view, view.kind()) {
            (View::Absent, _) => View::Absent,
            (_, Kind::Null) => View::Value(&Value::Null),
            (View::Text(cursor), Kind::Bool) => cursor.as_bool().map_or(View::Absent, View::Bool),
            (View::Text(cursor), Kind::String) => View::Str(self.str_of(cursor)),
            // An integer has only one spelling, so it needs no `Value` to keep its digits.
            (View::Text(cursor), Kind::Float) if KEEPS_DIGITS => View::Value(self.value_of(cursor)),
            (View::Text(cursor), _) => {
                cursor.as_number().map_or_else(|| View::Value(self.value_of(cursor)), View::Number)
            }
            _ => View::Value(context.keep(view.build())),
        }
    }
}

impl<'a> From<Option<Cursor<'a>>> for View<'a> {
    #[inline(always)]
    fn from(cursor: Option<Cursor<'a>>) -> Self {
        cursor.map_or(Self::Absent, Self::Text)
    }
}
