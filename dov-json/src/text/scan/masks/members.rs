//! The loop that follows the wanted containers, and notes their members in the record.

use dov_base::Wanted;
use smallvec::SmallVec;

use super::brackets::{is_curly, is_opening};
use crate::text::lexeme::byte_at;
use crate::text::record::{Open, Record};
use crate::text::scan::classify::{BLOCK, CHUNK, CHUNK_BLOCKS, Classifier, Row};

/// The state that is carried from one chunk to the next.
pub(super) struct Recorder<'w> {
    root: &'w Wanted,
    /// The wanted containers that are open, from the outside in.
    open: SmallVec<[Open<'w>; 128]>,
    /// How many unwanted containers are open inside the innermost wanted container.
    unwanted_depth: u32,
}

impl<'w> Recorder<'w> {
    #[inline(always)]
    pub(super) fn new(root: &'w Wanted) -> Self {
        Self { root, open: SmallVec::new(), unwanted_depth: 0 }
    }

    /// Records the members of the chunk at `start`, moving from each of its `brackets` to the next. The chunk has
    /// passed the checks of strings, brackets and grammar. `starts` marks the first byte of every member.
    #[inline(always)]
    pub(super) fn read<C: Classifier>(
        &mut self,
        text: &[u8],
        start: usize,
        brackets: &[u16],
        starts: &Row,
        record: &mut Record,
    ) {
        let chunk = text.get(start..).unwrap_or_default();
        let mut brackets = brackets.iter().map(|bracket| usize::from(*bracket));
        // The first offset in the chunk whose member has not been noted.
        let mut from = 0;
        loop {
            if self.unwanted_depth > 0 {
                let Some(closing) = self.pass_unwanted(chunk, &mut brackets) else { return };
                from = closing + 1;
                record.pass_over(start + from);
            }
            let bracket = brackets.next();
            // An opening bracket may itself start a member.
            let to = bracket.unwrap_or(chunk.len().min(CHUNK) - 1);
            note_span::<C>(start, from, to, starts, record);
            let Some(bracket) = bracket else { return };
            from = bracket + 1;
            let byte = byte_at(chunk, bracket);
            if is_opening(byte) {
                let wanted = match self.open.last() {
                    Some(parent) => record.wanted_of_latest(text, *parent),
                    None => Some(self.root),
                };
                match wanted {
                    Some(wanted) => self.open.push(record.open(wanted, is_curly(byte))),
                    None => self.unwanted_depth = 1,
                }
            } else if let Some(closed) = self.open.pop() {
                record.close(closed, start + from);
            }
        }
    }

    /// Consumes `brackets` until the outermost unwanted container closes, and returns the offset of its closing
    /// bracket. Returns `None` if the container is still open at the end of the chunk.
    #[inline(always)]
    fn pass_unwanted(&mut self, chunk: &[u8], brackets: &mut impl Iterator<Item = usize>) -> Option<usize> {
        let mut depth = self.unwanted_depth;
        let closing = brackets.find(|bracket| {
            depth = depth + 2 * u32::from(is_opening(byte_at(chunk, *bracket))) - 1;
            depth == 0
        });
        self.unwanted_depth = depth;
        closing
    }
}

/// Notes the members that start in `from..=to`. Both offsets are relative to the chunk at `start`.
#[inline(always)]
fn note_span<C: Classifier>(start: usize, from: usize, to: usize, starts: &Row, record: &mut Record) {
    let mut in_span = !0 << (from % BLOCK);
    for block in from / BLOCK..to / BLOCK + 1 {
        if block == to / BLOCK {
            in_span &= !0 >> (BLOCK - 1 - to % BLOCK);
        }
        let mask = starts[block % CHUNK_BLOCKS] & in_span;
        record.note_several(
            mask.count_ones() as usize,
            #[inline(always)]
            |room| C::list_members(mask, (start + block * BLOCK) as u64, room),
        );
        in_span = !0;
    }
}
