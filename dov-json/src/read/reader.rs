//! The `Deserializer`.

use std::borrow::Cow;

use dov_base::{Kind, Number};
use serde_core::de::{Deserialize, Deserializer, Expected, Visitor};
use serde_json::Value;

use super::error::ReadError;
use super::members::{visit_each, visit_entries};
use super::{Lender, RAW_VALUE, derived, original, raw_value, tagged, variant};
use crate::text::{KEEPS_DIGITS, Original};
use crate::view::{Scalar, View, Viewed};

/// Reads one value for serde. An absent value counts as `null`.
#[derive(Clone, Copy)]
pub struct Reader<'view, L> {
    pub(super) view: View<'view>,
    pub(super) lender: L,
}

/// Hands a string to `visitor`, which may borrow it if the lender allows that.
#[inline(always)]
pub(super) fn visit_str<'view, 'de, V: Visitor<'de>>(
    text: &'view str,
    lender: impl Lender<'view, 'de>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    match lender.lend(text) {
        Some(lent) => visitor.visit_borrowed_str(lent),
        None => visitor.visit_str(text),
    }
}

impl<'view, L> Reader<'view, L> {
    #[inline]
    pub(crate) fn new(view: View<'view>, lender: L) -> Self {
        Self { view, lender }
    }

    #[inline]
    fn is_null(&self) -> bool {
        matches!(self.view.rough_kind(), Kind::Absent | Kind::Null)
    }

    /// The value as a `serde_json::Number`, which keeps all its digits under `arbitrary_precision`.
    fn json_number(&self) -> Option<Cow<'view, serde_json::Number>> {
        match self.view.unpack() {
            _ if self.view.rough_kind() != Kind::Int => None,
            Viewed::Value(Value::Number(number)) => Some(Cow::Borrowed(number)),
            _ => self.view.json_text().parse().ok().map(Cow::Owned),
        }
    }

    #[inline]
    fn visit_number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.as_number() {
            Some(Number::Unsigned(unsigned)) => visitor.visit_u64(unsigned),
            Some(Number::Negative(negative)) => visitor.visit_i64(negative),
            Some(Number::Float(float)) => visitor.visit_f64(float),
            None => Err(ReadError::mismatch(&visitor)),
        }
    }

    /// Visits an object without its `hidden` keys.
    #[inline]
    pub(super) fn visit_map<'de, V: Visitor<'de>>(self, hidden: &[&str], visitor: V) -> Result<V::Value, ReadError>
    where
        L: Lender<'view, 'de>,
    {
        match self.view.entries() {
            Some(entries) => visit_entries(entries, None, hidden, self.lender, visitor),
            None => Err(ReadError::mismatch(&visitor)),
        }
    }

    /// As [`visit_map`](Self::visit_map), for a struct with these `fields`.
    #[inline]
    pub(super) fn visit_struct<'de, V: Visitor<'de>>(
        self,
        fields: &[&'static str],
        hidden: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError>
    where
        L: Lender<'view, 'de>,
    {
        let Some(entries) = self.view.entries() else { return self.visit_fields_in_order(visitor) };
        let first = match *fields {
            [tag, _content] if !entries.starts_with(tag) => self.adjacent_tag(tag, hidden, &visitor),
            _ => None,
        };
        visit_entries(entries, first, hidden, self.lender, visitor).map_err(|error| error.here_if_it_lacks(fields))
    }

    /// The entry `tag`, if `visitor` must get it first.
    fn adjacent_tag(
        &self,
        tag: &'static str,
        hidden: &[&str],
        visitor: &dyn Expected,
    ) -> Option<(&'view str, View<'view>)> {
        let value = (tagged::is_adjacently_tagged(visitor) && !hidden.contains(&tag)).then(|| self.view.get(tag))?;
        value.is_present().then_some((tag, value))
    }

    /// Visits a struct that is no object. Only a compact format writes one as an array.
    #[cold]
    pub(super) fn visit_fields_in_order<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError>
    where
        L: Lender<'view, 'de>,
    {
        if self.view.is_compact() { self.deserialize_seq(visitor) } else { Err(ReadError::mismatch(&visitor)) }
    }

    /// Under `arbitrary_precision`, only serde_json knows how to hand a number to a visitor that takes any value.
    fn visit_digits<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        // serde_json's own error would show the number, and perhaps the name of a type. So this error replaces it.
        let refusal = ReadError::mismatch(&visitor);
        self.json_number().and_then(|number| number.into_owned().deserialize_any(visitor).ok()).ok_or(refusal)
    }
}

