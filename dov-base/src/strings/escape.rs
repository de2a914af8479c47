//! JSON's escapes, which documents and pattern text share.

/// The character that the escape at the start of `text` stands for, and the escape's length.
///
/// A surrogate without its partner stands for U+FFFD. JavaScript writes one when it cuts a string inside an emoji.
#[inline]
pub fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    short_escape(*text.get(1)?).map_or_else(|| read_unicode_escape(text), |byte| Some((byte.into(), 2)))
}

/// The byte that a backslash and this `letter` stand for.
#[inline]
pub fn short_escape(letter: u8) -> Option<u8> {
    // A `match` would jump by the letter, which the processor cannot predict.
    const MEANINGS: [u8; 256] = {
        let (letters, meanings) = (br#""\/bfnrt"#, b"\"\\/\x08\x0c\n\r\t");
        let (mut table, mut index) = ([0; 256], 0);
        while index < letters.len() {
            table[letters[index] as usize] = meanings[index];
            index += 1;
        }
        table
    };
    Some(MEANINGS[usize::from(letter)]).filter(|meaning| *meaning != 0)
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
