//! The loop that follows the wanted containers, and notes their members in the record.

use dov_base::Wanted;
use smallvec::SmallVec;

use super::brackets::{is_curly, is_opening};
use crate::text::lexeme::{byte_at, decoded_bytes, plain_string};
use crate::text::member::{ARRAY, Member, OBJECT, noted, offset_of};
use crate::text::record::{FEW_MEMBERS, Record, make_room, move_members, unlisted_footer};
use crate::text::scan::classify::{BLOCK, CHUNK, CHUNK_BLOCKS, Classifier, Row};

/// The state that is carried from one chunk to the next.
pub(super) struct Recorder<'w> {
    root: &'w Wanted,
    record: &'w mut Record,
    /// How many members are waiting. The first is the top-level value, which belongs to no container.
    waiting_count: usize,
    /// The wanted containers that are open, from the outside in.
    open: SmallVec<[Open<'w>; 128]>,
    /// How many unwanted containers are open inside the innermost wanted container.
    unwanted_depth: u32,
}

/// A wanted container that the scanner is inside.
#[derive(Clone, Copy)]
struct Open<'w> {
    wanted: &'w Wanted,
    /// How many members were waiting when it opened.
    first_waiting: u32,
    is_object: bool,
}

impl<'w> Recorder<'w> {
    /// Resets `record` for a text whose value is at `start`.
    #[inline(always)]
    pub(super) fn new(root: &'w Wanted, record: &'w mut Record, start: usize) -> Self {
        make_room(&mut record.waiting, 1);
        (record.len, record.waiting[0]) = (0, start as Member);
        Self { root, record, waiting_count: 1, open: SmallVec::new(), unwanted_depth: 0 }
    }

    #[inline(always)]
    pub(super) fn finish(&mut self, has_escaped_keys: bool) {
        (self.record.root, self.record.has_escaped_keys) = (self.record.waiting[0], has_escaped_keys);
    }

    /// Records the members of the chunk at `start`, moving from each of its `brackets` to the next. The chunk has
    /// passed the checks of strings, brackets and grammar. `starts` marks the first byte of every member.
    #[inline(always)]
    pub(super) fn read<C: Classifier>(&mut self, text: &[u8], start: usize, brackets: &[u16], starts: &Row) {
        let chunk = text.get(start..).unwrap_or_default();
        let mut brackets = brackets.iter().map(|bracket| usize::from(*bracket));
        // The first offset in the chunk whose member has not been noted.
        let mut from = 0;
        loop {
            if self.unwanted_depth > 0 {
                let Some(closing) = self.pass_unwanted(chunk, &mut brackets) else { return };
                from = closing + 1;
                self.pass_over(start + from);
            }
            let bracket = brackets.next();
            // An opening bracket may itself start a member.
            let to = bracket.unwrap_or(chunk.len().min(CHUNK) - 1);
            self.note_span::<C>(start, from, to, starts);
            let Some(bracket) = bracket else { return };
            from = bracket + 1;
            let byte = byte_at(chunk, bracket);
            if is_opening(byte) {
                let wanted = match self.open.last() {
                    Some(parent) => self.wanted_of_latest(text, *parent),
                    None => Some(self.root),
                };
                match wanted {
                    Some(wanted) => self.open.push(Open {
                        wanted,
                        first_waiting: self.waiting_count as u32,
                        is_object: is_curly(byte),
                    }),
                    None => self.unwanted_depth = 1,
                }
            } else if let Some(closed) = self.open.pop() {
                self.close(closed, start + from);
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

    /// Notes the members that start in `from..=to`. Both offsets are relative to the chunk at `start`.
    #[inline(always)]
    fn note_span<C: Classifier>(&mut self, start: usize, from: usize, to: usize, starts: &Row) {
        let (mut block, last) = (from / BLOCK % CHUNK_BLOCKS, to / BLOCK % CHUNK_BLOCKS);
        if from > to {
            return;
        }
        let mut mask = starts[block] & !0 << (from % BLOCK);
        let mut count = self.waiting_count as u32 as usize;
        // The slice stays in registers, which the `Vec` would not.
        let mut waiting = &mut self.record.waiting[..];
        loop {
            if waiting.len() < count + BLOCK + FEW_MEMBERS {
                make_room(&mut self.record.waiting, count + BLOCK + FEW_MEMBERS);
                waiting = &mut self.record.waiting;
            }
            let Some(room) = waiting.get_mut(count..).and_then(<[Member]>::first_chunk_mut) else { break };
            if block >= last {
                mask &= !0 >> (BLOCK - 1 - to % BLOCK);
                C::list_members(mask, (start + block * BLOCK) as u64, room);
                self.waiting_count = count + mask.count_ones() as usize;
                break;
            }
            C::list_members(mask, (start + block * BLOCK) as u64, room);
            count += mask.count_ones() as usize;
            block += 1;
            mask = starts[block];
        }
    }

    /// What is wanted of the value of the latest member of `parent`.
    #[inline(always)]
    fn wanted_of_latest(&mut self, text: &[u8], parent: Open<'w>) -> Option<&'w Wanted> {
        let latest = self.waiting_count - 1;
        if !parent.is_object {
            return parent.wanted.of_element(latest.wrapping_sub(parent.first_waiting as usize));
        }
        parent.wanted.of_key(
            #[inline(always)]
            |keys| {
                let quote = offset_of(*self.record.waiting.get(latest)?);
                let plain = plain_string(text, quote);
                keys.get(plain.unwrap_or_else(|| decode_key(text, quote, &mut self.record.decoded_key)))
            },
        )
    }

    /// Closes a wanted container, which ends just before `end`.
    #[inline(always)]
    fn close(&mut self, open: Open<'_>, end: usize) {
        let Record { entries, len, waiting, .. } = self.record;
        let first = open.first_waiting as usize;
        let count = self.waiting_count - first;
        make_room(entries, *len + count + FEW_MEMBERS);
        let moved = move_members(&waiting[first..], count, end, &mut entries[*len..]);
        debug_assert!(moved.is_some(), "`note_span` leaves spare room");
        (*len, self.waiting_count) = (*len + count, first);
        self.link(if open.is_object { OBJECT } else { ARRAY });
    }

    /// Notes that the value of the latest member is a container which is not wanted, and ends just before `end`.
    #[inline(always)]
    fn pass_over(&mut self, end: usize) {
        let Record { entries, len, .. } = self.record;
        make_room(entries, *len + 1);
        entries[*len] = unlisted_footer(end);
        self.link(0);
    }

    /// Counts the footer that was just written, and leads the latest member to it.
    #[inline(always)]
    fn link(&mut self, kind: Member) {
        self.record.waiting[self.waiting_count - 1] |= noted(kind, self.record.first_number + self.record.len);
        self.record.len += 1;
    }
}

#[cold]
fn decode_key<'d>(text: &[u8], quote: usize, decoded: &'d mut Vec<u8>) -> &'d [u8] {
    decoded.clear();
    decoded.extend(decoded_bytes(text, quote));
    decoded
}
