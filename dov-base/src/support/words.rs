//! Small pieces of messages.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

/// A string in JSON's quotes and escapes.
pub struct Quoted<'a>(pub &'a str);

/// serde_json writes the same, but the macros would take a quarter longer to build with it.
impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' | '\n' | '\r' | '\t' => character.escape_default().fmt(f),
            '\u{8}' => f.write_str(r"\b"),
            '\u{c}' => f.write_str(r"\f"),
            ..' ' => write!(f, r"\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    }
}

/// Text with its control characters escaped. The text may come from an input value, and must not add line breaks to a
/// log.
pub struct OneLine<'a>(pub &'a str);

impl Display for OneLine<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            if character.is_control() { write!(f, "{}", character.escape_debug()) } else { f.write_char(character) }
        })
    }
}

/// `text` on one line, without its middle if it is longer than `most_bytes`.
pub fn short_line(text: &str, most_bytes: usize) -> Cow<'_, str> {
    if text.len() < most_bytes && text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.into();
    }
    // The first cut bounds the work. The second is needed because escapes make the text longer.
    without_middle(&OneLine(&without_middle(text, most_bytes / 2)).to_string(), most_bytes / 2).into()
}

/// The most bytes of one key that a message shows.
pub const MOST_KEY_BYTES: usize = 80;

/// A JSON Pointer for a message. It is short, whatever its keys and its depth.
pub fn place_in_words(pointer: &str) -> Cow<'_, str> {
    const MOST_BYTES: usize = 200;
    if pointer.is_empty() {
        return "the root".into();
    }
    if pointer.len() <= MOST_KEY_BYTES {
        return short_line(pointer, MOST_BYTES);
    }
    let keys: Vec<String> = pointer.split('/').map(|key| without_middle(key, MOST_KEY_BYTES / 2)).collect();
    short_line(&keys.join("/"), MOST_BYTES).into_owned().into()
}

pub fn push_pointer_segment(pointer: &mut String, key: &str) {
    pointer.reserve(1 + key.len());
    pointer.push('/');
    for character in key.chars() {
        match character {
            '~' => pointer.push_str("~0"),
            '/' => pointer.push_str("~1"),
            _ => pointer.push(character),
        }
    }
}

/// The key that a segment of a JSON Pointer names.
pub fn key_of_pointer_segment(segment: &str) -> String {
    segment.replace("~1", "/").replace("~0", "~")
}

/// `a`, `a and b`, `a, b and c`. Of a long list, only the first few are named.
pub fn in_words(items: impl IntoIterator<Item = impl Display>) -> String {
    listed(items.into_iter().map(|item| item.to_string()).collect(), "and")
}

/// As [`in_words`], with `or`.
pub fn one_of(items: impl IntoIterator<Item = String>) -> String {
    listed(items.into_iter().collect(), "or")
}

fn listed(mut words: Vec<String>, conjunction: &str) -> String {
    const MOST_NAMED: usize = 6;
    if words.len() > MOST_NAMED {
        let others = words.drain(MOST_NAMED - 1..).count();
        words.push(format!("{others} more"));
    }
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// `text`, cut short with `…` if it has more characters than `most`.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// `message`, in which each long name or text from a pattern is cut short.
pub fn without_long_quotes(message: String) -> String {
    const LONGEST_WORD: usize = 100;
    const KEPT_AT_EACH_END: usize = 300;
    if message.len() <= LONGEST_WORD {
        return message;
    }
    let words = message.split(' ').map(|word| without_middle(word, LONGEST_WORD / 2));
    without_middle(&words.collect::<Vec<_>>().join(" "), KEPT_AT_EACH_END)
}

/// The first and the last `kept` bytes of `text`, with `…` for the rest.
fn without_middle(text: &str, kept: usize) -> String {
    if text.len() <= 2 * kept {
        return text.to_owned();
    }
    format!("{}…{}", &text[..text.floor_char_boundary(kept)], &text[text.ceil_char_boundary(text.len() - kept)..])
}
