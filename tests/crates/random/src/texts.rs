//! JSON texts: the many spellings of a value, and texts that are nearly JSON.

use fastrand::Rng;
use serde_json::Value;

use crate::values::{mutated, pick};

/// What tends to break a JSON parser.
#[rustfmt::skip]
const FRAGMENTS: [&[u8]; 44] = [
    b"\"", b"\\", b"\\\\", b"\\\"", b"\\u", b"\\u00e9", b"\\ud83d", b"\\ude00", b"\\ud83d\\ude00", b"\\x", b",", b":", b"{", b"}", b"[", b"]", b"{}", b"[]", b" ", b"\n", b"\t",
    b"\x0c", b"\0", b"\x1f", b"\x7f", b"\xff", b"\xc3", b"\xc3\xa9", b"\xed\xa0\x80", b"\xf0\x9f\x98", b"0", b"1", b"-", b"+", b".", b"e", b"E9", b"e999", b"null", b"true", b"fals", b"\"a\":1",
    b"18446744073709551616", b"\"$serde_json::private::Number\":",
];

/// As [`spelled`], but half of the texts are padded to be long. In a long text, dov records only the containers that
/// its rules want.
pub fn message(rng: &mut Rng, value: &Value) -> String {
    spelled(rng, value) + &" ".repeat(rng.usize(..2) * 800)
}

/// A text that serde_json reads as `value`, with odd spacing, escapes and repeated keys.
pub fn spelled(rng: &mut Rng, value: &Value) -> String {
    let text = match value {
        Value::String(text) => string(rng, text),
        Value::Array(items) => {
            format!("[{}{}]", items.iter().map(|item| spelled(rng, item)).collect::<Vec<_>>().join(","), space(rng))
        }
        Value::Object(map) => {
            let mut entries: Vec<String> = map.iter().map(|(key, value)| entry(rng, key, value)).collect();
            rng.shuffle(&mut entries);
            for (key, value) in map {
                if rng.u8(..6) == 0 {
                    let overridden = mutated(rng, value);
                    entries.insert(0, entry(rng, key, &overridden));
                }
            }
            format!("{{{}{}}}", entries.join(","), space(rng))
        }
        scalar => scalar.to_string(),
    };
    format!("{}{text}{}", space(rng), space(rng))
}

fn entry(rng: &mut Rng, key: &str, value: &Value) -> String {
    format!("{}:{}", spelled(rng, &key.into()), spelled(rng, value))
}

fn space(rng: &mut Rng) -> String {
    let len = pick(rng, &[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 3, 70]);
    (0..len).map(|_| pick(rng, &[' ', ' ', '\n', '\r', '\t'])).collect()
}

fn string(rng: &mut Rng, text: &str) -> String {
    let mut spelled = String::from('"');
    for character in text.chars() {
        if rng.u8(..8) == 0 {
            spelled.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")));
        } else {
            let quoted = Value::from(character.to_string()).to_string();
            spelled += &quoted[1..quoted.len() - 1];
        }
    }
    spelled + "\""
}

/// `text` with one or two changes, after which it may or may not be JSON.
pub fn corrupted(rng: &mut Rng, text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.u8(1..3) {
        let start = rng.usize(..=bytes.len());
        let end = if rng.u8(..16) == 0 { bytes.len() } else { bytes.len().min(start + rng.usize(..3)) };
        let fragment = if rng.u8(..4) == 0 { &[] } else { pick(rng, &FRAGMENTS) };
        bytes.splice(start..end, fragment.iter().copied());
    }
    bytes
}
