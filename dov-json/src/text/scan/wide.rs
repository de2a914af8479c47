//! The masks of several blocks as one long integer, with a block in each lane of a vector.
//!
//! In a sum or a running parity, the carries between lanes are computed in an integer that has one bit for each lane.
//! The carry out of the last lane is 0 or 1, and is stored in `carry` for the next vector.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::classify::Row;

/// What a processor can do to a vector of `u64`s.
pub(super) trait Lanes:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const COUNT: usize;

    /// Loads `COUNT` blocks of `row`, starting at `first`, which must be a multiple of `COUNT`.
    fn load(row: &Row, first: usize) -> Self;

    fn store(self, row: &mut Row, first: usize);

    /// All ones in each lane that has its bit in `bits`, and zero in the others.
    fn from_bits(bits: u32) -> Self;

    /// The highest bit of each lane.
    fn top_bits(self) -> u32;

    /// A bit for each lane that is not zero.
    fn nonzero_bits(self) -> u32;

    fn add_lanes(self, other: Self) -> Self;

    fn subtract_lanes(self, other: Self) -> Self;

    fn shift_lanes(self, count: u32) -> Self;

    /// Moves each lane up by one position, and puts the last lane of `before` into the first lane.
    fn moved_up(self, before: Self) -> Self;

    /// Shifts each lane right by 63, so that its highest bit becomes its lowest.
    fn lower_top_bits(self) -> Self;

    /// Shifts the vector left by one bit, as one long integer. The lowest bit comes from `before`, the previous vector,
    /// which is then replaced by `self`.
    #[inline(always)]
    fn shifted(self, before: &mut Self) -> Self {
        self.shift_lanes(1) | self.moved_up(std::mem::replace(before, self)).lower_top_bits()
    }

    /// Adds two vectors as long integers. A carry passes through a lane of all ones just as it passes through a 1 bit,
    /// so one integer addition finds the carries of all the lanes.
    #[inline(always)]
    fn sum(self, other: Self, carry: &mut u32) -> Self {
        let sum = self.add_lanes(other);
        let overflows = (self & other | (self | other) & !sum).top_bits();
        let passes_on = (!sum).nonzero_bits() ^ ((1 << Self::COUNT) - 1);
        let rippled = (overflows << 1 | *carry) + passes_on;
        *carry = rippled >> Self::COUNT;
        sum.subtract_lanes(Self::from_bits(rippled ^ passes_on))
    }

    /// Bit `i` of the result is the parity of bits 0 to `i` and of all earlier vectors, whose parity is in `carry`.
    #[inline(always)]
    fn running_parity(mut self, carry: &mut u32) -> Self {
        for count in [1, 2, 4, 8, 16, 32] {
            self = self ^ self.shift_lanes(count);
        }
        let mut before = self.top_bits() << 1 | *carry;
        for count in [1, 2, 4, 8] {
            before ^= before << count;
        }
        *carry = before >> Self::COUNT & 1;
        self ^ Self::from_bits(before)
    }
}
