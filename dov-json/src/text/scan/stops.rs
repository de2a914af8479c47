//! Lists the *stops* of a short text: the quotes, backslashes and control characters. A string can end only at a stop.
//!
//! A search for the end of each string would have to wait for the search before it. The blocks of a text do not depend
//! on each other, so listing all stops first is much faster.

use super::classify::{BLOCK, Classifier, Job, Listed};
use crate::text::marks::{mask_of_marks, stops_in_string, word_at};

pub(super) struct StopScan<'t, 'r> {
    pub(super) text: &'t [u8],
    pub(super) room: &'r mut Listed,
}

impl Job for StopScan<'_, '_> {
    /// `None` if the text is not UTF-8. Otherwise `room` has the offsets of the stops, and then `u16::MAX`.
    type Output = Option<()>;

    #[inline(always)]
    fn run<C: Classifier>(self) -> Option<()> {
        let Self { text, room } = self;
        let (blocks, tail) = text.as_chunks::<BLOCK>();
        let (mut count, mut non_ascii) = (0, false);
        for (index, block) in blocks.iter().enumerate() {
            let (stops, high) = C::stops(block);
            C::list_bits(stops, (index * BLOCK) as u16, room.get_mut(count..)?.first_chunk_mut()?);
            (count, non_ascii) = (count + stops.count_ones() as usize, non_ascii | high);
        }
        // To copy the tail into a block would stall the processor.
        let (stops, high) = match text.last_chunk() {
            Some(last) => {
                let (stops, high) = C::stops(last);
                (stops.unbounded_shr((BLOCK - tail.len()) as u32), high)
            }
            None => stops_by_words(text),
        };
        C::list_bits(stops, (text.len() - tail.len()) as u16, room.get_mut(count..)?.first_chunk_mut()?);
        *room.get_mut(count + stops.count_ones() as usize)? = u16::MAX;
        (!(non_ascii | high) || simdutf8::basic::from_utf8(text).is_ok()).then_some(())
    }
}

/// As [`Classifier::stops`], for at most one block and with no vector instructions.
#[inline(always)]
pub(super) fn stops_by_words(text: &[u8]) -> (u64, bool) {
    let (mut stops, mut high) = (0, 0);
    for offset in (0..text.len()).step_by(8) {
        let word = word_at(text, offset);
        stops |= mask_of_marks(stops_in_string(word)) << offset;
        high |= word;
    }
    (stops & u64::MAX.unbounded_shr((BLOCK - text.len()) as u32), mask_of_marks(high) != 0)
}
