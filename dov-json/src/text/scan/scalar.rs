//! Checking a number, `true`, `false` or `null`.

use crate::text::lexeme::{byte_at, bytes_at, ends_scalar, read_number, scalar};

/// A number of at most this many bytes, whose exponent has at most two digits, cannot overflow an `f64`.
pub(super) const SAFE_LEN: usize = 200;

/// The length of the text from `start` to the next separator, if that text is one valid scalar.
#[inline(always)]
pub(super) fn valid_scalar_len(text: &[u8], start: usize) -> Option<usize> {
    common_len(text, start).or_else(|| Some(scalar(text, start)).filter(|scalar| is_valid(scalar)).map(<[u8]>::len))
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

/// Whether `scalar` is `true`, `false`, `null`, or a number within the range of `f64`.
#[inline(never)]
fn is_valid(scalar: &[u8]) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let is_finite =
        |exponent: &[u8]| (scalar.len() <= SAFE_LEN && exponent.len() <= 2) || read_number(scalar).is_some();
    let after_whole = match scalar.strip_prefix(b"-").unwrap_or(scalar) {
        [b'0', rest @ ..] => Some(rest),
        unsigned => after_digits(unsigned),
    };
    match after_whole.and_then(|rest| rest.strip_prefix(b".").map_or(Some(rest), after_digits)) {
        Some([]) => is_finite(&[]),
        Some([b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..]) => {
            after_digits(exponent).is_some_and(<[u8]>::is_empty) && is_finite(exponent)
        }
        _ => matches!(scalar, b"true" | b"false" | b"null"),
    }
}
