//! Hands the elements of an array, or the entries of an object, to a visitor.

use serde_core::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Value, map};

use super::error::{Complaint, Culprit, Error};
use super::key::KeyReader;
use super::reader::Reader;
use super::source::Source;
use crate::json::{FragmentElements, FragmentEntries};
use crate::view::{ElementViews, View};

/// `reader` must stand at an array.
pub(super) fn visit_array<'a, V: Visitor<'a>>(reader: Reader<'a>, visitor: V) -> Result<V::Value, Error> {
    let elements = Elements::of(reader.source);
    let len = elements.len();
    visit_each(elements.map(|source| reader.of(source)), len, visitor)
}

/// Visits an array of `len` elements, all of which must be read.
#[inline]
pub(super) fn visit_each<'a, V: Visitor<'a>>(
    readers: impl Iterator<Item: Deserializer<'a, Error = Error>>,
    len: usize,
    visitor: V,
) -> Result<V::Value, Error> {
    let mut array = Array { readers, len, read_count: 0 };
    let visited = visitor.visit_seq(&mut array).map_err(Error::here)?;
    if array.read_count < len {
        return Err(Error::new(Culprit::Here, Complaint::Length(format!("an array of {}", array.read_count))));
    }
    Ok(visited)
}

/// `reader` must stand at an object.
pub(super) fn visit_object<'a, V: Visitor<'a>>(reader: Reader<'a>, visitor: V) -> Result<V::Value, Error> {
    visit_struct(reader, None, visitor)
}

/// The `fields` of a struct, if `V` is known to treat all other keys alike, so that it need not see them all.
///
/// That holds for the visitors that serde derives, and only their name tells them from others. If serde renames them,
/// every key is given again, which is slower but right.
#[inline]
pub(super) fn fields_if_derived<V>(fields: &'static [&'static str]) -> Option<&'static [&'static str]> {
    let name = std::any::type_name::<V>().as_bytes();
    let endings: [&[u8]; 3] = [b"", b"<'_>", b"<'_, '_>"];
    let is_derived =
        |ending| name.strip_suffix(ending).is_some_and(|name| name.ends_with(b">::deserialize::__Visitor"));
    endings.into_iter().any(is_derived).then_some(fields)
}

/// As [`visit_object`]. With `fields`, the visitor gets only one of the other keys.
#[inline]
pub(super) fn visit_struct<'a, V: Visitor<'a>>(
    reader: Reader<'a>,
    fields: Option<&[&str]>,
    visitor: V,
) -> Result<V::Value, Error> {
    let entries = match (reader.source, fields) {
        (Source::Text(fragment), Some(fields)) => Entries::Text(fragment.entries_among(fields)),
        (source, _) => Entries::of(source),
    };
    let mut object = Object { reader, entries, key: None };
    let len = object.entries.remaining();
    match visitor.visit_map(&mut object) {
        Ok(visited) if object.entries.remaining() == 0 => Ok(visited),
        Ok(_) => Err(Error::expected("an object with fewer keys")),
        // The visitor has read nothing, so no member can be at fault.
        Err(error) if object.entries.remaining() == len => Err(error.here()),
        Err(error) => Err(error),
    }
}

pub(super) enum Elements<'a> {
    Views(ElementViews<'a>, usize),
    Text(FragmentElements<'a>),
}

impl<'a> Elements<'a> {
    #[inline]
    pub(super) fn of(array: Source<'a>) -> Self {
        match array {
            Source::Text(fragment) => Self::Text(fragment.elements()),
            Source::View(view) => {
                Self::Views(view.elements().unwrap_or(ElementViews::Views([].iter())), view.array_len().unwrap_or(0))
            }
        }
    }

    /// How many there are, if none has been taken.
    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Views(_, len) => *len,
            Self::Text(fragments) => fragments.len(),
        }
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = Source<'a>;

    #[inline]
    fn next(&mut self) -> Option<Source<'a>> {
        match self {
            Self::Views(views, _) => views.next().map(Source::from),
            Self::Text(fragments) => fragments.next().map(Source::Text),
        }
    }
}

struct Array<I> {
    readers: I,
    len: usize,
    read_count: usize,
}

impl<'a, I: Iterator<Item: Deserializer<'a, Error = Error>>> SeqAccess<'a> for Array<I> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<Option<T::Value>, Error> {
        let Some(reader) = self.readers.next() else { return Ok(None) };
        self.read_count += 1;
        seed.deserialize(reader).map(Some).map_err(|error| error.under_index(self.read_count - 1))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.read_count)
    }
}

pub(super) enum Entries<'a> {
    /// With the value of the latest key.
    Parsed(Option<map::Iter<'a>>, Option<&'a Value>),
    Text(FragmentEntries<'a>),
}

impl<'a> Entries<'a> {
    #[inline]
    pub(super) fn of(object: Source<'a>) -> Self {
        match object {
            Source::Text(fragment) => Self::Text(fragment.entries()),
            Source::View(view) => Self::Parsed(view.in_document().as_object().map(map::Map::iter), None),
        }
    }

    #[inline]
    pub(super) fn next_key(&mut self) -> Option<&'a str> {
        match self {
            Self::Text(entries) => entries.next_key(),
            Self::Parsed(entries, latest) => {
                let (key, value) = entries.as_mut()?.next()?;
                *latest = Some(value);
                Some(key)
            }
        }
    }

    /// The value of the latest key.
    #[inline]
    pub(super) fn value(&self) -> Source<'a> {
        let value = match self {
            Self::Text(entries) => entries.value().map(Source::Text),
            Self::Parsed(_, latest) => latest.map(|value| Source::View(View::Value(value))),
        };
        value.unwrap_or(Source::View(View::Absent))
    }

    #[inline]
    pub(super) fn remaining(&self) -> usize {
        match self {
            Self::Text(entries) => entries.remaining(),
            Self::Parsed(entries, _) => entries.as_ref().map_or(0, ExactSizeIterator::len),
        }
    }
}

struct Object<'a> {
    reader: Reader<'a>,
    entries: Entries<'a>,
    /// The key whose value comes next.
    key: Option<&'a str>,
}

impl<'a> MapAccess<'a> for Object<'a> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>, Error> {
        let Some(key) = self.entries.next_key() else { return Ok(None) };
        self.key = Some(key);
        seed.deserialize(KeyReader(key)).map(Some).map_err(|error| error.here().under_key(key))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Result<V::Value, Error> {
        let key = self.key.take().ok_or_else(|| Error::expected("a key"))?;
        seed.deserialize(self.reader.of(self.entries.value())).map_err(|error| error.under_key(key))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.entries.remaining())
    }
}
