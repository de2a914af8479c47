//! Follows an object or an array until its brackets close. It does not validate the text between them.

use super::splitter::{CONTINUERS, RECORD_SEPARATOR};

/// No valid document nests deeper. The limit also bounds how often a series of truncated lines is scanned again.
const MAX_DEPTH: usize = 127;

#[derive(Clone, Copy, Debug, Default)]
pub struct Brackets {
    depth: usize,
    /// The last byte that was not white space.
    last: u8,
    is_at_line_start: bool,
    is_in_string: bool,
    is_after_backslash: bool,
}

/// How a scan has ended.
pub enum Scan {
    /// The last bracket closes just before this offset.
    Closed(usize),
    /// The byte at this offset cannot belong to the document.
    Broken(usize),
    /// The text has ended.
    Open,
}

impl Brackets {
    /// Reads `text` from the offset `at` on. It can be called again with more text.
    pub fn scan(&mut self, text: &[u8], mut at: usize) -> Scan {
        loop {
            if self.is_in_string && !self.is_after_backslash {
                at += text[at..].iter().take_while(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')).count();
            }
            let Some(&byte) = text.get(at) else { return Scan::Open };
            match byte {
                RECORD_SEPARATOR => return Scan::Broken(at),
                b'\n' | b'\r' if self.is_in_string => return Scan::Broken(at),
                _ if self.is_in_string => {
                    self.is_in_string = self.is_after_backslash || byte != b'"';
                    self.is_after_backslash = !self.is_after_backslash && byte == b'\\';
                }
                b'\n' | b'\r' => self.is_at_line_start = true,
                _ if byte.is_ascii_whitespace() => {}
                _ if self.is_at_line_start && !b"{[,:".contains(&self.last) && !CONTINUERS.contains(&byte) => {
                    return Scan::Broken(at);
                }
                b'{' | b'[' if self.depth == MAX_DEPTH => return Scan::Broken(at),
                b'}' | b']' if self.depth <= 1 => return Scan::Closed(at + 1),
                _ => {
                    self.depth += usize::from(matches!(byte, b'{' | b'['));
                    self.depth -= usize::from(matches!(byte, b'}' | b']'));
                    (self.last, self.is_at_line_start, self.is_in_string) = (byte, false, byte == b'"');
                }
            }
            at += 1;
        }
    }
}
