//! Values read in place, in text that the scanner has validated.

use serde_core::Deserialize;
use serde_json::Value;

use super::lexeme::{byte_at, decoded_bytes, is_float_at, number_at, plain_string, skip_space, value_end};
use super::scratch::Scratch;
use super::tape::{Tape, TapeNode};
use super::{Fragment, RawElements};
use crate::kind::{Kind, Kinds};
use crate::number::Number;
use crate::path::{KeyTable, PathId, Paths};
use crate::steps;
use crate::text_map::Packed;

/// Where more is known about a value: a path of the index, or a node of the tape if the highest bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Record(u32);

impl Record {
    /// Nothing is known.
    const NONE: Self = Self::path(PathId::NONE);
    const IN_TAPE: u32 = 1 << 31;

    #[inline(always)]
    const fn path(path: PathId) -> Self {
        Self(path.0)
    }

    #[inline(always)]
    fn node(number: u32) -> Self {
        Self(number | Self::IN_TAPE)
    }
}

/// A valid JSON text with its index.
#[derive(Debug)]
pub struct Document<'a> {
    pub(super) text: &'a [u8],
    pub(super) paths: &'a Paths,
    pub(super) scratch: &'a Scratch,
}

impl<'a> Document<'a> {
    /// The whole value in the text, or as serde_json parsed it if the scanner did not take the text.
    #[inline]
    pub(crate) fn raw_root(&self) -> Result<Raw<'_>, &'a Value> {
        match &self.scratch.parsed {
            Some(value) => Err(value),
            None => {
                let record = self.scratch.path.map_or(Record::NONE, Record::path);
                Ok(Raw::new(self, skip_space(self.text, 0), record))
            }
        }
    }

    /// The string that `raw` is, borrowed from the text and not from this document.
    pub(crate) fn str_of(&self, raw: Raw<'_>) -> Option<&'a str> {
        str::from_utf8(self.string_at(raw.start())).ok()
    }

    /// The value of `raw`, borrowed from the scan and not from this document.
    pub(crate) fn value_of(&self, raw: Raw<'_>) -> &'a Value {
        self.value_at(raw.start())
    }

    #[inline(always)]
    pub(super) fn tape(&self) -> &'a Tape {
        self.scratch.tape(self.text, self.paths)
    }

    /// The value that `raw` is, borrowed from the text and not from this document.
    #[inline]
    pub(crate) fn fragment_of(&self, raw: Raw<'_>) -> Fragment<'a> {
        Fragment { text: self.text, start: raw.start(), scratch: self.scratch }
    }

    fn string_at(&self, start: usize) -> &'a [u8] {
        Fragment { text: self.text, start, scratch: self.scratch }.string_content()
    }

    /// Parses a value, once. That cannot fail, since the scanner takes only what serde_json does.
    fn value_at(&self, start: usize) -> &'a Value {
        let text = self.text.get(start..).unwrap_or_default();
        self.scratch
            .value(start, || Value::deserialize(&mut serde_json::Deserializer::from_slice(text)).unwrap_or_default())
    }
}

/// One value of a [`Document`].
#[derive(Clone, Copy, Debug)]
pub struct Raw<'a> {
    document: &'a Document<'a>,
    /// Its offset in the low half, and its [`Record`] in the high half. With only two fields, it travels in registers.
    place: u64,
}

impl<'a> Raw<'a> {
    #[inline(always)]
    fn new(document: &'a Document<'a>, start: usize, record: Record) -> Self {
        Self { document, place: u64::from(record.0) << 32 | u64::from(start as u32) }
    }

    #[inline(always)]
    fn record(self) -> Record {
        Record((self.place >> 32) as u32)
    }

    /// The value that the tape of `document` has as this node.
    #[inline(always)]
    pub(super) fn of_node(document: &'a Document<'a>, tape: &Tape, number: u32) -> Self {
        Self::new(document, tape.node(number).start as usize, Record::node(number))
    }

    #[inline(always)]
    pub(super) fn document(self) -> &'a Document<'a> {
        self.document
    }

    #[inline(always)]
    fn node(self) -> Option<(&'a Tape, &'a TapeNode)> {
        let number = self.record().0.checked_sub(Record::IN_TAPE)?;
        let tape = self.document.tape();
        Some((tape, tape.node(number)))
    }

    #[inline(always)]
    fn path(self) -> PathId {
        self.node().map_or(PathId(self.record().0), |(_, node)| node.path)
    }

