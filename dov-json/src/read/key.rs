//! Reads the key of an entry. As in serde_json, a key may also spell a number or a `bool`. A key from another format
//! can be any value.

use dov_base::Wanted;
use serde_core::de::value::StrDeserializer;
use serde_core::de::{Deserializer, Error as _, Visitor};

use super::error::{Complaint, ReadError};
use super::reader::{Reader, visit_str};
use super::{Copying, Lender};
use crate::text::ForeignText;
use crate::view::View;

pub(super) struct KeyReader<'view, L> {
    pub(super) key: &'view str,
    pub(super) value: View<'view>,
    pub(super) lender: L,
}

impl<'view, L> KeyReader<'view, L> {
    #[inline]
    fn original(&self) -> Option<&'view ForeignText> {
        self.value.cursor()?.original_key()
    }
}

#[cold]
fn read_original<T>(
    key: &ForeignText,
    read: impl FnOnce(Reader<'_, Copying>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let outcome = key.read(Wanted::EVERYTHING, |view| read(Reader::new(view, Copying))).map_err(ReadError::custom)?;
    outcome.map_err(|_| wrong_key("a key of its type"))
}

fn wrong_key(expected: &'static str) -> ReadError {
    ReadError::new(Complaint::Key(expected))
}

/// Defines methods that read the original of a key. The code after `=>` reads a key that is a string.
macro_rules! methods {
    ($($($method:ident($($parameter:ident: $type:ty),*))* => |$this:ident, $visitor:ident| $body:expr;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($parameter: $type,)* $visitor: V) -> Result<V::Value, ReadError> {
            let $this = self;
            match $this.original() {
                Some(key) => read_original(key, |reader| reader.$method($($parameter,)* $visitor)),
                None => $body,
            }
        }
    )*)*};
}

macro_rules! numbers {
    ($($method:ident $type:ident)*) => {$(
        methods! {
            $method() => |this, visitor| {
                let mut parser = serde_json::Deserializer::from_reader(this.key.as_bytes());
                // serde_json's parser accepts white space around a number, but a key must not have any.
                let is_trimmed = this.key.trim_ascii().len() == this.key.len();
                let number = is_trimmed.then(|| parser.$method(visitor).ok()).flatten();
                let number = number.filter(|_| parser.end().is_ok());
                number.ok_or_else(|| wrong_key(concat!("a key that spells ", stringify!($type))))
            };
        }
    )*};
}

/// Any key can be read as a string.
macro_rules! strings {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            visit_str(self.key, self.lender, visitor)
        }
    )*};
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for KeyReader<'view, L> {
    type Error = ReadError;

    fn is_human_readable(&self) -> bool {
        !self.value.is_compact()
    }

    strings!(deserialize_char deserialize_str deserialize_string deserialize_identifier deserialize_ignored_any);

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

    methods! {
        deserialize_any() deserialize_bytes() deserialize_byte_buf() deserialize_unit() deserialize_seq()
        deserialize_map() deserialize_tuple(len: usize) deserialize_unit_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str]) => |this, visitor| {
            this.deserialize_str(visitor)
        };

        deserialize_bool() => |this, visitor| {
            visitor.visit_bool(this.key.parse().map_err(|_| wrong_key("a key that spells bool"))?)
        };

        deserialize_option() => |this, visitor| visitor.visit_some(this);

        deserialize_newtype_struct(name: &'static str) => |this, visitor| visitor.visit_newtype_struct(this);

        deserialize_enum(name: &'static str, variants: &'static [&'static str]) => |this, visitor| {
            StrDeserializer::new(this.key).deserialize_enum(name, variants, visitor)
        };
    }
}
