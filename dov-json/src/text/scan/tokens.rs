//! Validates a short text a token at a time, and records every member.
//!
//! The end of a string comes from the list of `stops`. In `{"a":"b"}` the stops are the four quotes. When the scanner
//! is at the first, the second is the end of the key, and so on. No byte inside a string is read, except in an escape.
//!
//! Each function that reads a value gives what its member notes about it, or `None` if the value is invalid.

use std::num::NonZero;

use super::classify::{CHUNK, Listed};
use super::limits::{MAX_DEPTH, has_reserved_key};
use super::scalar::{is_valid_escape, valid_scalar_len};
use crate::text::lexeme::{byte_at, bytes_at, is_space};
use crate::text::marks::{index_of_mark, non_digits};
use crate::text::member::{ARRAY, HAS_ESCAPES, Member, OBJECT, STRING, noted};
use crate::text::record::{Record, make_room, move_members};

/// A position in the text.
#[derive(Clone, Copy)]
struct Spot {
    offset: usize,
    /// How many stops come before it.
    stop: usize,
}

/// The place after a value, and its member, in two registers. The index of the stop stands where the member's offset
/// will.
type Passed = (NonZero<usize>, Member);

struct Scanner<'s> {
    text: &'s [u8],
    stops: &'s Listed,
    entries: &'s mut [Member],
    len: usize,
    depth: usize,
    has_escaped_keys: bool,
    /// Whether the scan has failed only because a list of the record is too short.
    lacks_room: bool,
}

/// Whether `text` is JSON that serde_json reads the same way under all its features.
#[inline]
pub(super) fn scan(text: &[u8], stops: &Listed, record: &mut Record) -> bool {
    loop {
        let entries = &mut record.entries;
        let mut scanner =
            Scanner { text, stops, entries, len: 0, depth: 0, has_escaped_keys: false, lacks_room: false };
        if let Some(root) = scanner.root(&mut record.waiting) {
            (record.len, record.root, record.has_escaped_keys) = (scanner.len, root, scanner.has_escaped_keys);
            return true;
        }
        if !scanner.lacks_room {
            return false;
        }
        // This happens only in the first scans of a thread.
        let len = 2 * record.entries.len().min(record.waiting.len()) + 1;
        make_room(&mut record.entries, len);
        make_room(&mut record.waiting, len);
    }
}

