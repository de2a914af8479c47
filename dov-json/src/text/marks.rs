//! Finds the end of a string or of a number, eight bytes at a step and with no vector instructions.
//!
//! A byte is *marked* by setting its top bit in the word.

use super::lexeme::bytes_at;

const ONES: u64 = u64::MAX / 0xff;
const TOP_BITS: u64 = ONES << 7;

/// Marks each byte that is not a digit.
#[inline(always)]
pub(super) fn non_digits(word: u64) -> u64 {
    // The XOR maps digits to 0 to 9. Any larger byte gets its top bit set by adding 0x76, or has that bit already.
    (word ^ (ONES * u64::from(b'0'))).wrapping_add(ONES * 0x76) | word
}

/// Marks each quote, backslash, control character and byte outside ASCII.
#[inline(always)]
pub(super) fn stops_in_string(word: u64) -> u64 {
    // The XOR with 2 turns a quote into 0x20, so one comparison with 0x21 finds quotes and control characters.
    (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21) | (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES)
}

#[inline(always)]
pub(super) fn equal_bytes(word: u64, byte: u8) -> u64 {
    let difference = word ^ (ONES * u64::from(byte));
    difference.wrapping_sub(ONES) & !difference & TOP_BITS
}

/// The eight bytes from `at` on. Past its end the text counts as zeros.
#[inline(always)]
pub(super) fn word_at(text: &[u8], at: usize) -> u64 {
    bytes_at(text, at).map_or_else(|| last_word(text, at), |bytes| u64::from_le_bytes(*bytes))
}

/// The offset of the first byte from `at` on that `mark` marks. Only the first mark of a word is used, because a carry
/// can make the later marks wrong. Past its end the text counts as zeros.
#[inline(always)]
pub(super) fn first_marked(text: &[u8], mut at: usize, mark: impl Fn(u64) -> u64) -> usize {
    // Most tokens end within two words. An unbounded loop, inlined here, would use registers that the caller needs.
    for _ in 0..2 {
        let Some(bytes) = bytes_at(text, at) else { break };
        if let Some(index) = index_of_mark(mark(u64::from_le_bytes(*bytes))) {
            return at + index;
        }
        at += 8;
    }
    first_marked_in_rest(text, at, mark)
}

#[inline(never)]
fn first_marked_in_rest(text: &[u8], mut at: usize, mark: impl Fn(u64) -> u64) -> usize {
    while let Some(bytes) = bytes_at(text, at) {
        if let Some(index) = index_of_mark(mark(u64::from_le_bytes(*bytes))) {
            return at + index;
        }
        at += 8;
    }
    index_of_mark(mark(last_word(text, at))).map_or(text.len(), |index| at + index)
}

/// How many bytes come before the first marked one. It is 8 if none is marked.
#[inline(always)]
pub(super) fn unmarked_len(marks: u64) -> usize {
    (marks & TOP_BITS).trailing_zeros() as usize / 8
}

#[inline(always)]
pub(super) fn index_of_mark(marks: u64) -> Option<usize> {
    (marks & TOP_BITS != 0).then(|| unmarked_len(marks))
}

/// The text from `at` on, which is under eight bytes, filled up with zeros.
#[inline(always)]
fn last_word(text: &[u8], at: usize) -> u64 {
    match text.last_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes).unbounded_shr(8 * (at + 8 - text.len()) as u32),
        None => text.iter().skip(at).rev().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    }
}

/// Whether `text` has a character that must be escaped in a JSON string.
#[inline]
pub(crate) fn needs_escapes(text: &[u8]) -> bool {
    let has_one = |bytes: &[u8; 8]| {
        let word = u64::from_le_bytes(*bytes);
        stops_in_string(word) & !word & (ONES * 0x80) != 0
    };
    match text.last_chunk() {
        Some(last) => has_one(last) || text.as_chunks().0.iter().any(has_one),
        None => text.iter().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')),
    }
}

#[cfg(test)]
mod tests {
    use super::{first_marked, stops_in_string};

    /// `ascii_string` is sound only if this holds.
    #[test]
    fn a_string_stops_at_each_rare_byte_and_at_no_other() {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..27).map(move |place| (byte, place))) {
            let mut text = *b"a !#~\x7f[]a !#~\x7f[]a !#~\x7f[]abc";
            text[place] = byte;
            let is_rare = matches!(byte, ..b' ' | b'"' | b'\\' | 0x80..);
            assert_eq!(first_marked(&text, 0, stops_in_string), if is_rare { place } else { text.len() }, "{byte}");
        }
    }
}
