//! The commas and brackets that the scanner has found, kept so that a later reader can jump over values.
//!
//! They take a quarter of the text's size. So they are kept only for a text of moderate length, and only the vector
//! scanner leaves them. Without them, a reader finds the same places again in the text.

use super::Backend;
use super::lexeme::{skip_space, value_end};

/// For this many bytes, each mask has one word.
const BLOCK: usize = u64::BITS as usize;

#[derive(Debug, Default)]
pub(super) struct Landmarks {
    blocks: Vec<Block>,
}

/// One bit for each byte of the text. Those inside strings are not set.
#[derive(Clone, Copy, Debug)]
struct Block {
    /// Commas and opening brackets.
    before_members: u64,
    brackets: u64,
}

impl Landmarks {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.blocks.clear();
    }

    #[inline(always)]
    pub(super) fn are_kept(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Takes the masks of the next blocks of a text of `text_len` bytes.
    #[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn extend(&mut self, text_len: usize, commas: &[u64], open: &[u64], brackets: &[u64]) {
        const LONGEST_TEXT: usize = 256 << 10;
        if text_len <= LONGEST_TEXT {
            let masks = commas.iter().zip(open).zip(brackets);
            self.blocks
                .extend(masks.map(|((commas, open), &brackets)| Block { before_members: commas | open, brackets }));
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
        let mut base = from - from % BLOCK;
        for block in self.blocks.get(from / BLOCK..).unwrap_or_default() {
            let (mut commas, end) = block.own_marks(unread, &mut depth);
            while commas != 0 {
                let comma = base + commas.trailing_zeros() as usize;
                if stops_at(comma) {
                    return comma;
                }
                commas &= commas - 1;
            }
            if end != 0 {
                return base + end.trailing_zeros() as usize;
            }
            (base, unread) = (base + BLOCK, !0);
        }
        text.len()
    }
}

impl Block {
    /// Among the `unread` bytes, the commas of a container and the bracket that closes it, as masks. `depth` counts the
    /// containers that are open inside it.
    #[inline(always)]
    fn own_marks(self, unread: u64, depth: &mut usize) -> (u64, u64) {
        let commas = self.before_members & !self.brackets;
        let mut own = if *depth == 0 { unread } else { 0 };
        let mut brackets = self.brackets & unread;
        while brackets != 0 {
            let bracket = brackets & brackets.wrapping_neg();
            if self.before_members & bracket != 0 {
                own &= bracket - 1;
                *depth += 1;
            } else if *depth == 0 {
                return (commas & own & (bracket - 1), bracket);
            } else {
                *depth -= 1;
                own |= if *depth == 0 { !(bracket - 1) } else { 0 };
            }
            brackets ^= bracket;
        }
        (commas & own, 0)
    }
}
