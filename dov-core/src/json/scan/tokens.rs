//! Validates JSON the plain way, a token at a time, with strings and digits read eight bytes at a step.
//!
//! It runs on any processor. On a short text it is faster than the masks, which have a fixed cost.
//!
//! A function that reads a value takes the offset at which it starts. If the value is valid, it gives the offset just
//! past it.

use super::limits::{MAX_DEPTH, has_reserved_key};
use super::scalar::{SAFE_LEN, valid_scalar_len};
use crate::json::index::{Indexer, Wanted};
use crate::json::lexeme::{bytes_at, is_space, skip_space};
use crate::json::marks::{first_marked, non_digits, stops_in_string};
use crate::path::PathId;
use crate::text::read_escape;

/// Whether `text` is JSON that serde_json reads the same way under all its features.
#[inline]
pub(super) fn scan(text: &[u8], indexer: &mut Indexer<'_>) -> bool {
    let root = indexer.root;
    let mut scanner = Scanner { indexer, depth: 0, has_non_ascii: false };
    let end =
        if text.first() == Some(&b'{') { scanner.object(text, 0, root) } else { scanner.any_value(text, 0, root) };
    end.is_some_and(|end| skip_space(text, end) == text.len())
        && (!scanner.has_non_ascii || simdutf8::basic::from_utf8(text).is_ok())
}

struct Scanner<'s, 'a> {
    indexer: &'s mut Indexer<'a>,
    /// How many containers are open.
    depth: usize,
    has_non_ascii: bool,
}

impl Scanner<'_, '_> {
    /// White space may come first. `path` is [`PathId::NONE`] for a value that no rule reads.
    #[inline(always)]
    fn value(&mut self, text: &[u8], mut at: usize, path: PathId) -> Option<usize> {
        loop {
            return match *text.get(at)? {
                b'"' => self.string(text, at),
                b'1'..=b'9' => natural(text, at),
                b'{' => self.object(text, at, path),
                b'[' => self.array(text, at),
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
    fn any_value(&mut self, text: &[u8], at: usize, path: PathId) -> Option<usize> {
        self.value(text, at, path)
    }

    #[inline(never)]
    fn object(&mut self, text: &[u8], start: usize, path: PathId) -> Option<usize> {
        if self.depth == MAX_DEPTH || has_reserved_key(text, start) {
            return None;
        }
        let mut quote = match find(text, start + 1, b'"') {
            Ok(quote) => quote,
            Err(other) => return literal(text, other, b"}"),
        };
        let wanted = self.indexer.wanted(path);
        self.depth += 1;
        loop {
            let (value, path) = self.key(text, quote, wanted)?;
            match find(text, self.value(text, value, path)?, b',') {
                Ok(comma) => quote = find(text, comma + 1, b'"').ok()?,
                Err(other) => {
                    self.depth -= 1;
                    return literal(text, other, b"}");
                }
            }
        }
    }

    /// Reads a key and its colon. Gives the offset after that, and the path of the value.
    #[inline(always)]
    fn key(&mut self, text: &[u8], quote: usize, object: Option<Wanted<'_>>) -> Option<(usize, PathId)> {
        let stop = first_marked(text, quote + 1, stops_in_string);
        if bytes_at(text, stop) != Some(b"\":") {
            return self.rare_key(text, quote, object);
        }
        if let Some(object) = object
            && object.may_have(text, quote)
            && let Some(path) = self.indexer.index.key_reader.read_plain(text.get(quote + 1..stop)?, object.keys)
        {
            let value = skip_space(text, stop + 2);
            self.indexer.note(text, object, path, value);
            return Some((value, path));
        }
        Some((stop + 2, PathId::NONE))
    }

    /// As [`key`](Self::key), for one with an escape, a letter outside ASCII, or a space before its colon.
    #[cold]
    fn rare_key(&mut self, text: &[u8], quote: usize, object: Option<Wanted<'_>>) -> Option<(usize, PathId)> {
        let colon = find(text, self.string(text, quote)?, b':').ok()?;
        let noted = object
            .filter(|object| object.may_have(text, quote))
            .and_then(|object| self.indexer.key(text, object, quote));
        Some((colon + 1, noted.map_or(PathId::NONE, |(path, _)| path)))
    }

    #[inline(never)]
    fn array(&mut self, text: &[u8], start: usize) -> Option<usize> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        let mut at = match find(text, start + 1, b']') {
            Ok(bracket) => return Some(bracket + 1),
            Err(first) => first,
        };
        self.depth += 1;
        loop {
            match find(text, self.value(text, at, PathId::NONE)?, b',') {
                Ok(comma) => at = comma + 1,
                Err(other) => {
                    self.depth -= 1;
                    return literal(text, other, b"]");
                }
            }
        }
    }

    /// Its UTF-8 is checked later, with the whole text.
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
