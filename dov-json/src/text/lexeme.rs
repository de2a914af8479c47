//! Reading one token of JSON text at a known offset. Nothing here panics on text that is not JSON.

use dov_base::{Number, read_escape};

use super::marks::{equal_bytes, index_of_mark, non_digits, unmarked_len, word_at};
use super::number::float_of_digits;

/// With some of its features, serde_json reads an object whose first key has this prefix as another kind of value.
pub(super) const RESERVED_KEY_PREFIX: &str = "$serde_json::private::";

/// The byte at `offset`, or a space past the end.
#[inline]
pub(super) fn byte_at(text: &[u8], offset: usize) -> u8 {
    text.get(offset).copied().unwrap_or(b' ')
}

/// The `N` bytes that start at `offset`, or `None` if the text is too short.
#[inline(always)]
pub(super) fn bytes_at<const N: usize>(text: &[u8], offset: usize) -> Option<&[u8; N]> {
    // Every offset fits a `u32`, since an input is at most 1 GiB. The cast lets the compiler omit an overflow check.
    let offset = offset as u32 as usize;
    text.get(offset..offset + N)?.first_chunk()
}

#[inline]
pub(super) const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// The first offset from `offset` on that is not white space.
#[inline]
pub(super) fn skip_space(text: &[u8], mut offset: usize) -> usize {
    while text.get(offset).is_some_and(|byte| is_space(*byte)) {
        offset += 1;
    }
    offset
}

/// The offset of the value whose key ends just before `key_end`.
#[inline(always)]
pub(super) fn after_colon(text: &[u8], key_end: usize) -> usize {
    match bytes_at(text, key_end) {
        Some(&[b':', next]) if next > b' ' => key_end + 1,
        _ => skip_space(text, skip_space(text, key_end) + 1),
    }
}

/// The offset of the first quote or backslash from `offset` on.
#[inline(always)]
fn find_quote_or_backslash(text: &[u8], offset: usize) -> usize {
    // Most strings that rules read are short, and for a short string the call to memchr would be most of the cost.
    for step in 0..4 {
        let word = word_at(text, offset + step * 8);
        if let Some(index) = index_of_mark(equal_bytes(word, b'"') | equal_bytes(word, b'\\')) {
            return offset + step * 8 + index;
        }
    }
    search_quote_or_backslash(text, offset)
}

#[inline(never)]
fn search_quote_or_backslash(text: &[u8], offset: usize) -> usize {
    memchr::memchr2(b'"', b'\\', text.get(offset..).unwrap_or_default()).map_or(text.len(), |found| offset + found)
}

/// The content of the string whose quote is at `start`, if it has no escapes.
#[inline(always)]
pub(super) fn plain_string(text: &[u8], start: usize) -> Option<&[u8]> {
    text.get(start + 1..plain_end(text, start)?)
}

/// The offset of the closing quote of the string that opens at `start`, if it has no escapes.
#[inline(always)]
pub(super) fn plain_end(text: &[u8], start: usize) -> Option<usize> {
    Some(find_quote_or_backslash(text, start + 1)).filter(|end| byte_at(text, *end) == b'"')
}

/// The content of the string whose quote is at `start`, byte by byte with escapes decoded.
pub(super) fn decoded_bytes(text: &[u8], start: usize) -> impl Iterator<Item = u8> {
    let mut offset = start + 1;
    let characters = std::iter::from_fn(move || {
        let mut bytes = [*text.get(offset).filter(|byte| **byte != b'"')?; 4];
        let (decoded_len, len) = match bytes[0] {
            b'\\' => {
                read_escape(&text[offset..]).map(|(character, len)| (character.encode_utf8(&mut bytes).len(), len))?
            }
            _ => (1, 1),
        };
        offset += len;
        Some(bytes.into_iter().take(decoded_len))
    });
    characters.flatten()
}

/// Appends the content of the string with which `text` starts, with escapes decoded.
pub(super) fn decode_into(text: &str, decoded: &mut String) {
    let (bytes, mut offset) = (text.as_bytes(), 1);
    loop {
        let stop = find_quote_or_backslash(bytes, offset);
        decoded.push_str(text.get(offset..stop).unwrap_or_default());
        let Some((character, len)) = (byte_at(bytes, stop) == b'\\').then(|| read_escape(&bytes[stop..])).flatten()
        else {
            return;
        };
        decoded.push(character);
        offset = stop + len;
    }
}

/// The offset just past the string whose quote is at `start`.
#[inline(never)]
pub(super) fn string_end(text: &[u8], start: usize) -> usize {
    let mut offset = find_quote_or_backslash(text, start + 1);
    while byte_at(text, offset) == b'\\' {
        offset = find_quote_or_backslash(text, offset + 2);
    }
    offset + 1
}

