//! Lets serde_json decide about a text that the scanner rejected.

use std::fmt;

use serde_core::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::lexeme::RESERVED_KEY_PREFIX;
use super::{JsonError, from_slice};

/// Parses a text that the scanner rejected. The text is nearly always invalid, so a first pass looks for the error
/// without building a `Value`. A valid text gets here only if it has a number that needs `arbitrary_precision`, or a
/// key that serde_json reserves for its own use.
#[cold]
pub(super) fn parse(text: &[u8]) -> Result<Value, JsonError> {
    if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = text {
        return Err(JsonError::at_start("the input has the byte-order mark of UTF-16 or UTF-32: send it as UTF-8"));
    }
    match from_slice::<Unkept>(text) {
        Err(error) if !error.is_data() => Err(error),
        _ => from_slice(text),
    }
    .map_err(|error| JsonError::from_serde(&error))
}

/// Validates any value as `Value` does, but keeps nothing. `IgnoredAny` would accept bad escapes and too deep nesting.
struct Unkept;

/// Validates a key. A key that serde_json reserves stops this pass, because `Value` parses such an object differently.
struct UnkeptKey;

impl<'de> Deserialize<'de> for Unkept {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl<'de> Deserialize<'de> for UnkeptKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Self)
    }
}

impl Visitor<'_> for UnkeptKey {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self, E> {
        if key.starts_with(RESERVED_KEY_PREFIX) { Err(E::custom("reserved key")) } else { Ok(self) }
    }
}

macro_rules! accept {
    ($($method:ident($($type:ty)?);)*) => {$(
        fn $method<E: Error>(self $(, _: $type)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for Unkept {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }

    accept! {
        visit_unit();
        visit_bool(bool);
        visit_i64(i64);
        visit_u64(u64);
        visit_f64(f64);
        visit_str(&str);
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self, A::Error> {
        while elements.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        while entries.next_entry::<UnkeptKey, Self>()?.is_some() {}
        Ok(self)
    }
}
