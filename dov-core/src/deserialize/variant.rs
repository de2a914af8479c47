//! Reads an enum: the name of a variant, or an object with that name as its only key.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserialize, DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::Lender;
use super::error::Error;
use super::reader::Reader;

pub(super) struct Variant<'view, L> {
    name: &'view str,
    content: Option<Reader<'view, L>>,
}

/// The variant in `reader`, if the value is a string or an object with one key.
pub(super) fn of<L>(reader: Reader<'_, L>) -> Option<Variant<'_, L>> {
    let Some(mut entries) = reader.view.entries() else {
        return reader.view.as_str().map(|name| Variant { name, content: None });
    };
    let (name, content) = entries.next().filter(|_| entries.len() == 0)?;
    Some(Variant { name, content: Some(Reader::new(content, reader.lender)) })
}

impl<'view, L> Variant<'view, L> {
    fn read<T>(self, read: impl FnOnce(Reader<'view, L>) -> Result<T, Error>) -> Result<T, Error> {
        let content = self.content.ok_or_else(|| Error::expected("an object with one key"))?;
        read(content).map_err(|error| error.under_key(self.name))
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> EnumAccess<'de> for Variant<'view, L> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        Ok((seed.deserialize(StrDeserializer::new(self.name)).map_err(Error::here)?, self))
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> VariantAccess<'de> for Variant<'view, L> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        if self.content.is_some() { self.read(<()>::deserialize) } else { Ok(()) }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.read(|content| {
            // serde_json's `Value` gives an empty array to this visitor as a unit.
            let is_empty = content.view.array_len() == Some(0);
            if is_empty { visitor.visit_unit().map_err(Error::here) } else { content.deserialize_seq(visitor) }
        })
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Error> {
        self.read(|content| content.deserialize_map(visitor).map_err(|error| error.here_if_it_lacks(fields)))
    }
}
