//! Checking a number, `true`, `false`, `null` or an escape.

use dov_base::short_escape;

use super::classify::Classifier;
use crate::text::lexeme::{byte_at, bytes_at, ends_scalar, read_number};
use crate::text::marks::after_digits;

/// A number of at most this many bytes, whose exponent has at most two digits, cannot overflow an `f64`.
const SAFE_LEN: usize = 200;

/// For the first byte of a scalar, by [`place_of_word`]: the word that it starts, a mask for that word, and its length.
const WORDS: [[u64; 3]; 16] = {
    let mut words = [[0; 3]; 16];
    words[place_of_word(b'n')] = [u64::from_le_bytes(*b"null\0\0\0\0"), u32::MAX as u64, 4];
    words[place_of_word(b't')] = [u64::from_le_bytes(*b"true\0\0\0\0"), u32::MAX as u64, 4];
    words[place_of_word(b'f')] = [u64::from_le_bytes(*b"false\0\0\0"), u64::MAX >> 24, 5];
    words
};

const fn place_of_word(first_byte: u8) -> usize {
    first_byte as usize / 8 % 16
}

/// Whether one valid scalar stands between `start` and the next separator. `start` must not be at a separator.
///
/// `true`, `false`, `null` and unsigned integers of up to 15 digits take no branch that depends on which they are.
#[inline(always)]
pub(super) fn is_valid_scalar<C: Classifier>(text: &[u8], start: usize) -> bool {
    if let Some(bytes) = bytes_at::<16>(text, start) {
        let first = u128::from_le_bytes(*bytes) as u64;
        let [word, mask, word_len] = WORDS[place_of_word(bytes[0])];
        // Sixteen digits wrap around to the first, which is no separator.
        let end = bytes[(C::digit_count(bytes) + word_len as usize) % 16];
        let has_leading_zero = first & 0xf0ff == u64::from(u16::from_le_bytes(*b"00"));
        if first & mask == word && ends_scalar(end) && !has_leading_zero {
            return true;
        }
    }
    valid_scalar_len(text, start).is_some()
}

/// The length of the text from `start` to the next separator, if that is `true`, `false`, `null`, or a number within the
/// range of `f64`.
#[inline(never)]
pub(super) fn valid_scalar_len(text: &[u8], start: usize) -> Option<usize> {
    let after_digits = |offset: usize| Some(after_digits(text, offset)).filter(|end| *end > offset);
    let whole = start + usize::from(byte_at(text, start) == b'-');
    let mut end = match byte_at(text, whole) {
        b'0' => whole + 1,
        b'1'..=b'9' => after_digits(whole)?,
        _ => {
            let word = ["true", "false", "null"].into_iter().find(|word| text[start..].starts_with(word.as_bytes()));
            return word.map(str::len).filter(|len| ends_scalar(byte_at(text, start + len)));
        }
    };
    if byte_at(text, end) == b'.' {
        end = after_digits(end + 1)?;
    }
    let mut exponent = end;
    if matches!(byte_at(text, end), b'e' | b'E') {
        exponent += 1 + usize::from(matches!(byte_at(text, end + 1), b'+' | b'-'));
        end = after_digits(exponent)?;
    }
    let is_finite = || (end - start <= SAFE_LEN && end - exponent <= 2) || read_number(&text[start..end]).is_some();
    (ends_scalar(byte_at(text, end)) && is_finite()).then_some(end - start)
}

/// Whether the backslash at `offset` starts an escape. Each half of a surrogate pair counts as one.
#[inline(always)]
pub(super) fn is_valid_escape(text: &[u8], offset: usize) -> bool {
    short_escape(byte_at(text, offset + 1)).is_some()
        || matches!(bytes_at::<5>(text, offset + 1), Some([b'u', digits @ ..]) if digits.iter().all(u8::is_ascii_hexdigit))
}
