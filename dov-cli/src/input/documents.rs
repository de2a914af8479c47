//! Finds where each JSON document starts and ends, without validating it.
//!
//! A document is one line, unless that line leaves a bracket open. Then it goes on until its brackets close. This
//! reads JSON Lines, indented documents, and any mix of them.
//!
//! A document that was cut short must not swallow the good ones after it. An *outer* line is one that is indented
//! no deeper than the document's first line. The document is given up at an outer line that cannot go on with it:
//!
//! ```text
//! {"a": 1       leaves a bracket open
//! {"a": 2}      cannot follow `1`, so the first line is a bad document, and this is a new one
//! ```
//!
//! That may show only later. Then reading goes back to the first outer line that could start a document:
//!
//! ```text
//! {"a":         leaves a bracket open
//! {"a": 2}      could be the value of "a", or a new document
//! {"a": 3}      cannot follow `}`, so the first line is a bad document, and the second is a new one
//! ```

use std::io;
use std::mem;
use std::ops::Range;

use crate::shared::lines::{BYTE_ORDER_MARK, Bookmark, Line, Lines, Wait};

/// No valid document nests deeper. Giving up here keeps a long run of cut lines from being read again and again.
const MAX_DEPTH: usize = 127;

/// Some documents that follow each other, with their text.
#[derive(Default)]
pub struct Batch {
    pub text: Vec<u8>,
    pub documents: Vec<Document>,
}

pub struct Document {
    pub range: Range<usize>,
    pub line: u64,
    /// How many characters of its first line belong to the document before it.
    pub columns_before: usize,
}

pub struct Documents {
    lines: Lines,
    /// The `columns_before` of the next document.
    columns_before: usize,
}

/// Where a document ends, and where reading goes on.
#[derive(Clone, Copy)]
struct End {
    offset: usize,
    next: Bookmark,
    next_columns_before: usize,
}

impl Documents {
    pub fn new(lines: Lines) -> Self {
        Self { lines, columns_before: 0 }
    }

    pub fn is_at_end(&self) -> bool {
        self.lines.is_at_end()
    }

    /// Replaces `batch` with the next documents. It waits only for the first, so that a pipe is answered at once.
    pub fn read(&mut self, batch: &mut Batch) -> io::Result<()> {
        batch.documents.clear();
        let mut wait = Wait::Yes;
        loop {
            let start = self.lines.bookmark();
            let Some(line) = self.lines.next(wait)? else { break };
            let Some(end) = self.find_end(&line, wait)? else {
                self.lines.go_to(start);
                break;
            };
            self.lines.go_to(end.next);
            let range = line.range.start..end.offset;
            let columns_before = mem::replace(&mut self.columns_before, end.next_columns_before);
            if !self.lines.text()[range.clone()].trim_ascii_start().is_empty() {
                batch.documents.push(Document { range, line: line.number, columns_before });
            }
            wait = Wait::No;
        }
        batch.text = self.lines.take_text(mem::take(&mut batch.text));
        Ok(())
    }

    /// The end of the document that starts on `first`, or `None` if it would have to wait for it but may not.
    fn find_end(&mut self, first: &Line, wait: Wait) -> io::Result<Option<End>> {
        let Some(brackets) = left_open(self.lines.text(), first) else { return Ok(Some(self.end_of(first))) };
        self.follow(first, brackets, wait)
    }

