//! The commas and brackets that the scanner has found, kept so that a later reader can jump over values.
//!
//! They take a quarter of the text's size. So they are kept only for a text of moderate length, and only the vector
//! scanner leaves them. Without them, a reader finds the same places again in the text.

use super::Backend;
use super::lexeme::{byte_at, skip_space, value_end};

/// For this many bytes, each mask has one word.
const BLOCK: usize = u64::BITS as usize;

/// One bit for each byte of the text. Those inside strings are not set.
#[derive(Debug, Default)]
pub(super) struct Landmarks {
    commas: Vec<u64>,
    brackets: Vec<u64>,
}

impl Landmarks {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.commas.clear();
        self.brackets.clear();
    }

    #[inline(always)]
    pub(super) fn are_kept(&self) -> bool {
        !self.commas.is_empty()
    }

    /// Takes the next blocks of a text of `text_len` bytes.
    #[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn extend(&mut self, text_len: usize, commas: &[u64], brackets: &[u64]) {
        const LONGEST_TEXT: usize = 256 << 10;
        if text_len <= LONGEST_TEXT {
            self.commas.extend_from_slice(commas);
            self.brackets.extend_from_slice(brackets);
        }
    }

    /// As [`Backend::walk`].
    #[inline(always)]
    pub(super) fn walk(&self, text: &[u8], start: usize, mut on_comma: impl FnMut(usize)) -> usize {
        if !self.are_kept() {
            return Backend::fastest_for(text.len()).walk(text, start, on_comma);
        }
        let goes_on = |comma| {
            on_comma(comma);
            false
        };
        self.find(text, start + 1, goes_on) + 1
    }

    /// The comma or closing bracket after the value that starts at `start`.
    #[inline(always)]
    pub(super) fn after_value(&self, text: &[u8], start: usize) -> usize {
        if self.are_kept() { self.find(text, start, |_| true) } else { skip_space(text, value_end(text, start)) }
    }

    /// The bracket that closes the container around `from`, or the first of its own commas at which to stop.
    #[inline(always)]
    fn find(&self, text: &[u8], from: usize, mut stops_at: impl FnMut(usize) -> bool) -> usize {
        // How many containers are open inside that one.
        let mut depth: usize = 0;
        let mut unread = !0 << (from % BLOCK);
        let first_block = from / BLOCK;
        let [commas, brackets] = [&self.commas, &self.brackets].map(|mask| mask.get(first_block..).unwrap_or_default());
        for (block, (commas, brackets)) in (first_block..).zip(commas.iter().zip(brackets)) {
            loop {
                let next = unread & if depth == 0 { commas | brackets } else { *brackets };
                if next == 0 {
                    break;
                }
                let offset = block * BLOCK + next.trailing_zeros() as usize;
                unread = !(next ^ (next - 1));
                match (byte_at(text, offset), depth) {
                    (b',', _) if stops_at(offset) => return offset,
                    (b',', _) => {}
                    (b'[' | b'{', _) => depth += 1,
                    (_, 0) => return offset,
                    _ => depth -= 1,
                }
            }
            unread = !0;
        }
        text.len()
    }
}