#[inline]
pub(super) fn ends_scalar(byte: u8) -> bool {
    const ENDINGS: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = matches!(byte as u8, b',' | b'}' | b']') || is_space(byte as u8);
            byte += 1;
        }
        table
    };
    ENDINGS[usize::from(byte)]
}

/// The number, `true`, `false` or `null` that starts at `start`.
#[inline]
pub(super) fn scalar(text: &[u8], start: usize) -> &[u8] {
    let rest = text.get(start..).unwrap_or_default();
    &rest[..rest.iter().position(|byte| ends_scalar(*byte)).unwrap_or(rest.len())]
}

/// Whether the valid number that starts at `start` counts as a float.
#[inline(never)]
pub(super) fn is_float_at(text: &[u8], start: usize) -> bool {
    matches!(number_at(text, start), Some(Number::Float(_)))
}

/// The value of the valid number that starts at `start`.
#[inline]
pub(super) fn number_at(text: &[u8], start: usize) -> Option<Number> {
    let is_negative = byte_at(text, start) == b'-';
    match short_natural(text, start + usize::from(is_negative)) {
        Some(natural) if !is_negative => Some(Number::Unsigned(natural)),
        Some(magnitude @ 1..) => Some(Number::Negative(-magnitude.cast_signed())),
        _ => other_number_at(text, start),
    }
}

/// The number at `start`, if it has at most 15 digits and no sign, fraction or exponent. Most numbers have this form,
/// and reading it needs no loop.
#[inline(always)]
pub(super) fn short_natural(text: &[u8], start: usize) -> Option<u64> {
    const POWERS: [u64; 8] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000];
    let (mut len, mut value) = leading_digits(word_at(text, start));
    if len == 8 {
        let (more, rest) = leading_digits(word_at(text, start + 8));
        value = value * POWERS.get(more)? + rest;
        len += more;
    }
    (len > 0 && ends_scalar(byte_at(text, start + len))).then_some(value)
}

/// How many digits `word` starts with, and their value.
#[inline(always)]
fn leading_digits(word: u64) -> (usize, u64) {
    let len = unmarked_len(non_digits(word));
    let digits = (word ^ u64::from_le_bytes([b'0'; 8])).unbounded_shl(8 * (8 - len as u32));
    // Neighbouring digits join into pairs, then into fours, and then into one number.
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (len, (fours * 10_000 + (fours >> 32)) & 0xffff_ffff)
}

#[inline(never)]
fn other_number_at(text: &[u8], start: usize) -> Option<Number> {
    read_number(scalar(text, start))
}

/// The value of a valid number. It is an integer or a float by the same rule as in serde_json.
#[inline]
pub(super) fn read_number(digits: &[u8]) -> Option<Number> {
    let (is_negative, unsigned) = digits.strip_prefix(b"-").map_or((false, digits), |unsigned| (true, unsigned));
    let magnitude = unsigned.iter().try_fold(0_u64, |magnitude, digit| {
        magnitude.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| digit - b'0')?.into())
    });
    let integer = match magnitude {
        Some(magnitude) if !is_negative => Some(Number::Unsigned(magnitude)),
        Some(magnitude @ 1..) => Number::from_integer(-i128::from(magnitude)),
        _ => None,
    };
    integer.or_else(|| float_of_digits(str::from_utf8(digits).ok()?))
}

/// Returns `part` with the lifetime of `text`, if `part` is a subslice of `text`.
#[inline]
#[expect(unsafe_code, reason = "a second check of the UTF-8 would be paid for each string and key")]
pub(crate) fn part_of<'a>(text: &'a [u8], part: &str) -> Option<&'a str> {
    let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    let bytes = text.get(start..)?.get(..part.len())?;
    // SAFETY: `bytes` has the address and the length of `part`, so it is the same memory, and the borrow of `text`
    // keeps that memory unchanged.
    Some(unsafe { str::from_utf8_unchecked(bytes) })
}

#[cfg(test)]
mod tests {
    use super::{number_at, read_number};

    #[test]
    fn a_number_of_any_length_is_read_the_same_way_with_text_after_it() {
        for len in 1..=21 {
            for digits in
                ["9".repeat(len), "1".to_owned() + &"0".repeat(len), "1234567890987654321012"[..len].to_owned()]
            {
                for number in [digits.clone(), format!("-{digits}"), format!("{digits}.5"), format!("{digits}e1")] {
                    for ending in ["", ",", "}", "]", " ", "\n"] {
                        let text =
                            format!("[{number}{ending}{}", if ending.is_empty() { "" } else { "\"é999999999999999" });
                        assert_eq!(number_at(text.as_bytes(), 1), read_number(number.as_bytes()), "{text}");
                    }
                }
            }
        }
    }
}
