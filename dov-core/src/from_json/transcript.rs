//! A copy of what another `Deserializer` gives, as JSON text.
//!
//! A pattern reads a value many times and in any order, but serde gives the value only once. So the value is written
//! out as JSON, and then read like any other text. Two things would be lost in the text, so they are stored beside it:
//! the strings that a type may borrow from the input, and the floats that serde_json would not read back exactly.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::fmt;

use serde_core::Serialize;
use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use smallvec::SmallVec;

use super::Derived;
use crate::deserialize::Lender;
use crate::error::Error;
use crate::json::{Scanned, needs_escapes, part_of};
use crate::view::View;

/// The same limit on nesting as for JSON text.
const MOST_DEPTH: usize = 127;

pub(super) struct Transcript<'de> {
    text: Vec<u8>,
    /// The strings that can be borrowed from the input, each with the offset of its content in `text`.
    borrowed: SmallVec<[(usize, &'de str); 32]>,
    /// The strings of `borrowed` as a set. It finds a string that is not a slice of `text`, such as one with escapes.
    by_content: OnceCell<HashSet<&'de str>>,
    /// The floats that would not be read back exactly, each with the offset of its placeholder in `text`.
    inexact_floats: Vec<(usize, f64)>,
    depth: usize,
}

impl<'de> Transcript<'de> {
    pub(super) fn new() -> Self {
        Self {
            text: Vec::with_capacity(1024),
            borrowed: SmallVec::new(),
            by_content: OnceCell::new(),
            inexact_floats: Vec::new(),
            depth: 0,
        }
    }

    pub(super) fn read<T: Derived<'de>>(&self) -> Result<T, Error> {
        let scanned = Scanned::new(&self.text, T::wanted())?;
        let document = scanned.document(&self.text);
        let exact = (!self.inexact_floats.is_empty()).then(|| self.exact_value(document.root()));
        T::read_view(exact.as_ref().map_or(document.root(), View::Value), self).map_err(Error::Invalid)
    }

    fn exact_value(&self, view: View<'_>) -> Value {
        if let Some(elements) = view.elements() {
            return elements.map(|element| self.exact_value(element)).collect();
        }
        if let Some(entries) = view.entries() {
            return entries.map(|(key, value)| (key, self.exact_value(value))).collect();
        }
        let View::Text(cursor) = view else { return view.build() };
        at_offset(&self.inexact_floats, self.offset_of(cursor.source())).map_or_else(|| view.build(), Value::from)
    }

    fn offset_of(&self, part: &[u8]) -> usize {
        part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr())
    }

    #[inline]
    fn write<E: de::Error>(&mut self, scalar: &(impl Serialize + ?Sized)) -> Result<(), E> {
        serde_json::to_writer(&mut self.text, scalar).map_err(E::custom)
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

    /// Puts quotes around the key at `start`. Formats other than JSON can have keys that are numbers or `bool`s.
    #[cold]
    fn quote_key<E: de::Error>(&mut self, start: usize) -> Result<(), E> {
        if matches!(self.text.get(start), Some(b'[' | b'{')) {
            return Err(E::custom("a key must be a string, a number or a `bool`"));
        }
        if let Some((_, float)) = self.inexact_floats.pop_if(|(offset, _)| *offset == start) {
            self.text.truncate(start);
            self.write(&float)?;
        }
        self.text.insert(start, b'"');
        self.text.push(b'"');
        Ok(())
    }
}

fn at_offset<T: Copy>(noted: &[(usize, T)], offset: usize) -> Option<T> {
    noted.binary_search_by_key(&offset, |(own, _)| *own).ok().map(|index| noted[index].1)
}

impl<'de> Lender<'_, 'de> for &Transcript<'de> {
    #[inline]
    fn lend(self, text: &str) -> Option<&'de str> {
        if part_of(&self.text, text).is_some() {
            return at_offset(&self.borrowed, self.offset_of(text.as_bytes())).filter(|own| own.len() == text.len());
        }
        self.by_content.get_or_init(|| self.borrowed.iter().map(|(_, own)| *own).collect()).get(text).copied()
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
        f.write_str("any value that JSON can hold")
    }

    scalars!(visit_bool bool, visit_u64 u64, visit_i64 i64, visit_u128 u128, visit_i128 i128, visit_bytes &[u8]);

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<(), E> {
        let start = self.text.len();
        self.write(&float)?;
        if serde_json::from_slice(&self.text[start..]).ok() != Some(float) && float.is_finite() {
            // Write a placeholder, because the digits of the largest floats would be refused as out of range.
            self.text.truncate(start);
            self.text.extend(b"0.0");
            self.inexact_floats.push((start, float));
        }
        Ok(())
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

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        self.open(b'{')?;
        loop {
            let start = self.text.len();
            if entries.next_key_seed(&mut *self)?.is_none() {
                self.close(b'}');
                return Ok(());
            }
            if self.text.get(start) != Some(&b'"') {
                self.quote_key(start)?;
            }
            self.text.push(b':');
            entries.next_value_seed(&mut *self)?;
            self.text.push(b',');
        }
    }
}