impl Scanner<'_> {
    #[inline(always)]
    fn root(&mut self, room: &mut [Member]) -> Option<Member> {
        let mut at = Spot { offset: 0, stop: 0 };
        let first_byte = token(self.text, &mut at)?;
        let start = at.offset as Member;
        let root = match first_byte {
            b'{' => self.object(at, room).map(|passed| go_past(passed, &mut at))?,
            _ => self.other_root(at, room).map(|passed| go_past(passed, &mut at))?,
        };
        token(self.text, &mut at).is_none().then_some(start | root)
    }

    #[inline(never)]
    fn other_root(&mut self, mut at: Spot, room: &mut [Member]) -> Option<Passed> {
        let root = self.value(self.text, &mut at, room, 0)?;
        passed(at, root)
    }

    /// `room` is for the members of this object, and then for those of the containers inside it.
    #[inline(never)]
    fn object(&mut self, mut at: Spot, room: &mut [Member]) -> Option<Passed> {
        let (text, mut count) = (self.text, 0);
        self.depth += 1;
        if self.depth > MAX_DEPTH || has_reserved_key(text, at.offset) {
            return None;
        }
        at.offset += 1;
        let mut next = token(text, &mut at)?;
        while next == b'"' {
            let key = at.offset as Member;
            let end = self.stop(at.stop + 1);
            // A colon follows the key, and a value and a bracket follow the colon.
            let after_key = u32::from_le_bytes(*bytes_at(text, end)?);
            let value = if after_key << 8 == u32::from_le_bytes(*b"\0\":\"") {
                at.stop += 2;
                self.string(text, &mut at)?
            } else {
                if after_key as u16 == u16::from_le_bytes(*b"\":") {
                    at = Spot { offset: end + 2, stop: at.stop + 2 };
                } else {
                    go_past(self.rest_of_key(at.stop + 1)?, &mut at);
                }
                self.value(text, &mut at, room, count)?
            };
            self.put(room, count, key | value)?;
            count += 1;
            if is_pair_at(text, at.offset, b",\"") {
                at.offset += 1;
                continue;
            }
            next = token(text, &mut at)?;
            if next != b',' {
                break;
            }
            at.offset += 1;
            next = token(text, &mut at).filter(|byte| *byte == b'"')?;
        }
        (next == b'}').then(|| self.close(at, room, count, OBJECT))?
    }

    #[inline(never)]
    fn array(&mut self, mut at: Spot, room: &mut [Member]) -> Option<Passed> {
        let (text, mut count) = (self.text, 0);
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return None;
        }
        at.offset += 1;
        let mut next = token(text, &mut at)?;
        if next != b']' {
            loop {
                let start = at.offset as Member;
                let value =
                    if next == b'"' { self.string(text, &mut at) } else { self.value(text, &mut at, room, count) }?;
                self.put(room, count, start | value)?;
                count += 1;
                match token(text, &mut at)? {
                    b',' => at.offset += 1,
                    b']' => break,
                    _ => return None,
                }
                next = token(text, &mut at)?;
            }
        }
        self.close(at, room, count, ARRAY)
    }

    #[inline(always)]
    fn put(&mut self, room: &mut [Member], index: usize, member: Member) -> Option<()> {
        room.get_mut(index).map(|place| *place = member).or_else(|| self.lack_room())
    }

    /// Closes a container whose bracket is `at`.
    #[inline(always)]
    fn close(&mut self, at: Spot, room: &[Member], count: usize, kind: Member) -> Option<Passed> {
        let (end, number) = (at.offset + 1, self.len + count);
        move_members(room, count, end, self.entries.get_mut(self.len..)?).or_else(|| self.lack_room())?;
        (self.len, self.depth) = (number + 1, self.depth - 1);
        passed(Spot { offset: end, ..at }, noted(kind, number))
    }

    #[inline(always)]
    fn lack_room(&mut self) -> Option<()> {
        std::hint::cold_path();
        self.lacks_room = true;
        None
    }

    /// Reads a value, after any white space. The first `count` of `room` are taken.
    #[inline(always)]
    fn value(&mut self, text: &[u8], at: &mut Spot, room: &mut [Member], count: usize) -> Option<Member> {
        at.offset += match token(text, at)? {
            b'"' => return self.string(text, at),
            b'{' => return Some(go_past(self.object(*at, room.get_mut(count..)?)?, at)),
            b'[' => return Some(go_past(self.array(*at, room.get_mut(count..)?)?, at)),
            b'0'..=b'9' if let Some(len) = natural_len(text, at.offset) => len,
            b'n' if bytes_at(text, at.offset) == Some(b"null") => 4,
            b't' if bytes_at(text, at.offset) == Some(b"true") => 4,
            b'f' if bytes_at(text, at.offset + 1) == Some(b"alse") => 5,
            _ => valid_scalar_len(text, at.offset)?,
        };
        Some(0)
    }

    /// Reads the string that the stop of `at` opens.
    #[inline(always)]
    fn string(&self, text: &[u8], at: &mut Spot) -> Option<Member> {
        let end = self.stop(at.stop + 1);
        if text.get(end) != Some(&b'"') {
            std::hint::cold_path();
            return Some(go_past(self.rest_of_string(at.stop + 1)?, at));
        }
        *at = Spot { offset: end + 1, stop: at.stop + 2 };
        Some(noted(STRING, end))
    }

    /// Checks the escapes of a string, from the stop with this `index` on.
    #[inline(never)]
    fn rest_of_string(&self, mut index: usize) -> Option<Passed> {
        loop {
            let offset = self.stop(index);
            match *self.text.get(offset)? {
                b'"' => {
                    return passed(Spot { offset: offset + 1, stop: index + 1 }, noted(STRING, offset) | HAS_ESCAPES);
                }
                b'\\' if is_valid_escape(self.text, offset) => {
                    index += 1 + usize::from(matches!(byte_at(self.text, offset + 1), b'"' | b'\\'));
                }
                _ => return None,
            }
        }
    }

    /// The slow path, for a key with an escape or a space before its colon. It passes the colon.
    #[cold]
    #[inline(never)]
    fn rest_of_key(&mut self, index: usize) -> Option<Passed> {
        let mut at = Spot { offset: 0, stop: 0 };
        go_past(self.rest_of_string(index)?, &mut at);
        self.has_escaped_keys |= at.stop > index + 1;
        (token(self.text, &mut at)? == b':').then(|| passed(Spot { offset: at.offset + 1, ..at }, 0))?
    }

    /// The offset of a stop. The one after the last is beyond the text.
    #[inline(always)]
    fn stop(&self, index: usize) -> usize {
        self.stops[index % CHUNK].into()
    }
}

#[inline(always)]
fn passed(at: Spot, member: Member) -> Option<Passed> {
    Some((NonZero::new(at.offset)?, member | at.stop as Member))
}

#[inline(always)]
fn go_past((offset, packed): Passed, at: &mut Spot) -> Member {
    *at = Spot { offset: offset.get(), stop: usize::from(packed as u16) };
    packed & !Member::from(u16::MAX)
}

/// Moves past any white space, and gives the byte that follows.
#[inline(always)]
fn token(text: &[u8], at: &mut Spot) -> Option<u8> {
    loop {
        let byte = *text.get(at.offset)?;
        if byte > b' ' || !is_space(byte) {
            return Some(byte);
        }
        // A tab or a line end is a stop.
        *at = Spot { offset: at.offset + 1, stop: at.stop + usize::from(byte != b' ') };
    }
}

#[inline(always)]
fn is_pair_at(text: &[u8], offset: usize, pair: &[u8; 2]) -> bool {
    bytes_at(text, offset).is_some_and(|own| u16::from_le_bytes(*own) == u16::from_le_bytes(*pair))
}

/// The length of a number of up to 15 digits with no sign, fraction or exponent. It may be `None` near the end of the text.
#[inline(always)]
fn natural_len(text: &[u8], start: usize) -> Option<usize> {
    let ends = |len: usize| matches!(text.get(start + len), Some(b',' | b'}' | b']'));
    if ends(1) {
        return Some(1);
    }
    let word = u64::from_le_bytes(*bytes_at(text, start).filter(|word| word[0] != b'0')?);
    let len = match index_of_mark(non_digits(word)) {
        Some(len) => len,
        None => 8 + index_of_mark(non_digits(u64::from_le_bytes(*bytes_at(text, start + 8)?)))?,
    };
    ends(len).then_some(len)
}