    /// Reads the other lines of a document whose first line has left `brackets` open.
    fn follow(&mut self, first: &Line, mut brackets: Brackets, wait: Wait) -> io::Result<Option<End>> {
        let first_text = &self.lines.text()[first.range.clone()];
        let outer_indent = indent(first_text);
        // After a lone `[`, outer lines are the elements of an array that was written without indentation.
        let can_go_back = first_text.trim_ascii() != b"[";
        let mut so_far = self.end_of(first);
        let mut fallback: Option<End> = None;
        while let Some(line) = self.lines.next(wait)? {
            let text = &self.lines.text()[line.range.clone()];
            let Some(&opening) = text.trim_ascii_start().first() else { continue };
            let is_outer = indent(text) <= outer_indent;
            let is_too_deep = brackets.depth > MAX_DEPTH && fallback.is_some();
            if is_too_deep || (is_outer && !brackets.can_go_on_with(opening)) {
                return Ok(Some(fallback.unwrap_or(so_far)));
            }
            if is_outer && can_go_back && opens(opening) {
                fallback.get_or_insert(so_far);
            }
            so_far = self.end_of(&line);
            let Scan::Closed { len } = brackets.scan(text) else { continue };
            let rest = text[len..].trim_ascii_start();
            // `cat` joins files that have no final line end like this: `}{`.
            if rest.first().is_some_and(|byte| opens(*byte)) || rest.starts_with(BYTE_ORDER_MARK) {
                let offset = line.range.start + len;
                let next_columns_before = String::from_utf8_lossy(&text[..len]).chars().count();
                return Ok(Some(End { offset, next: Bookmark::inside(&line, offset), next_columns_before }));
            } else if is_outer || rest.is_empty() {
                return Ok(Some(so_far));
            }
            // It has one closing bracket too many. Its other lines must not be taken for documents.
            brackets.depth = 1;
        }
        Ok(self.lines.is_at_end().then(|| fallback.unwrap_or(so_far)))
    }

    /// The end of a document whose last line is `line`, which has just been read.
    fn end_of(&self, line: &Line) -> End {
        End { offset: line.range.end, next: self.lines.bookmark(), next_columns_before: 0 }
    }
}

/// The brackets that `line` leaves open, if it starts a document that can go on.
fn left_open(buffer: &[u8], line: &Line) -> Option<Brackets> {
    let text = buffer[line.range.clone()].trim_ascii();
    // In JSON, `{` never follows `}`. So nearly every line of JSON Lines is known to be whole without a scan.
    let is_whole = text.ends_with(b"}") && buffer[line.range.end..].trim_ascii_start().starts_with(b"{");
    if is_whole || !opens(*text.first()?) {
        return None;
    }
    let mut brackets = Brackets { depth: 0, last: b' ' };
    (brackets.scan(text) == Scan::Open).then_some(brackets)
}

fn opens(byte: u8) -> bool {
    matches!(byte, b'{' | b'[')
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

struct Brackets {
    depth: usize,
    /// The last byte that was not white space.
    last: u8,
}

#[derive(PartialEq, Eq)]
enum Scan {
    Open,
    /// The line ends inside a string, which JSON does not allow.
    InString,
    /// The last bracket closes after `len` bytes.
    Closed {
        len: usize,
    },
}

impl Brackets {
    fn scan(&mut self, line: &[u8]) -> Scan {
        let mut offset = 0;
        while let Some(&byte) = line.get(offset) {
            offset += 1;
            if !byte.is_ascii_whitespace() {
                self.last = byte;
            }
            match byte {
                b'"' => match string_len(&line[offset..]) {
                    Some(len) => offset += len,
                    None => return Scan::InString,
                },
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' if self.depth <= 1 => return Scan::Closed { len: offset },
                b'}' | b']' => self.depth -= 1,
                _ => {}
            }
        }
        Scan::Open
    }

    /// Whether a line that starts with `byte` can belong to the document. A comment does, though it is an error.
    fn can_go_on_with(&self, byte: u8) -> bool {
        b"{[,:".contains(&self.last) || b"}],:/#".contains(&byte)
    }
}

/// The length of a string after its opening quote, with its closing quote.
fn string_len(text: &[u8]) -> Option<usize> {
    let mut len = 0;
    loop {
        len += memchr::memchr2(b'"', b'\\', text.get(len..)?)?;
        if text[len] == b'"' {
            return Some(len + 1);
        }
        len += 2;
    }
}
