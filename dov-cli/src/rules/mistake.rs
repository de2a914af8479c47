//! A mistake in the rules, and its place.

use std::sync::Arc;

use dov::PatternError;

use super::limit::with_option_name;
use crate::terminal::{Palette, caret, escape};

/// The text of a file of rules. Its lines end in LF.
#[derive(Debug)]
pub struct FileText {
    text: Arc<str>,
    line_starts: Vec<usize>,
}

impl FileText {
    pub fn new(text: &str) -> Self {
        let later_starts = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1);
        Self { text: text.into(), line_starts: std::iter::once(0).chain(later_starts).collect() }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn spot(&self, offset: usize) -> Spot {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|start| *start <= offset);
        Spot { line, line_start: self.line_starts[line - 1], offset, text: Arc::clone(&self.text) }
    }

    pub fn mistake(&self, offset: usize, message: impl Into<String>) -> Mistake {
        Mistake { spot: Some(self.spot(offset)), message: message.into() }
    }
}

/// The offset of `error` in `text`, which is the text that was parsed.
pub fn offset_of(text: &str, error: &PatternError) -> usize {
    let start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    text[start..].char_indices().nth(error.column().saturating_sub(1)).map_or(text.len(), |(offset, _)| start + offset)
}

/// A character of a file.
#[derive(Clone, Debug)]
pub struct Spot {
    /// From 1.
    pub line: usize,
    line_start: usize,
    pub offset: usize,
    text: Arc<str>,
}

impl Spot {
    /// The first character of its line that is not white space.
    pub fn first_of_line(&self) -> Self {
        let before = &self.text[self.line_start..self.offset];
        Self { offset: self.offset - before.trim_start().len(), ..self.clone() }
    }
}

#[derive(Debug)]
pub struct Mistake {
    /// `None` if it is about the whole file.
    pub spot: Option<Spot>,
    pub message: String,
}

impl Mistake {
    pub fn offset(&self) -> Option<usize> {
        self.spot.as_ref().map(|spot| spot.offset)
    }

    /// Such as `rules.txt:3:14: message`, and then the line with a caret.
    pub fn show(&self, path: &str, palette: Palette) -> String {
        let message = escape(&with_option_name(&self.message));
        let Some(Spot { line, line_start, offset, text }) = &self.spot else { return format!("{path}: {message}") };
        let column = text[*line_start..*offset].chars().count() + 1;
        let end = text[*offset..].find('\n').map_or(text.len(), |len| offset + len);
        format!("{path}:{line}:{column}: {message}\n{}", caret(&text[*line_start..end], offset - line_start, palette))
    }
}
