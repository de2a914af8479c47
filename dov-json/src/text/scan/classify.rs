//! The classes of byte that the scanner tells apart.

use std::ops::{BitAnd, Not};

use super::wide::Lanes;
use crate::text::marks::{non_digits, unmarked_len};
use crate::text::member::Member;

/// How many bytes the scanner takes at a time: one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// How many blocks `masks` takes at a time.
pub(super) const CHUNK_BLOCKS: usize = u64::BITS as usize;
pub(super) const CHUNK: usize = CHUNK_BLOCKS * BLOCK;

/// One mask of a chunk.
pub(super) type Row = [u64; CHUNK_BLOCKS];

/// Offsets within a chunk. It has one spare block of room, because `list_bits` may write past the last offset.
pub(super) type Listed = [u16; CHUNK + BLOCK];

/// For each class, a mask with bit `i` set if byte `i` is in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Classes<M> {
    pub(super) quote: M,
    pub(super) comma: M,
    pub(super) colon: M,
    /// Square and curly, opening and closing.
    pub(super) brackets: M,
    /// Only the space character. Tabs and line ends count as `rare`.
    pub(super) space: M,
    /// Backslashes, control characters and bytes outside ASCII, which most blocks lack.
    pub(super) rare: M,
}

/// Three sets of bytes. Each class belongs to a different combination of the sets, so three masks encode six classes.
/// For example, only the quote is in both the first and the second set.
///
/// Each set is a lookup table for a vector shuffle, with each member at the index of its low four bits. Before the
/// lookup, a byte that is less than [`LOWEST`] as a signed number is replaced by `LOWEST`. For the last set, the byte
/// is compared with bit 5 (0x20) set, which turns a square bracket into a curly one.
pub(super) const SETS: [[u8; 16]; 3] = [set(&[b'"', b' ', b'\\', LOWEST]), set(b"\",:"), set(b", {}")];

/// The byte that replaces all control characters and all bytes outside ASCII.
pub(super) const LOWEST: u8 = 0x1f;

const fn set(mut members: &[u8]) -> [u8; 16] {
    let mut table = [0; 16];
    while let [member, rest @ ..] = members {
        table[*member as usize % 16] = *member;
        members = rest;
    }
    table
}

impl<M: Copy + BitAnd<Output = M> + Not<Output = M>> Classes<M> {
    /// From the masks of the [`SETS`].
    #[inline(always)]
    pub(super) fn new([first, second, third]: [M; 3]) -> Self {
        Self {
            quote: first & second,
            comma: second & third,
            space: first & third,
            rare: first & !second & !third,
            colon: second & !first & !third,
            brackets: third & !first & !second,
        }
    }
}

/// The kinds of [`Classes::rare`] byte.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RareClasses {
    pub(super) backslash: u64,
    pub(super) control: u64,
    /// Tabs and line ends.
    pub(super) control_space: u64,
}

/// The steps of a scan that depend on the processor.
pub(super) trait Classifier: Lanes {
    /// The bytes of `block` that are in each of the [`SETS`].
    fn sets(block: &[u8; BLOCK]) -> [u64; 3];

    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses;

    /// The quotes, backslashes and control characters of `block`, and whether it has a byte outside ASCII.
    fn stops(block: &[u8; BLOCK]) -> (u64, bool);

    /// How many digits `bytes` starts with.
    #[inline(always)]
    fn digit_count(bytes: &[u8; 16]) -> usize {
        let whole = u128::from_le_bytes(*bytes);
        let [low, high] = [whole as u64, (whole >> 64) as u64].map(|word| unmarked_len(non_digits(word)));
        low + low / 8 * high
    }

    /// Writes `base` plus the index of each set bit of `mask` to the start of `room`. It may overwrite the rest of
    /// `room`.
    #[inline(always)]
    fn list_bits(mask: u64, base: u16, room: &mut [u16; BLOCK]) {
        list_in_fours(mask, room, |index| base + index as u16);
    }

    /// As [`list_bits`](Self::list_bits), for the record.
    #[inline(always)]
    fn list_members(mask: u64, base: u64, room: &mut [Member; BLOCK]) {
        list_in_fours(mask, room, |index| base + u64::from(index));
    }

    /// Prefetches the memory that is `distance` bytes after the start of `block`, if stable Rust can do that on this
    /// processor.
    #[inline(always)]
    fn prefetch_after(_block: &[u8; BLOCK], _distance: usize) {}
}

/// Work that is compiled once for each set of instructions.
pub(super) trait Job {
    type Output;

    fn run<C: Classifier>(self) -> Self::Output;
}

/// Always writes four entries at a time, even if fewer bits are left. This avoids an unpredictable branch for each bit.
#[inline(always)]
fn list_in_fours<T>(mut mask: u64, room: &mut [T; BLOCK], of_index: impl Fn(u32) -> T) {
    for group in room.as_chunks_mut::<4>().0 {
        for slot in group {
            *slot = of_index(mask.trailing_zeros());
            mask &= mask.wrapping_sub(1);
        }
        if mask == 0 {
            break;
        }
    }
}

/// The end of a text, filled up with spaces.
#[inline(always)]
pub(super) fn padded(tail: &[u8]) -> [u8; BLOCK] {
    let mut block = [b' '; BLOCK];
    block[..tail.len()].copy_from_slice(tail);
    block
}
