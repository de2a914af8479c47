//! Gives a visitor what another format has, where the JSON text has a stand-in. See `text/foreign.rs`.

use std::any::type_name;

use serde_core::de::value::SeqDeserializer;
use serde_core::de::{Deserializer, Error as _, Visitor};
use serde_json::Value;

use super::error::ReadError;
use super::reader::Reader;
use super::{Lender, variant};
use crate::text::Original;

#[cold]
pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    original: &Original,
    reader: Reader<'view, impl Lender<'view, 'de>>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    // A `Value` would refuse bytes, and would turn an infinity into `null`.
    let is_for_json = type_name::<V::Value>() == type_name::<Value>();
    let visited = match original {
        Original::Bytes(bytes) if is_for_json => visitor.visit_seq(SeqDeserializer::new(bytes.iter().copied())),
        Original::Bytes(bytes) => visitor.visit_bytes(bytes),
        Original::Unsigned(integer) => visitor.visit_u128(*integer),
        Original::Negative(integer) => visitor.visit_i128(*integer),
        Original::NotFinite(_) if is_for_json => {
            Err(ReadError::custom("a `Value` cannot hold a number that is not finite"))
        }
        Original::NotFinite(float) => visitor.visit_f64(*float),
        // Only the format's own `Value` needs a variant here. serde's `flatten` and `untagged` would refuse one.
        Original::Variant if !is_for_json && type_name::<V::Value>().ends_with("::Value") => {
            return variant::visit(reader, &[], visitor);
        }
        Original::Variant => return reader.deserialize_map(visitor),
    };
    visited.map_err(ReadError::here)
}

/// A type that asks for a string may take bytes too. Under `flatten`, serde tells a `Uuid` to ask for its text in any
/// format.
#[cold]
pub(super) fn visit_bytes<'de, V: Visitor<'de>>(
    original: Option<&Original>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    let Some(Original::Bytes(bytes)) = original else { return Err(ReadError::mismatch(&visitor)) };
    visitor.visit_bytes(bytes).map_err(ReadError::here)
}

/// The bytes of a 128-bit integer, as MessagePack writes it.
pub(super) fn wide_integer(original: Option<&Original>) -> Option<[u8; 16]> {
    if let Original::Bytes(bytes) = original? { (**bytes).try_into().ok() } else { None }
}
