//! The classes of byte that the scanner tells apart.

use std::ops::{BitAnd, Not};

use super::wide::Lanes;
use crate::path::ByteSet;

/// How many bytes the scanner takes at a time: one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// For each class, a mask with bit `i` set if byte `i` is in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Classes<M> {
    pub(super) quote: M,
    pub(super) comma: M,
    pub(super) colon: M,
    /// Square and curly, opening and closing.
    pub(super) brackets: M,
    /// The space itself.
    pub(super) space: M,
    /// Backslashes, control characters and bytes outside ASCII, which most blocks lack.
    pub(super) rare: M,
}

/// Three sets of bytes. Each class is in its own selection of them, so three masks say as much as six.
///
/// Each set has its bytes at the index of their low four bits, for a vector shuffle. A byte is first raised to
/// [`LOWEST`], as a signed number. For the last set, it then gets bit 5, which turns a square bracket into a brace.
pub(super) const SETS: [[u8; 16]; 3] = [set(&[b'"', b' ', b'\\', LOWEST]), set(b"\",:"), set(b", {}")];

/// It stands for all control characters and all bytes outside ASCII.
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

    /// The bytes of `block` that may be in `set`.
    fn members(set: &ByteSet, block: &[u8; BLOCK]) -> u64;

    /// Sets each bit that has an odd number of set bits at or below it.
    #[inline(always)]
    fn running_parity_of(mask: u64) -> u64 {
        [1, 2, 4, 8, 16, 32].into_iter().fold(mask, |parity, distance| parity ^ parity << distance)
    }

    /// Writes `base` plus the index of each set bit of `mask` to the start of `room`. It may spoil the rest.
    #[inline(always)]
    fn list_bits(mut mask: u64, base: u16, room: &mut [u16; BLOCK]) {
        // Writing four, whether they are there or not, spares a branch that could not be predicted.
        for group in room.as_chunks_mut::<4>().0 {
            for offset in group {
                *offset = base + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }

    /// Starts to bring whatever lies `distance` bytes on into the processor's cache.
    fn prefetch_after(block: &[u8; BLOCK], distance: usize);
}

/// The end of a text, filled up with spaces.
#[inline(always)]
pub(super) fn padded(tail: &[u8]) -> [u8; BLOCK] {
    let mut block = [b' '; BLOCK];
    block[..tail.len()].copy_from_slice(tail);
    block
}
