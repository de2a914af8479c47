//! Explains why a text is not JSON, by naming the likely mistake, such as a comment or a wrong encoding.

use std::sync::LazyLock;

use dov::{JsonError, Registry};

const ZERO_BYTE: &str =
    "this is a zero byte: the file is binary or UTF-32, or it is UTF-16 and needs --encoding utf-16le";

#[derive(Debug)]
pub struct Fault {
    /// The byte of the text that is at fault.
    pub offset: usize,
    pub message: String,
}

/// Checks that `text` is one JSON value.
pub fn validate(text: &[u8]) -> Result<(), Fault> {
    scan(text).map_err(|error| diagnose(text, &error))
}

/// As `validate`, without the time that it takes to find the cause.
pub fn is_valid(text: &[u8]) -> bool {
    scan(text).is_ok()
}

fn scan(text: &[u8]) -> Result<(), JsonError> {
    static NO_RULES: LazyLock<Registry<()>> = LazyLock::new(Registry::new);
    NO_RULES.find_json(text).map(drop)
}

pub fn too_long() -> Fault {
    Fault { offset: 0, message: "this document is longer than the limit of 1 GiB".to_owned() }
}

/// Whether `text`, which has this `fault`, would be read under `--prefixed`.
pub fn has_prefix(text: &[u8], fault: &Fault) -> bool {
    const FIELDS_OF_SERVER_SENT_EVENTS: [&[u8]; 4] = [b"event:", b"data:", b"id:", b"retry:"];
    match memchr::memchr3(b'{', b'\n', b'\r', text).filter(|start| text[*start] == b'{') {
        Some(start) => start > 0 && fault.offset <= start && is_valid(&text[start..]),
        None => FIELDS_OF_SERVER_SENT_EVENTS.iter().any(|field| text.starts_with(field)),
    }
}

/// Finds the real cause of an `error` in `text`.
pub fn diagnose(text: &[u8], error: &JsonError) -> Fault {
    let line_start: usize =
        text.split_inclusive(|byte| *byte == b'\n').take(error.line().saturating_sub(1)).map(<[u8]>::len).sum();
    let offset = text.len().min(line_start + error.column()).saturating_sub(1);
    match str::from_utf8(text) {
        Ok(text) => {
            let offset = text.floor_char_boundary(offset);
            known_cause(text, offset, error.message())
                .unwrap_or_else(|| Fault { offset, message: error.message().to_owned() })
        }
        // A truncated line may end in the middle of a character. That does not mean that its encoding is wrong.
        Err(invalid) if invalid.error_len().is_none() && error.message().starts_with("EOF") => {
            cut_short(invalid.valid_up_to())
        }
        Err(_) if let Some(offset) = memchr::memchr(0, text) => Fault { offset, message: ZERO_BYTE.to_owned() },
        Err(invalid) => wrong_encoding(invalid.valid_up_to()),
    }
}

fn wrong_encoding(offset: usize) -> Fault {
    let message = "this text is not UTF-8: save the file as UTF-8, or name its encoding, as in --encoding windows-1252";
    Fault { offset, message: message.to_owned() }
}

fn cut_short(offset: usize) -> Fault {
    Fault { offset, message: "the JSON is cut short: it ends before it is complete".to_owned() }
}

/// `complaint` is what the parser said about the character at `offset`.
fn known_cause(text: &str, offset: usize, complaint: &str) -> Option<Fault> {
    if complaint.starts_with("EOF") {
        return Some(cut_short(text.trim_end().len()));
    }
    let is_between_values = ["expected", "key must", "invalid number", "trailing characters"]
        .iter()
        .any(|start| complaint.starts_with(start));
    if !is_between_values {
        return None;
    }
    let is_after_value = complaint == "trailing characters";
    let rest = &text[offset..];
    let message = match rest.chars().next()? {
        '`' | '~' if rest.starts_with("```") || rest.starts_with("~~~") => {
            "this is a Markdown fence, not JSON: remove it"
        }
        '/' | '#' if ["//", "/*", "#"].iter().any(|start| rest.starts_with(start)) => {
            "this is a comment, which JSON does not allow"
        }
        '\'' => "JSON needs double quotes, not single quotes",
        '“' | '”' | '„' | '‘' | '’' => "JSON needs straight double quotes, not typographic quotes",
        '\u{a0}' => "this is a no-break space, which JSON does not allow between values",
        '\0' => ZERO_BYTE,
        '{' | '[' if is_after_value => "a second value starts here: put each on a line of its own",
        ',' if is_after_value => "a comma follows the value: JSON Lines has no commas between its lines",
        _ => return foreign_word(text, offset),
    };
    Some(Fault { offset, message: message.to_owned() })
}

/// Names a word at `offset` that other languages print as a value.
fn foreign_word(text: &str, offset: usize) -> Option<Fault> {
    let is_in_word = |character: char| character.is_ascii_alphabetic() || character == '-';
    let start = text[..offset].trim_end_matches(is_in_word).len();
    let word = text[start..].split(|character| !is_in_word(character)).next()?;
    let remedy = match word.trim_start_matches('-') {
        "NaN" | "nan" | "Infinity" | "inf" => "write `null` or a string",
        "None" | "undefined" | "NULL" => "write `null`",
        "True" | "TRUE" => "write `true`",
        "False" | "FALSE" => "write `false`",
        _ => return None,
    };
    Some(Fault { offset: start, message: format!("`{word}` is not JSON: {remedy}") })
}
