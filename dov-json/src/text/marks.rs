//! Finds the end of a string or of a number, eight bytes at a step and with no vector instructions.
//!
//! A byte is *marked* by setting its top bit in the word.

use super::lexeme::bytes_at;

const ONES: u64 = u64::MAX / 0xff;
const TOP_BITS: u64 = ONES << 7;

/// Marks each byte that is not a digit. Only the first mark is certain, because a carry can make the later ones wrong.
#[inline(always)]
pub(super) fn non_digits(word: u64) -> u64 {
    // The XOR maps digits to 0 to 9. Any larger byte gets its top bit set by adding 0x76, or has that bit already.
    (word ^ (ONES * u64::from(b'0'))).wrapping_add(ONES * 0x76) | word
}

/// Marks each quote, backslash and control character, and no other byte.
#[inline(always)]
pub(super) fn stops_in_string(word: u64) -> u64 {
    // Without their top bits, no sum carries into the next byte. The XOR with 2 turns a quote into a space, which
    // follows the control characters.
    let low = word & !TOP_BITS;
    let (above_space, no_backslash) =
        ((low ^ (ONES * 2)) + ONES * 0x5f, (low ^ (ONES * u64::from(b'\\'))) + ONES * 0x7f);
    !(above_space & no_backslash | word)
}

/// A bit for each marked byte.
#[inline(always)]
pub(super) fn mask_of_marks(marks: u64) -> u64 {
    (marks & TOP_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56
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

/// The offset of the first byte from `at` on that is not a digit.
#[inline(always)]
pub(super) fn after_digits(text: &[u8], mut at: usize) -> usize {
    loop {
        match index_of_mark(non_digits(word_at(text, at))) {
            Some(index) => return at + index,
            None => at += 8,
        }
    }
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
    let has_one = |bytes: &[u8; 8]| stops_in_string(u64::from_le_bytes(*bytes)) & TOP_BITS != 0;
    match text.last_chunk() {
        Some(last) => has_one(last) || text.as_chunks().0.iter().any(has_one),
        None => text.iter().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')),
    }
}
