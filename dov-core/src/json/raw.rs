//! Values read in place, in text that the scanner has validated.

use serde_core::Deserialize;
use serde_json::Value;

use super::lexeme::{byte_at, decode_into, decoded_bytes, plain_string, read_number, scalar, skip_space, value_end};
use super::scratch::Scratch;
use crate::kind::Kind;
use crate::number::Number;
use crate::path::{KeyTable, PathId, Paths, Step};

/// The path of a value that the index knows nothing below.
const NO_PATH: PathId = PathId::MAX;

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
                let start = skip_space(self.text, 0) as u32;
                Ok(Raw { document: self, start, path: self.scratch.path.unwrap_or(NO_PATH) })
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

    #[inline]
    fn string_at(&self, start: usize) -> &'a [u8] {
        plain_string(self.text, start)
            .unwrap_or_else(|| self.scratch.string(start, |string| decode_into(self.text, start, string)))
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
    start: u32,
    path: PathId,
}

impl<'a> Raw<'a> {
    #[inline]
    fn start(self) -> usize {
        self.start as usize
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
        is_value.then_some(Self { document: self.document, start: start as u32, path: NO_PATH })
    }

    /// What comes after the `,` or `:` that follows this value or key.
    #[inline]
    fn following(self) -> Option<Self> {
        let separator = skip_space(self.document.text, value_end(self.document.text, self.start()));
        matches!(byte_at(self.document.text, separator), b',' | b':').then(|| self.value_from(separator + 1)).flatten()
    }

    #[cfg(feature = "cache")]
    pub(crate) fn text(self) -> &'a [u8] {
        self.document.text
    }

    pub(crate) fn kind(self) -> Kind {
        match self.first_byte() {
            b'"' => Kind::String,
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            b't' | b'f' => Kind::Bool,
            b'n' => Kind::Null,
            _ if matches!(self.as_number(), Some(Number::Float(_))) => Kind::Float,
            _ => Kind::Int,
        }
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then_some(self.first_byte() == b't')
    }

    pub(crate) fn as_number(self) -> Option<Number> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9')
            .then(|| read_number(scalar(self.document.text, self.start())))
            .flatten()
    }

    pub(crate) fn string_bytes(self) -> Option<&'a [u8]> {
        (self.first_byte() == b'"').then(|| self.document.string_at(self.start()))
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        str::from_utf8(self.string_bytes()?).ok()
    }

    pub(crate) fn value(self) -> &'a Value {
        self.document.value_at(self.start())
    }

    #[inline]
    pub(crate) fn elements(self) -> Option<RawElements<'a>> {
        (self.first_byte() == b'[').then_some(RawElements { latest: Some(self), has_begun: false })
    }

    /// Each key of an object with its value, repeats and all.
    pub(crate) fn members(self) -> impl Iterator<Item = (Self, Self)> {
        let mut tokens = RawElements { latest: (self.first_byte() == b'{').then_some(self), has_begun: false };
        std::iter::from_fn(move || Some((tokens.next()?, tokens.next()?)))
    }

    pub(crate) fn get(self, key: &str) -> Option<Self> {
        if let Some(child) = self.document.paths.keys(self.path).and_then(|keys| keys.get(key.as_bytes())) {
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

    /// Whether the index holds this value's keys under `path`. An argument also has a path from the end.
    #[inline]
    pub(crate) fn is_indexed_at(self, path: PathId) -> bool {
        self.path == path
    }

    /// A bit for the gate of each wanted path that the document has.
    #[inline]
    pub(crate) fn gates(self) -> u64 {
        self.document.scratch.index.gates
    }

    #[inline]
    pub(crate) fn indexed_child(self, path: PathId) -> Option<Self> {
        let start = self.document.scratch.index.offset(path, self.start());
        start.map(|start| Self { document: self.document, start: start as u32, path })
    }

    #[inline]
    pub(crate) fn indexed_key_count(self) -> usize {
        self.document.paths.keys(self.path).map_or(0, KeyTable::len)
    }

    /// Each wanted key that this value may have, with what stands there.
    #[inline]
    pub(crate) fn indexed_members(self) -> impl Iterator<Item = (&'a str, Option<Self>)> {
        self.indexed_children().filter_map(move |path| match &self.document.paths.entry(path).step {
            Step::Key(key) => Some((&**key, self.indexed_child(path))),
            _ => None,
        })
    }

    /// The wanted keys that this value may have.
    pub(crate) fn indexed_children(self) -> impl Iterator<Item = PathId> {
        let seen = self.document.scratch.index.seen().iter().copied();
        seen.filter(move |path| self.document.paths.entry(*path).parent == self.path)
    }
}

/// The values in a container. Each is skipped only when the next is asked for.
#[derive(Debug)]
pub struct RawElements<'a> {
    /// The container until the first value is given, then the latest value.
    latest: Option<Raw<'a>>,
    has_begun: bool,
}

impl<'a> Iterator for RawElements<'a> {
    type Item = Raw<'a>;

    fn next(&mut self) -> Option<Raw<'a>> {
        let latest = self.latest?;
        self.latest = if self.has_begun { latest.following() } else { latest.value_from(latest.start() + 1) };
        self.has_begun = true;
        self.latest
    }
}
