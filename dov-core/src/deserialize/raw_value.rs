//! serde_json's `RawValue`, which asks for the text of a value and takes it as the one entry of a map.

use std::borrow::Cow;

use serde_core::de::Visitor;
use serde_core::de::value::MapDeserializer;
use serde_json::Value;

use super::error::Error;
use super::reader::Reader;
use crate::context::Context;
use crate::view::View;

/// The name by which it asks, and the key of that entry.
pub(super) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// Text that had to be written is kept in `context`, so that a `&RawValue` can borrow it.
pub(super) fn visit<'a, V: Visitor<'a>>(
    text: Cow<'a, str>,
    context: Option<&'a Context>,
    visitor: V,
) -> Result<V::Value, Error> {
    let text = match (text, context) {
        (Cow::Borrowed(text), _) => View::Str(text),
        (Cow::Owned(text), Some(context)) => View::Value(context.keep(Value::String(text))),
        (Cow::Owned(text), None) => return visitor.visit_map(MapDeserializer::new([(RAW_VALUE, text)].into_iter())),
    };
    visitor.visit_map(MapDeserializer::new([(RAW_VALUE, Reader::new(text, None))].into_iter()))
}
