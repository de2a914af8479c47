//! The content of a string or a key in a scanned text.
//!
//! A string is given as a `Member` whose offset is that of its opening quote. If the scanner has not noted the end, it
//! is searched for.

use std::ops::Range;

use dov_base::steps;

use super::Document;
use super::lexeme::{byte_at, decode_into, plain_end, plain_string, string_end};
use super::member::{HAS_ESCAPES, Member, STRING, is_noted_as, note_of, offset_of};

impl<'a> Document<'a> {
    /// The content of `value` with escapes decoded, if it is a string.
    #[inline(always)]
    pub(super) fn string_at(&self, value: Member) -> Option<&'a [u8]> {
        let noted = if is_noted_as(value, STRING) { self.text.get(noted_content(value)) } else { None };
        noted.or_else(|| self.other_string_at(value)).inspect(|content| steps::note(content.len() / 8))
    }

    #[inline(always)]
    pub(super) fn str_at(&self, value: Member) -> Option<&'a str> {
        let noted = if is_noted_as(value, STRING) { self.checked.get(noted_content(value)) } else { None };
        noted.or_else(|| self.other_str_at(value)).inspect(|content| steps::note(content.len() / 8))
    }

    /// The key of `member`, with escapes decoded.
    #[inline(always)]
    pub(super) fn key_of(&self, member: Member) -> &'a [u8] {
        let quote = offset_of(member);
        let key = plain_string(self.text, quote).unwrap_or_else(|| self.decoded_at(quote).as_bytes());
        steps::note(key.len() / 8);
        key
    }

    #[inline(never)]
    fn other_string_at(&self, value: Member) -> Option<&'a [u8]> {
        (byte_at(self.text, offset_of(value)) == b'"').then(|| self.key_of(value))
    }

    #[inline(never)]
    fn other_str_at(&self, value: Member) -> Option<&'a str> {
        let quote = Some(offset_of(value)).filter(|quote| byte_at(self.text, *quote) == b'"')?;
        Some(plain_end(self.text, quote).map_or_else(|| self.decoded_at(quote), |end| self.part(quote + 1..end)))
    }

    #[inline(always)]
    pub(super) fn part(&self, range: Range<usize>) -> &'a str {
        self.checked.get(range.clone()).unwrap_or_else(|| self.unchecked_part(range))
    }

    #[inline(never)]
    fn unchecked_part(&self, range: Range<usize>) -> &'a str {
        simdutf8::basic::from_utf8(self.text.get(range).unwrap_or_default()).unwrap_or_default()
    }

    #[inline(never)]
    fn decoded_at(&self, quote: usize) -> &'a str {
        self.scratch.string(quote, |decoded| self.decode(quote, decoded))
    }

    /// As [`str_at`](Self::str_at), for a string that is noted with its end and [`HAS_ESCAPES`].
    #[inline(never)]
    pub(super) fn unescaped(&self, string: Member) -> String {
        let mut decoded = String::with_capacity(noted_content(string ^ HAS_ESCAPES).len());
        self.decode(offset_of(string), &mut decoded);
        steps::note(decoded.len() / 8);
        decoded
    }

    fn decode(&self, quote: usize, decoded: &mut String) {
        let end = if self.checked.is_empty() { string_end(self.text, quote) } else { self.checked.len() };
        decode_into(self.part(quote..end), decoded);
    }
}

/// The range of the content. No text has that range if the string has escapes.
#[inline(always)]
fn noted_content(string: Member) -> Range<usize> {
    offset_of(string) + 1..note_of(string)
}
