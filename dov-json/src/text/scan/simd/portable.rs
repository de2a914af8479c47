//! Any processor. A "vector" is one `u64`.

use std::ops::{BitAnd, BitOr, BitXor};

use crate::text::scan::classify::{BLOCK, Classifier, Job, LOWEST, RareClasses, Row, SETS};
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

/// For each byte, whether it is in each of three classes, as the bits 0, 16 and 32.
type ClassTable = [u64; 256];

macro_rules! class_table {
    (|$byte:ident| $classes:expr) => {{
        let (mut table, mut index) = ([0; 256], 0);
        while index < table.len() {
            let $byte = index as u8;
            let [first, second, third]: [bool; 3] = $classes;
            table[index] = first as u64 | (second as u64) << 16 | (third as u64) << 32;
            index += 1;
        }
        table
    }};
}

const fn is_in_set(set: usize, byte: u8) -> bool {
    SETS[set][byte as usize % 16] == byte
}

static IN_SETS: ClassTable = class_table!(|byte| {
    let byte = if byte.cast_signed() < LOWEST.cast_signed() { LOWEST } else { byte };
    [is_in_set(0, byte), is_in_set(1, byte), is_in_set(2, byte | 0x20)]
});

static RARE: ClassTable = class_table!(|byte| [byte == b'\\', byte < b' ', matches!(byte, b'\n' | b'\r' | b'\t')]);

/// The masks of the three classes of `table`.
#[inline(always)]
fn masks(block: &[u8; BLOCK], table: &ClassTable) -> [u64; 3] {
    let mut masks = [0; 3];
    for (index, quarter) in block.as_chunks::<16>().0.iter().enumerate() {
        let bits = quarter.iter().rfold(0, |bits, byte| 2 * bits + table[usize::from(*byte)]);
        for (class, mask) in masks.iter_mut().enumerate() {
            *mask |= (bits >> (16 * class) & 0xffff) << (16 * index);
        }
    }
    masks
}

impl Classifier for Portable {
    #[inline(always)]
    fn sets(block: &[u8; BLOCK]) -> [u64; 3] {
        masks(block, &IN_SETS)
    }

    #[inline(always)]
    fn rare_classes(block: &[u8; BLOCK]) -> RareClasses {
        let [backslash, control, control_space] = masks(block, &RARE);
        RareClasses { backslash, control, control_space }
    }

    #[inline(always)]
    fn stops(block: &[u8; BLOCK]) -> (u64, bool) {
        stops_by_words(block)
    }
}

/// There is no vector code for this processor.
#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NoVectors {}

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
impl NoVectors {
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
