//! Cuts a file into batches of whole documents, which any thread can then split.
//!
//! It usually cuts at a line that must start a document, and so looks at almost none of the text. If there is no such
//! line in a long text, or a pipe has no more text for now, it runs the splitter to find the last whole document.

use std::io::{self, Read};
use std::mem;
use std::ops::Range;

use super::position::Position;
use super::source::Input;
use super::splitter::{RECORD_SEPARATOR, Splitter, last_certain_start};

/// How much is read at once. A block should still be in the processor's cache when it is matched.
pub const BLOCK_LEN: usize = 256 << 10;

/// If this many bytes of a file have no line that must start a document, the splitter is run to find a cut.
const MOST_UNCUT_LEN: usize = 4 << 20;

pub struct Batch {
    /// Only `..len` is text. The rest is kept, so that it need not be zeroed for each read.
    buffer: Vec<u8>,
    len: usize,
    pub start: Position,
    /// Whether the batch starts in the middle of a line, after a document that ended on that line.
    pub is_mid_line: bool,
    /// The documents, if the reader has found them. Otherwise the text is still to be split.
    pub frames: Vec<Frame>,
}

/// A document in a batch.
pub struct Frame {
    pub start: Position,
    /// `None` if it was too long to keep in memory.
    pub range: Option<Range<usize>>,
}

impl Batch {
    pub fn new() -> Self {
        Self { buffer: Vec::new(), len: 0, start: Position::START, is_mid_line: false, frames: Vec::new() }
    }

    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
        self.frames.clear();
    }

    /// Adds a frame. `document` is `None` if it is too long.
    pub fn push(&mut self, start: Position, document: Option<&[u8]>) {
        let range = document.map(|document| {
            self.buffer.truncate(self.len);
            self.buffer.extend_from_slice(document);
            mem::replace(&mut self.len, self.buffer.len())..self.len
        });
        self.frames.push(Frame { start, range });
    }
}

pub trait ReadBatches: Send {
    /// Replaces `batch` with the next documents. Returns `false` if there are none.
    fn read(&mut self, batch: &mut Batch) -> io::Result<bool>;
}

pub struct Batches {
    input: Input,
    most_len: usize,
    /// Whether a read may block for a long time. If so, each whole document must be handed on before the next read.
    is_pipe: bool,
    /// The text that has not been handed on.
    pending: Batch,
    splitter: Splitter,
    /// How much of the pending text `last_certain_start` has already searched without a result.
    searched_len: usize,
    /// Where the document starts that is being skipped, because it is too long.
    too_long_at: Option<Position>,
    /// How the input has ended. A read error is returned only after the text that came before it.
    end: Option<io::Result<()>>,
}

impl ReadBatches for Batches {
    fn read(&mut self, batch: &mut Batch) -> io::Result<bool> {
        loop {
            if let Some(start) = self.too_long_at {
                if let Some(document) = self.splitter.next(self.pending.text(), self.end.is_some()) {
                    self.hand_on(document.end, true, batch);
                    batch.clear();
                    batch.push(start, None);
                    self.too_long_at = None;
                    return Ok(true);
                }
                self.drop_known();
            } else if self.pending.len == 0 && self.end.is_some() {
                return self.end.replace(Ok(())).transpose().map(|_| false);
            } else if let Some((len, is_mid_line)) = self.find_cut() {
                self.hand_on(len, is_mid_line, batch);
                return Ok(true);
            } else if self.splitter.known_end().saturating_sub(self.splitter.start().0) > self.most_len {
                self.too_long_at = Some(self.pending.start.after(&self.pending.text()[..self.splitter.start().0]));
                self.drop_known();
            }
            self.read_block();
        }
    }
}

impl Batches {
    pub fn new(input: Input, most_len: usize, is_pipe: bool) -> Self {
        let (pending, splitter) = (Batch::new(), Splitter::new(most_len, false));
        Self { input, most_len, is_pipe, pending, splitter, searched_len: 0, too_long_at: None, end: None }
    }

    /// Finds where to cut the pending text. Gives the length of the whole documents before the cut, and whether the
    /// last of them ends on the line where the rest starts.
    fn find_cut(&mut self) -> Option<(usize, bool)> {
        if let Some(Err(_)) = self.end {
            self.pending.len = len_without_cut_number(self.pending.text());
        }
        let text = self.pending.text();
        if self.end.is_some() {
            return Some((text.len(), false));
        }
        let from = mem::replace(&mut self.searched_len, text.len()).saturating_sub(1);
        if let Some(start) = last_certain_start(text, from) {
            return Some((start, false));
        }
        if !self.is_pipe && text.len() <= MOST_UNCUT_LEN {
            return None;
        }
        while self.splitter.next(text, false).is_some() {}
        let (start, is_mid_line) = self.splitter.start();
        // The last document of a batch includes the spaces after it. That is wrong if another document follows on the
        // same line, so the cut is moved before the spaces.
        let start = Some(text[..start].trim_ascii_end().len()).filter(|len| is_mid_line && *len > 0).unwrap_or(start);
        // Do not cut after a CR: an LF may follow, and a CRLF must not be counted as two line ends.
        let len = start - usize::from(text[..start].ends_with(b"\r"));
        (len > 0).then_some((len, is_mid_line))
    }

    /// Moves the first `len` bytes of the pending text into `batch` by swapping the buffers. Only the rest is copied.
    fn hand_on(&mut self, len: usize, is_mid_line: bool, batch: &mut Batch) {
        let (handed, rest) = self.pending.text().split_at(len);
        let mut buffer = mem::take(&mut batch.buffer);
        buffer.resize(buffer.len().max(rest.len()), 0);
        buffer[..rest.len()].copy_from_slice(rest);
        let next =
            Batch { buffer, len: rest.len(), start: self.pending.start.after(handed), is_mid_line, frames: Vec::new() };
        *batch = Batch { len, ..mem::replace(&mut self.pending, next) };
        (self.splitter, self.searched_len) = (Splitter::new(self.most_len, is_mid_line), self.pending.len);
    }

    fn drop_known(&mut self) {
        let Batch { buffer, len, start, .. } = &mut self.pending;
        let known_len = self.splitter.known_end();
        *start = start.after(&buffer[..known_len]);
        buffer.copy_within(known_len..*len, 0);
        *len -= known_len;
        buffer.truncate(*len + BLOCK_LEN);
        buffer.shrink_to_fit();
        self.splitter.forget_known();
    }

    fn read_block(&mut self) {
        let Batch { buffer, len, .. } = &mut self.pending;
        let end = *len + BLOCK_LEN;
        if buffer.capacity() < end {
            // Grow by a quarter. If the `Vec` doubled, it could take twice the size limit of a document.
            buffer.reserve_exact(end + *len / 4 - buffer.len());
        }
        buffer.resize(buffer.len().max(end), 0);
        while *len < end && self.end.is_none() {
            match self.input.read(&mut buffer[*len..end]) {
                Ok(0) => self.end = Some(Ok(())),
                Ok(count) => *len += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => self.end = Some(Err(error)),
            }
            if self.is_pipe {
                break;
            }
        }
    }
}

/// A number is the only value that is still valid after its end has been lost.
fn len_without_cut_number(text: &[u8]) -> usize {
    let last_line = memchr::memrchr3(b'\n', b'\r', RECORD_SEPARATOR, text).map_or(0, |end| end + 1);
    if text.last().is_some_and(u8::is_ascii_digit) && super::fault::is_valid(&text[last_line..]) {
        last_line
    } else {
        text.len()
    }
}
