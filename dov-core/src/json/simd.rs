//! The vector instructions, chosen at run time. This is the only module with `unsafe` code.
//!
//! It has two reasons for it: to run instructions that the processor has been seen to have, and to
//! load a block into registers. Nothing here touches memory by an offset.

#![expect(unsafe_code)]

use super::classify::Portable;
use super::index::Indexer;
use super::scan::scan;

/// A set of instructions that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Backend {
    /// Every backend that can run here, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let each = [
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, x86::has_avx512()),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, x86::has_avx2()),
            (Instructions::Portable, true),
        ];
        each.into_iter().filter_map(|(instructions, is_present)| is_present.then_some(Self(instructions)))
    }

    #[inline]
    pub(super) fn fastest() -> Self {
        static FASTEST: std::sync::OnceLock<Backend> = std::sync::OnceLock::new();
        *FASTEST.get_or_init(|| Self::available().next().unwrap_or(Self(Instructions::Portable)))
    }

    /// Whether `text` is JSON that needs no second opinion.
    #[inline]
    pub(super) fn scan(self, text: &[u8], indexer: Indexer<'_>) -> bool {
        match self.0 {
            // SAFETY: only `available` makes this variant, after `has_avx512`.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::scan_avx512(text, indexer) },
            // SAFETY: only `available` makes this variant, after `has_avx2`.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::scan_avx2(text, indexer) },
            Instructions::Portable => scan(&Portable, text, indexer),
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::super::classify::{BLOCK, Classes, Classifier, RareClasses};
    use super::{Indexer, scan};

    pub(super) fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("pclmulqdq")
    }

    /// Asks for VBMI2 too, to pass over the early processors that slow down for 512-bit work.
    pub(super) fn has_avx512() -> bool {
        has_avx2() && is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi2")
    }

    #[target_feature(enable = "avx512bw,avx2,bmi1,bmi2,lzcnt,pclmulqdq")]
    pub(super) fn scan_avx512(text: &[u8], indexer: Indexer<'_>) -> bool {
        scan(&Avx512, text, indexer)
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,pclmulqdq")]
    pub(super) fn scan_avx2(text: &[u8], indexer: Indexer<'_>) -> bool {
        scan(&Avx2, text, indexer)
    }

    /// Made only in `scan_avx512`, so its instructions are there.
    struct Avx512;

    /// Made only in `scan_avx2`, so its instructions are there.
    struct Avx2;

    /// A carry-less product with all ones is the running parity.
    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn running_parity(bits: u64) -> u64 {
        _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_set_epi64x(0, bits as i64), _mm_set1_epi8(-1))) as u64
    }

    impl Classifier for Avx512 {
        #[inline(always)]
        fn classes(&self, block: &[u8; BLOCK]) -> Classes {
            // SAFETY: see `Avx512`. Any 64 bytes are a vector.
            unsafe {
                let bytes: __m512i = transmute(*block);
                let all = |byte: u8| _mm512_set1_epi8(byte as i8);
                // This bit is all that tells `[` from `{`, and `]` from `}`.
                let folded = _mm512_or_si512(bytes, all(0x20));
                Classes {
                    quote: _mm512_cmpeq_epi8_mask(bytes, all(b'"')),
                    comma: _mm512_cmpeq_epi8_mask(bytes, all(b',')),
                    colon: _mm512_cmpeq_epi8_mask(bytes, all(b':')),
                    open: _mm512_cmpeq_epi8_mask(folded, all(b'{')),
                    close: _mm512_cmpeq_epi8_mask(folded, all(b'}')),
                    space: _mm512_cmpeq_epi8_mask(bytes, all(b' ')),
                    digit: _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, all(b'0')), all(10)),
                    // As signed bytes, those outside ASCII are below the space too.
                    rare: _mm512_cmplt_epi8_mask(bytes, all(b' ')) | _mm512_cmpeq_epi8_mask(bytes, all(b'\\')),
                }
            }
        }

        #[inline(always)]
        fn rare_classes(&self, block: &[u8; BLOCK]) -> RareClasses {
            Avx2.rare_classes(block)
        }

        #[inline(always)]
        fn running_parity(&self, bits: u64) -> u64 {
            Avx2.running_parity(bits)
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
        fn classes(&self, block: &[u8; BLOCK]) -> Classes {
            // SAFETY: see `Avx2`. Any 64 bytes are two vectors.
            unsafe {
                let halves: [__m256i; 2] = transmute(*block);
                let all = |byte: u8| _mm256_set1_epi8(byte as i8);
                Classes {
                    quote: mask!(halves, |bytes| _mm256_cmpeq_epi8(bytes, all(b'"'))),
                    comma: mask!(halves, |bytes| _mm256_cmpeq_epi8(bytes, all(b','))),
                    colon: mask!(halves, |bytes| _mm256_cmpeq_epi8(bytes, all(b':'))),
                    open: mask!(halves, |bytes| _mm256_cmpeq_epi8(_mm256_or_si256(bytes, all(0x20)), all(b'{'))),
                    close: mask!(halves, |bytes| _mm256_cmpeq_epi8(_mm256_or_si256(bytes, all(0x20)), all(b'}'))),
                    space: mask!(halves, |bytes| _mm256_cmpeq_epi8(bytes, all(b' '))),
                    // The sum moves the digits to the ten lowest signed bytes.
                    digit: mask!(halves, |bytes| _mm256_cmpgt_epi8(
                        all(0x80 + 10),
                        _mm256_add_epi8(bytes, all(0x80 - b'0'))
                    )),
                    rare: mask!(halves, |bytes| _mm256_or_si256(
                        _mm256_cmpgt_epi8(all(b' '), bytes),
                        _mm256_cmpeq_epi8(bytes, all(b'\\'))
                    )),
                }
            }
        }

        #[inline(always)]
        fn rare_classes(&self, block: &[u8; BLOCK]) -> RareClasses {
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
        fn running_parity(&self, bits: u64) -> u64 {
            // SAFETY: see `Avx2`; `Avx512` implies it.
            unsafe { running_parity(bits) }
        }
    }
}
