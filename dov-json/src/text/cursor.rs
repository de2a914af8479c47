//! Values read in place, in text that the scanner has validated.

use std::slice;

use dov_base::{Kind, Kinds, Number, Position};
use serde_json::Value;

use super::lexeme::{byte_at, bytes_at, is_float_at, number_at, scalar, short_natural, string_end};
use super::member::{ARRAY, HAS_ESCAPES, Member, OBJECT, STRING, is_noted_as, note_of, offset_of};
use super::{Document, from_slice};

#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    pub(crate) document: &'a Document<'a>,
    /// Unlike in the record, the offset never points at a key.
    pub(crate) place: Member,
}

pub struct TextElements<'a> {
    document: &'a Document<'a>,
    members: slice::Iter<'a, Member>,
}

impl<'a> Document<'a> {
    /// The string at `cursor`, with the lifetime of the text and not that of this document.
    pub(crate) fn str_of(&self, cursor: Cursor<'_>) -> &'a str {
        self.str_at(cursor.place).unwrap_or_default()
    }

    /// The value at `cursor`, parsed on first use. Parsing cannot fail, since the scanner has accepted the text.
    pub(crate) fn value_of(&self, cursor: Cursor<'_>) -> &'a Value {
        self.scratch.value(cursor.start(), || from_slice(cursor.source()).unwrap_or_default())
    }
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(document: &'a Document<'a>, place: Member) -> Self {
        Self { document, place }
    }

    #[inline(always)]
    pub(super) fn start(self) -> usize {
        offset_of(self.place)
    }

    /// The number of this container in the record. It is meaningless for other values.
    #[inline(always)]
    pub(super) fn number(self) -> usize {
        note_of(self.place)
    }

    #[inline(always)]
    fn first_byte(self) -> u8 {
        byte_at(self.document.text, self.start())
    }

    /// The members of this value, which must be an array or an object.
    #[inline(always)]
    pub(super) fn members(self) -> &'a [Member] {
        self.document.entries.members(self.number()).unwrap_or_else(|| self.unwanted_members())
    }

    /// The members of a container that was not wanted. The first call scans the text again, and records all its
    /// containers.
    #[cold]
    fn unwanted_members(self) -> &'a [Member] {
        let Document { text, entries, scratch, .. } = self.document;
        let full = scratch.full_record(text);
        let number =
            entries.end(self.number()).map_or_else(|| self.number() - entries.0.len(), |end| full.number_of(end));
        full.entries().members(number).unwrap_or_default()
    }

    fn container_end(self) -> usize {
        let Document { text, entries, scratch, .. } = self.document;
        let in_full_record = || scratch.full_record(text).entries().end(self.number() - entries.0.len());
        entries.end(self.number()).or_else(in_full_record).unwrap_or(text.len())
    }

    /// Its text, as it was sent.
    pub(crate) fn source(self) -> &'a [u8] {
        let (text, start) = (self.document.text, self.start());
        let end = match self.first_byte() {
            b'"' => string_end(text, start),
            b'[' | b'{' => self.container_end(),
            _ => start + scalar(text, start).len(),
        };
        text.get(start..end).unwrap_or_default()
    }

    /// The kind of this value, but with [`Kind::Int`] for every number, so that no number has to be parsed.
    #[inline]
    pub(crate) fn rough_kind(self) -> Kind {
        const KINDS: [Kind; 256] = {
            let mut kinds = [Kind::Int; 256];
            kinds[b'"' as usize] = Kind::String;
            kinds[b'{' as usize] = Kind::Object;
            kinds[b'[' as usize] = Kind::Array;
            kinds[b't' as usize] = Kind::Bool;
            kinds[b'f' as usize] = Kind::Bool;
            kinds[b'n' as usize] = Kind::Null;
            kinds
        };
        KINDS[usize::from(self.first_byte())]
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.rough_kind() {
            Kind::Int if is_float_at(self.document.text, self.start()) => Kind::Float,
            kind => kind,
        }
    }

    /// Whether the kind of this value is in `kinds`. A number is parsed only if `kinds` has just one of `Int` and
    /// `Float`.
    #[inline]
    pub(crate) fn is(self, kinds: Kinds) -> bool {
        let is_exact = kinds.contains(Kind::Int) != kinds.contains(Kind::Float);
        kinds.contains(if is_exact { self.kind() } else { self.rough_kind() })
    }

    #[inline]
    pub(crate) fn is_array(self) -> bool {
        is_noted_as(self.place, ARRAY) || self.first_byte() == b'['
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        is_noted_as(self.place, OBJECT) || self.first_byte() == b'{'
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then_some(self.first_byte() == b't')
    }

    #[inline]
    pub(crate) fn as_unsigned(self) -> Option<u64> {
        match bytes_at(self.document.text, self.start()) {
            Some([digit @ b'0'..=b'9', b',' | b'}']) => Some(u64::from(digit - b'0')),
            _ => self.as_longer_unsigned(),
        }
    }

    #[inline(never)]
    fn as_longer_unsigned(self) -> Option<u64> {
        short_natural(self.document.text, self.start()).or_else(|| self.as_longest_unsigned())
    }

    #[cold]
    fn as_longest_unsigned(self) -> Option<u64> {
        let digits = self.first_byte().is_ascii_digit().then(|| scalar(self.document.text, self.start()))?;
        str::from_utf8(digits).ok()?.parse().ok()
    }

    #[inline]
    pub(crate) fn as_number(self) -> Option<Number> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9').then(|| number_at(self.document.text, self.start())).flatten()
    }

    #[inline(always)]
    pub(crate) fn string_bytes(self) -> Option<&'a [u8]> {
        self.document.string_at(self.place)
    }

    #[inline]
    pub(crate) fn as_str(self) -> Option<&'a str> {
        self.document.str_at(self.place)
    }

    /// As [`source`](Self::source), as a `str`.
    pub(crate) fn source_str(self) -> &'a str {
        self.document.part(self.start()..self.start() + self.source().len())
    }

    /// The string, if it has escapes and the scanner has noted that. It is decoded straight into its own memory.
    #[inline]
    pub(crate) fn unescaped(self) -> Option<String> {
        (self.place & HAS_ESCAPES != 0 && is_noted_as(self.place, STRING)).then(|| self.document.unescaped(self.place))
    }

    #[inline]
    pub(crate) fn value(self) -> &'a Value {
        self.document.value_of(self)
    }

    #[inline]
    pub(crate) fn at(self, position: Position) -> Option<Self> {
        let members = self.array_members()?;
        Some(Self::new(self.document, *members.get(position.index(members.len())?)?))
    }

    #[inline]
    pub(crate) fn elements(self) -> Option<TextElements<'a>> {
        Some(TextElements { document: self.document, members: self.array_members()?.iter() })
    }

    #[inline(always)]
    fn array_members(self) -> Option<&'a [Member]> {
        let listed = if is_noted_as(self.place, ARRAY) { self.document.entries.members(self.number()) } else { None };
        listed.or_else(|| self.other_array_members())
    }

    #[inline(never)]
    fn other_array_members(self) -> Option<&'a [Member]> {
        self.is_array().then(|| self.members())
    }
}

impl<'a> Iterator for TextElements<'a> {
    type Item = Cursor<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cursor<'a>> {
        Some(Cursor::new(self.document, *self.members.next()?))
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<Cursor<'a>> {
        Some(Cursor::new(self.document, *self.members.nth(index)?))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.members.size_hint()
    }
}

impl ExactSizeIterator for TextElements<'_> {}
