//! AVX2 and AVX-512.

use std::arch::x86_64::*;
use std::mem::transmute;

use crate::json::index::Indexer;
use crate::json::scan::masks::classify::{BLOCK, Classifier, LOWEST, RareClasses, SETS};
use crate::json::scan::masks::wide::Lanes;
use crate::json::scan::masks::{Row, Workspace, scan, skip};
use crate::path::ByteSet;

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::json::scan) struct Vectors {
    is_avx512: bool,
}

impl Vectors {
    /// The fastest first.
    pub(in crate::json::scan) fn available() -> impl Iterator<Item = Self> {
        let has_avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt");
        // Asking for VBMI2 also passes over the early processors that slow down for 512-bit work.
        let has_avx512 = has_avx2
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi2");
        [has_avx512.then_some(Self { is_avx512: true }), has_avx2.then_some(Self { is_avx512: false })]
            .into_iter()
            .flatten()
    }

    pub(in crate::json::scan) fn name(self) -> &'static str {
        if self.is_avx512 { "AVX-512" } else { "AVX2" }
    }

    #[inline]
    pub(in crate::json::scan) fn scan(self, text: &[u8], workspace: &mut Workspace, indexer: &mut Indexer<'_>) -> bool {
        // SAFETY: only `available` makes a `Vectors`, after it has seen these instructions.
        unsafe {
            if self.is_avx512 { scan_avx512(text, workspace, indexer) } else { scan_avx2(text, workspace, indexer) }
        }
    }

    #[inline]
    pub(in crate::json::scan) fn walk(self, text: &[u8], start: usize, on_comma: impl FnMut(usize)) -> usize {
        // SAFETY: only `available` makes a `Vectors`, after it has seen these instructions.
        unsafe { walk_avx2(text, start, on_comma) }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
fn walk_avx2(text: &[u8], start: usize, on_comma: impl FnMut(usize)) -> usize {
    skip::walk::<Avx2>(text, start, on_comma)
}

#[target_feature(enable = "avx512bw,avx512dq,avx512vbmi2,avx2,bmi1,bmi2,popcnt")]
fn scan_avx512(text: &[u8], workspace: &mut Workspace, indexer: &mut Indexer<'_>) -> bool {
    scan::<Avx512>(text, workspace, indexer)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn scan_avx2(text: &[u8], workspace: &mut Workspace, indexer: &mut Indexer<'_>) -> bool {
    scan::<Avx2>(text, workspace, indexer)
}

/// Used only under `scan_avx512`, so its instructions are there.
#[derive(Clone, Copy)]
struct Avx512(__m512i);

/// Used only under `scan_avx2`, `scan_avx512` and `walk_avx2`, so its instructions are there.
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

/// For each four bits, the lanes that are all ones where a bit is set.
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

/// For the high four bits of a byte, its bit in a `ByteSet`.
// SAFETY: any 16 bytes are a vector.
const BITS: __m128i = unsafe { transmute([1_u8, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]) };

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
    fn list_bits(mask: u64, base: u16, room: &mut [u16; BLOCK]) {
        // SAFETY: see `Avx512`. Any 64 bytes are one vector or four, and any 16 `u16`s are one.
        unsafe {
            let indexes = _mm512_maskz_compress_epi8(mask, transmute::<[u8; BLOCK], __m512i>(INDEXES));
            let quarters = transmute::<__m512i, [__m128i; 4]>(indexes);
            for (number, (room, quarter)) in room.as_chunks_mut::<16>().0.iter_mut().zip(quarters).enumerate() {
                let offsets = _mm256_add_epi16(_mm256_cvtepu8_epi16(quarter), _mm256_set1_epi16(base as i16));
                *room = transmute::<__m256i, [u16; 16]>(offsets);
                if mask.count_ones() as usize <= 16 * (number + 1) {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn members(set: &ByteSet, block: &[u8; BLOCK]) -> u64 {
        // SAFETY: see `Avx512`. Any 16 or 64 bytes are a vector.
        unsafe {
            let bytes = transmute::<[u8; BLOCK], __m512i>(*block);
            let low_half = _mm512_set1_epi8(0xf);
            let rows = _mm512_shuffle_epi8(
                _mm512_broadcast_i32x4(transmute::<ByteSet, __m128i>(*set)),
                _mm512_and_si512(bytes, low_half),
            );
            _mm512_test_epi8_mask(
                rows,
                _mm512_shuffle_epi8(
                    _mm512_broadcast_i32x4(BITS),
                    _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), low_half),
                ),
            )
        }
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
    // Multiplying by all ones, without carries, adds each bit to all those above it.
    methods! { running_parity_of(mask: u64) -> u64 = _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(mask as i64), _mm_set1_epi8(-1))) as u64; }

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
    fn members(set: &ByteSet, block: &[u8; BLOCK]) -> u64 {
        // SAFETY: see `Avx2`. Any 16 or 32 bytes are a vector.
        unsafe {
            let halves = transmute::<[u8; BLOCK], [__m256i; 2]>(*block);
            let low_half = _mm256_set1_epi8(0xf);
            let set = _mm256_broadcastsi128_si256(transmute::<ByteSet, __m128i>(*set));
            let bits = _mm256_broadcastsi128_si256(BITS);
            !mask!(halves, |bytes| {
                let rows = _mm256_shuffle_epi8(set, _mm256_and_si256(bytes, low_half));
                let bits = _mm256_shuffle_epi8(bits, _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), low_half));
                _mm256_cmpeq_epi8(_mm256_and_si256(rows, bits), _mm256_setzero_si256())
            })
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
}
