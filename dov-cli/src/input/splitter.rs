//! Finds where each document starts and ends. The answer depends only on the bytes, and not on how they arrive.
//!
//! An object or an array runs until its brackets close. Anything else runs to the end of its line. An object or an
//! array is *broken* if it cannot close, and then it too runs to the end of its first line:
//!
//! ```text
//! {"a":         is broken, but that shows only in the third line
//! {"a": 2}      could be the value of "a", and is then read again as a document
//! {"a": 3}      cannot follow `}` without a comma
//! ```
//!
//! The parts of a broken document must not be mistaken for events. So a broken document also includes the following
//! lines that are indented deeper, or that start with one of the [`CONTINUERS`]. The same goes for a line of other text
//! that ends in `{`, `[` or `,`, such as `payload: {`.

use std::ops::Range;

use serde::de::IgnoredAny;

use super::brackets::{Brackets, Scan};

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// RFC 7464 puts this byte before each document. It always ends the previous document, even an incomplete one.
pub const RECORD_SEPARATOR: u8 = 0x1e;

/// A line that starts with one of these cannot start a document. A comment is an error, but belongs to its document.
pub const CONTINUERS: &[u8] = b"}],:/#";

/// The longest text that dov reads.
pub const MAX_LEN: usize = 1 << 30;

#[derive(Debug)]
pub struct Splitter {
    /// [`MAX_LEN`], except in tests.
    most_len: usize,
    state: State,
    /// Where the current document starts. If the document is the first on its line, its indentation is included.
    start: usize,
    indentation: usize,
    /// How far the text has been read.
    at: usize,
    /// Whether a document has ended on the present line.
    is_mid_line: bool,
}

#[derive(Clone, Copy, Debug)]
enum State {
    BeforeDocument,
    Open(Brackets),
    /// The brackets have closed at `end`. The rest of the line decides whether the document ends there.
    Closed {
        end: usize,
    },
    /// The document runs at least to the end of this line. `last` is its last byte that is not white space.
    InLine {
        takes_lines: bool,
        last: u8,
    },
    /// The document ends at `end`, unless the next line belongs to it.
    BeforeLine {
        end: usize,
        indentation: usize,
    },
}

/// The result of reading text in one state.
enum Step {
    GoOn(State),
    EndsAt(usize),
    NeedsText,
}

fn ends_line(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r' | RECORD_SEPARATOR)
}

fn line_end(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr3(b'\n', b'\r', RECORD_SEPARATOR, &text[from..]).map(|len| from + len)
}

/// Whether `rest` is too short to tell if it starts with a byte-order mark.
fn may_become_a_mark(rest: &[u8]) -> bool {
    rest.len() < BYTE_ORDER_MARK.len() && BYTE_ORDER_MARK.starts_with(rest)
}

/// Whether `text`, whose brackets close, is like the `[INFO]` before the JSON of a log line.
fn is_label(text: &[u8]) -> bool {
    text.ends_with(b"]") && serde_json::from_slice::<IgnoredAny>(text).is_err()
}

/// The last offset after `from` where a document must start, whatever the earlier text is. That is an unindented line
/// after a line that ends in a closing bracket, because inside one document JSON would need a comma between the two.
pub fn last_certain_start(text: &[u8], from: usize) -> Option<usize> {
    let starts = memchr::memchr2_iter(b'\n', b'\r', &text[from..]).rev().map(|offset| from + offset + 1);
    starts.into_iter().find(|start| {
        let before = text[start.saturating_sub(8)..*start].trim_ascii_end();
        text.get(*start).is_some_and(|first| !first.is_ascii_whitespace() && !CONTINUERS.contains(first))
            && matches!(before.last(), Some(b'}' | b']'))
    })
}

impl Splitter {
    pub fn new(most_len: usize, is_mid_line: bool) -> Self {
        Self { most_len, state: State::BeforeDocument, start: 0, indentation: 0, at: 0, is_mid_line }
    }

    /// The next document. If `is_whole` is false, `None` means that more text is needed: call again with the longer
    /// text.
    pub fn next(&mut self, text: &[u8], is_whole: bool) -> Option<Range<usize>> {
        loop {
            let step = match self.state {
                State::BeforeDocument => self.find_start(text, is_whole),
                State::Open(brackets) => self.follow(brackets, text, is_whole),
                State::Closed { end } => self.after_brackets(end, text, is_whole),
                State::InLine { takes_lines, last } => self.finish_line(takes_lines, last, text, is_whole),
                State::BeforeLine { end, indentation } => self.before_line(end, indentation, text, is_whole),
            };
            match step {
                Step::GoOn(state) => self.state = state,
                Step::EndsAt(end) => return Some(self.end_at(end)),
                Step::NeedsText => return None,
            }
        }
    }

    /// Gives the next document if it is a whole line that `is_valid` accepts. Most documents are, so this saves a scan.
    pub fn next_if_line(&mut self, text: &[u8], is_valid: impl FnOnce(Range<usize>) -> bool) -> Option<Range<usize>> {
        if !matches!(self.find_start(text, true), Step::GoOn(_)) || self.is_mid_line {
            return None;
        }
        let line = self.start..line_end(text, self.at).unwrap_or(text.len());
        let may_be_valid = line.len() <= self.most_len && matches!(text[line.end - 1], b'}' | b']');
        (may_be_valid && is_valid(line.clone())).then(|| self.end_at(line.end))
    }

