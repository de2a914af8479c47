//! Decodes a file that was saved as UTF-8 or UTF-16 into UTF-8.

use std::io::{self, Cursor, Read};

pub type Input = Box<dyn Read + Send>;

/// Stands for broken UTF-16. It is never valid in UTF-8, so the line that holds it is refused.
const BROKEN: u8 = 0xff;

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

/// Finds the encoding from the first two bytes, and gives the input as UTF-8.
pub fn decode(mut input: Input) -> io::Result<(Input, Encoding)> {
    let mut start: Vec<u8> = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    let read_unit: Option<fn([u8; 2]) -> u16> = match start[..] {
        [0xff, 0xfe] | [1..=0x7f, 0] => Some(u16::from_le_bytes),
        [0xfe, 0xff] | [0, 1..=0x7f] => Some(u16::from_be_bytes),
        [0x1f, 0x8b] => return Err(io::Error::other("this is compressed with gzip: pipe it through `gunzip`")),
        _ => None,
    };
    let input: Input = Box::new(Cursor::new(start).chain(input));
    Ok(match read_unit {
        Some(read_unit) => {
            let decoder = Utf16 { input, read_unit, undecoded: Vec::new(), decoded: Cursor::default() };
            (Box::new(decoder), Encoding::Utf16)
        }
        None => (input, Encoding::Utf8),
    })
}

struct Utf16 {
    input: Input,
    read_unit: fn([u8; 2]) -> u16,
    /// The start of a character whose end has not been read yet.
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl Utf16 {
    /// Decodes the whole characters of `undecoded`.
    fn decode(&mut self) {
        let mut units: Vec<u16> = self.undecoded.as_chunks().0.iter().copied().map(self.read_unit).collect();
        units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
        self.undecoded.drain(..units.len() * 2);
        let mut text: Vec<u8> = Vec::with_capacity(units.len());
        for character in char::decode_utf16(units) {
            match character {
                Ok(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(BROKEN),
            }
        }
        self.decoded = Cursor::new(text);
    }
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.decoded.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            let len = self.input.read(buffer)?;
            if len > 0 {
                self.undecoded.extend_from_slice(&buffer[..len]);
                self.decode();
            } else if self.undecoded.is_empty() {
                return Ok(0);
            } else {
                self.undecoded.clear();
                self.decoded = Cursor::new(vec![BROKEN]);
            }
        }
    }
}
