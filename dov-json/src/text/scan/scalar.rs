//! Checking a number, `true`, `false`, `null` or an escape.

use dov_base::short_escape;

use crate::text::lexeme::{byte_at, bytes_at, ends_scalar, read_number};
use crate::text::marks::{first_marked, non_digits};

/// A number of at most this many bytes, whose exponent has at most two digits, cannot overflow an `f64`.
const SAFE_LEN: usize = 200;

/// The length of the text from `start` to the next separator, if that text is one valid scalar.
#[inline(always)]
pub(super) fn valid_scalar_len(text: &[u8], start: usize) -> Option<usize> {
    common_len(text, start).or_else(|| other_len(text, start))
}

/// The fast path, with almost no branches. It accepts `true`, `false`, `null`, and unsigned integers of up to 16
/// digits.
#[inline(always)]
fn common_len(text: &[u8], start: usize) -> Option<usize> {
    const ONES: u128 = u128::MAX / 0xff;
    let word = match bytes_at(text, start) {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => u128::from_le_bytes(*text.last_chunk()?).checked_shr(8 * (start + 16 - text.len()) as u32)?,
    };
    let values = word ^ (ONES * u128::from(b'0'));
    // Digits are now 0 to 9, and adding 0x76 sets the top bit of a larger byte. A byte that overflows already had its
    // top bit set, and its carry changes only later bytes, which do not matter.
    let digit_count = ((values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80)).trailing_zeros() as usize / 8;
    let is_four = (word as u32 == u32::from_le_bytes(*b"null")) | (word as u32 == u32::from_le_bytes(*b"true"));
    let is_false = word as u64 & 0xff_ffff_ffff == u64::from_le_bytes(*b"false\0\0\0");
    let len = digit_count + 4 * usize::from(is_four) + 5 * usize::from(is_false);
    (ends_scalar(byte_at(text, start + len)) & (len > 0) & ((word as u8 != b'0') | (len == 1))).then_some(len)
}

/// The length of a number within the range of `f64`, or of a word in a text that is too short for `common_len`.
#[inline(never)]
fn other_len(text: &[u8], start: usize) -> Option<usize> {
    let after_digits = |offset: usize| Some(first_marked(text, offset, non_digits)).filter(|end| *end > offset);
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
