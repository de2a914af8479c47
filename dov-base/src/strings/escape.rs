//! JSON's escapes, which documents and pattern text share.

/// The character that the escape at the start of `text` stands for, and the escape's length.
///
/// A surrogate without its partner stands for U+FFFD. JavaScript writes one when it cuts a string inside an emoji.
#[inline]
pub fn read_escape(text: &[u8]) -> Option<(char, usize)> {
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
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, 6));
    }
    let pair = unit_at(6).and_then(|second| char::decode_utf16([first, second]).next()?.ok());
    Some(pair.map_or((char::REPLACEMENT_CHARACTER, 6), |character| (character, 12)))
}
