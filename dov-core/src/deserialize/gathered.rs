//! Deserializes a capture under `list` or `dict`, or a part of an array. Its values are read as one array.

use serde_core::de::{Deserializer, Visitor};

use super::Lender;
use super::error::Error;
use super::members::visit_each;
use super::raw_value::{self, RAW_VALUE};
use super::reader::Reader;
use super::tagged::is_internally_tagged;

#[derive(Debug)]
pub enum Gathered<'view, L> {
    One(Reader<'view, L>),
    Many(Vec<Self>, L),
}

/// Defines methods that forward to the reader of a single value. The code after `=>` handles [`Gathered::Many`].
macro_rules! methods {
    ($($($method:ident($($parameter:ident: $type:ty),*))* => |$many:ident, $visitor:ident| $body:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, $($parameter: $type,)* $visitor: V) -> Result<V::Value, Error> {
            match self {
                Self::One(reader) => reader.$method($($parameter,)* $visitor),
                Self::Many($many, ..) => $body,
            }
        }
    )*)*};
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for Gathered<'view, L> {
    type Error = Error;

    fn is_human_readable(&self) -> bool {
        !matches!(self, Self::One(reader) if !reader.is_human_readable())
    }

    methods! {
        deserialize_seq() deserialize_bytes() deserialize_byte_buf() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize) => |each, visitor| {
            visit_each(each.into_iter(), visitor)
        };

        deserialize_any() => |each, visitor| {
            if is_internally_tagged(&visitor) {
                return Err(Error::mismatch(&visitor));
            }
            visit_each(each.into_iter(), visitor)
        };

        deserialize_ignored_any() => |_each, visitor| visitor.visit_unit();

        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_f32() deserialize_f64() deserialize_bool() deserialize_char() deserialize_str()
        deserialize_string() deserialize_identifier() deserialize_unit() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str]) => |_each, visitor| {
            Err(Error::mismatch(&visitor))
        };
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Self::One(reader) = self { reader.deserialize_option(visitor) } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::One(reader) => reader.deserialize_newtype_struct(name, visitor),
            Self::Many(_, lender) if name == RAW_VALUE => raw_value::visit(self.to_text().into(), lender, visitor),
            Self::Many(..) => visitor.visit_newtype_struct(self),
        }
    }
}

impl<L> Gathered<'_, L> {
    fn to_text(&self) -> String {
        match self {
            Self::One(reader) => reader.view.json_text().into_owned(),
            Self::Many(each, _) => format!("[{}]", each.iter().map(Self::to_text).collect::<Vec<_>>().join(",")),
        }
    }
}
