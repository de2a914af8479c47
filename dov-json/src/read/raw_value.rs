//! Supports serde_json's `RawValue`, which expects the text of a value as the only entry of a map.

use std::borrow::Cow;
use std::fmt;

use serde_core::de::value::{BorrowedStrDeserializer, MapDeserializer};
use serde_core::de::{self, Deserialize, Deserializer, Visitor};
use serde_json::Value;

use super::Lender;
use super::error::ReadError;

/// The name of the newtype struct that `RawValue` asks for. It is also the key of the map entry.
pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// Gives `text` to the visitor. Owned text is kept in the lender's context, so that a `&RawValue` can borrow it.
pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    text: Cow<'view, str>,
    lender: impl Lender<'view, 'de>,
    visitor: V,
) -> Result<V::Value, ReadError> {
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

/// The value of the entry [`RAW_VALUE`]. serde's own `Cow` would never borrow.
pub(super) struct RawText<'de>(pub(super) Cow<'de, str>);

impl<'de> Deserialize<'de> for RawText<'de> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_string(Self(Cow::Borrowed(""))).map(Self)
    }
}

impl<'de> Visitor<'de> for RawText<'de> {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON text")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(text.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_string(text.to_owned())
    }

    fn visit_string<E: de::Error>(self, text: String) -> Result<Self::Value, E> {
        Ok(text.into())
    }
}
