//! Supports serde_json's `RawValue`, which expects the text of a value as the only entry of a map.

use std::borrow::Cow;

use serde_core::de::Visitor;
use serde_core::de::value::{BorrowedStrDeserializer, MapDeserializer};
use serde_json::Value;

use super::Lender;
use super::error::Error;

/// The name of the newtype struct that `RawValue` asks for. It is also the key of the map entry.
pub(super) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// Gives `text` to the visitor. Owned text is kept in the lender's context, so that a `&RawValue` can borrow it.
pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    text: Cow<'view, str>,
    lender: impl Lender<'view, 'de>,
    visitor: V,
) -> Result<V::Value, Error> {
    let lent = match &text {
        Cow::Borrowed(text) => lender.lend(text),
        Cow::Owned(text) => lender.context().and_then(|context| context.keep(Value::from(&**text)).as_str()),
    };
    match lent {
        Some(text) => {
            visitor.visit_map(MapDeserializer::new([(RAW_VALUE, BorrowedStrDeserializer::new(text))].into_iter()))
        }
        None => visitor.visit_map(MapDeserializer::new([(RAW_VALUE, text.into_owned())].into_iter())),
    }
}