    /// The first value in the container that it is.
    #[inline]
    pub(super) fn first_inside(self) -> Option<Self> {
        self.value_from(self.start() + 1)
    }

    #[inline]
    fn start(self) -> usize {
        self.place as u32 as usize
    }

    #[inline]
    fn first_byte(self) -> u8 {
        byte_at(self.document.text, self.start())
    }

    /// The first value from `offset` on, unless the container closes there.
    #[inline]
    fn value_from(self, offset: usize) -> Option<Self> {
        let start = skip_space(self.document.text, offset);
        let is_value = !matches!(self.document.text.get(start)?, b']' | b'}');
        is_value.then_some(Self::new(self.document, start, Record::NONE))
    }

    /// What comes after the `,` or `:` that follows this value or key.
    #[inline]
    pub(super) fn following(self) -> Option<Self> {
        steps::note(1);
        let separator = skip_space(self.document.text, value_end(self.document.text, self.start()));
        matches!(byte_at(self.document.text, separator), b',' | b':').then(|| self.value_from(separator + 1)).flatten()
    }

    /// Whether the container that it is has exactly the text of `other`. It reads no more than its own text.
    pub(crate) fn is_written_as(self, other: Raw<'_>) -> bool {
        let Document { text, scratch, .. } = self.document;
        let own = text.get(self.start()..scratch.index.landmarks.walk(text, self.start(), |_| {}));
        own.zip(other.document.text.get(other.start()..)).is_some_and(|(own, rest)| rest.starts_with(own))
    }

