//! Validates JSON the plain way, a token at a time, with strings and digits read eight bytes at a step.
//!
//! This scanner runs on any processor. On a short text it is faster than the `masks` scanner, which has a fixed setup
//! cost.
//!
//! Each function that reads a value takes the offset at which the value starts. It returns the offset just past the
//! value, or `None` if the value is invalid.

use dov_base::{Wanted, read_escape};

use super::limits::{MAX_DEPTH, has_reserved_key};
use super::scalar::{SAFE_LEN, valid_scalar_len};
use crate::text::lexeme::{bytes_at, is_space, skip_space};
use crate::text::marks::{first_marked, non_digits, stops_in_string};
use crate::text::record::{Open, Record};

/// Whether `text`, whose value is at `start`, is JSON that serde_json reads the same way under all its features.
#[inline]
pub(super) fn scan(text: &[u8], start: usize, wanted: &Wanted, record: &mut Record) -> bool {
    let mut scanner = Scanner { record, depth: 0, has_non_ascii: false };
    let end = match text.get(start) {
        Some(b'{') => scanner.object(text, start, Some(wanted)),
        Some(b'[') => scanner.array(text, start, Some(wanted)),
        Some(b'"') => scanner.rest_of_string(text, first_marked(text, start + 1, stops_in_string)),
        _ => any_scalar(text, start),
    };
    end.is_some_and(|end| skip_space(text, end) == text.len())
        && (!scanner.has_non_ascii || simdutf8::basic::from_utf8(text).is_ok())
}

struct Scanner<'r> {
    record: &'r mut Record,
    depth: usize,
    has_non_ascii: bool,
}

impl Scanner<'_> {
    /// Reads the value of the latest member, after any white space. `parent` is the enclosing container, or `None` if
    /// that container is not wanted.
    #[inline(always)]
    fn value(&mut self, text: &[u8], mut at: usize, parent: Option<Open<'_>>) -> Option<usize> {
        loop {
            return match *text.get(at)? {
                b'"' => self.string(text, at),
                b'1'..=b'9' => natural(text, at),
                bracket @ (b'{' | b'[') => {
                    let wanted = parent.and_then(|parent| self.record.wanted_of_latest(text, parent));
                    let end =
                        if bracket == b'{' { self.object(text, at, wanted) } else { self.array(text, at, wanted) }?;
                    if parent.is_some() && wanted.is_none() {
                        self.record.pass_over(end);
                    }
                    Some(end)
                }
                b't' => literal(text, at, b"true"),
                b'f' => literal(text, at, b"false"),
                b'n' => literal(text, at, b"null"),
                byte if is_space(byte) => {
                    at = skip_space(text, at + 1);
                    continue;
                }
                _ => any_scalar(text, at),
            };
        }
    }

    #[inline(never)]
    fn object(&mut self, text: &[u8], start: usize, wanted: Option<&Wanted>) -> Option<usize> {
        if self.depth == MAX_DEPTH || has_reserved_key(text, start) {
            return None;
        }
        let open = wanted.map(|wanted| self.record.open(wanted, true));
        let mut quote = match find(text, start + 1, b'"') {
            Ok(quote) => quote,
            Err(other) => return self.close(open, literal(text, other, b"}")?),
        };
        self.depth += 1;
        loop {
            if open.is_some() {
                self.record.note(quote);
            }
            let value = self.key(text, quote)?;
            match find(text, self.value(text, value, open)?, b',') {
                Ok(comma) => quote = find(text, comma + 1, b'"').ok()?,
                Err(other) => {
                    self.depth -= 1;
                    return self.close(open, literal(text, other, b"}")?);
                }
            }
        }
    }

    /// Reads a key and its colon, and returns the offset after the colon.
    #[inline(always)]
    fn key(&mut self, text: &[u8], quote: usize) -> Option<usize> {
        let stop = first_marked(text, quote + 1, stops_in_string);
        if bytes_at(text, stop) == Some(b"\":") { Some(stop + 2) } else { self.rest_of_key(text, stop) }
    }

    /// The slow path, for a key with an escape, a character outside ASCII, or a space before its colon.
    #[cold]
    fn rest_of_key(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let end = self.rest_of_string(text, at)?;
        self.record.has_escaped_keys |= text.get(at..end)?.contains(&b'\\');
        Some(find(text, end, b':').ok()? + 1)
    }

    #[inline(never)]
    fn array(&mut self, text: &[u8], start: usize, wanted: Option<&Wanted>) -> Option<usize> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        let open = wanted.map(|wanted| self.record.open(wanted, false));
        let mut at = match find(text, start + 1, b']') {
            Ok(bracket) => return self.close(open, bracket + 1),
            Err(first) => first,
        };
        self.depth += 1;
        loop {
            if open.is_some() {
                at = skip_space(text, at);
                self.record.note(at);
            }
            match find(text, self.value(text, at, open)?, b',') {
                Ok(comma) => at = comma + 1,
                Err(other) => {
                    self.depth -= 1;
                    return self.close(open, literal(text, other, b"]")?);
                }
            }
        }
    }

    #[inline(always)]
    fn close(&mut self, open: Option<Open<'_>>, end: usize) -> Option<usize> {
        if let Some(open) = open {
            self.record.close(open, end);
        }
        Some(end)
    }

    /// Reads a string. Its UTF-8 is checked later, in one pass over the whole text.
    #[inline(always)]
    fn string(&mut self, text: &[u8], start: usize) -> Option<usize> {
        let stop = first_marked(text, start + 1, stops_in_string);
        if text.get(stop) == Some(&b'"') { Some(stop + 1) } else { self.rest_of_string(text, stop) }
    }

    #[cold]
    fn rest_of_string(&mut self, text: &[u8], mut at: usize) -> Option<usize> {
        loop {
            match text.get(at)? {
                b'"' => return Some(at + 1),
                b'\\' => at += read_escape(&text[at..])?.1,
                ..b' ' => return None,
                _ => self.has_non_ascii = true,
            }
            at = if self.has_non_ascii {
                first_marked(text, at, |word| stops_in_string(word) & !word)
            } else {
                first_marked(text, at, stops_in_string)
            };
        }
    }
}

/// The offset of the next token from `at` on. It is `Ok` if that token is `byte`.
#[inline(always)]
fn find(text: &[u8], at: usize, byte: u8) -> Result<usize, usize> {
    if text.get(at) == Some(&byte) {
        return Ok(at);
    }
    let at = skip_space(text, at);
    if text.get(at) == Some(&byte) { Ok(at) } else { Err(at) }
}

#[inline(always)]
fn literal<const N: usize>(text: &[u8], start: usize, spelling: &[u8; N]) -> Option<usize> {
    (bytes_at(text, start) == Some(spelling)).then_some(start + N)
}

/// A number that starts with a digit other than zero.
#[inline(always)]
fn natural(text: &[u8], start: usize) -> Option<usize> {
    let end = first_marked(text, start + 1, non_digits);
    if matches!(text.get(end), Some(b',' | b'}' | b']')) && end - start <= SAFE_LEN {
        Some(end)
    } else {
        any_scalar(text, start)
    }
}

#[inline(never)]
fn any_scalar(text: &[u8], start: usize) -> Option<usize> {
    Some(start + valid_scalar_len(text, start)?)
}
