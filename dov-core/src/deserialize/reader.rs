//! The `Deserializer`.

use serde_core::de::{Deserialize, Deserializer, IntoDeserializer, Visitor};

use super::error::Error;
use super::members::{fields_if_derived, visit_array, visit_object, visit_struct};
use super::raw_value::{self, RAW_VALUE};
use super::source::Source;
use super::{variant, wording};
use crate::context::Context;
use crate::kind::Kind;
use crate::number::{KEEPS_DIGITS, Number};

/// Reads one value for serde.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    pub(super) source: Source<'a>,
    /// Keeps the text that is written for a `&RawValue` of a parsed value. Without it, that type does not fit.
    context: Option<&'a Context>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(crate) fn new(source: impl Into<Source<'a>>, context: Option<&'a Context>) -> Self {
        Self { source: source.into(), context }
    }

    /// A reader for a member of this value.
    #[inline]
    pub(super) fn of(&self, source: Source<'a>) -> Self {
        Self { source, context: self.context }
    }

    #[inline]
    fn visit_number<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.as_number() {
            Some(Number::Unsigned(unsigned)) => visitor.visit_u64(unsigned),
            Some(Number::Negative(negative)) => visitor.visit_i64(negative),
            Some(Number::Float(float)) => visitor.visit_f64(float),
            None => Err(Error::mismatch(&visitor)),
        }
    }

    /// Under `arbitrary_precision`, only serde_json knows how to hand a number to a visitor that takes any value.
    fn visit_digits<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        // Its error would hold the number, and perhaps the name of a type.
        let refusal = Error::mismatch(&visitor);
        self.source.as_json_number().and_then(|number| number.into_owned().deserialize_any(visitor).ok()).ok_or(refusal)
    }
}

impl<'a> IntoDeserializer<'a, Error> for Reader<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! numbers {
    ($($method:ident $visit:ident $type:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
            if !KEEPS_DIGITS {
                return self.visit_number(visitor);
            }
            match self.source.as_json_number().map(|number| $type::deserialize(&*number)) {
                Some(Ok(number)) => visitor.$visit(number),
                Some(Err(_)) => Err(Error::mismatch(&visitor)),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

macro_rules! same_as {
    ($($method:ident($($type:ty),*) $other:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'a>>(self, $(_: $type,)* visitor: V) -> Result<V::Value, Error> {
            self.$other(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Reader<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Absent | Kind::Null => visitor.visit_unit(),
            Kind::Bool => visitor.visit_bool(self.source.is_true()),
            Kind::Int | Kind::Float if KEEPS_DIGITS => self.visit_digits(visitor),
            Kind::Int | Kind::Float => self.visit_number(visitor),
            Kind::String => self.deserialize_str(visitor),
            Kind::Array => visit_array(self, visitor),
            Kind::Object => visit_object(self, visitor),
        }
    }

    numbers! {
        deserialize_u8 visit_u8 u8
        deserialize_u16 visit_u16 u16
        deserialize_u32 visit_u32 u32
        deserialize_u64 visit_u64 u64
        deserialize_u128 visit_u128 u128
        deserialize_i8 visit_i8 i8
        deserialize_i16 visit_i16 i16
        deserialize_i32 visit_i32 i32
        deserialize_i64 visit_i64 i64
        deserialize_i128 visit_i128 i128
        deserialize_f32 visit_f32 f32
        deserialize_f64 visit_f64 f64
    }

    same_as! {
        deserialize_char() deserialize_str
        deserialize_string() deserialize_str
        deserialize_identifier() deserialize_str
        deserialize_byte_buf() deserialize_bytes
        deserialize_unit_struct(&'static str) deserialize_unit
        deserialize_tuple(usize) deserialize_seq
        deserialize_tuple_struct(&'static str, usize) deserialize_seq
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Bool => visitor.visit_bool(self.source.is_true()),
            _ => Err(Error::mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.as_str() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => Err(Error::mismatch(&visitor)),
        }
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Array => visit_array(self, visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Null => visitor.visit_unit(),
            _ => Err(Error::mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'a>>(self, name: &'static str, visitor: V) -> Result<V::Value, Error> {
        if name == RAW_VALUE {
            raw_value::visit(self.source.to_text(), self.context, visitor)
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Array => visit_array(self, visitor),
            _ => Err(Error::mismatch(&visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Object => visit_object(self, visitor),
            _ => Err(Error::mismatch(&visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.source.rough_kind() {
            Kind::Array => visit_array(self, visitor),
            Kind::Object => visit_struct(self, fields_if_derived::<V>(fields), visitor)
                .map_err(|error| error.here_if_it_lacks(fields)),
            _ => Err(Error::mismatch(&visitor).here_if_it_lacks(fields)),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        variant::of(self)
            .ok_or_else(|| Error::expected(wording::VARIANT))
            .and_then(|variant| visitor.visit_enum(variant))
    }

    /// The text is known to be valid, so an unwanted value is not read at all.
    #[inline]
    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }
}