    #[cfg(feature = "cache")]
    pub(crate) fn text(self) -> &'a [u8] {
        self.document.text
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.fragment().rough_kind() {
            Kind::Int if is_float_at(self.document.text, self.start()) => Kind::Float,
            kind => kind,
        }
    }

    /// It reads a number only where `kinds` tell integers from floats.
    #[inline(always)]
    pub(crate) fn is(self, kinds: Kinds) -> bool {
        let is_exact = kinds.contains(Kind::Int) != kinds.contains(Kind::Float);
        kinds.contains(if is_exact { self.kind() } else { self.fragment().rough_kind() })
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then_some(self.first_byte() == b't')
    }

    pub(crate) fn as_number(self) -> Option<Number> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9').then(|| number_at(self.document.text, self.start())).flatten()
    }

    #[inline(always)]
    pub(crate) fn string_bytes(self) -> Option<&'a [u8]> {
        (self.first_byte() == b'"').then(|| self.document.string_at(self.start()))
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        str::from_utf8(self.string_bytes()?).ok()
    }

    #[inline]
    pub(crate) fn fragment(self) -> Fragment<'a> {
        self.document.fragment_of(self)
    }

    pub(crate) fn value(self) -> &'a Value {
        self.document.value_at(self.start())
    }

    #[inline]
    pub(crate) fn elements(self) -> Option<RawElements<'a>> {
        if !self.is_array() {
            return None;
        }
        let path = self.path();
        let Some((_, wanted_count)) = self.document.paths.elements(path) else {
            return Some(RawElements::in_text(self));
        };
        let tape = self.document.tape();
        Some(match self.node().map(|(_, node)| node).or_else(|| tape.array(path, self.start() as u32)) {
            Some(array) => RawElements::in_tape(self, tape, array.children(), wanted_count),
            None => RawElements::in_text(self),
        })
    }

    #[inline]
    pub(crate) fn is_array(self) -> bool {
        self.first_byte() == b'['
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        self.first_byte() == b'{'
    }

    /// Each key of an object with its value, repeats and all.
    pub(crate) fn members(self) -> impl Iterator<Item = (Self, Self)> {
        let mut tokens = self.is_object().then(|| RawElements::in_text(self));
        std::iter::from_fn(move || tokens.as_mut().and_then(|tokens| Some((tokens.next()?, tokens.next()?))))
    }

    #[inline(always)]
    pub(crate) fn get(self, key: &str) -> Option<Self> {
        // Generated code knows its keys, so there the compiler packs them.
        let in_tape = || self.taped_member(Packed::new(key.as_bytes())?);
        (self.record().0 >= Record::IN_TAPE).then(in_tape).flatten().or_else(|| self.get_by_hash(key))
    }

    /// The value of `key`, if a short search of the tape finds it.
    #[inline(never)]
    fn taped_member(self, key: Packed) -> Option<Self> {
        let tape = self.document.scratch.recorded_tape()?;
        let object = tape.get(self.record().0 - Record::IN_TAPE).filter(|_| self.is_object())?;
        let (number, member) = tape.member_named(object, key, self.document.paths)?;
        Some(Self::new(self.document, member.start as usize, Record::node(number)))
    }

    fn get_by_hash(self, key: &str) -> Option<Self> {
        if let Some(child) = self.document.paths.keys(self.path()).and_then(|keys| keys.get(key.as_bytes())) {
            return self.indexed_child(child);
        }
        self.search(key)
    }

    #[inline(never)]
    fn search(self, key: &str) -> Option<Self> {
        let text = self.document.text;
        let is_key = |found: Self| {
            plain_string(text, found.start())
                .map_or_else(|| decoded_bytes(text, found.start()).eq(key.bytes()), |plain| plain == key.as_bytes())
        };
        self.members().filter(|(found, _)| is_key(*found)).last().map(|(_, value)| value)
    }

    /// Whether this value's wanted keys were noted under `path`.
    #[inline(always)]
    pub(crate) fn is_indexed_at(self, path: PathId) -> bool {
        self.path() == path && path != PathId::NONE
    }

    /// Whether an object of the text may have a key that starts with a wanted field of it and a dot.
    #[inline(always)]
    pub(crate) fn may_have_dots(self) -> bool {
        self.node().map_or(self.document.scratch.index.key_reader.has_dots, |(tape, _)| tape.key_reader.has_dots)
    }

    /// Whether the text has no array and no dotted key where rules look, so that each field holds one value at most.
    #[inline(always)]
    pub(crate) fn is_flat(self) -> bool {
        let index = &self.document.scratch.index;
        !index.has_arrays && !index.key_reader.has_dots
    }

    /// The value of `key`, if the scan was for that field and no dotted key can add to it.
    #[inline]
    pub(crate) fn plain_field(self, key: &str) -> Option<Option<Self>> {
        let child = self.document.paths.keys(self.path())?.get(key.as_bytes())?;
        (self.document.paths.entry(child).is_field && !self.may_have_dots()).then(|| self.indexed_child(child))
    }

    /// The wanted paths of keys that the document has. Some may stand only under a key that is repeated later.
    #[inline]
    pub(crate) fn seen_paths(self) -> &'a [PathId] {
        self.document.scratch.index.seen()
    }

    /// A bit for the gate of each wanted path that the document has.
    #[inline]
    pub(crate) fn gates(self) -> u64 {
        self.document.scratch.index.gates
    }

    /// What stands at `path`, which is a wanted key of this value.
    #[inline(always)]
    pub(crate) fn indexed_child(self, path: PathId) -> Option<Self> {
        if self.record().0 >= Record::IN_TAPE {
            return self.taped_child(path);
        }
        let start = self.document.scratch.index.offset(path, self.start())?;
        Some(Self::new(self.document, start, Record::path(path)))
    }

    /// What stands at `path` below the root that it is. The scan must have been for that path, by keys alone.
    #[inline(always)]
    pub(crate) fn indexed_descendant(self, path: PathId) -> Option<Self> {
        let Document { paths, scratch, .. } = self.document;
        let start = scratch.index.offset(path, self.start())?;
        // A value counts only if each value above it is the last with its key.
        let mut below = (path, start);
        while paths.parent(below.0) != PathId::ROOT {
            let parent = paths.parent(below.0);
            below = (parent, scratch.index.offset(parent, self.start()).filter(|start| *start < below.1)?);
        }
        Some(Self::new(self.document, start, Record::path(path)))
    }

    #[inline(always)]
    fn taped_child(self, path: PathId) -> Option<Self> {
        let (tape, node) = self.node().filter(|_| self.is_object())?;
        Some(Self::of_node(self.document, tape, tape.member(node, path)?))
    }

    #[inline]
    pub(crate) fn indexed_key_count(self) -> usize {
        self.document.paths.keys(self.path()).map_or(0, KeyTable::len)
    }

    /// Calls `visit` with each wanted key that this value has, and what stands there.
    #[inline]
    pub(crate) fn for_each_indexed_member(self, mut visit: impl FnMut(&'a str, Self)) {
        let mut visit_child = |path: PathId| {
            steps::note(1);
            if let Some((key, value)) = self.document.paths.entry(path).step.key().zip(self.indexed_child(path)) {
                visit(key, value);
            }
        };
        match self.node() {
            Some((tape, node)) if self.is_object() => {
                node.children().for_each(|member| visit_child(tape.node(member).path))
            }
            Some(_) => {}
            None => self.document.scratch.index.seen_children(self.path()).for_each(visit_child),
        }
    }
}
