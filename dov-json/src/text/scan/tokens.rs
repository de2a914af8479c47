//! Validates a short text a token at a time, and records every member.
//!
//! The end of a string comes from the list of `stops`. In `{"a":"b"}` the stops are the four quotes. When the scanner
//! is at the first, the second is the end of the key, and so on. No byte inside a string is read, except in an escape.
//!
//! The loop does not recurse. While a container is open, its own member holds the state of its parent.

use super::limits::{MAX_DEPTH, has_reserved_key};
use super::scalar::{is_valid_escape, valid_scalar_len};
use crate::text::lexeme::{byte_at, bytes_at, is_space};
use crate::text::marks::{index_of_mark, non_digits};
use crate::text::record::{HAS_ESCAPES, Member, Record};

/// A position in the text.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    /// How many stops come before it.
    stop: usize,
}

#[derive(Clone, Copy)]
struct Text<'t> {
    bytes: &'t [u8],
    stops: &'t [u16],
}

/// What the scanner has found where a value must start.
enum Start {
    /// A whole value. For a string, this is what its member says of its end.
    Passed(Member),
    Opening,
}

/// The kind of the container that the scanner is in, as one bit.
const IN_ARRAY: u64 = 0;
const IN_OBJECT: u64 = 1;

/// `None` unless `bytes` is JSON that serde_json reads the same way under all its features.
#[inline(never)]
pub(super) fn scan(bytes: &[u8], stops: &[u16], record: &mut Record) -> Option<()> {
    let text = Text { bytes, stops };
    let (waiting, closed, has_escaped_keys) = record.begin_whole(bytes.len());
    let mut at = Place { offset: 0, stop: 0 };
    let first_byte = text.token(&mut at)?;
    let mut member = at.offset as Member;
    if let Start::Passed(end) = text.value(first_byte, &mut at)? {
        *waiting.first_mut()? = member | end;
        return text.token(&mut at).is_none().then_some(());
    }
    // The members of the innermost container are `waiting[first..count]`.
    let (mut first, mut count, mut kind, mut depth) = (0, 0, IN_ARRAY, 0);
    'open: loop {
        *waiting.get_mut(count)? = member | (first as u64 * 2 + kind) << 32;
        (first, count, depth) = (count + 1, count + 1, depth + 1);
        let bracket = *bytes.get(at.offset)?;
        kind = u64::from(bracket == b'{');
        if depth > MAX_DEPTH || (kind == IN_OBJECT && has_reserved_key(bytes, at.offset)) {
            return None;
        }
        at.offset += 1;
        let mut next = text.token(&mut at)?;
        // In ASCII, each closing bracket stands two places after its opening one.
        let mut has_member = next != bracket + 2;
        loop {
            if kind == IN_OBJECT {
                while has_member {
                    member = at.offset as Member;
                    let start = text.key(next, &mut at, has_escaped_keys)?;
                    let Start::Passed(end) = text.value(start, &mut at)? else { continue 'open };
                    *waiting.get_mut(count)? = member | end;
                    count += 1;
                    (has_member, next) = text.after_member(b'}', &mut at)?;
                }
            } else {
                while has_member {
                    member = at.offset as Member;
                    let Start::Passed(end) = text.value(next, &mut at)? else { continue 'open };
                    *waiting.get_mut(count)? = member | end;
                    count += 1;
                    (has_member, next) = text.after_member(b']', &mut at)?;
                }
            }
            at.offset += 1;
            let number = closed.add(waiting.get(first..)?, count - first, at.offset);
            let own = waiting.get_mut(first.wrapping_sub(1))?;
            (count, first, kind, depth) = (first, (*own >> 33) as usize, *own >> 32 & 1, depth - 1);
            *own = Member::from(*own as u32) | number;
            if depth == 0 {
                return text.token(&mut at).is_none().then_some(());
            }
            (has_member, next) = text.after_member(if kind == IN_OBJECT { b'}' } else { b']' }, &mut at)?;
        }
    }
}

impl Text<'_> {
    /// Moves past any white space, and gives the byte that follows.
    #[inline(always)]
    fn token(self, at: &mut Place) -> Option<u8> {
        loop {
            let byte = *self.bytes.get(at.offset)?;
            if byte > b' ' || !is_space(byte) {
                return Some(byte);
            }
            // A tab or a line end is a stop.
            *at = Place { offset: at.offset + 1, stop: at.stop + usize::from(byte != b' ') };
        }
    }

    /// Moves to the next member and gives `true` with its first byte, or else moves to the `closing` bracket.
    #[inline(always)]
    fn after_member(self, closing: u8, at: &mut Place) -> Option<(bool, u8)> {
        if let Some(b",\"") = bytes_at(self.bytes, at.offset) {
            at.offset += 1;
            return Some((true, b'"'));
        }
        let byte = self.token(at)?;
        if byte != b',' {
            return (byte == closing).then_some((false, byte));
        }
        at.offset += 1;
        Some((true, self.token(at)?))
    }

    /// Moves from a key to its value, and gives the first byte of that.
    #[inline(always)]
    fn key(self, first_byte: u8, at: &mut Place, has_escaped_keys: &mut bool) -> Option<u8> {
        if first_byte != b'"' {
            return None;
        }
        let stop = usize::from(*self.stops.get(at.stop + 1)?);
        *at = match bytes_at(self.bytes, stop) {
            Some(b"\":") => Place { offset: stop + 2, stop: at.stop + 2 },
            _ => {
                let (offset, stop) = rest_of_key(self.bytes, self.stops, at.stop + 1, has_escaped_keys)?;
                Place { offset: offset.into(), stop: stop.into() }
            }
        };
        self.token(at)
    }

    #[inline(always)]
    fn value(self, first_byte: u8, at: &mut Place) -> Option<Start> {
        if first_byte == b'"' {
            return self.string(at).map(Start::Passed);
        }
        at.offset += match first_byte {
            b'{' | b'[' => return Some(Start::Opening),
            b'0'..=b'9' if let Some(len) = natural_len(self.bytes, at.offset) => len,
            b'n' if bytes_at(self.bytes, at.offset) == Some(b"null") => 4,
            b't' if bytes_at(self.bytes, at.offset) == Some(b"true") => 4,
            b'f' if bytes_at(self.bytes, at.offset + 1) == Some(b"alse") => 5,
            _ => any_scalar_len(self.bytes, at.offset)?,
        };
        Some(Start::Passed(0))
    }

    #[inline(always)]
    fn string(self, at: &mut Place) -> Option<Member> {
        let (mut last, mut flags) = (at.stop + 1, 0);
        let mut end = usize::from(*self.stops.get(last)?);
        if self.bytes.get(end) != Some(&b'"') {
            (last, flags) = (closing_stop(self.bytes, self.stops, last)?, HAS_ESCAPES);
            end = usize::from(*self.stops.get(last)?);
        }
        *at = Place { offset: end + 1, stop: last + 1 };
        Some((end as Member) << 32 | flags)
    }
}

