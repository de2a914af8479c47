//! Reads the key of an entry. As in serde_json, a key may also spell a number or a `bool`.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserializer, Visitor};
use serde_core::forward_to_deserialize_any;

use super::Lender;
use super::error::{Complaint, Culprit, Error};
use super::reader::visit_str;

pub(super) struct KeyReader<'view, L>(pub(super) &'view str, pub(super) L);

fn wrong_key(expected: &'static str) -> Error {
    Error::new(Culprit::Here, Complaint::Key(expected))
}

macro_rules! numbers {
    ($($method:ident $type:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            let mut parser = serde_json::Deserializer::from_reader(self.0.as_bytes());
            // serde_json's parser accepts white space around a number, but a key must not have any.
            let is_trimmed = self.0.trim_ascii().len() == self.0.len();
            let number = is_trimmed.then(|| parser.$method(visitor).ok()).flatten().filter(|_| parser.end().is_ok());
            number.ok_or_else(|| wrong_key(concat!("a key that spells ", stringify!($type))))
        }
    )*};
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for KeyReader<'view, L> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visit_str(self.0, self.1, visitor)
    }

    numbers! {
        deserialize_u8 u8
        deserialize_u16 u16
        deserialize_u32 u32
        deserialize_u64 u64
        deserialize_u128 u128
        deserialize_i8 i8
        deserialize_i16 i16
        deserialize_i32 i32
        deserialize_i64 i64
        deserialize_i128 i128
        deserialize_f32 f32
        deserialize_f64 f64
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.0.parse().map_err(|_| wrong_key("a key that spells bool")).and_then(|value| visitor.visit_bool(value))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        StrDeserializer::new(self.0).deserialize_enum(name, variants, visitor)
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
