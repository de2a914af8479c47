//! Byte-order marks.

use super::JsonError;

/// The UTF-8 text of `input`, without a byte-order mark. `decoded` is the result of [`decode_utf16`] for `input`.
#[inline]
pub(super) fn text<'a>(input: &'a [u8], decoded: Option<&'a str>) -> &'a [u8] {
    match input.first() {
        Some(0x80..) => marked_text(input, decoded),
        _ => input,
    }
}

#[cold]
fn marked_text<'a>(input: &'a [u8], decoded: Option<&'a str>) -> &'a [u8] {
    decoded.map_or_else(|| input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input), str::as_bytes)
}

/// Decodes `input` if it starts with a UTF-16 byte-order mark.
#[inline]
pub(super) fn decode_utf16(input: &[u8]) -> Result<Option<Box<str>>, JsonError> {
    match input {
        [0xff, 0xfe, units @ ..] => decode(units, u16::from_le_bytes).map(Some),
        [0xfe, 0xff, units @ ..] => decode(units, u16::from_be_bytes).map(Some),
        _ => Ok(None),
    }
}

#[cold]
fn decode(bytes: &[u8], read_unit: fn([u8; 2]) -> u16) -> Result<Box<str>, JsonError> {
    if bytes.starts_with(&[0, 0]) {
        return Err(JsonError::after(&[], "the input is UTF-32: send it as UTF-8"));
    }
    let (units, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    for character in char::decode_utf16(units.iter().copied().map(read_unit)) {
        text.push(character.map_err(|_| JsonError::after(text.as_bytes(), "lone surrogate in UTF-16"))?);
    }
    if odd_byte.is_empty() {
        Ok(text.into())
    } else {
        Err(JsonError::after(text.as_bytes(), "UTF-16 ends in half a character"))
    }
}
