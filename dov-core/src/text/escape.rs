//! JSON's escapes, which documents and pattern text share.

/// The character that the escape at the start of `text` stands for, and the escape's length.
#[inline]
pub(crate) fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    let character = match *text.get(1)? {
        plain @ (b'"' | b'\\' | b'/') => char::from(plain),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => return read_unicode_escape(text),
    };
    Some((character, 2))
}

fn read_unicode_escape(text: &[u8]) -> Option<(char, usize)> {
    let unit_at = |offset: usize| {
        let digits = text.get(offset..offset + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit: u16, digit| Some(unit << 4 | char::from(*digit).to_digit(16)? as u16))
    };
    let first = unit_at(0)?;
    match char::from_u32(first.into()) {
        Some(character) => Some((character, 6)),
        None => Some((char::decode_utf16([first, unit_at(6)?]).next()?.ok()?, 12)),
    }
}
