//! The values in a container of JSON text.

use std::ops::Range;

use super::Raw;
use super::tape::Tape;

/// It gives those that the tape has, and then skips from each to the next in the text.
#[derive(Debug)]
pub struct RawElements<'a> {
    /// The container until the first value is given, then the latest value.
    latest: Raw<'a>,
    tape: Option<&'a Tape>,
    /// The nodes that have not been given yet.
    nodes: Range<u32>,
    rest: Rest,
}

/// Where the values after those of the tape are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Rest {
    InsideLatest,
    AfterLatest,
    Nowhere,
}

impl<'a> RawElements<'a> {
    #[inline]
    pub(super) fn in_text(container: Raw<'a>) -> Self {
        Self { latest: container, tape: None, nodes: 0..0, rest: Rest::InsideLatest }
    }

    /// The tape has stopped after `wanted_count` elements, unless the array has fewer.
    #[inline]
    pub(super) fn in_tape(array: Raw<'a>, tape: &'a Tape, nodes: Range<u32>, wanted_count: u32) -> Self {
        let rest = if nodes.len() < wanted_count as usize { Rest::Nowhere } else { Rest::AfterLatest };
        Self { latest: array, tape: Some(tape), nodes, rest }
    }

    #[inline(never)]
    fn next_in_text(&mut self) -> Option<Raw<'a>> {
        let next = match std::mem::replace(&mut self.rest, Rest::Nowhere) {
            Rest::InsideLatest => self.latest.first_inside(),
            Rest::AfterLatest => self.latest.following(),
            Rest::Nowhere => None,
        };
        self.latest = next?;
        self.rest = Rest::AfterLatest;
        next
    }

    /// How many there are, if that is known without reading the text.
    #[inline]
    pub(crate) fn known_len(&self) -> Option<usize> {
        (self.rest == Rest::Nowhere).then(|| self.nodes.len())
    }
}

impl<'a> Iterator for RawElements<'a> {
    type Item = Raw<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Raw<'a>> {
        match self.tape.zip(self.nodes.next()) {
            Some((tape, number)) => {
                self.latest = Raw::of_node(self.latest.document(), tape, number);
                Some(self.latest)
            }
            None if self.rest == Rest::Nowhere => None,
            None => self.next_in_text(),
        }
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<Raw<'a>> {
        // The last node is not jumped over, since the text is read on from it.
        let jump = index.min(self.nodes.len().saturating_sub(1));
        self.nodes.start += jump as u32;
        for _ in jump..index {
            self.next()?;
        }
        self.next()
    }
}