macro_rules! numbers {
    ($($method:ident $visit:ident $type:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            if !KEEPS_DIGITS {
                return match self.view.as_unsigned() {
                    Some(unsigned) => visitor.visit_u64(unsigned),
                    None => self.visit_number(visitor),
                };
            }
            match self.json_number().map(|number| $type::deserialize(&*number)) {
                Some(Ok(number)) => visitor.$visit(number),
                Some(Err(_)) => Err(ReadError::mismatch(&visitor)),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

macro_rules! wide_integers {
    ($($method:ident $visit:ident $type:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            let from_bytes = || original::wide_integer(self.view.original()).map($type::from_be_bytes);
            match $type::from_view(self.view).or_else(from_bytes) {
                Some(integer) => visitor.$visit(integer),
                None => self.visit_number(visitor),
            }
        }
    )*};
}

macro_rules! same_as {
    ($($method:ident($($type:ty),*) $other:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value, ReadError> {
            self.$other(visitor)
        }
    )*};
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for Reader<'view, L> {
    type Error = ReadError;

    fn is_human_readable(&self) -> bool {
        !self.view.is_compact()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if let Some(original) = self.view.original() {
            return original::visit(original, self, visitor);
        }
        match self.view.rough_kind() {
            Kind::Absent | Kind::Null => visitor.visit_unit(),
            Kind::Bool => self.deserialize_bool(visitor),
            Kind::Int | Kind::Float if KEEPS_DIGITS => self.visit_digits(visitor),
            Kind::Int | Kind::Float => self.visit_number(visitor),
            Kind::String => self.deserialize_str(visitor),
            Kind::Array if tagged::is_internally_tagged(&visitor) => self.visit_fields_in_order(visitor),
            Kind::Array => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }

    numbers! {
        deserialize_u8 visit_u8 u8
        deserialize_u16 visit_u16 u16
        deserialize_u32 visit_u32 u32
        deserialize_u64 visit_u64 u64
        deserialize_i8 visit_i8 i8
        deserialize_i16 visit_i16 i16
        deserialize_i32 visit_i32 i32
        deserialize_i64 visit_i64 i64
    }

    wide_integers! {
        deserialize_u128 visit_u128 u128
        deserialize_i128 visit_i128 i128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match f32::from_view(self.view) {
            Some(_) if self.view.kind() == Kind::Int => self.visit_number(visitor),
            Some(float) => visitor.visit_f32(float),
            None => Err(ReadError::mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.original() {
            Some(Original::NotFinite(float)) => visitor.visit_f64(*float),
            _ => self.visit_number(visitor),
        }
    }

    same_as! {
        deserialize_char() deserialize_str

        deserialize_identifier() deserialize_str
        deserialize_byte_buf() deserialize_bytes
        deserialize_tuple(usize) deserialize_seq
        deserialize_tuple_struct(&'static str, usize) deserialize_seq
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.as_bool() {
            Some(value) => visitor.visit_bool(value),
            None => Err(ReadError::mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.as_str() {
            Some(text) => visit_str(text, self.lender, visitor),
            None => original::visit_bytes(self.view.original(), visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.unescaped() {
            Some(text) => visitor.visit_string(text),
            None => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let is_array = self.view.is_array() && self.view.original().is_none();
        if is_array { self.deserialize_seq(visitor) } else { self.deserialize_str(visitor) }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.is_null() { visitor.visit_unit() } else { Err(ReadError::mismatch(&visitor)) }
    }

    /// MessagePack writes it as an empty array.
    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, ReadError> {
        let is_empty = self.view.is_compact() && self.view.array_len() == Some(0);
        if is_empty { visitor.visit_unit() } else { self.deserialize_unit(visitor) }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match name {
            RAW_VALUE => raw_value::visit(self.view.json_text(), self.lender, visitor),
            derived::NAME => derived::visit(self, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.view.elements() {
            Some(elements) => visit_each(elements.map(|element| Self::new(element, self.lender)), visitor),
            None => Err(ReadError::mismatch(&visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.visit_map(&[], visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.visit_struct(fields, &[], visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        variant::visit(self, &[], visitor)
    }

    /// The text is known to be valid, so an unwanted value is not read at all.
    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }
}