/// The slow path, for a key with an escape or a space before its colon. It gives the place after the colon, in
/// numbers that fit one register.
#[cold]
fn rest_of_key(bytes: &[u8], stops: &[u16], stop: usize, has_escaped_keys: &mut bool) -> Option<(u16, u16)> {
    let last = closing_stop(bytes, stops, stop)?;
    *has_escaped_keys |= last > stop;
    let mut at = Place { offset: usize::from(*stops.get(last)?) + 1, stop: last + 1 };
    (Text { bytes, stops }.token(&mut at)? == b':').then_some((at.offset as u16 + 1, at.stop as u16))
}

/// Checks the escapes of a string from the stop with this `index` on, and gives the index of its closing quote.
#[inline(never)]
fn closing_stop(bytes: &[u8], stops: &[u16], mut index: usize) -> Option<usize> {
    loop {
        let offset = usize::from(*stops.get(index)?);
        match *bytes.get(offset)? {
            b'"' => return Some(index),
            b'\\' if is_valid_escape(bytes, offset) => {
                index += 1 + usize::from(matches!(byte_at(bytes, offset + 1), b'"' | b'\\'));
            }
            _ => return None,
        }
    }
}

/// The length of a number of up to 15 digits with no sign, fraction or exponent, unless it is near the end of the text.
#[inline(always)]
fn natural_len(bytes: &[u8], start: usize) -> Option<usize> {
    let word = u64::from_le_bytes(*bytes_at(bytes, start)?);
    let len = match index_of_mark(non_digits(word)) {
        Some(len) => len,
        None => 8 + index_of_mark(non_digits(u64::from_le_bytes(*bytes_at(bytes, start + 8)?)))?,
    };
    let is_whole = matches!(*bytes.get(start + len)?, b',' | b'}' | b']');
    (is_whole && (word as u8 != b'0' || len == 1)).then_some(len)
}

#[inline(never)]
fn any_scalar_len(bytes: &[u8], start: usize) -> Option<usize> {
    valid_scalar_len(bytes, start)
}
