//! Small pieces of messages.

use std::fmt::{self, Display, Formatter};

/// A string in JSON's quotes and escapes.
#[derive(Debug)]
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self.0).map_err(|_| fmt::Error)?)
    }
}

/// Text with its control characters escaped. It may come from a value, and must not break a log's lines.
pub(crate) struct OneLine<'a>(pub(crate) &'a str);

impl Display for OneLine<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            if character.is_control() { write!(f, "{}", character.escape_debug()) } else { write!(f, "{character}") }
        })
    }
}

/// Adds a key to a JSON Pointer.
pub(crate) fn push_pointer_segment(pointer: &mut String, key: &str) {
    pointer.push('/');
    for character in key.chars() {
        match character {
            '~' => pointer.push_str("~0"),
            '/' => pointer.push_str("~1"),
            _ => pointer.push(character),
        }
    }
}

/// `a`, `a and b`, `a, b and c`. Of a long list, only the first few are named.
pub fn in_words(items: impl IntoIterator<Item = impl Display>) -> String {
    const MOST_NAMED: usize = 6;
    let mut words: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if words.len() > MOST_NAMED {
        let others = words.drain(MOST_NAMED - 1..).count();
        words.push(format!("{others} more"));
    }
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// `text`, cut short with `…` if it has more characters than `most`.
pub(crate) fn shortened(mut text: String, most: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most) {
        text.replace_range(end.., "…");
        text.shrink_to_fit();
    }
    text
}
