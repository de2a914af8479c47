//! The views of a JSON text.

use std::borrow::Cow;

use dov_base::{Kind, Wanted};
use serde_json::Value;

use super::{Context, View, Viewed};
use crate::text::{Cursor, Document, ForeignText, JsonError, KEEPS_DIGITS, Original, Scanned};

/// Gives `read` the view of all of `text`. `None` if it is not JSON.
pub fn read_text<T>(text: &[u8], read: impl FnOnce(View<'_>) -> Option<T>) -> Option<T> {
    read(Scanned::new(text, Wanted::EVERYTHING).ok()?.document().root())
}

impl ForeignText {
    /// Gives `read` the view of the text, in which the originals can be found.
    pub(crate) fn read<T>(&self, wanted: &Wanted, read: impl FnOnce(View<'_>) -> T) -> Result<T, JsonError> {
        Ok(read(self.scan(wanted)?.document().root()))
    }
}

impl<'a> Document<'a> {
    #[inline]
    pub fn root(&self) -> View<'_> {
        self.cursor().map_or_else(View::of_value, View::of_cursor)
    }

    /// The same value as `view`, but with the lifetime of the text and `context`, so that it can outlive this
    /// `Document`.
    pub fn detach(&self, view: View<'_>, context: &'a Context) -> View<'a> {
        match (view.unpack(), view.kind()) {
            (Viewed::Absent, _) => View::ABSENT,
            (_, Kind::Null) => View::of_value(&Value::Null),
            (Viewed::Text(cursor), Kind::Bool) => cursor.as_bool().map_or(View::ABSENT, View::of_bool),
            (Viewed::Text(cursor), Kind::String) => View::of_str(self.str_of(cursor)),
            // An integer has only one spelling, so it needs no `Value` to keep its digits.
            (Viewed::Text(cursor), Kind::Float) if KEEPS_DIGITS => View::of_value(self.value_of(cursor)),
            (Viewed::Text(cursor), _) => {
                cursor.as_number().map_or_else(|| View::of_value(self.value_of(cursor)), View::of_number)
            }
            _ => View::of_value(context.keep(view.build())),
        }
    }
}

impl<'a> From<Option<Cursor<'a>>> for View<'a> {
    #[inline(always)]
    fn from(cursor: Option<Cursor<'a>>) -> Self {
        cursor.map_or(Self::ABSENT, Self::of_cursor)
    }
}

impl<'a> View<'a> {
    /// The value that another format has, if JSON has only a stand-in for it.
    #[inline]
    pub(crate) fn original(self) -> Option<&'a Original> {
        self.cursor()?.original()
    }

    /// Whether the value comes from a format that is not for people, such as MessagePack.
    #[inline]
    pub(crate) fn is_compact(self) -> bool {
        matches!(self.unpack(), Viewed::Text(cursor) if cursor.foreign().is_some_and(|foreign| foreign.is_compact))
    }

    pub fn json_text(self) -> Cow<'a, str> {
        match self.unpack() {
            Viewed::Text(cursor) => cursor.source_str().into(),
            Viewed::Value(value) => value.to_string().into(),
            _ => self.build().to_string().into(),
        }
    }

    pub(crate) fn size(self) -> usize {
        if let Some(cursor) = self.cursor() {
            return cursor.source().len();
        }
        let mut size = 0;
        self.any_inside(|part| {
            let keys = part.entries().into_iter().flatten().map(|(key, _)| key.len());
            size += 8 + part.as_str().map_or(0, str::len) + keys.sum::<usize>();
            false
        });
        size
    }
}
