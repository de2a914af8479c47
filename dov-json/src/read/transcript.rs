//! A copy of what another `Deserializer` gives, as JSON text.
//!
//! A pattern reads a value many times and in any order, but serde gives the value only once. So the value is written
//! out as JSON, and then read like any other text. Two things would be lost in the text, so they are stored beside it:
//! the strings that a type may borrow from the input, and the values that JSON cannot hold (see `text/foreign.rs`).

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::fmt;

use dov_base::{Number, Wanted};
use serde_core::Serialize;
use serde_core::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use smallvec::SmallVec;

use super::RAW_VALUE;
use super::lender::Lending;
use super::raw_value::RawText;
use crate::text::{
    Foreign, ForeignText, JsonError, KEEPS_DIGITS, Original, Scanned, needs_escapes, part_of, stand_in_for,
};
use crate::view::View;

/// The same limit on nesting as for JSON text.
const MOST_DEPTH: usize = 127;

/// Under `arbitrary_precision`, serde_json passes the digits of a number under this key.
const NUMBER: &str = "$serde_json::private::Number";

/// ciborium gives a CBOR tag as a tuple variant with this name, which holds the tag's number and its value.
const CBOR_TAG: &str = "@@TAGGED@@";

pub(crate) struct Transcript<'de> {
    text: Vec<u8>,
    /// The parts of `text` that can be borrowed from the input, each with its offset.
    borrowed: SmallVec<[(usize, &'de str); 32]>,
    foreign: Foreign,
    depth: usize,
}

impl<'de> Transcript<'de> {
    #[inline]
    pub(crate) fn new(is_compact: bool) -> Self {
        let foreign = Foreign { is_compact, ..Foreign::default() };
        Self { text: Vec::with_capacity(1024), borrowed: SmallVec::new(), foreign, depth: 0 }
    }

    /// Gives `read` the view of the copy, and its lender.
    pub(crate) fn read<T>(
        self,
        wanted: &Wanted,
        read: impl for<'view> FnOnce(View<'view>, Lending<'_, 'view, 'de>) -> T,
    ) -> Result<T, JsonError> {
        let (copy, borrowed) = (ForeignText::new(self.text, self.foreign), self.borrowed);
        // This finds a string that is not a slice of the text, such as one with escapes.
        let by_content: OnceCell<HashSet<&'de str>> = OnceCell::new();
        let lend = |text: &str| {
            if part_of(&copy.text, text).is_none() {
                return by_content.get_or_init(|| borrowed.iter().map(|(_, own)| *own).collect()).get(text).copied();
            }
            let offset = text.as_ptr().addr() - copy.text.as_ptr().addr();
            let (start, around) = borrowed[..borrowed.partition_point(|(start, _)| *start <= offset)].last()?;
            around.get(offset - start..)?.get(..text.len())
        };
        copy.read(wanted, |view| read(view, &lend))
    }

    /// Adds JSON text as it is. `lent` is the same text in the input.
    pub(crate) fn append(&mut self, text: &str, lent: Option<&'de str>) {
        self.borrowed.extend(lent.map(|lent| (self.text.len(), lent)));
        self.text.extend_from_slice(text.as_bytes());
    }

    /// Copies a map. If the map is how serde_json passes a `RawValue` or a number, it copies nothing, and gives that text.
    pub(crate) fn map_or_text<A: MapAccess<'de>>(&mut self, mut entries: A) -> Result<Option<Cow<'de, str>>, A::Error> {
        let (map_start, borrowed_count) = (self.text.len(), self.borrowed.len());
        self.open(b'{')?;
        loop {
            let start = self.text.len();
            if entries.next_key_seed(&mut *self)?.is_none() {
                self.close(b'}');
                return Ok(None);
            }
            let only_key = self.text.get(map_start + 2..self.text.len() - 1).unwrap_or_default();
            if only_key == RAW_VALUE.as_bytes() || (KEEPS_DIGITS && only_key == NUMBER.as_bytes()) {
                self.text.truncate(map_start);
                self.borrowed.truncate(borrowed_count);
                self.depth -= 1;
                return entries.next_value().map(|RawText(text)| Some(text));
            }
            self.end_key(start)?;
            entries.next_value_seed(&mut *self)?;
            self.text.push(b',');
        }
    }

    #[inline]
    fn write<E: de::Error>(&mut self, scalar: &(impl Serialize + ?Sized)) -> Result<(), E> {
        serde_json::to_writer(&mut self.text, scalar).map_err(E::custom)
    }

    fn stand_in<E: de::Error>(&mut self, original: Original, stand_in: &(impl Serialize + ?Sized)) -> Result<(), E> {
        self.foreign.values.push((self.text.len(), original));
        self.write(stand_in)
    }

    fn open<E: de::Error>(&mut self, bracket: u8) -> Result<(), E> {
        self.text.push(bracket);
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(E::custom(format_args!("the value is nested more than {MOST_DEPTH} deep")));
        }
        Ok(())
    }

    /// Ends a container. A comma was written after each member, so the last comma is removed.
    fn close(&mut self, bracket: u8) {
        self.text.pop_if(|last| *last == b',');
        self.text.push(bracket);
        self.depth -= 1;
    }

    /// Ends the key that was written from `start` on.
    #[inline]
    fn end_key<E: de::Error>(&mut self, start: usize) -> Result<(), E> {
        let has_original = self.foreign.values.last().is_some_and(|(offset, _)| *offset >= start);
        if has_original || self.text.get(start) != Some(&b'"') {
            self.quote_key(start)?;
        }
        self.text.push(b':');
        Ok(())
    }

    /// Turns the key at `start` into a string, and keeps its original.
    #[cold]
    fn quote_key<E: de::Error>(&mut self, start: usize) -> Result<(), E> {
        // Each level of such keys would double the number of backslashes.
        if self.foreign.keys.last().is_some_and(|(offset, _)| *offset > start) {
            return Err(E::custom("a map inside a key must have strings as its keys"));
        }
        let text = self.text.split_off(start);
        self.borrowed.truncate(self.borrowed.partition_point(|(offset, _)| *offset < start));
        let inside = self.foreign.values.drain(self.foreign.values.partition_point(|(offset, _)| *offset < start)..);
        let values = inside.map(|(offset, original)| (offset - start, original)).collect();
        self.write(&String::from_utf8_lossy(&text))?;
        let foreign = Foreign { is_compact: self.foreign.is_compact, values, keys: Vec::new() };
        self.foreign.keys.push((self.text.len() + 1, ForeignText::new(text, foreign)));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Transcript<'de> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty),*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $type) -> Result<(), E> {
            self.write(&value)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Transcript<'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    scalars!(visit_bool bool, visit_u64 u64, visit_i64 i64);

    fn visit_u128<E: de::Error>(self, integer: u128) -> Result<(), E> {
        if u64::try_from(integer).is_ok() {
            return self.write(&integer);
        }
        self.stand_in(Original::Unsigned(integer), &integer)
    }

    fn visit_i128<E: de::Error>(self, integer: i128) -> Result<(), E> {
        match u128::try_from(integer) {
            Ok(unsigned) => self.visit_u128(unsigned),
            Err(_) if Number::from_integer(integer).is_some() => self.write(&integer),
            Err(_) => self.stand_in(Original::Negative(integer), &integer),
        }
    }

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<(), E> {
        if float.is_finite() {
            self.write(&float)
        } else {
            self.stand_in(Original::NotFinite(float), &stand_in_for(float))
        }
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.stand_in(Original::Bytes(bytes.into()), bytes)
    }

    #[inline]
    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<(), E> {
        self.borrowed.push((self.text.len() + 1, text));
        self.visit_str(text)
    }

    #[inline]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        if needs_escapes(text.as_bytes()) {
            return self.write(text);
        }
        self.text.reserve(text.len() + 3);
        self.text.push(b'"');
        self.text.extend_from_slice(text.as_bytes());
        self.text.push(b'"');
        Ok(())
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.write(&())
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.write(&())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        self.open(b'[')?;
        while elements.next_element_seed(&mut *self)?.is_some() {
            self.text.push(b',');
        }
        self.close(b']');
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<(), A::Error> {
        let Some(text) = self.map_or_text(entries)? else { return Ok(()) };
        // Text such as `1, "admin": true` would add to the object around it.
        Scanned::new(text.as_bytes(), &Wanted::default()).map_err(de::Error::custom)?;
        self.append(&text, None);
        Ok(())
    }

    /// YAML's `!After 3` becomes `{"After": 3}`, as JSON has that variant.
    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<(), A::Error> {
        let (name, content): (String, A::Variant) = variant.variant()?;
        self.foreign.values.push((self.text.len(), Original::Variant));
        self.open(b'{')?;
        self.visit_str(&name)?;
        self.text.push(b':');
        if name == CBOR_TAG { content.tuple_variant(2, &mut *self) } else { content.newtype_variant_seed(&mut *self) }?;
        self.close(b'}');
        Ok(())
    }
}
