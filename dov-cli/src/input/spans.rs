//! Where the parts of a JSON text stand in it. The text must be valid.

use std::ops::Range;

use dov::Value;
use serde::de::IgnoredAny;

use super::value;

/// The offset of the first value at or after `offset`, past white space and separators.
pub fn value_start(text: &[u8], offset: usize) -> usize {
    offset + text[offset..].iter().take_while(|byte| byte.is_ascii_whitespace() || b",:".contains(byte)).count()
}

/// The text from the first key on, if `value` starts an object. It parses nothing, so it suits a test of every event.
pub fn after_brace(value: &[u8]) -> &[u8] {
    value.strip_prefix(b"{").unwrap_or_default().trim_ascii_start()
}

/// The first value at or after `offset`. It is `None` at a closing bracket.
pub fn next(text: &[u8], offset: usize) -> Option<Range<usize>> {
    let start = value_start(text, offset);
    let mut values = serde_json::Deserializer::from_slice(&text[start..]).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    Some(start..start + values.byte_offset())
}

/// The content of the value at `span`, if it is a string.
pub fn string(text: &[u8], span: Range<usize>) -> Option<String> {
    let quoted = text.get(span).filter(|written| written.starts_with(b"\""))?;
    if let Ok(Value::String(content)) = value::parse(quoted) { Some(content) } else { None }
}

/// The elements of the value at `start`, if it is an array.
pub fn elements(text: &[u8], start: usize) -> Option<impl Iterator<Item = Range<usize>>> {
    (text.get(start) == Some(&b'['))
        .then(|| std::iter::successors(next(text, start + 1), move |last| next(text, last.end)))
}

/// The keys of the value at `start` with their values. There are none unless it is an object.
pub fn members(text: &[u8], start: usize) -> impl Iterator<Item = (String, Range<usize>)> {
    let after = |offset: usize| {
        let key = next(text, offset)?;
        Some((string(text, key.clone())?, next(text, key.end)?))
    };
    let first = text.get(start).filter(|opener| **opener == b'{').and_then(|_| after(start + 1));
    std::iter::successors(first, move |(_, last)| after(last.end))
}

/// The value of `key`, if the value at `start` is an object. If the key is repeated, the last value is taken.
pub fn member(text: &[u8], start: usize, key: &str) -> Option<Range<usize>> {
    members(text, start).filter(|(own, _)| own == key).last().map(|(_, value)| value)
}

/// Writes `text` with no white space between its tokens. Its numbers and escapes stay as they are.
pub fn write_compact(text: &[u8], output: &mut Vec<u8>) {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for &byte in text {
        if is_in_string || !byte.is_ascii_whitespace() {
            output.push(byte);
        }
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
}

/// How many lines end in `text`. CRLF is one line end.
pub fn count_line_ends(text: &[u8]) -> u64 {
    let is_half_of_crlf = |offset: usize| text[offset..].starts_with(b"\r\n");
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|offset| !is_half_of_crlf(*offset)).count() as u64
}
