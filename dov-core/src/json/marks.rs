//! Finds the end of a string or of a number, eight bytes at a step and with no vector instructions.
//!
//! A byte is *marked* by setting its top bit in the word.

use super::lexeme::bytes_at;

const ONES: u64 = u64::MAX / 0xff;
const TOP_BITS: u64 = ONES << 7;

/// Marks each byte that is not a digit.
#[inline(always)]
pub(super) fn non_digits(word: u64) -> u64 {
    // A byte of ten or more gets its top bit set, or has it already.
    (word ^ (ONES * u64::from(b'0'))).wrapping_add(ONES * 0x76) | word
}

/// Marks each quote, backslash, control character and byte outside ASCII.
#[inline(always)]
pub(super) fn stops_in_string(word: u64) -> u64 {
    // Flipping this bit turns a quote into 0x20, so one comparison finds it and the control characters.
    (word ^ (ONES * 2)).wrapping_sub(ONES * 0x21) | (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES)
}

/// Marks each quote and backslash.
#[inline(always)]
pub(super) fn quotes_and_backslashes(word: u64) -> u64 {
    let zero_bytes = |word: u64| word.wrapping_sub(ONES) & !word;
    zero_bytes(word ^ (ONES * u64::from(b'"'))) | zero_bytes(word ^ (ONES * u64::from(b'\\')))
}

/// The offset of the first byte from `at` on that `mark` marks. A carry may spoil the marks after that one.
/// Past its end the text counts as zeros.
#[inline(always)]
pub(super) fn first_marked(text: &[u8], mut at: usize, mark: impl Fn(u64) -> u64) -> usize {
    // Most tokens end within two words. A loop of any length here would take the caller's registers.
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
