//! The classes of byte that the scanner tells apart.

use super::wide::Lanes;
use crate::path::ByteSet;

/// How many bytes the scanner takes at a time: one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// For each class, a mask with bit `i` set if byte `i` of the block is in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Classes {
    pub(super) quote: u64,
    pub(super) comma: u64,
    pub(super) colon: u64,
    /// Square and curly, opening and closing.
    pub(super) brackets: u64,
    /// The space itself.
    pub(super) space: u64,
    /// Backslashes, control characters and bytes outside ASCII, which most blocks lack.
    pub(super) rare: u64,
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
    fn classes(block: &[u8; BLOCK]) -> Classes;

    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses;

    /// The bytes of `block` that may be in `set`.
    fn members(set: &ByteSet, block: &[u8; BLOCK]) -> u64;

    /// Sets each bit that has an odd number of set bits at or below it.
    #[inline(always)]
    fn running_parity_of(mask: u64) -> u64 {
        [1, 2, 4, 8, 16, 32].into_iter().fold(mask, |parity, distance| parity ^ parity << distance)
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
