//! Reads an enum: the name of a variant, or an object with that name as its only key.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserialize, DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::error::Error;
use super::members::{Elements, Entries};
use super::reader::Reader;
use crate::kind::Kind;

pub(super) struct Variant<'a> {
    name: &'a str,
    content: Option<Reader<'a>>,
}

/// The variant that `reader` stands at, if it has one of the two forms.
pub(super) fn of(reader: Reader<'_>) -> Option<Variant<'_>> {
    if reader.source.rough_kind() != Kind::Object {
        return reader.source.as_str().map(|name| Variant { name, content: None });
    }
    let mut entries = Entries::of(reader.source);
    let name = entries.next_key().filter(|_| entries.remaining() == 0)?;
    Some(Variant { name, content: Some(reader.of(entries.value())) })
}

impl<'a> Variant<'a> {
    fn read<T>(self, read: impl FnOnce(Reader<'a>) -> Result<T, Error>) -> Result<T, Error> {
        let content = self.content.ok_or_else(|| Error::expected("an object with one key"))?;
        read(content).map_err(|error| error.under_key(self.name))
    }
}

impl<'a> EnumAccess<'a> for Variant<'a> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        Ok((seed.deserialize(StrDeserializer::new(self.name)).map_err(Error::here)?, self))
    }
}

impl<'a> VariantAccess<'a> for Variant<'a> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        if self.content.is_some() { self.read(<()>::deserialize) } else { Ok(()) }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value, Error> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.read(|content| {
            // serde_json's `Value` gives an empty array to this visitor as a unit.
            let is_empty = content.source.rough_kind() == Kind::Array && Elements::of(content.source).len() == 0;
            if is_empty { visitor.visit_unit().map_err(Error::here) } else { content.deserialize_seq(visitor) }
        })
    }

    fn struct_variant<V: Visitor<'a>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Error> {
        self.read(|content| content.deserialize_map(visitor).map_err(|error| error.here_if_it_lacks(fields)))
    }
}
