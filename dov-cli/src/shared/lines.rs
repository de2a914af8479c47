//! The lines of a file, with any line ends and with or without byte-order marks.
//!
//! The text stays in one buffer until the caller drops it, and a line is a range of that buffer.

use std::io::{self, Read};
use std::ops::Range;

use super::encoding::{self, Encoding, Input};

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// How much is read at once.
const BLOCK_LEN: usize = 256 << 10;

/// Whether to read more input when no whole line is in the buffer. On a pipe, that read may block for a long time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    Yes,
    No,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// From 1.
    pub number: u64,
    /// The line's place in the buffer, without a byte-order mark or a line end.
    pub range: Range<usize>,
}

/// The place from which to read on.
#[derive(Clone, Copy, Debug)]
struct Bookmark {
    offset: usize,
    number: u64,
    /// Whether the last line ended in a CR, so that an LF here belongs to that line.
    is_after_return: bool,
}

pub struct Lines {
    input: Input,
    encoding: Encoding,
    /// Only `..filled` is text. The rest is kept, so that it need not be zeroed for each read.
    buffer: Vec<u8>,
    filled: usize,
    next: Bookmark,
    has_read_all: bool,
}

impl Lines {
    pub fn new(input: Input) -> io::Result<Self> {
        let (input, encoding) = encoding::decode(input)?;
        let next = Bookmark { offset: 0, number: 1, is_after_return: false };
        Ok(Self { input, encoding, buffer: Vec::new(), filled: 0, next, has_read_all: false })
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The text that the ranges of lines refer to.
    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    fn is_at_end(&self) -> bool {
        self.has_read_all && self.next.offset == self.filled
    }

    /// All the lines that are left, each with an LF.
    pub fn read_all(&mut self) -> io::Result<Vec<u8>> {
        let mut text: Vec<u8> = Vec::new();
        while let Some(line) = self.next(Wait::Yes)? {
            text.extend_from_slice(&self.text()[line.range]);
            text.push(b'\n');
        }
        Ok(text)
    }

    /// The next line, even a blank one. `None` at the end of the input, or under `Wait::No` if no whole line is
    /// buffered.
    pub fn next(&mut self, wait: Wait) -> io::Result<Option<Line>> {
        let mut searched = self.next.offset;
        loop {
            let Some(len) = memchr::memchr2(b'\n', b'\r', &self.text()[searched..]) else {
                if self.has_read_all {
                    return Ok((!self.is_at_end()).then(|| self.cut_line(self.filled)));
                } else if wait == Wait::No {
                    return Ok(None);
                }
                searched = self.filled;
                self.read_block()?;
                continue;
            };
            let end = searched + len;
            let is_half_of_crlf = self.next.is_after_return && end == self.next.offset && self.buffer[end] == b'\n';
            if !is_half_of_crlf {
                return Ok(Some(self.cut_line(end)));
            }
            searched = end + 1;
            self.next = Bookmark { offset: searched, is_after_return: false, ..self.next };
        }
    }

    /// Drops the lines that were read so far.
    #[allow(dead_code, reason = "only examples/route reads events by lines")]
    pub fn drop_read(&mut self) {
        self.buffer.copy_within(self.next.offset..self.filled, 0);
        self.filled -= self.next.offset;
        self.next.offset = 0;
    }

    fn cut_line(&mut self, end: usize) -> Line {
        let mut line = Line { number: self.next.number, range: self.next.offset..end };
        // Concatenated files may have a byte-order mark at the start of each part.
        while self.buffer[line.range.clone()].starts_with(BYTE_ORDER_MARK) {
            line.range.start += BYTE_ORDER_MARK.len();
        }
        self.next = Bookmark {
            offset: self.filled.min(end + 1),
            number: line.number + 1,
            is_after_return: self.text().get(end) == Some(&b'\r'),
        };
        line
    }

    fn read_block(&mut self) -> io::Result<()> {
        let end = self.filled + BLOCK_LEN;
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        let len = loop {
            match self.input.read(&mut self.buffer[self.filled..end]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.filled += len;
        self.has_read_all = len == 0;
        Ok(())
    }
}
