//! Finds the JSON among the text of one line.
//!
//! A bracket starts JSON only if what follows it looks like JSON. So `[INFO]` and `{main}` are text. The search never
//! goes on inside something that does look like JSON, even if it is broken, since that would find a nested object.

use std::ops::Range;

use crate::input::brackets::{Brackets, Scan};
use crate::input::fault::is_valid;

#[derive(Default)]
pub struct Found {
    /// Each is valid, or is a bad event.
    pub documents: Vec<Range<usize>>,
    /// Where a document starts that does not close in this line.
    pub open_at: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Json,
    /// Such as `{id: 5}`, which is usually a part of a message.
    BareKey,
    /// Such as `[1, 2, {"a": 3}]`, but more often such as `[12:00]`.
    ListOfScalars,
    Text,
}

fn opening(text: &[u8]) -> Opening {
    let inside = text.trim_ascii_start();
    let brackets = inside.iter().take(8).take_while(|byte| **byte == b'[' || byte.is_ascii_whitespace()).count();
    let Some(rest) = inside[brackets..].strip_prefix(b"{").map(<[u8]>::trim_ascii_start) else {
        return match inside.get(brackets) {
            None => Opening::Json,
            Some(b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | b']') => Opening::ListOfScalars,
            Some(_) => Opening::Text,
        };
    };
    let word_len = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    match rest {
        [] | [b'"' | b'\'' | b'}', ..] => Opening::Json,
        _ if rest.starts_with("“".as_bytes()) => Opening::Json,
        _ if word_len > 0 && rest.get(word_len) == Some(&b':') => Opening::BareKey,
        _ => Opening::Text,
    }
}

/// Whether the value at `range` is a part of a larger one, whose start is not in the line.
fn is_nested(line: &[u8], range: &Range<usize>) -> bool {
    let (before, after) = (line[..range.start].trim_ascii_end(), line[range.end..].trim_ascii_start());
    let is_member = before.ends_with(b"\":");
    let is_indented_member = || {
        let key_start = memchr::memrchr(b'"', &before[..before.len() - 2]).unwrap_or(0);
        key_start == 0
            || before[..key_start].ends_with(b"  ")
            || before[..key_start].ends_with(b"\t")
            || before[..key_start].ends_with(b",")
    };
    let follows_a_value = [b"},", b"],", b"\","].iter().any(|end| before.ends_with(*end));
    match after.first() {
        Some(b'}' | b']') => is_member || follows_a_value,
        Some(b',') => is_member || (follows_a_value && after[1..].trim_ascii_start().starts_with(b"{")),
        _ => is_member && is_indented_member(),
    }
}

pub fn find(line: &[u8]) -> Found {
    let line = line.trim_ascii_end();
    let has = |range: &Range<usize>, part: &[u8]| memchr::memmem::find(&line[range.clone()], part).is_some();
    let (mut found, mut doubtful) = (Found::default(), None);
    let (mut at, mut is_first, mut takes_loose) = (0, true, true);
    while let Some(start) = memchr::memchr2(b'{', b'[', &line[at..]).map(|len| at + len) {
        at = start + 1;
        let kind = opening(&line[start..]);
        if kind == Opening::Text || (kind != Opening::Json && !takes_loose) {
            continue;
        }
        // Usually the JSON is the rest of the line, and validating it is faster than following its brackets.
        let is_rest = kind == Opening::Json
            && std::mem::take(&mut is_first)
            && matches!(line.last(), Some(b'}' | b']'))
            && is_valid(&line[start..]);
        let range = match if is_rest { Scan::Closed(line.len()) } else { Brackets::default().scan(line, start) } {
            Scan::Closed(end) => start..end,
            // Trying each later one too could take quadratic time.
            _ if kind != Opening::Json => {
                takes_loose = false;
                continue;
            }
            _ if found.documents.is_empty() && is_nested(line, &(start..line.len())) => {
                return Found { documents: Vec::new(), open_at: Some(0) };
            }
            _ => return Found { open_at: Some(start), ..found },
        };
        if kind == Opening::ListOfScalars && !(line[range.clone()].contains(&b'{') && is_valid(&line[range.clone()])) {
            continue;
        }
        at = range.end;
        if range.len() == 2 && at < line.len() {
            // `{}` is also the placeholder of many loggers.
        } else if is_nested(line, &range) {
            found.documents.push(found.documents.last().map_or(0, |last| last.end)..line.len());
            break;
        } else if range.len() > 2 && (is_rest || has(&range, b"\":") || is_valid(&line[range.clone()])) {
            found.documents.push(range);
        } else if kind == Opening::Json {
            doubtful = doubtful.or(Some(range));
        }
    }
    if found.documents.is_empty() {
        found.documents.extend(doubtful);
    }
    found
}
