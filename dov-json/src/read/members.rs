//! Hands the elements of an array, or the entries of an object, to a visitor.

use serde_core::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::Lender;
use super::error::{Complaint, ReadError};
use super::key::KeyReader;
use super::reader::Reader;
use crate::view::{EntryViews, Segment, View};

/// Visits an array, all of whose elements must be read.
#[inline]
pub(super) fn visit_each<'de, V: Visitor<'de>>(
    readers: impl ExactSizeIterator<Item: Deserializer<'de, Error = ReadError>>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    let mut array = ElementAccess { readers, read_count: 0 };
    let visited = visitor.visit_seq(&mut array).map_err(ReadError::here)?;
    if array.readers.len() > 0 {
        return Err(ReadError::new(Complaint::Length(format!("an array of {}", array.read_count))));
    }
    Ok(visited)
}

/// Visits an object, all of whose entries must be read. `first` is one of `entries`, and is given before the others.
/// The `hidden` keys are left out.
#[inline]
pub(super) fn visit_entries<'view, 'de, V: Visitor<'de>>(
    entries: EntryViews<'view>,
    first: Option<(&'view str, View<'view>)>,
    hidden: &[&str],
    lender: impl Lender<'view, 'de>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    let moved_key = first.map(|(key, _)| key);
    let mut object = EntryAccess { entries, first, moved_key, hidden, lender, latest: None };
    match visitor.visit_map(&mut object) {
        Ok(visited) if object.is_read() => Ok(visited),
        Ok(_) => Err(ReadError::expected("an object with fewer keys")),
        // The visitor has read nothing, so no member can be at fault.
        Err(error) if object.latest.is_none() => Err(error.here()),
        Err(error) => Err(error),
    }
}

struct ElementAccess<I> {
    readers: I,
    read_count: usize,
}

impl<'de, I: ExactSizeIterator<Item: Deserializer<'de, Error = ReadError>>> SeqAccess<'de> for ElementAccess<I> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, ReadError> {
        let Some(reader) = self.readers.next() else { return Ok(None) };
        self.read_count += 1;
        seed.deserialize(reader).map(Some).map_err(|error| error.under(Segment::Index(self.read_count - 1)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.readers.len())
    }
}

struct EntryAccess<'h, 'view, L> {
    entries: EntryViews<'view>,
    /// The entry that is given first, until it has been given.
    first: Option<(&'view str, View<'view>)>,
    /// The key of that entry, which is skipped in `entries`.
    moved_key: Option<&'view str>,
    hidden: &'h [&'h str],
    lender: L,
    /// The latest key, and its value until that has been read.
    latest: Option<(&'view str, View<'view>)>,
}

impl<'view, L> EntryAccess<'_, 'view, L> {
    #[inline]
    fn is_read(&mut self) -> bool {
        self.first.is_none() && (self.entries.len() == 0 || self.has_only_skipped_keys())
    }

    #[cold]
    fn has_only_skipped_keys(&mut self) -> bool {
        self.next_due().is_none()
    }

    #[inline(always)]
    fn next_due(&mut self) -> Option<(&'view str, View<'view>)> {
        if self.first.is_some() {
            return self.first.take();
        }
        loop {
            let (key, value) = self.entries.next()?;
            if Some(key) != self.moved_key && !self.hidden.contains(&key) {
                return Some((key, value));
            }
        }
    }
}

impl<'view, 'de, L: Lender<'view, 'de>> MapAccess<'de> for EntryAccess<'_, 'view, L> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, ReadError> {
        let Some((key, value)) = self.next_due() else { return Ok(None) };
        self.latest = Some((key, value));
        let reader = KeyReader { key, value, lender: self.lender };
        seed.deserialize(reader).map(Some).map_err(|error| error.here().under(Segment::Key(key)))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, ReadError> {
        let Some((key, value)) = self.latest.as_mut().filter(|(_, value)| value.is_present()) else {
            return Err(ReadError::expected("a key"));
        };
        let reader = Reader::new(std::mem::replace(value, View::ABSENT), self.lender);
        seed.deserialize(reader).map_err(|error| error.under(Segment::Key(key)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.hidden.is_empty().then(|| self.entries.len())
    }
}
