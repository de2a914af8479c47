//! The masks of several blocks as one long integer, with a block in each lane of a vector.
//!
//! In a sum or a parity, what crosses from lane to lane is worked out on an integer with one bit a lane. What leaves
//! the last lane goes into a `carry`, of 0 or 1, for the next vector.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::Row;

/// What a processor can do to a vector of `u64`s.
pub(super) trait Lanes:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const COUNT: usize;

    /// The lanes from `first` on, which is a multiple of their count.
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

    /// The last lane of `before`, and then all but the last of these.
    fn moved_up(self, before: Self) -> Self;

    /// The highest bit of each lane, as its lowest.
    fn lower_top_bits(self) -> Self;

    /// The whole, shifted up by one. `before` is the vector before, and becomes this one.
    #[inline(always)]
    fn shifted(self, before: &mut Self) -> Self {
        self.shift_lanes(1) | self.moved_up(std::mem::replace(before, self)).lower_top_bits()
    }

    /// The sum of the wholes. A carry ripples through full lanes just as it does through their bits.
    #[inline(always)]
    fn sum(self, other: Self, carry: &mut u32) -> Self {
        let sum = self.add_lanes(other);
        let overflows = (self & other | (self | other) & !sum).top_bits();
        let passes_on = (!sum).nonzero_bits() ^ ((1 << Self::COUNT) - 1);
        let rippled = (overflows << 1 | *carry) + passes_on;
        *carry = rippled >> Self::COUNT;
        sum.subtract_lanes(Self::from_bits(rippled ^ passes_on))
    }

    /// Bit `i` of the result is the parity of bits 0 to `i`, and of all before.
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