    /// Where the current document starts, and whether an earlier document has ended on that line. The text before this
    /// offset is not read again.
    pub fn start(&self) -> (usize, bool) {
        (self.start, self.is_mid_line)
    }

    /// The offset up to which the text is known to belong to the current document. It is 0 while that can still change.
    pub fn known_end(&self) -> usize {
        match self.state {
            State::InLine { .. } => self.at,
            State::BeforeLine { end, .. } => end,
            State::BeforeDocument | State::Open(_) | State::Closed { .. } => 0,
        }
    }

    /// Adjusts the offsets after the caller has dropped the text before [`known_end`](Self::known_end).
    pub fn forget_known(&mut self) {
        (self.start, self.at) = (0, self.at - self.known_end());
        if let State::BeforeLine { end, .. } = &mut self.state {
            *end = 0;
        }
    }

    fn end_at(&mut self, end: usize) -> Range<usize> {
        let start = std::mem::replace(&mut self.start, end);
        (self.state, self.at, self.is_mid_line) = (State::BeforeDocument, end, true);
        start..end
    }

    fn is_too_long(&self, start: usize) -> bool {
        self.at - start > self.most_len
    }

    fn find_start(&mut self, text: &[u8], is_whole: bool) -> Step {
        while !self.is_too_long(self.start) {
            let rest = &text[self.at..];
            let Some(&byte) = rest.first().filter(|_| is_whole || !may_become_a_mark(rest)) else {
                return Step::NeedsText;
            };
            if byte.is_ascii_whitespace() && !ends_line(byte) && !self.is_mid_line {
                self.at += 1;
                continue;
            }
            let is_skipped = byte.is_ascii_whitespace() || ends_line(byte);
            // Concatenated files may have a byte-order mark at the start of each part.
            if !is_skipped && !rest.starts_with(BYTE_ORDER_MARK) {
                break;
            }
            self.at += if is_skipped { 1 } else { BYTE_ORDER_MARK.len() };
            self.start = self.at;
            self.is_mid_line &= !ends_line(byte);
        }
        self.indentation = self.at - self.start;
        Step::GoOn(if !self.is_too_long(self.start) && matches!(text[self.at], b'{' | b'[') {
            State::Open(Brackets::default())
        } else {
            State::InLine { takes_lines: false, last: b' ' }
        })
    }

    fn follow(&mut self, mut brackets: Brackets, text: &[u8], is_whole: bool) -> Step {
        let within_limit = &text[..text.len().min(self.start + self.most_len + 1)];
        let broken_at = match brackets.scan(within_limit, self.at) {
            Scan::Closed(end) => {
                self.at = end;
                return Step::GoOn(State::Closed { end });
            }
            Scan::Broken(offset) => offset,
            Scan::Open => within_limit.len(),
        };
        self.at = broken_at;
        if broken_at == text.len() && !is_whole && !self.is_too_long(self.start) {
            self.state = State::Open(brackets);
            return Step::NeedsText;
        }
        // After a lone `[`, the lines are elements even if they are not indented.
        let first_line = &text[self.start..line_end(&text[..broken_at], self.start).unwrap_or(broken_at)];
        self.at = if first_line.trim_ascii() == b"[" { text[..broken_at].trim_ascii_end().len() } else { self.start };
        Step::GoOn(State::InLine { takes_lines: true, last: b' ' })
    }

    fn after_brackets(&mut self, end: usize, text: &[u8], is_whole: bool) -> Step {
        while !self.is_too_long(self.start) {
            let rest = &text[self.at..];
            match rest.first() {
                _ if !is_whole && may_become_a_mark(rest) => return Step::NeedsText,
                None | Some(&(b'\n' | b'\r' | RECORD_SEPARATOR)) => return Step::EndsAt(self.at),
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                Some(b'{' | b'[') if is_label(&text[self.start..end]) => break,
                Some(b'{' | b'[') => return Step::EndsAt(end),
                Some(_) if rest.starts_with(BYTE_ORDER_MARK) => return Step::EndsAt(end),
                Some(_) => break,
            }
        }
        Step::GoOn(State::InLine { takes_lines: true, last: b' ' })
    }

    fn finish_line(&mut self, takes_lines: bool, last: u8, text: &[u8], is_whole: bool) -> Step {
        let end = line_end(text, self.at).unwrap_or(text.len());
        let last = text[self.at..end].trim_ascii_end().last().copied().unwrap_or(last);
        self.at = end;
        if end == text.len() && !is_whole {
            self.state = State::InLine { takes_lines, last };
            return Step::NeedsText;
        }
        if takes_lines || b"{[,".contains(&last) {
            Step::GoOn(State::BeforeLine { end, indentation: 0 })
        } else {
            Step::EndsAt(end)
        }
    }

    fn before_line(&mut self, end: usize, mut indentation: usize, text: &[u8], is_whole: bool) -> Step {
        while !self.is_too_long(end) {
            match text.get(self.at) {
                None if !is_whole => {
                    self.state = State::BeforeLine { end, indentation };
                    return Step::NeedsText;
                }
                None | Some(&RECORD_SEPARATOR) => break,
                Some(b'\n' | b'\r') => indentation = 0,
                Some(byte) if byte.is_ascii_whitespace() => indentation += 1,
                Some(byte) if indentation > self.indentation || CONTINUERS.contains(byte) => {
                    return Step::GoOn(State::InLine { takes_lines: true, last: b' ' });
                }
                Some(_) => break,
            }
            self.at += 1;
        }
        Step::EndsAt(end)
    }
}
