//! The first loops over a chunk. They classify each byte, check the escapes, and find the bytes that are inside
//! strings.

use super::each_bit;
use crate::text::scan::Workspace;
use crate::text::scan::classify::{BLOCK, CHUNK, CHUNK_BLOCKS, Classes, Classifier, RareClasses, padded};
use crate::text::scan::scalar::is_valid_escape;

#[derive(Default)]
pub(super) struct Strings {
    in_string: u32,
    /// The offset just past the letter of the latest escape.
    escape_end: usize,
    has_bad_escape: bool,
    has_non_ascii: bool,
}

impl Strings {
    /// Checks the strings of the chunk at `start`. Returns a bit for each block that has brackets, or `None` if a
    /// string is invalid.
    #[inline(always)]
    pub(super) fn read<C: Classifier>(
        &mut self,
        text: &[u8],
        start: usize,
        block_count: usize,
        workspace: &mut Workspace,
    ) -> Option<u64> {
        let none = C::from_bits(0);
        let lanes = C::COUNT;
        // Lanes past the end of the text count as spaces.
        let last = (block_count - 1) / lanes * lanes;
        for (row, spaces) in workspace.sets.iter_mut().zip([!none, none, !none]) {
            spaces.store(row, last);
        }
        let (whole, tail) = text[start..].as_chunks::<BLOCK>();
        for (index, bytes) in whole[..whole.len().min(CHUNK_BLOCKS)].iter().enumerate() {
            C::prefetch_after(bytes, CHUNK);
            workspace.put(index, C::sets(bytes));
        }
        if whole.len() < block_count {
            workspace.put(whole.len(), C::sets(&padded(tail)));
        }

        let mut with_rare = 0;
        for first in (0..block_count).step_by(lanes) {
            let [one, two, three] = &workspace.sets;
            let classes = Classes::new([C::load(one, first), C::load(two, first), C::load(three, first)]);
            classes.quote.store(&mut workspace.quote, first);
            classes.comma.store(&mut workspace.comma, first);
            classes.colon.store(&mut workspace.colon, first);
            classes.brackets.store(&mut workspace.brackets, first);
            classes.space.store(&mut workspace.space, first);
            classes.rare.store(&mut workspace.control, first);
            none.store(&mut workspace.backslash, first);
            with_rare |= u64::from(classes.rare.nonzero_bits()) << first;
        }
        if self.escape_end > start {
            workspace.quote[0] &= !1;
        }
        for index in each_bit(with_rare) {
            let classes = if let Some(bytes) = whole.get(index) {
                C::rare_classes(bytes)
            } else {
                C::rare_classes(&padded(tail))
            };
            self.rare_bytes(text, start, index, classes, workspace);
        }

        let mut with_brackets = 0;
        let mut faults = none;
        for first in (0..block_count).step_by(lanes) {
            let in_string = C::load(&workspace.quote, first).running_parity(&mut self.in_string);
            let brackets = C::load(&workspace.brackets, first) & !in_string;
            faults = faults | C::load(&workspace.control, first) & in_string;
            with_brackets |= u64::from(brackets.nonzero_bits()) << first;
            in_string.store(&mut workspace.in_string, first);
            brackets.store(&mut workspace.brackets, first);
            none.store(&mut workspace.open, first);
            none.store(&mut workspace.turned, first);
        }
        (faults.nonzero_bits() == 0 && !self.has_bad_escape).then_some(with_brackets)
    }

    /// Whether the last string is closed, and the text is UTF-8.
    #[inline(always)]
    pub(super) fn finish(&self, text: &[u8]) -> bool {
        self.in_string == 0 && (!self.has_non_ascii || simdutf8::basic::from_utf8(text).is_ok())
    }

    /// Splits the rare bytes of a block into their classes, checks the escapes, and removes escaped quotes from
    /// `quote`.
    #[inline(always)]
    fn rare_bytes(&mut self, text: &[u8], start: usize, index: usize, classes: RareClasses, workspace: &mut Workspace) {
        self.has_non_ascii |= workspace.control[index] & !(classes.backslash | classes.control) != 0;
        workspace.space[index] |= classes.control_space;
        workspace.control[index] = classes.control;
        workspace.backslash[index] = classes.backslash;
        let mut escaped: u128 = 0;
        for bit in each_bit(classes.backslash) {
            let offset = start + index * BLOCK + bit;
            if offset >= self.escape_end {
                self.has_bad_escape |= !is_valid_escape(text, offset);
                self.escape_end = offset + 2;
                escaped |= 2 << bit;
            }
        }
        workspace.quote[index] &= !(escaped as u64);
        if let Some(next) = workspace.quote.get_mut(index + 1) {
            *next &= !((escaped >> BLOCK) as u64);
        }
    }
}

impl Workspace {
    #[inline(always)]
    fn put(&mut self, index: usize, masks: [u64; 3]) {
        for (row, mask) in self.sets.iter_mut().zip(masks) {
            row[index] = mask;
        }
    }
}
