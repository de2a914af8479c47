//! `--prefixed`: the JSON in the lines of a log, or of server-sent events.
//!
//! This module cuts the input into lines, and joins the pieces of a container's line. `writers` gives each line to the
//! `stream` of its writer, which follows a document over several lines, and `finder` finds the JSON within one.

mod finder;
mod stream;
mod writers;

use std::io::{self, BufRead, BufReader};
use std::mem;

use self::writers::{Writers, writer_of};
use super::batches::{BLOCK_LEN, Batch, ReadBatches};
use super::position::Position;
use super::source::Input;

const STREAMS: [&[u8]; 2] = [b"stdout", b"stderr"];

/// A text that is collected piece by piece, up to a limit.
struct Collected {
    start: Position,
    /// `None` once it is too long.
    text: Option<Vec<u8>>,
}

impl Collected {
    fn new(start: Position) -> Self {
        Self { start, text: Some(Vec::new()) }
    }

    fn add(&mut self, piece: &[u8], most_len: usize) {
        self.text.take_if(|text| text.len() + piece.len() > most_len);
        self.text.iter_mut().for_each(|text| text.extend_from_slice(piece));
    }
}

pub struct Prefixed {
    input: BufReader<Input>,
    lines: Lines,
    /// Whether a read may block for a long time.
    is_pipe: bool,
    /// How the input has ended. A read error is returned only after the text that came before it.
    end: Option<io::Result<()>>,
}

struct Lines {
    most_len: usize,
    /// The number of the present line.
    number: u64,
    /// The start of that line, if it came in an earlier block.
    partial: Option<Collected>,
    is_after_return: bool,
    writers: Writers,
    /// For each of the [`STREAMS`] of a container, the pieces that wait for the last one.
    pieces: [Option<Collected>; 2],
}

impl Prefixed {
    pub fn new(input: Input, most_len: usize, is_pipe: bool) -> Self {
        let lines = Lines {
            most_len,
            number: 1,
            partial: None,
            is_after_return: false,
            writers: Writers::new(most_len),
            pieces: [None, None],
        };
        Self { input: BufReader::with_capacity(BLOCK_LEN, input), lines, is_pipe, end: None }
    }
}

impl ReadBatches for Prefixed {
    fn read(&mut self, batch: &mut Batch) -> io::Result<bool> {
        batch.clear();
        while self.end.is_none() && (batch.frames.is_empty() || (!self.is_pipe && batch.text().len() < BLOCK_LEN / 2)) {
            match self.input.fill_buf() {
                Ok([]) => self.end = Some(Ok(())),
                Ok(block) => {
                    let len = block.len();
                    self.lines.read_block(block, batch);
                    self.input.consume(len);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.end = Some(Err(error)),
            }
            if let Some(end) = &self.end {
                self.lines.finish(end.is_err(), batch);
            }
        }
        if batch.frames.is_empty() { self.end.replace(Ok(())).transpose().map(|_| false) } else { Ok(true) }
    }
}

impl Lines {
    fn read_block(&mut self, mut block: &[u8], batch: &mut Batch) {
        loop {
            if !block.is_empty() && mem::take(&mut self.is_after_return) {
                block = block.strip_prefix(b"\n").unwrap_or(block);
            }
            let end = memchr::memchr2(b'\n', b'\r', block);
            let piece = &block[..end.unwrap_or(block.len())];
            if self.partial.is_some() || (end.is_none() && !block.is_empty()) || piece.len() > self.most_len {
                let start = Position { line: self.number, column: 1 };
                self.partial.get_or_insert_with(|| Collected::new(start)).add(piece, self.most_len);
            }
            let Some(end) = end else { return };
            match self.partial.take() {
                Some(line) => self.read_line(line.text.as_deref(), batch),
                None => self.read_line(Some(piece), batch),
            }
            (self.is_after_return, block) = (block[end] == b'\r', &block[end + 1..]);
        }
    }

    /// `line` is `None` if it is too long.
    fn read_line(&mut self, line: Option<&[u8]>, batch: &mut Batch) {
        let start = Position { line: self.number, column: 1 };
        self.number += 1;
        let Some(piece) = line.and_then(Piece::of) else {
            return self.writers.read(line.and_then(writer_of), line, start, batch);
        };
        let name = Some(STREAMS[piece.stream]);
        let (start, waiting) = (Position { column: piece.column, ..start }, &mut self.pieces[piece.stream]);
        if piece.is_last && waiting.is_none() {
            return self.writers.read(name, Some(piece.text), start, batch);
        }
        waiting.get_or_insert_with(|| Collected::new(start)).add(piece.text, self.most_len);
        if let Some(whole) = waiting.take_if(|_| piece.is_last) {
            self.writers.read(name, whole.text.as_deref(), whole.start, batch);
        }
    }

    /// `is_cut` says that the rest of the input is lost.
    fn finish(&mut self, is_cut: bool, batch: &mut Batch) {
        let may_be_cut_number = |line: &Collected| {
            is_cut && line.text.as_ref().and_then(|text| text.last()).is_some_and(u8::is_ascii_digit)
        };
        if let Some(line) = self.partial.take().filter(|line| !may_be_cut_number(line)) {
            self.read_line(line.text.as_deref(), batch);
        }
        for (name, pieces) in STREAMS.into_iter().zip(&mut self.pieces) {
            pieces
                .take()
                .into_iter()
                .for_each(|pieces| self.writers.read(Some(name), pieces.text.as_deref(), pieces.start, batch));
        }
        self.writers.close(batch);
    }
}

/// A line in the format of CRI: `2026-03-01T10:00:00.1Z stdout P text`. `P` marks a piece, and `F` the last one.
struct Piece<'t> {
    stream: usize,
    is_last: bool,
    text: &'t [u8],
    column: usize,
}

impl<'t> Piece<'t> {
    fn of(line: &'t [u8]) -> Option<Self> {
        line.get(10).filter(|byte| **byte == b'T' && line[0].is_ascii_digit())?;
        let mut fields = line.splitn(4, |byte| *byte == b' ').skip(1);
        let stream = fields.next().and_then(|name| STREAMS.iter().position(|known| *known == name))?;
        let (tags, text) = (fields.next()?, fields.next().unwrap_or_default());
        let is_last = matches!(tags, [b'P' | b'F'] | [b'P' | b'F', b':', ..]).then(|| tags[0] == b'F')?;
        Some(Self { stream, is_last, text, column: line.len() - text.len() + 1 })
    }
}
