//! Reads an enum: the name of a variant, or an object with that name as its only key.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserialize, DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::error::ReadError;
use super::reader::Reader;
use super::{Lender, wording};
use crate::view::Segment;

struct VariantReader<'view, L> {
    name: &'view str,
    content: Option<Reader<'view, L>>,
}

/// Visits the variant in `reader`, which is a string, or an object with one key that is not `hidden`.
pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    reader: Reader<'view, impl Lender<'view, 'de>>,
    hidden: &[&str],
    visitor: V,
) -> Result<V::Value, ReadError> {
    let variant = match reader.view.entries() {
        None => reader.view.as_str().map(|name| VariantReader { name, content: None }),
        Some(entries) => {
            let mut entries = entries.filter(|(key, _)| !hidden.contains(key));
            let only = entries.next().filter(|_| entries.next().is_none());
            only.map(|(name, content)| VariantReader { name, content: Some(Reader::new(content, reader.lender)) })
        }
    };
    visitor.visit_enum(variant.ok_or_else(|| ReadError::expected(wording::VARIANT))?)
}

impl<'view, L> VariantReader<'view, L> {
    fn read<T>(self, read: impl FnOnce(Reader<'view, L>) -> Result<T, ReadError>) -> Result<T, ReadError> {
        let content = self.content.ok_or_else(|| ReadError::expected("an object with one key"))?;
        read(content).map_err(|error| error.under(Segment::Key(self.name)))
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> EnumAccess<'de> for VariantReader<'view, L> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), ReadError> {
        Ok((seed.deserialize(StrDeserializer::new(self.name)).map_err(ReadError::here)?, self))
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> VariantAccess<'de> for VariantReader<'view, L> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<(), ReadError> {
        if self.content.is_some() { self.read(<()>::deserialize) } else { Ok(()) }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, ReadError> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, ReadError> {
        self.read(|content| {
            // serde_json's `Value` gives an empty array to this visitor as a unit.
            let is_empty = content.view.array_len() == Some(0);
            if is_empty { visitor.visit_unit().map_err(ReadError::here) } else { content.deserialize_seq(visitor) }
        })
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.read(|content| content.visit_struct(fields, &[], visitor))
    }
}
