//! Decides whether the text of a rule continues on the next line.

/// What the lines of a rule have left unfinished.
#[derive(Debug, Default)]
pub struct Unfinished {
    open_count: usize,
    /// The last character outside comments that is not white space.
    last: Option<char>,
}

impl Unfinished {
    /// No pattern nests deeper, so reading more lines would not help.
    const MAX_DEPTH: usize = 129;

    pub fn read(&mut self, mut text: &str) {
        while let Some(character) = text.chars().next().filter(|_| !text.starts_with("//")) {
            let len = if is_at_string(text) { string_len(text) } else { Some(character.len_utf8()) };
            // A string that is not closed is a mistake, which the parser will name.
            let Some(len) = len else { return *self = Self::default() };
            match character {
                '{' | '[' | '(' => self.open_count += 1,
                '}' | ']' | ')' => self.open_count = self.open_count.saturating_sub(1),
                _ => {}
            }
            self.last = Some(character).filter(|character| !character.is_whitespace()).or(self.last);
            text = &text[len..];
        }
    }

    pub fn needs_more(&self) -> bool {
        (1..=Self::MAX_DEPTH).contains(&self.open_count)
            || (self.open_count == 0 && matches!(self.last, Some('&' | '|' | '=')))
    }
}

fn is_at_string(text: &str) -> bool {
    text.strip_prefix('r').map_or(text, |raw| raw.trim_start_matches('#')).starts_with('"')
}

/// The length of the string or the raw string that starts `text`.
fn string_len(text: &str) -> Option<usize> {
    let start = text.find('"')? + 1;
    if start > 1 {
        let closer = format!("\"{}", &text[1..start - 1]);
        return Some(start + text[start..].find(&closer)? + closer.len());
    }
    let mut is_escaped = false;
    let is_closer = |byte: u8| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    };
    Some(start + text[start..].bytes().position(is_closer)? + 1)
}
