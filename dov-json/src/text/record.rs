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

use super::lexeme::{decoded_bytes, plain_end};

/// The low 32 bits are the offset of an element or of a key. If the value is a container, the high 32 bits are the
/// number of that container. If it is a string, they are 0, or the offset of its closing quote with [`HAS_ESCAPES`].
/// The top bit is always 0.
///
/// A member is a single integer so that it fits in one register, and so that a SIMD vector can hold several members.
pub(super) type Member = u64;

pub(super) const HAS_ESCAPES: Member = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    /// The index of its first member, or [`NOT_LISTED`] if the container was not wanted.
    first: u32,
    count: u32,
    /// The offset just past the closing bracket.
    pub(super) end: u32,
}

const NOT_LISTED: u32 = u32::MAX;
const FEW_MEMBERS: usize = 8;

/// The containers that have closed, with their members.
#[derive(Debug, Default)]
pub(super) struct Closed {
    members: Vec<Member>,
    /// Sorted by end offset, since a container is added when it closes.
    pub(super) containers: Vec<Container>,
    /// The number of the first container. It is 0, except in the record of a second scan, whose numbers continue after
    /// those of the first record.
    pub(super) first_number: usize,
}

#[derive(Debug, Default)]
pub(super) struct Record {
    pub(super) closed: Closed,
    /// The stack of members whose container is still open. Only the first `waiting_count` are valid. The rest is spare
    /// room, so that a scanner can write several members at once.
    waiting: Vec<Member>,
    waiting_count: usize,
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

impl Closed {
    /// `None` if the container with this number is in another record, or was not wanted.
    #[inline(always)]
    pub(super) fn members(&self, number: usize) -> Option<&[Member]> {
        let Container { first, count, .. } = *self.containers.get(number)?;
        self.members.get(first as usize..first as usize + count as usize)
    }

    pub(super) fn member_count(&self) -> usize {
        self.members.len()
    }

    /// Adds a container that ends just before `end`, and whose members are the first `count` of `waiting`. It gives the
    /// high half of the container's own member.
    #[inline(always)]
    pub(super) fn add(&mut self, waiting: &[Member], count: usize, end: usize) -> Member {
        let first = self.members.len();
        match waiting.first_chunk::<FEW_MEMBERS>() {
            // A copy of a fixed size needs no call and no branch.
            Some(few) if count <= FEW_MEMBERS => {
                self.members.extend_from_slice(few);
                self.members.truncate(first + count);
            }
            _ => self.members.extend_from_slice(&waiting[..count]),
        }
        self.push(Container { first: first as u32, count: count as u32, end: end as u32 })
    }

    #[inline(always)]
    fn push(&mut self, container: Container) -> Member {
        let number = self.first_number + self.containers.len();
        self.containers.push(container);
        (number as Member) << 32
    }
}

impl Record {
    /// The member for the top-level value. It belongs to no container, so it stays at the bottom of the stack.
    #[inline]
    pub(super) fn root(&self) -> Member {
        self.waiting.first().copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        (self.closed.members.capacity() + self.waiting.capacity()) * size_of::<Member>()
            + self.closed.containers.capacity() * size_of::<Container>()
            + self.decoded_key.capacity()
    }

    /// Resets the record for a new text, whose value starts at `start`.
    #[inline(always)]
    pub(super) fn begin(&mut self, start: usize) {
        self.clear();
        self.waiting_count = 0;
        self.note_several(1, |[slot]| *slot = start as Member);
    }

    /// Resets the record for a scanner that keeps the stack itself. The stack has room for all members of a text of `len`
    /// bytes. The flag is `has_escaped_keys`.
    #[inline(always)]
    pub(super) fn begin_whole(&mut self, len: usize) -> (&mut [Member], &mut Closed, &mut bool) {
        self.clear();
        if self.waiting.len() <= len / 2 + FEW_MEMBERS {
            self.waiting.resize(len / 2 + FEW_MEMBERS + 1, 0);
        }
        (&mut self.waiting, &mut self.closed, &mut self.has_escaped_keys)
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.closed.members.clear();
        self.closed.containers.clear();
        self.has_escaped_keys = false;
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
                keys.get(
                    plain_end(text, quote).map_or_else(|| self.decode_key(text, quote), |end| &text[quote + 1..end]),
                )
            },
        )
    }

    #[cold]
    fn decode_key(&mut self, text: &[u8], quote: usize) -> &[u8] {
        self.decoded_key.clear();
        self.decoded_key.extend(decoded_bytes(text, quote));
        &self.decoded_key
    }

    /// Closes a wanted container, which ends just before `end`.
    #[inline(always)]
    pub(super) fn close(&mut self, open: Open<'_>, end: usize) {
        let first = open.first_waiting as usize;
        let number = self.closed.add(&self.waiting[first..], self.waiting_count - first, end);
        self.waiting_count = first;
        self.link(number);
    }

    /// Notes that the value of the latest member is a container which is not wanted, and ends just before `end`.
    #[inline(always)]
    pub(super) fn pass_over(&mut self, end: usize) {
        let number = self.closed.push(Container { first: NOT_LISTED, count: 0, end: end as u32 });
        self.link(number);
    }

    #[inline(always)]
    fn link(&mut self, number: Member) {
        if let Some(latest) = self.waiting.get_mut(self.waiting_count.wrapping_sub(1)) {
            *latest |= number;
        }
    }
}
