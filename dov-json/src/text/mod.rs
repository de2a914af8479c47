//! Reading JSON text in place.
//!
//! One pass (`scan`) validates the whole text and fills a `record`, which lists the members of each container that the
//! rules look into (`wanted`). A `cursor` then reads values in the text itself, and uses the record to move between
//! them. A value is parsed only if a guard or a handler asks for a `Value`. When the scanner rejects a text, serde_json
//! reads the text again and decides (`verdict`), so syntax errors come from serde_json.

mod cursor;
mod entries;
mod error;
mod foreign;
mod lexeme;
mod marks;
mod member;
mod number;
mod object;
mod record;
mod scan;
mod scratch;
mod string;
mod surrogates;
mod verdict;

use dov_base::Wanted;
use serde_json::Value;

pub(crate) use self::cursor::{Cursor, TextElements};
pub(crate) use self::entries::TextEntries;
pub use self::error::JsonError;
pub(crate) use self::foreign::{Foreign, ForeignText, Original, stand_in_for};
pub(crate) use self::lexeme::part_of;
pub(crate) use self::marks::needs_escapes;
pub(crate) use self::number::KEEPS_DIGITS;
pub use self::number::{json_of, number_of};
use self::record::Entries;
pub use self::scan::Backend;
use self::scratch::{Lease, Scratch};
pub(crate) use self::surrogates::from_slice;

const MAX_INPUT_LEN: usize = 1 << 30;

/// An input that is valid JSON, with its record.
pub struct Scanned<'a> {
    /// It is empty if serde_json had to parse the input.
    text: &'a str,
    lease: Lease,
}

/// A [`Scanned`] that does not borrow its input.
pub struct KeptScan(Lease);

#[derive(Debug)]
pub struct Document<'a> {
    text: &'a [u8],
    /// The same text, if it is known to be UTF-8. Otherwise it is empty, and each string is checked when it is read.
    checked: &'a str,
    entries: Entries<'a>,
    scratch: &'a Scratch,
}

impl<'a> Scanned<'a> {
    /// Validates `input`, and records at least the containers that are `wanted`.
    #[inline]
    pub fn new(input: &'a [u8], wanted: &Wanted) -> Result<Self, JsonError> {
        Self::with_backend(input, wanted, Backend::fastest())
    }

    /// As [`new`](Self::new), with the given backend.
    #[inline]
    #[expect(unsafe_code, reason = "a second check of the UTF-8 would be paid for each string and key")]
    pub fn with_backend(input: &'a [u8], wanted: &Wanted, backend: Backend) -> Result<Self, JsonError> {
        if input.len() > MAX_INPUT_LEN {
            return Err(JsonError::at_start("the input is longer than the limit of 1 GiB"));
        }
        let mut lease = Lease::new();
        let Scratch { record, workspace, parsed, .. } = &mut *lease;
        let text = without_mark(input);
        if !backend.scan(text, wanted, record, workspace) {
            *parsed = Some(Box::new(verdict::parse(text)?));
            return Ok(Self { text: "", lease });
        }
        debug_assert!(str::from_utf8(text).is_ok());
        // SAFETY: each scanner looks at the top bit of every byte, and checks the UTF-8 if one is set.
        Ok(Self { text: unsafe { str::from_utf8_unchecked(text) }, lease })
    }

    /// Whether the scanner accepted the text, so that serde_json did not have to parse it.
    pub fn is_recorded(&self) -> bool {
        self.lease.parsed.is_none()
    }

    #[inline]
    pub fn document(&self) -> Document<'_> {
        Document {
            text: self.text.as_bytes(),
            checked: self.text,
            entries: self.lease.record.entries(),
            scratch: &self.lease,
        }
    }

    #[inline]
    pub fn keep(self) -> KeptScan {
        KeptScan(self.lease)
    }
}

impl KeptScan {
    /// The document. `input` must be the same input that was scanned, or the answers are wrong.
    #[inline]
    pub fn document<'a>(&'a self, input: &'a [u8]) -> Document<'a> {
        Document { text: without_mark(input), checked: "", entries: self.0.record.entries(), scratch: &self.0 }
    }
}

impl<'a> Document<'a> {
    /// A cursor at the top-level value. If serde_json had to parse the text, the parsed value is returned as `Err`.
    #[inline]
    pub(crate) fn cursor(&self) -> Result<Cursor<'_>, &'a Value> {
        match &self.scratch.parsed {
            Some(value) => Err(value),
            None => Ok(Cursor::new(self, self.scratch.record.root)),
        }
    }

    /// Returns `part` with the lifetime of the text, if `part` is a subslice of the text.
    pub(crate) fn lend(&self, part: &str) -> Option<&'a str> {
        part_of(self.text, part)
    }
}

#[inline]
fn without_mark(input: &[u8]) -> &[u8] {
    input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input)
}
