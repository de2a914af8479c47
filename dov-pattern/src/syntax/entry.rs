//! Where a pattern ends in a file that holds many.

use super::Token;

/// Counts the open brackets of a growing list of tokens.
#[derive(Default)]
pub(super) struct OpenBrackets {
    count: usize,
    counted_len: usize,
}

impl OpenBrackets {
    /// Whether a pattern cannot end after `tokens`.
    pub(super) fn need_more(&mut self, tokens: &[Token<'_>]) -> bool {
        for token in &tokens[std::mem::replace(&mut self.counted_len, tokens.len())..] {
            self.count += usize::from(matches!(token, Token::Mark('{' | '[' | '(')));
            self.count = self.count.saturating_sub(usize::from(matches!(token, Token::Mark('}' | ']' | ')'))));
        }
        self.count > 0 || matches!(tokens.last(), Some(Token::Mark('&' | '|' | '=') | Token::DotsEquals))
    }
}

/// The end of the first line from `start` on that is not empty, with the lines that start with `&` or `|` after it.
pub(super) fn wrapped_end(text: &str, start: usize) -> Option<usize> {
    let (mut end, mut line_start) = (None, start);
    for line in text[start..].split('\n') {
        let content = line.trim_start();
        let is_skipped = content.is_empty() || content.starts_with('#') || content.starts_with("//");
        if !is_skipped {
            if end.is_some() && !is_wrapped(line) {
                break;
            }
            end = Some(line_start + line.len());
        }
        line_start += line.len() + 1;
    }
    end
}

/// Without indentation, a word such as `&more` or `|>` is the name of the next entry.
fn is_wrapped(line: &str) -> bool {
    line.trim_start().strip_prefix(['&', '|']).is_some_and(|rest| {
        line.starts_with(char::is_whitespace)
            || rest.chars().next().is_none_or(|next| next.is_whitespace() || "!{[(\"".contains(next))
    })
}
