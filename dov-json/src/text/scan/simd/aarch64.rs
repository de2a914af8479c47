//! NEON.
//!
//! A NEON vector has 16 bytes, so a block is four vectors. NEON has no instruction that gathers one bit from each byte,
//! so [`mask`] adds the bits up.

use std::arch::aarch64::*;
use std::arch::is_aarch64_feature_detected;
use std::mem::transmute;

use crate::text::scan::classify::{BLOCK, Classifier, Job, LOWEST, RareClasses, Row, SETS};
use crate::text::scan::wide::Lanes;

/// Proof that this processor has NEON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vectors(());

impl Vectors {
    pub(super) fn available() -> impl Iterator<Item = Self> {
        // `mask` reads eight bytes as a `u64`, and needs the first of them to be the lowest.
        let is_usable = cfg!(target_endian = "little") && is_aarch64_feature_detected!("neon");
        is_usable.then_some(Self(())).into_iter()
    }

    pub(super) fn name(self) -> &'static str {
        "NEON"
    }

    #[inline(always)]
    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        // SAFETY: only `available` makes a `Vectors`, after it has detected these instructions.
        unsafe { run_neon(job) }
    }
}

#[target_feature(enable = "neon")]
fn run_neon<J: Job>(job: J) -> J::Output {
    job.run::<Neon>()
}

/// Used only inside calls of `run_neon`, so the processor supports the instructions that its methods use.
#[derive(Clone, Copy)]
struct Neon(uint64x2_t);

operators!(Neon: BitAnd bitand vandq_u64, BitOr bitor vorrq_u64, BitXor bitxor veorq_u64);

/// The bit that stands for each lane in an integer.
// SAFETY: any two `u64`s are a vector.
const LANE_BITS: uint64x2_t = unsafe { transmute([1_u64, 2]) };

impl Lanes for Neon {
    const COUNT: usize = 2;

    methods! {
        load(row: &Row, first: usize) -> Self = Self(transmute::<[u64; 2], uint64x2_t>(row.as_chunks().0[first / 2 % 32]));
        store(self, row: &mut Row, first: usize) = row.as_chunks_mut().0[first / 2 % 32] = transmute::<uint64x2_t, [u64; 2]>(self.0);
        from_bits(bits: u32) -> Self = Self(vtstq_u64(vdupq_n_u64(bits.into()), LANE_BITS));
        top_bits(self) -> u32 = vaddvq_u64(vandq_u64(vcltzq_s64(vreinterpretq_s64_u64(self.0)), LANE_BITS)) as u32;
        nonzero_bits(self) -> u32 = vaddvq_u64(vandq_u64(vtstq_u64(self.0, self.0), LANE_BITS)) as u32;
        add_lanes(self, other: Self) -> Self = Self(vaddq_u64(self.0, other.0));
        subtract_lanes(self, other: Self) -> Self = Self(vsubq_u64(self.0, other.0));
        shift_lanes(self, count: u32) -> Self = Self(vshlq_u64(self.0, vdupq_n_s64(count.into())));
        moved_up(self, before: Self) -> Self = Self(vextq_u64::<1>(before.0, self.0));
        lower_top_bits(self) -> Self = Self(vshrq_n_u64::<63>(self.0));
    }
}

/// Byte `i` is `1 << (i % 8)`. This is the bit that represents byte `i` of the text within one byte of the mask.
// SAFETY: any 16 bytes are a vector.
const BITS: uint8x16_t = unsafe { transmute([1_u8, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]) };

/// The mask of the bytes of `block` for which `test` gives 0xff. `test` must give 0 for every other byte.
#[inline(always)]
fn mask(block: &[u8; BLOCK], test: impl Fn(uint8x16_t) -> uint8x16_t) -> u64 {
    // SAFETY: only `Neon` calls this. Any 64 bytes are four vectors.
    unsafe {
        let quarters: [uint8x16_t; 4] = transmute(*block);
        let bits = |quarter: usize| vandq_u8(test(quarters[quarter]), BITS);
        // Each step adds adjacent bytes, so after three steps one byte holds the bits of eight input bytes.
        let low_twos = vpaddq_u8(bits(0), bits(1));
        let high_twos = vpaddq_u8(bits(2), bits(3));
        let fours = vpaddq_u8(low_twos, high_twos);
        let eights = vpaddq_u8(fours, fours);
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(eights))
    }
}

impl Classifier for Neon {
    #[inline(always)]
    fn sets(block: &[u8; BLOCK]) -> [u64; 3] {
        // SAFETY: see `Neon`. Any 16 bytes are a vector.
        unsafe {
            let is_member = |set: usize, added_bit: u8, bytes: uint8x16_t| {
                let bytes = vreinterpretq_u8_s8(vmaxq_s8(vreinterpretq_s8_u8(bytes), vdupq_n_s8(LOWEST as i8)));
                let member = vqtbl1q_u8(transmute::<[u8; 16], uint8x16_t>(SETS[set]), vandq_u8(bytes, vdupq_n_u8(0xf)));
                vceqq_u8(member, vorrq_u8(bytes, vdupq_n_u8(added_bit)))
            };
            [
                mask(block, |bytes| is_member(0, 0, bytes)),
                mask(block, |bytes| is_member(1, 0, bytes)),
                mask(block, |bytes| is_member(2, 0x20, bytes)),
            ]
        }
    }

    #[inline(always)]
    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses {
        // SAFETY: see `Neon`.
        unsafe {
            let equal = |bytes: uint8x16_t, byte: u8| vceqq_u8(bytes, vdupq_n_u8(byte));
            RareClasses {
                backslash: mask(block, |bytes| equal(bytes, b'\\')),
                control: mask(block, |bytes| vcltq_u8(bytes, vdupq_n_u8(b' '))),
                control_space: mask(block, |bytes| {
                    let line_ends = vorrq_u8(equal(bytes, b'\n'), equal(bytes, b'\r'));
                    vorrq_u8(line_ends, equal(bytes, b'\t'))
                }),
            }
        }
    }

    #[inline(always)]
    fn stops(block: &[u8; BLOCK]) -> (u64, bool) {
        // SAFETY: see `Neon`.
        unsafe {
            let stops = mask(block, |bytes| {
                // The XOR with 2 turns a quote into a space, which follows the control characters.
                let low = vcleq_u8(veorq_u8(bytes, vdupq_n_u8(2)), vdupq_n_u8(b' '));
                vorrq_u8(low, vceqq_u8(bytes, vdupq_n_u8(b'\\')))
            });
            (stops, !block.is_ascii())
        }
    }
}
