//! The record: the members of the wanted containers in a text.
//!
//! A *member* is an element of an array, or an entry of an object. The members of one container are stored
//! contiguously, so counting them or finding the nth takes constant time, and no reader has to skip over text. A
//! *footer* follows them, with their count and the end of the container. The index of the footer is the *number* of the
//! container. If the root and `/a` are wanted, the record of `{"a": [1, {"x": 2}], "b": 3}` is:
//!
//! ```text
//! 0  the footer of `{"x": 2}`, which is not listed      4  `"a"`, whose value is container 3
//! 1  `1`                                                5  `"b"`
//! 2  `{"x": 2}`, which is container 0                   6  the footer of the root, with 2 members
//! 3  the footer of the array, with 2 members
//! ```
//!
//! The members of the containers that are still open wait on a stack, and move into the record when their container
//! closes.

use super::member::Member;

const NOT_LISTED: usize = u32::MAX as usize;

/// Up to this many members are moved by a copy of a fixed size, which needs no call and no branch.
pub(super) const FEW_MEMBERS: usize = 8;

/// A list that has to grow gets this much more room than it needs. It is more than the members of one block of `masks`, so a
/// long text need not grow a list that a short text has made.
const SPARE_ROOM: usize = 96;

/// The lists have spare room at their ends, so that a scanner can write several members at once.
#[derive(Debug, Default)]
pub(super) struct Record {
    /// Only the first `len` are valid.
    pub(super) entries: Vec<Member>,
    pub(super) len: usize,
    pub(super) waiting: Vec<Member>,
    /// The member for the top-level value.
    pub(super) root: Member,
    /// It is added to the number of each container. It is 0, except in the record of a second scan, whose numbers
    /// continue after those of the first record.
    pub(super) first_number: usize,
    pub(super) has_escaped_keys: bool,
    /// The buffer in which a scanner decodes a key that has escapes.
    pub(super) decoded_key: Vec<u8>,
}

/// The valid part of a record.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entries<'a>(pub(super) &'a [Member]);

impl Record {
    #[inline(always)]
    pub(super) fn entries(&self) -> Entries<'_> {
        Entries(self.entries.get(..self.len).unwrap_or_default())
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        (self.entries.capacity() + self.waiting.capacity()) * size_of::<Member>() + self.decoded_key.capacity()
    }
}

impl<'a> Entries<'a> {
    /// `None` if the container with this number is in another record, or was not wanted.
    #[inline(always)]
    pub(super) fn members(self, number: usize) -> Option<&'a [Member]> {
        let count = *self.0.get(number)? as u32 as usize;
        self.0.get(number.checked_sub(count)?..number)
    }

    /// The offset just past the closing bracket of a container.
    pub(super) fn end(self, number: usize) -> Option<usize> {
        self.0.get(number).map(|footer| (footer >> 32) as usize)
    }

    /// The numbers of all containers, in the order of their ends. All of them must be listed.
    pub(super) fn numbers(self) -> Vec<u32> {
        let previous = |number: &usize| number.checked_sub(self.members(*number)?.len() + 1);
        let mut numbers: Vec<u32> =
            std::iter::successors(self.0.len().checked_sub(1), previous).map(|own| own as u32).collect();
        numbers.reverse();
        numbers
    }
}

/// Writes the first `count` of `waiting` and their footer to the start of `room`. `None` unless both lists have
/// [`FEW_MEMBERS`] to spare.
#[inline(always)]
pub(super) fn move_members(waiting: &[Member], count: usize, end: usize, room: &mut [Member]) -> Option<()> {
    if count < FEW_MEMBERS {
        *room.first_chunk_mut()? = *waiting.first_chunk::<FEW_MEMBERS>()?;
    } else {
        room.get_mut(..count)?.copy_from_slice(waiting.get(..count)?);
    }
    *room.get_mut(count)? = footer(count, end);
    Some(())
}

#[inline(always)]
fn footer(count: usize, end: usize) -> Member {
    (end as Member) << 32 | count as Member
}

/// The footer of a container that is not wanted.
#[inline(always)]
pub(super) fn unlisted_footer(end: usize) -> Member {
    footer(NOT_LISTED, end)
}

/// Makes `list` at least `len` long.
#[inline(always)]
pub(super) fn make_room(list: &mut Vec<Member>, len: usize) {
    #[cold]
    fn grow(list: &mut Vec<Member>, len: usize) {
        list.resize(len + SPARE_ROOM, 0);
    }
    if list.len() < len {
        grow(list, len);
    }
}
