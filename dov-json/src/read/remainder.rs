//! Reads a type from an object of which the pattern has named some keys.

use dov_base::Wanted;
use serde_core::de::{Deserializer, Error as _, Visitor};
use serde_core::forward_to_deserialize_any;
use smallvec::SmallVec;

use super::error::ReadError;
use super::lender::Lending;
use super::reader::Reader;
use super::{Capture, Lender, RAW_VALUE, Transcript, derived, raw_value};
use crate::view::{Context, EntryViews};

/// The keys that a pattern names in the object that a type takes.
#[derive(Clone, Copy)]
pub enum PatternKeys {
    /// The type is that of `rest @ ..`, and gets none of them.
    Taken(&'static [&'static str]),
    /// The type takes the whole object. A struct gets those that it has a field for, and any other type gets all.
    Shared(&'static [&'static str]),
}

/// The `Deserializer` for such an object.
#[derive(Clone, Copy)]
pub struct Remainder<'view, L>(pub(super) Reader<'view, L>, pub(super) PatternKeys);

impl PatternKeys {
    fn taken(self) -> &'static [&'static str] {
        if let Self::Taken(keys) = self { keys } else { &[] }
    }

    /// The keys that a struct or an enum does not get, given the names of its fields or variants.
    #[inline]
    fn hidden_from(self, names: &[&str]) -> SmallVec<[&'static str; 8]> {
        match self {
            Self::Taken(keys) => SmallVec::from_slice(keys),
            Self::Shared(keys) => keys.iter().copied().filter(|key| !names.contains(key)).collect(),
        }
    }
}

/// The keys that the pattern names in a field's own object, or `()` if it names none. It is a type, so that only one
/// way to read the field is compiled.
pub trait SharedKeys {
    fn read<'view, 'a, T: Capture<'a>>(self, reader: Reader<'view, impl Lender<'view, 'a>>) -> Result<T, ReadError>;
}

impl SharedKeys for () {
    #[inline]
    fn read<'view, 'a, T: Capture<'a>>(self, reader: Reader<'view, impl Lender<'view, 'a>>) -> Result<T, ReadError> {
        T::read(reader)
    }
}

impl SharedKeys for PatternKeys {
    #[inline]
    fn read<'view, 'a, T: Capture<'a>>(self, reader: Reader<'view, impl Lender<'view, 'a>>) -> Result<T, ReadError> {
        T::read(Remainder(reader, self))
    }
}

impl<'view, L> Remainder<'view, L> {
    /// The JSON text of each member, if the value is text and has no stand-in.
    fn sources(&self) -> Option<impl Iterator<Item = &'view str> + use<'view, L>> {
        let (cursor, taken) = (self.0.view.cursor()?, self.1.taken());
        let Some(EntryViews::Text(entries)) = self.0.view.entries().filter(|_| cursor.foreign().is_none()) else {
            return None;
        };
        let kept = entries.sources().filter(move |(key, _)| !taken.contains(key));
        Some(kept.map(|(_, source)| simdutf8::basic::from_utf8(source).unwrap_or_default()))
    }

    /// A copy of the object without the keys that are taken. Patterns and a `RawValue` need that as one text.
    fn copy(self) -> Result<Transcript<'view>, ReadError> {
        let mut copy = Transcript::new(self.0.view.is_compact());
        let Some(sources) = self.sources() else {
            let lending = Remainder(Reader::new(self.0.view, None::<&Context>), self.1);
            return lending.deserialize_any(&mut copy).map(|()| copy);
        };
        copy.append("{", None);
        for (index, source) in sources.enumerate() {
            copy.append(if index == 0 { "" } else { "," }, None);
            copy.append(source, Some(source));
        }
        copy.append("}", None);
        Ok(copy)
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> Deserializer<'de> for Remainder<'view, L> {
    type Error = ReadError;

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.0.visit_map(self.1.taken(), visitor)
    }

    forward_to_deserialize_any! {
        bool u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64 char str string bytes byte_buf seq tuple tuple_struct map
        identifier
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.0.visit_struct(fields, &self.1.hidden_from(fields), visitor)
    }

    /// The variant is the one key that is not hidden.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        super::variant::visit(self.0, &self.1.hidden_from(variants), visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let lender = self.0.lender;
        let read = match (name, self.1) {
            (RAW_VALUE | derived::NAME, PatternKeys::Shared(_)) => {
                return self.0.deserialize_newtype_struct(name, visitor);
            }
            (RAW_VALUE, _) => self.copy()?.read(&Wanted::default(), |view, _| {
                raw_value::visit(view.json_text().into_owned().into(), lender, visitor)
            }),
            (derived::NAME, _) => self.copy()?.read(Wanted::EVERYTHING, |view, find_original| {
                let lend: Lending<'_, '_, 'de> = &|text| lender.lend(find_original(text)?);
                derived::visit(Reader::new(view, lend), visitor)
            }),
            _ => return visitor.visit_newtype_struct(self),
        };
        read.map_err(ReadError::custom)?
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_some(self)
    }

    /// A unit is written as no keys at all.
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }
}
