//! Validates JSON the plain way, a token at a time, with strings read eight bytes at a step.
//!
//! It runs on any processor. On a short text it is faster than the masks, which have a fixed cost.

use super::nesting::Nesting;
use super::scalar::valid_scalar_len;
use crate::json::index::Indexer;
use crate::json::lexeme::{byte_at, skip_space};
use crate::text::read_escape;

const ONES: u64 = u64::MAX / 0xff;
const TOP_BITS: u64 = ONES << 7;

/// Whether `text` is JSON that serde_json reads the same way under all its features.
pub(super) fn scan(text: &[u8], indexer: &mut Indexer<'_>) -> bool {
    let mut seen_bits = 0;
    read(text, indexer, &mut seen_bits).is_some()
        && (seen_bits & TOP_BITS == 0 || simdutf8::basic::from_utf8(text).is_ok())
}

/// `seen_bits` gathers the bits of the strings' bytes, to show whether all are ASCII.
#[inline(always)]
fn read(text: &[u8], indexer: &mut Indexer<'_>, seen_bits: &mut u64) -> Option<()> {
    let mut nesting = Nesting::default();
    let mut filter = indexer.filter();
    let mut at = 0;
    let mut expects_key = false;
    loop {
        let mut first = next_byte(text, &mut at);
        if expects_key {
            let quote = (first == b'"').then_some(at)?;
            at = string_end(text, quote, seen_bits)?;
            (next_byte(text, &mut at) == b':').then_some(())?;
            if let Some(filter) = filter {
                indexer.key(filter, quote);
            }
            at += 1;
            first = next_byte(text, &mut at);
        }
        match first {
            b'"' => at = string_end(text, at, seen_bits)?,
            b'{' | b'[' => {
                nesting.open(text, at, first == b'{').then(|| indexer.bracket(at))?;
                (filter, expects_key, at) = (indexer.filter(), first == b'{', at + 1);
                if !matches!(next_byte(text, &mut at), b'}' | b']') {
                    continue;
                }
            }
            _ => at += valid_scalar_len(text, at)?,
        }
        loop {
            match next_byte(text, &mut at) {
                b',' if !nesting.is_closed() => break,
                closer @ (b'}' | b']') => nesting.close(text, at, closer == b'}').then(|| indexer.bracket(at))?,
                _ => return (nesting.is_closed() && at == text.len()).then_some(()),
            }
            (filter, at) = (indexer.filter(), at + 1);
        }
        (expects_key, at) = (nesting.is_in_object(), at + 1);
    }
}

/// Moves `at` past any white space, and gives the byte there.
#[inline(always)]
fn next_byte(text: &[u8], at: &mut usize) -> u8 {
    if byte_at(text, *at) <= b' ' {
        *at = skip_space(text, *at);
    }
    byte_at(text, *at)
}

/// The offset just past the string whose quote is at `start`, if it is valid but perhaps for its UTF-8.
#[inline(always)]
fn string_end(text: &[u8], start: usize, seen_bits: &mut u64) -> Option<usize> {
    let mut at = start + 1;
    loop {
        let rest = text.get(at..)?;
        let word = rest.first_chunk().map_or_else(|| last_word(text, rest), |bytes| u64::from_le_bytes(*bytes));
        *seen_bits |= word;
        // Flipping this bit turns a quote into 0x20, so one comparison finds it and the control characters. A borrow
        // can
        // mark later bytes by mistake, so only the first marked byte counts.
        let flipped = word ^ (ONES * 2);
        let backslashes = word ^ (ONES * u64::from(b'\\'));
        let stops = (flipped.wrapping_sub(ONES * 0x21) | backslashes.wrapping_sub(ONES)) & !word & TOP_BITS;
        if stops == 0 {
            at += 8;
            continue;
        }
        at += stops.trailing_zeros() as usize / 8;
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += read_escape(&text[at..])?.1,
            _ => return None,
        }
    }
}

/// The `rest` of `text`, which is under eight bytes, filled up with zeros.
#[inline(always)]
fn last_word(text: &[u8], rest: &[u8]) -> u64 {
    match text.last_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes) >> 8 >> (8 * (7 - rest.len())),
        None => rest.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    }
}
