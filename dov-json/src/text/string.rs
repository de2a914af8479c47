//! The content of a string or a key in a scanned text.
//!
//! A string is given as a `Member` whose offset is that of its opening quote. If the scanner has not noted the end, it
//! is searched for.

use dov_base::steps;

use super::Document;
use super::lexeme::{decode_into, plain_end, string_end};
use super::record::{HAS_ESCAPES, Member};

impl<'a> Document<'a> {
    /// The content of `string`, with escapes decoded.
    #[inline(always)]
    pub(super) fn string_at(&self, string: Member) -> &'a [u8] {
        let content = self.text.get(noted_content(string)).unwrap_or_else(|| self.other_string_at(string));
        steps::note(content.len() / 8);
        content
    }

    #[inline(always)]
    pub(super) fn str_at(&self, string: Member) -> &'a str {
        let content = self.checked.get(noted_content(string)).unwrap_or_else(|| self.other_str_at(string));
        steps::note(content.len() / 8);
        content
    }

    /// The key of `member`, with escapes decoded.
    #[inline(always)]
    pub(super) fn key_of(&self, member: Member) -> &'a [u8] {
        let quote = member as u32 as usize;
        let plain = plain_end(self.text, quote).and_then(|end| self.text.get(quote + 1..end));
        let key = plain.unwrap_or_else(|| self.decoded_at(quote).as_bytes());
        steps::note(key.len() / 8);
        key
    }

    #[inline(always)]
    pub(super) fn key_as_str(&self, member: Member) -> &'a str {
        let quote = member as u32 as usize;
        let end = plain_end(self.text, quote).unwrap_or(0);
        self.str_at((end as Member) << 32 | quote as Member)
    }

    #[inline(never)]
    fn other_string_at(&self, string: Member) -> &'a [u8] {
        let quote = string as u32 as usize;
        let plain = self.end_if_plain(string).and_then(|end| self.text.get(quote + 1..end));
        plain.unwrap_or_else(|| self.decoded_at(quote).as_bytes())
    }

    #[inline(never)]
    fn other_str_at(&self, string: Member) -> &'a str {
        let quote = string as u32 as usize;
        self.end_if_plain(string).map_or_else(|| self.decoded_at(quote), |end| self.part(quote + 1, end))
    }

    #[inline(always)]
    fn end_if_plain(&self, string: Member) -> Option<usize> {
        (string & HAS_ESCAPES == 0).then(|| plain_end(self.text, string as u32 as usize))?
    }

    #[inline(always)]
    fn part(&self, start: usize, end: usize) -> &'a str {
        let check = || simdutf8::basic::from_utf8(self.text.get(start..end)?).ok();
        self.checked.get(start..end).or_else(check).unwrap_or_default()
    }

    #[inline(never)]
    fn decoded_at(&self, quote: usize) -> &'a str {
        self.scratch.string(quote, |decoded| self.decode(quote, decoded))
    }

    /// As [`str_at`](Self::str_at), for a string that is noted with its end and [`HAS_ESCAPES`].
    #[inline(never)]
    pub(super) fn unescaped(&self, string: Member) -> String {
        let mut decoded = String::with_capacity(noted_content(string ^ HAS_ESCAPES).len());
        self.decode(string as u32 as usize, &mut decoded);
        steps::note(decoded.len() / 8);
        decoded
    }

    fn decode(&self, quote: usize, decoded: &mut String) {
        let rest = self.checked.get(quote..).unwrap_or_else(|| self.part(quote, string_end(self.text, quote)));
        decode_into(rest, decoded);
    }
}

/// The range of the content. No text has that range if the end is not noted, or if the string has escapes.
#[inline(always)]
fn noted_content(string: Member) -> std::ops::Range<usize> {
    string as u32 as usize + 1..(string >> 32) as usize
}
