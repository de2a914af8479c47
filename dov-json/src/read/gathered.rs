//! Deserializes a capture under `list` or `dict`, or a part of an array. Its values are read as one array.

use std::borrow::Cow;

use serde_core::de::{Deserializer, Visitor};
use serde_json::Value;

use super::error::ReadError;
use super::members::visit_each;
use super::reader::Reader;
use super::tagged::is_internally_tagged;
use super::{Lender, RAW_VALUE, raw_value};
use crate::view::{Context, View};

/// What a name captured.
pub enum Captured<'a> {
    /// One value, or [`View::ABSENT`] under `?:`.
    One(View<'a>),
    /// One capture for each element of an array, or for each entry of an object.
    Many(Vec<Self>),
}

/// The `Deserializer` of a capture, with its lender.
pub struct Gathered<'view, L>(pub Captured<'view>, pub L);

/// Defines methods that forward to the reader of a single value. The code after `=>` gets many captures.
macro_rules! methods {
    ($($($method:ident($($parameter:ident: $type:ty),*))* => |$many:pat_param, $lender:pat_param, $visitor:ident| $body:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, $($parameter: $type,)* $visitor: V) -> Result<V::Value, ReadError> {
            match self.0 {
                Captured::One(view) => Reader::new(view, self.1).$method($($parameter,)* $visitor),
                Captured::Many($many) => {
                    let $lender = self.1;
                    $body
                }
            }
        }
    )*)*};
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for Gathered<'view, L> {
    type Error = ReadError;

    fn is_human_readable(&self) -> bool {
        !matches!(self, Self(Captured::One(view), _) if view.is_compact())
    }

    methods! {
        deserialize_seq() deserialize_bytes() deserialize_byte_buf() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize) => |each, lender, visitor| {
            visit_each(each.into_iter().map(|one| Self(one, lender)), visitor)
        };

        deserialize_any() => |each, lender, visitor| {
            if is_internally_tagged(&visitor) {
                return Err(ReadError::mismatch(&visitor));
            }
            visit_each(each.into_iter().map(|one| Self(one, lender)), visitor)
        };

        deserialize_option() => |each, lender, visitor| visitor.visit_some(Self(Captured::Many(each), lender));

        deserialize_newtype_struct(name: &'static str) => |each, lender, visitor| match name {
            RAW_VALUE => raw_value::visit(Captured::Many(each).text(|view| view.json_text()).into(), lender, visitor),
            _ => visitor.visit_newtype_struct(Self(Captured::Many(each), lender)),
        };

        deserialize_ignored_any() => |_, _, visitor| visitor.visit_unit();

        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_f32() deserialize_f64() deserialize_bool() deserialize_char() deserialize_str()
        deserialize_string() deserialize_identifier() deserialize_unit() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str]) => |_, _, visitor| {
            Err(ReadError::mismatch(&visitor))
        };
    }
}

impl<'a> Captured<'a> {
    pub fn map<'b>(self, change: &dyn Fn(View<'a>) -> View<'b>) -> Captured<'b> {
        match self {
            Self::One(view) => Captured::One(change(view)),
            Self::Many(each) => Captured::Many(each.into_iter().map(|one| one.map(change)).collect()),
        }
    }

    pub fn view(&self) -> Option<View<'a>> {
        if let Self::One(view) = self { Some(*view) } else { None }
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::One(view) if !view.is_present())
    }

    pub fn into_each(self) -> Option<impl Iterator<Item = Self>> {
        let (elements, each) = match self {
            Self::One(view) => (Some(view.elements()?), Vec::new()),
            Self::Many(each) => (None, each),
        };
        Some(elements.into_iter().flatten().map(Self::One).chain(each))
    }

    pub fn into_value(self, context: &'a Context) -> &'a Value {
        self.view().map_or_else(|| context.keep(self.build()), |view| view.value(context))
    }

    pub fn build(self) -> Value {
        match self {
            Self::One(view) => view.build(),
            Self::Many(each) => each.into_iter().map(Self::build).collect(),
        }
    }

    /// Its JSON text, given the text of each value.
    pub fn text(&self, of_value: fn(View<'_>) -> Cow<'_, str>) -> String {
        match self {
            Self::One(view) => of_value(*view).into_owned(),
            Self::Many(each) => {
                format!("[{}]", each.iter().map(|one| one.text(of_value)).collect::<Vec<_>>().join(","))
            }
        }
    }
}
