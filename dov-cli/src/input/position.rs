//! The line and the column of a byte.

use super::spans;
use super::splitter::BYTE_ORDER_MARK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// From 1.
    pub line: u64,
    /// In characters, from 1.
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position after `text`, which starts at this one.
    pub fn after(self, text: &[u8]) -> Self {
        let mut tracker = Tracker::new(text, self);
        tracker.move_to(text.len());
        tracker.position()
    }
}

/// Moves forward through a text. It counts characters only when it is asked for a column, and never counts one twice.
#[derive(Clone, Debug)]
pub struct Tracker<'t> {
    text: &'t [u8],
    offset: usize,
    /// An offset on the present line, and its position.
    counted: (usize, Position),
}

impl<'t> Tracker<'t> {
    pub fn new(text: &'t [u8], start: Position) -> Self {
        Self { text, offset: 0, counted: (0, start) }
    }

    /// Moves to `offset`, and gives its line number.
    pub fn move_to(&mut self, offset: usize) -> u64 {
        let passed = &self.text[self.offset..offset];
        if let Some(last_end) = memchr::memrchr2(b'\n', b'\r', passed) {
            let line = self.counted.1.line + spans::count_line_ends(passed);
            self.counted = (self.offset + last_end + 1, Position { line, column: 1 });
        }
        self.offset = offset;
        self.counted.1.line
    }

    /// As [`move_to`](Self::move_to), where it is known that no line ends on the way.
    pub fn move_in_line(&mut self, offset: usize) {
        self.offset = offset;
    }

    pub fn position(&mut self) -> Position {
        let (counted, position) = &mut self.counted;
        let passed = &self.text[*counted..self.offset];
        let starts_character = |byte: &&u8| !(0x80..0xc0).contains(*byte);
        let mark_count = || memchr::memmem::find_iter(passed, BYTE_ORDER_MARK).count();
        position.column += if passed.is_ascii() {
            passed.len()
        } else {
            passed.iter().filter(starts_character).count() - mark_count()
        };
        *counted = self.offset;
        *position
    }
}
