//! The record: the offsets of the members of the wanted containers in a text, and the methods by which a scanner fills
//! it.
//!
//! A *member* is an element of an array, or an entry of an object. The members of one container are stored
//! contiguously, so counting them or finding the nth takes constant time, and no reader has to skip over text. If the
//! root and `/a` are wanted, the record of `{"a": [1, {"x": 2}], "b": 3}` is:
//!
//! ```text
//! containers                                   members
//! 0  `{"x": 2}`, not listed                    0  `1`
//! 1  the array, with the members 0..2          1  `{"x": 2}`, which is container 0
//! 2  the root, with the members 2..4           2  `"a"`, whose value is container 1
//!                                              3  `"b"`
//! ```
//!
//! A member takes 8 bytes and a container 12. The members of the containers that are still open wait on a stack, and
//! move into the record when their container closes.

use dov_base::Wanted;

use super::lexeme::{decode_into, plain_string};

/// The low 32 bits are the offset of an element or of a key. If the value is a container, the high 32 bits are the
/// number of that container.
///
/// A member is a single integer so that it fits in one register, and so that a SIMD vector can hold several members.
pub(super) type Member = u64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    /// The index of its first member, or [`NOT_LISTED`] if the container was not wanted.
    first: u32,
    count: u32,
    /// The offset just past the closing bracket.
    pub(super) end: u32,
}

const NOT_LISTED: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Record {
    members: Vec<Member>,
    /// Sorted by end offset, since a container is added when it closes.
    pub(super) containers: Vec<Container>,
    /// The stack of members whose container is still open. Only the first `waiting_count` are valid. The rest is spare
    /// room, so that a scanner can write several members at once.
    waiting: Vec<Member>,
    waiting_count: usize,
    /// The number of the first container. It is 0, except in the record of a second scan, whose numbers continue after
    /// those of the first record.
    pub(super) first_number: usize,
    pub(super) has_escaped_keys: bool,
    /// The buffer in which a scanner decodes a key that has escapes.
    decoded_key: Vec<u8>,
}

/// A wanted container that a scanner is inside.
#[derive(Clone, Copy)]
pub(super) struct Open<'w> {
    wanted: &'w Wanted,
    /// How many members were waiting when it opened.
    first_waiting: u32,
    is_object: bool,
}

impl Record {
    /// The member for the top-level value. It belongs to no container, so it stays at the bottom of the stack.
    #[inline]
    pub(super) fn root(&self) -> Member {
        self.waiting.first().copied().unwrap_or_default()
    }

    /// `None` if the container with this number is in another record, or was not wanted.
    #[inline(always)]
    pub(super) fn members(&self, number: usize) -> Option<&[Member]> {
        let Container { first, count, .. } = *self.containers.get(number)?;
        self.members.get(first as usize..first as usize + count as usize)
    }

    pub(super) fn member_count(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        (self.members.capacity() + self.waiting.capacity()) * size_of::<Member>()
            + self.containers.capacity() * size_of::<Container>()
            + self.decoded_key.capacity()
    }

    /// Resets the record for a new text, whose value starts at `start`.
    #[inline(always)]
    pub(super) fn begin(&mut self, start: usize) {
        self.members.clear();
        self.containers.clear();
        self.waiting_count = 0;
        self.has_escaped_keys = false;
        self.note(start);
    }

    /// Notes a member of the innermost open container.
    #[inline(always)]
    pub(super) fn note(&mut self, start: usize) {
        self.note_several(1, |[slot]| *slot = start as Member);
    }

    /// Lets `write` fill `N` slots, and keeps the first `count` of them as members.
    #[inline(always)]
    pub(super) fn note_several<const N: usize>(&mut self, count: usize, write: impl FnOnce(&mut [Member; N])) {
        let first = self.waiting_count as u32 as usize;
        match self.waiting.get_mut(first..first + N).and_then(<[Member]>::first_chunk_mut) {
            Some(room) => write(room),
            None => self.grow().first_chunk_mut().into_iter().zip([write]).for_each(|(room, write)| write(room)),
        }
        self.waiting_count = first + count;
    }

    /// Grows the stack and returns its unused part, which has room for at least 64 members, as one block of text can
    /// have.
    #[cold]
    fn grow(&mut self) -> &mut [Member] {
        self.waiting.resize(2 * self.waiting_count + 4 * u64::BITS as usize, 0);
        &mut self.waiting[self.waiting_count..]
    }

    /// Opens the value of the latest member, which is a container.
    #[inline(always)]
    pub(super) fn open<'w>(&self, wanted: &'w Wanted, is_object: bool) -> Open<'w> {
        Open { wanted, first_waiting: self.waiting_count as u32, is_object }
    }

    /// What is wanted of the value of the latest member of `parent`. The text of that value may not have been validated
    /// yet.
    #[inline(always)]
    pub(super) fn wanted_of_latest<'w>(&mut self, text: &[u8], parent: Open<'w>) -> Option<&'w Wanted> {
        let latest = self.waiting_count.checked_sub(1)?;
        if !parent.is_object {
            return parent.wanted.of_element(latest.wrapping_sub(parent.first_waiting as usize));
        }
        parent.wanted.of_key(
            #[inline(always)]
            |keys| {
                let quote = *self.waiting.get(latest)? as u32 as usize;
                keys.get(plain_string(text, quote).unwrap_or_else(|| self.decode_key(text, quote)))
            },
        )
    }

    #[cold]
    fn decode_key(&mut self, text: &[u8], quote: usize) -> &[u8] {
        self.decoded_key.clear();
        decode_into(text, quote, &mut self.decoded_key);
        &self.decoded_key
    }

    /// Closes a wanted container, which ends just before `end`.
    #[inline(always)]
    pub(super) fn close(&mut self, open: Open<'_>, end: usize) {
        let first = self.members.len() as u32;
        let own = self.waiting.get(open.first_waiting as usize..self.waiting_count).unwrap_or_default();
        self.members.extend_from_slice(own);
        self.waiting_count = open.first_waiting as usize;
        self.link(Container { first, count: own.len() as u32, end: end as u32 });
    }

    /// Notes that the value of the latest member is a container which is not wanted, and ends just before `end`.
    #[inline(always)]
    pub(super) fn pass_over(&mut self, end: usize) {
        self.link(Container { first: NOT_LISTED, count: 0, end: end as u32 });
    }

    #[inline(always)]
    fn link(&mut self, container: Container) {
        if let Some(latest) = self.waiting.get_mut(self.waiting_count.wrapping_sub(1)) {
            *latest |= ((self.first_number + self.containers.len()) as Member) << 32;
        }
        self.containers.push(container);
    }
}
