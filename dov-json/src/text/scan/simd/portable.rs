//! Any processor. A "vector" is one `u64`.

use std::ops::{BitAnd, BitOr, BitXor};

use crate::text::marks::mask_of_marks;
use crate::text::scan::classify::{BLOCK, Classifier, Job, LOWEST, RareClasses, Row};
use crate::text::scan::stops::stops_by_words;
use crate::text::scan::wide::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Portable(u64);

impl Portable {
    #[inline(never)]
    pub(super) fn run<J: Job>(job: J) -> J::Output {
        job.run::<Self>()
    }
}

operators!(Portable: BitAnd bitand BitAnd::bitand, BitOr bitor BitOr::bitor, BitXor bitxor BitXor::bitxor);

impl Lanes for Portable {
    const COUNT: usize = 1;

    methods! {
        load(row: &Row, first: usize) -> Self = Self(row[first % 64]);
        store(self, row: &mut Row, first: usize) = row[first % 64] = self.0;
        from_bits(bits: u32) -> Self = Self(u64::from(bits & 1).wrapping_neg());
        top_bits(self) -> u32 = (self.0 >> 63) as u32;
        nonzero_bits(self) -> u32 = (self.0 != 0).into();
        add_lanes(self, other: Self) -> Self = Self(self.0.wrapping_add(other.0));
        subtract_lanes(self, other: Self) -> Self = Self(self.0.wrapping_sub(other.0));
        shift_lanes(self, count: u32) -> Self = Self(self.0 << count);
        moved_up(self, before: Self) -> Self = before;
        lower_top_bits(self) -> Self = Self(self.0 >> 63);
    }
}

/// The masks of the bytes that pass each of three `tests`. The compiler can turn the first loop into vector
/// instructions, if the processor has any.
#[inline(always)]
fn masks(block: &[u8; BLOCK], tests: impl Fn(u8) -> [bool; 3]) -> [u64; 3] {
    let mut marks = [0; BLOCK];
    for (mark, byte) in marks.iter_mut().zip(block) {
        let [first, second, third] = tests(*byte).map(u8::from);
        *mark = first << 7 | second << 6 | third << 5;
    }
    let mut masks = [0; 3];
    for (index, word) in marks.as_chunks().0.iter().enumerate() {
        for (place, mask) in masks.iter_mut().enumerate() {
            *mask |= mask_of_marks(u64::from_le_bytes(*word) << place) << (8 * index);
        }
    }
    masks
}

impl Classifier for Portable {
    #[inline(always)]
    fn sets(block: &[u8; BLOCK]) -> [u64; 3] {
        masks(block, |byte| {
            let [is_quote, is_space, is_comma] = [b'"', b' ', b','].map(|own| byte == own);
            [
                is_quote | is_space | (byte == b'\\') | (byte.cast_signed() <= LOWEST.cast_signed()),
                is_quote | is_comma | (byte == b':'),
                is_comma | is_space | (byte | 0x20 == b'{') | (byte | 0x20 == b'}'),
            ]
        })
    }

    #[inline(always)]
    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses {
        let [backslash, control, control_space] =
            masks(block, |byte| [byte == b'\\', byte < b' ', (byte == b'\n') | (byte == b'\r') | (byte == b'\t')]);
        RareClasses { backslash, control, control_space }
    }

    #[inline(always)]
    fn stops(block: &[u8; BLOCK]) -> [u64; 2] {
        stops_by_words(block)
    }
}

/// There is no vector code for this processor.
#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vectors {}

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
impl Vectors {
    pub(super) fn available() -> impl Iterator<Item = Self> {
        std::iter::empty()
    }

    pub(super) fn name(self) -> &'static str {
        match self {}
    }

    pub(super) fn run<J: Job>(self, _: J) -> J::Output {
        match self {}
    }
}
