//! Where the parts of a JSON text stand in it. The text must be valid.

use std::ops::Range;

use serde::de::{DeserializeOwned, IgnoredAny};

/// The offset of the first value at or after `offset`, past white space and separators.
pub fn value_start(text: &[u8], offset: usize) -> usize {
    offset + text[offset..].iter().take_while(|byte| byte.is_ascii_whitespace() || b",:".contains(byte)).count()
}

/// Reads the first value at or after `offset`. It is `None` at a closing bracket.
pub fn read<T: DeserializeOwned>(text: &[u8], offset: usize) -> Option<(T, Range<usize>)> {
    let start = value_start(text, offset);
    let mut values = serde_json::Deserializer::from_slice(&text[start..]).into_iter::<T>();
    let value = values.next()?.ok()?;
    Some((value, start..start + values.byte_offset()))
}

/// The elements of the value at `start`, if it is an array.
pub fn elements(text: &[u8], start: usize) -> Option<impl Iterator<Item = Range<usize>>> {
    let after = |offset: usize| read::<IgnoredAny>(text, offset).map(|(_, range)| range);
    (text.get(start) == Some(&b'[')).then(|| std::iter::successors(after(start + 1), move |last| after(last.end)))
}

/// Where the value of `key` starts, if the value at `start` is an object. The last of a repeated key counts.
pub fn member(text: &[u8], start: usize, key: &str) -> Option<usize> {
    if text.get(start) != Some(&b'{') {
        return None;
    }
    let mut found = None;
    let mut offset = start + 1;
    while let Some((name, name_range)) = read::<String>(text, offset) {
        let (_, value) = read::<IgnoredAny>(text, name_range.end)?;
        if name == key {
            found = Some(value.start);
        }
        offset = value.end;
    }
    found
}

/// How many lines end in `text`. CRLF is one line end.
pub fn count_line_ends(text: &[u8]) -> u64 {
    let is_half_of_crlf = |offset: usize| text[offset..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|offset| !is_half_of_crlf(*offset)).count() as u64
}

/// The line of `text` that holds the byte at `offset`.
pub fn line_around(text: &[u8], offset: usize) -> Range<usize> {
    let start = memchr::memrchr2(b'\n', b'\r', &text[..offset]).map_or(0, |end| end + 1);
    let end = memchr::memchr2(b'\n', b'\r', &text[offset..]).map_or(text.len(), |len| offset + len);
    start..end
}

/// The column of the byte at `offset`, in characters and from 1.
pub fn column(text: &[u8], offset: usize) -> usize {
    String::from_utf8_lossy(&text[line_around(text, offset).start..offset]).chars().count() + 1
}
