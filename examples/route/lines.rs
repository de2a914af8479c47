//! The lines of a file as people save it: UTF-8 or UTF-16, with or without a mark, with any line ends.

use std::io::{self, BufRead, BufReader, Cursor, Read};

/// A line as UTF-8, or why it cannot be.
pub type Line<'a> = Result<&'a [u8], &'static str>;

pub struct Lines {
    input: BufReader<Box<dyn Read>>,
    /// How to read a unit of UTF-16, if that is the encoding.
    read_unit: Option<fn([u8; 2]) -> u16>,
    line: Vec<u8>,
    number: u64,
    /// Whether the last line ended in a CR, so that an LF would belong to it.
    is_after_return: bool,
}

impl Lines {
    pub fn new(mut input: Box<dyn Read>) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(2).read_to_end(&mut start)?;
        let read_unit: Option<fn([u8; 2]) -> u16> = match start[..] {
            [0xff, 0xfe] | [1..=0x7f, 0] => Some(u16::from_le_bytes),
            [0xfe, 0xff] | [0, 1..=0x7f] => Some(u16::from_be_bytes),
            [0x1f, 0x8b] => return Err(io::Error::other("this is compressed with gzip: pipe it through `gunzip`")),
            _ => None,
        };
        let input = BufReader::with_capacity(64 << 10, Box::new(Cursor::new(start).chain(input)) as Box<dyn Read>);
        Ok(Self { input, read_unit, line: Vec::new(), number: 0, is_after_return: false })
    }

    /// Whether the next line would have to wait for input.
    pub fn is_caught_up(&self) -> bool {
        self.input.buffer().iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0)
    }

    /// The next line that is not blank, with its number.
    pub fn next(&mut self) -> io::Result<Option<(u64, Line<'_>)>> {
        loop {
            self.line.clear();
            let (ending, is_decoded) = match self.read_unit {
                Some(read_unit) => self.read_utf16(read_unit)?,
                None => (self.read_utf8()?, true),
            };
            let is_half_of_crlf = self.is_after_return && ending == Some(b'\n') && self.line.is_empty();
            self.number += u64::from(!is_half_of_crlf);
            self.is_after_return = ending == Some(b'\r');
            // Files that were joined have a mark at each seam.
            let start = if self.line.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
            if !is_decoded {
                return Ok(Some((self.number, Err("this line is not valid UTF-16"))));
            } else if !self.line[start..].trim_ascii().is_empty() {
                return Ok(Some((self.number, Ok(&self.line[start..]))));
            } else if ending.is_none() {
                return Ok(None);
            }
        }
    }

    /// Reads a line, and gives what ended it.
    fn read_utf8(&mut self) -> io::Result<Option<u8>> {
        loop {
            let buffer = self.input.fill_buf()?;
            let len = memchr::memchr2(b'\n', b'\r', buffer).unwrap_or(buffer.len());
            let ending = buffer.get(len).copied();
            self.line.extend_from_slice(&buffer[..len]);
            self.input.consume(len + usize::from(ending.is_some()));
            if ending.is_some() || len == 0 {
                return Ok(ending);
            }
        }
    }

    /// Also gives whether the line was valid.
    fn read_utf16(&mut self, read_unit: fn([u8; 2]) -> u16) -> io::Result<(Option<u8>, bool)> {
        let (mut units, mut bytes) = (Vec::new(), self.input.by_ref().bytes());
        let (ending, is_whole) = loop {
            let Some(first) = bytes.next().transpose()? else { break (None, true) };
            let Some(second) = bytes.next().transpose()? else { break (None, false) };
            match read_unit([first, second]) {
                ending @ (0x0a | 0x0d) => break (Some(ending as u8), true),
                unit => units.push(unit),
            }
        };
        let decoded = String::from_utf16(&units).map(|line| self.line = line.into_bytes());
        Ok((ending, is_whole && decoded.is_ok()))
    }
}
