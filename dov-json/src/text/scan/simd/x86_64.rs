//! AVX2 and AVX-512.

use std::arch::x86_64::*;
use std::mem::transmute;

use crate::text::member::Member;
use crate::text::scan::classify::{BLOCK, Classifier, Job, LOWEST, RareClasses, Row, SETS};
use crate::text::scan::wide::Lanes;

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vectors {
    is_avx512: bool,
}

impl Vectors {
    /// The fastest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let has_avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        // Requiring VBMI2 also excludes the early processors that lower their clock speed for 512-bit instructions.
        let has_avx512 = has_avx2
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi2");
        [has_avx512.then_some(Self { is_avx512: true }), has_avx2.then_some(Self { is_avx512: false })]
            .into_iter()
            .flatten()
    }

    pub(super) fn name(self) -> &'static str {
        if self.is_avx512 { "AVX-512" } else { "AVX2" }
    }

    #[inline(always)]
    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        // SAFETY: only `available` makes a `Vectors`, after it has detected these instructions.
        unsafe { if self.is_avx512 { run_avx512(job) } else { run_avx2(job) } }
    }
}

#[target_feature(enable = "avx512bw,avx512dq,avx512vbmi2,avx2,bmi1,bmi2,popcnt")]
fn run_avx512<J: Job>(job: J) -> J::Output {
    job.run::<Avx512>()
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn run_avx2<J: Job>(job: J) -> J::Output {
    job.run::<Avx2>()
}

/// Used only inside calls of `run_avx512`, so the processor supports the instructions that its methods use.
#[derive(Clone, Copy)]
struct Avx512(__m512i);

/// Used only inside calls of `run_avx2` and `run_avx512`, so the processor supports the instructions that its methods
/// use.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

operators!(Avx512: BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512, BitXor bitxor _mm512_xor_si512);
operators!(Avx2: BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256);

impl Lanes for Avx512 {
    const COUNT: usize = 8;

    methods! {
        load(row: &Row, first: usize) -> Self = Self(transmute::<[u64; 8], __m512i>(row.as_chunks().0[first / 8 % 8]));
        store(self, row: &mut Row, first: usize) = row.as_chunks_mut().0[first / 8 % 8] = transmute::<__m512i, [u64; 8]>(self.0);
        from_bits(bits: u32) -> Self = Self(_mm512_movm_epi64(bits as u8));
        top_bits(self) -> u32 = _mm512_movepi64_mask(self.0).into();
        nonzero_bits(self) -> u32 = _mm512_test_epi64_mask(self.0, self.0).into();
        add_lanes(self, other: Self) -> Self = Self(_mm512_add_epi64(self.0, other.0));
        subtract_lanes(self, other: Self) -> Self = Self(_mm512_sub_epi64(self.0, other.0));
        shift_lanes(self, count: u32) -> Self = Self(_mm512_sll_epi64(self.0, _mm_cvtsi32_si128(count as i32)));
        moved_up(self, before: Self) -> Self = Self(_mm512_alignr_epi64::<7>(self.0, before.0));
        lower_top_bits(self) -> Self = Self(_mm512_srli_epi64::<63>(self.0));
    }
}

/// Maps a 4-bit number to four lanes. Lane `i` is all ones if bit `i` is set, and zero otherwise.
static LANES_OF_BITS: [[u64; 4]; 16] = {
    let mut table = [[0; 4]; 16];
    let mut place = 0;
    while place < 64 {
        table[place / 4][place % 4] = if (place / 4) >> (place % 4) & 1 == 1 { !0 } else { 0 };
        place += 1;
    }
    table
};

impl Lanes for Avx2 {
    const COUNT: usize = 4;

    methods! {
        load(row: &Row, first: usize) -> Self = Self(transmute::<[u64; 4], __m256i>(row.as_chunks().0[first / 4 % 16]));
        store(self, row: &mut Row, first: usize) = row.as_chunks_mut().0[first / 4 % 16] = transmute::<__m256i, [u64; 4]>(self.0);
        from_bits(bits: u32) -> Self = Self(transmute::<[u64; 4], __m256i>(LANES_OF_BITS[bits as usize % 16]));
        top_bits(self) -> u32 = _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32;
        nonzero_bits(self) -> u32 = Self(_mm256_cmpeq_epi64(self.0, _mm256_setzero_si256())).top_bits() ^ 0b1111;
        add_lanes(self, other: Self) -> Self = Self(_mm256_add_epi64(self.0, other.0));
        subtract_lanes(self, other: Self) -> Self = Self(_mm256_sub_epi64(self.0, other.0));
        shift_lanes(self, count: u32) -> Self = Self(_mm256_sll_epi64(self.0, _mm_cvtsi32_si128(count as i32)));
        moved_up(self, before: Self) -> Self = Self(_mm256_alignr_epi8::<8>(self.0, _mm256_permute2x128_si256::<0x21>(before.0, self.0)));
        lower_top_bits(self) -> Self = Self(_mm256_srli_epi64::<63>(self.0));
    }
}

// SAFETY: any 16 bytes are a vector.
const SET_VECTORS: [__m128i; 3] = unsafe { transmute(SETS) };

/// Each byte is its own index.
const INDEXES: [u8; BLOCK] = {
    let mut indexes = [0; BLOCK];
    let mut index = 0;
    while index < BLOCK {
        indexes[index] = index as u8;
        index += 1;
    }
    indexes
};

impl Classifier for Avx512 {
    #[inline(always)]
    fn digit_count(bytes: &[u8; 16]) -> usize {
        Avx2::digit_count(bytes)
    }

    methods! { prefetch_after(block: &[u8; BLOCK], distance: usize) = _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(distance).cast()); }

    #[inline(always)]
    fn sets(block: &[u8; BLOCK]) -> [u64; 3] {
        // SAFETY: see `Avx512`. Any 64 bytes are a vector.
        unsafe {
            let bytes = _mm512_max_epi8(transmute::<[u8; BLOCK], __m512i>(*block), _mm512_set1_epi8(LOWEST as i8));
            let member = |set: usize| _mm512_shuffle_epi8(_mm512_broadcast_i32x4(SET_VECTORS[set]), bytes);
            [
                _mm512_cmpeq_epi8_mask(member(0), bytes),
                _mm512_cmpeq_epi8_mask(member(1), bytes),
                _mm512_cmpeq_epi8_mask(member(2), _mm512_or_si512(bytes, _mm512_set1_epi8(0x20))),
            ]
        }
    }

    #[inline(always)]
    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses {
        Avx2::rare_classes(block)
    }

    #[inline(always)]
    fn stops(block: &[u8; BLOCK]) -> (u64, bool) {
        // SAFETY: see `Avx512`. Any 64 bytes are a vector.
        unsafe {
            let bytes = transmute::<[u8; BLOCK], __m512i>(*block);
            // The XOR with 2 turns a quote into a space, which follows the control characters.
            let low = _mm512_cmple_epu8_mask(_mm512_xor_si512(bytes, _mm512_set1_epi8(2)), _mm512_set1_epi8(0x20));
            (low | _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b'\\' as i8)), _mm512_movepi8_mask(bytes) != 0)
        }
    }

    #[inline(always)]
    fn list_bits(mask: u64, base: u16, room: &mut [u16; BLOCK]) {
        // SAFETY: see `Avx512`. Any 64 bytes are one 512-bit vector or two 256-bit vectors, and so are 32 `u16`s.
        unsafe {
            let indexes = _mm512_maskz_compress_epi8(mask, transmute::<[u8; BLOCK], __m512i>(INDEXES));
            for (room, half) in room.as_chunks_mut::<32>().0.iter_mut().zip(transmute::<__m512i, [__m256i; 2]>(indexes))
            {
                let offsets = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(base as i16));
                *room = transmute::<__m512i, [u16; 32]>(offsets);
                if mask.count_ones() <= 32 {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn list_members(mask: u64, base: u64, room: &mut [Member; BLOCK]) {
        if mask.count_ones() > 8 {
            return Avx2::list_members(mask, base, room);
        }
        // SAFETY: see `Avx512`. Any 64 bytes or eight `u64`s are a vector.
        room.as_chunks_mut().0[0] = unsafe {
            let indexes = _mm512_maskz_compress_epi8(mask, transmute::<[u8; BLOCK], __m512i>(INDEXES));
            let widened = _mm512_cvtepu8_epi64(_mm512_castsi512_si128(indexes));
            transmute::<__m512i, [u64; 8]>(_mm512_add_epi64(widened, _mm512_set1_epi64(base as i64)))
        };
    }
}

/// The mask of the bytes of a block for which `$test` sets the top bit.
macro_rules! mask {
    ($halves:ident, |$bytes:ident| $test:expr) => {{
        let low = {
            let $bytes = $halves[0];
            _mm256_movemask_epi8($test)
        };
        let high = {
            let $bytes = $halves[1];
            _mm256_movemask_epi8($test)
        };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }};
}

impl Classifier for Avx2 {
    #[inline(always)]
    fn digit_count(bytes: &[u8; 16]) -> usize {
        // SAFETY: see `Avx2`; `Avx512` implies it. Any 16 bytes are a vector.
        let others = unsafe {
            // The sum reaches the top bit for every byte that is no digit.
            let values = _mm_sub_epi8(transmute::<[u8; 16], __m128i>(*bytes), _mm_set1_epi8(b'0' as i8));
            _mm_movemask_epi8(_mm_adds_epu8(values, _mm_set1_epi8(0x76)))
        };
        (others | 1 << 16).trailing_zeros() as usize
    }

    methods! { prefetch_after(block: &[u8; BLOCK], distance: usize) = _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(distance).cast()); }

    #[inline(always)]
    fn sets(block: &[u8; BLOCK]) -> [u64; 3] {
        // SAFETY: see `Avx2`. Any 64 bytes are two vectors.
        unsafe {
            let [low, high] = transmute::<[u8; BLOCK], [__m256i; 2]>(*block);
            let lowest = _mm256_set1_epi8(LOWEST as i8);
            let halves = [_mm256_max_epi8(low, lowest), _mm256_max_epi8(high, lowest)];
            let member = |set: usize, bytes| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(SET_VECTORS[set]), bytes);
            [
                mask!(halves, |bytes| _mm256_cmpeq_epi8(member(0, bytes), bytes)),
                mask!(halves, |bytes| _mm256_cmpeq_epi8(member(1, bytes), bytes)),
                mask!(halves, |bytes| _mm256_cmpeq_epi8(
                    member(2, bytes),
                    _mm256_or_si256(bytes, _mm256_set1_epi8(0x20))
                )),
            ]
        }
    }

    #[inline(always)]
    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses {
        // SAFETY: see `Avx2`; `Avx512` implies it. Any 64 bytes are two vectors.
        unsafe {
            let halves: [__m256i; 2] = transmute(*block);
            let equal = |bytes: __m256i, byte: u8| _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8));
            RareClasses {
                backslash: mask!(halves, |bytes| equal(bytes, b'\\')),
                control: mask!(halves, |bytes| equal(_mm256_and_si256(bytes, _mm256_set1_epi8(!0x1f)), 0)),
                control_space: mask!(halves, |bytes| _mm256_or_si256(
                    equal(bytes, b'\n'),
                    _mm256_or_si256(equal(bytes, b'\r'), equal(bytes, b'\t'))
                )),
            }
        }
    }

    #[inline(always)]
    fn stops(block: &[u8; BLOCK]) -> (u64, bool) {
        // SAFETY: see `Avx2`. Any 64 bytes are two vectors.
        unsafe {
            let halves: [__m256i; 2] = transmute(*block);
            let stops = mask!(halves, |bytes| {
                let turned = _mm256_xor_si256(bytes, _mm256_set1_epi8(2));
                let low = _mm256_cmpeq_epi8(_mm256_min_epu8(turned, _mm256_set1_epi8(0x20)), turned);
                _mm256_or_si256(low, _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\\' as i8)))
            });
            (stops, _mm256_movemask_epi8(_mm256_or_si256(halves[0], halves[1])) != 0)
        }
    }
}
