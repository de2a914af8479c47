//! The classes of byte that the scanner tells apart, and the portable way to find them.

/// How many bytes the scanner takes at a time: one for each bit of a mask.
pub(super) const BLOCK: usize = 64;

/// For each class, a mask with bit `i` set if byte `i` of the block is in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Classes {
    pub(super) quote: u64,
    pub(super) comma: u64,
    pub(super) colon: u64,
    /// `[` and `{`.
    pub(super) open: u64,
    /// `]` and `}`.
    pub(super) close: u64,
    /// The space itself.
    pub(super) space: u64,
    pub(super) digit: u64,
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
pub(super) trait Classifier {
    fn classes(&self, block: &[u8; BLOCK]) -> Classes;

    fn rare_classes(&self, block: &[u8; BLOCK]) -> RareClasses;

    /// Bit `i` of the result is the parity of bits 0 to `i`.
    #[inline(always)]
    fn running_parity(&self, bits: u64) -> u64 {
        [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |parity, shift| parity ^ parity << shift)
    }
}

/// Works on any processor.
pub(super) struct Portable;

/// For each byte, one bit for each field of [`Classes`], in their order.
const CLASS_BITS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'"' => 1,
            b',' => 1 << 1,
            b':' => 1 << 2,
            b'[' | b'{' => 1 << 3,
            b']' | b'}' => 1 << 4,
            b' ' => 1 << 5,
            b'0'..=b'9' => 1 << 6,
            b'\\' | ..b' ' | 0x80.. => 1 << 7,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// For each bit of `bits_of`'s results, the mask of the bytes that have it.
#[inline(always)]
fn masks<const N: usize>(block: &[u8; BLOCK], bits_of: impl Fn(u8) -> u8) -> [u64; N] {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    // Multiplying by this moves the low bit of each byte into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut masks = [0; N];
    for (index, bytes) in block.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(bytes.map(&bits_of));
        for (bit, mask) in masks.iter_mut().enumerate() {
            *mask |= ((word >> bit & LOW_BITS).wrapping_mul(GATHER) >> 56) << (8 * index);
        }
    }
    masks
}

impl Classifier for Portable {
    #[inline(always)]
    fn classes(&self, block: &[u8; BLOCK]) -> Classes {
        let [quote, comma, colon, open, close, space, digit, rare] = masks(block, |byte| CLASS_BITS[usize::from(byte)]);
        Classes { quote, comma, colon, open, close, space, digit, rare }
    }

    #[inline(always)]
    fn rare_classes(&self, block: &[u8; BLOCK]) -> RareClasses {
        let bits_of = |byte: u8| {
            u8::from(byte == b'\\') | u8::from(byte < b' ') << 1 | u8::from(matches!(byte, b'\t' | b'\n' | b'\r')) << 2
        };
        let [backslash, control, control_space] = masks(block, bits_of);
        RareClasses { backslash, control, control_space }
    }
}
