//! Turning unwanted keys away before they are read: a block at a time by their first byte, and then
//! one at a time by a hash of their first two.

/// A set of bytes, laid out for a vector shuffle: a byte's low four bits pick an entry, and the next
/// three a bit in it.
pub(super) type ByteSet = [u8; 16];

/// How the text of a wanted key can go on after its opening quote.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyFilter {
    first_bytes: ByteSet,
    hashes: [u32; 16],
}

impl KeyFilter {
    pub(super) const NONE: Self = Self { first_bytes: [0; _], hashes: [0; _] };

    /// Adds every way to write `key`, with escapes or without.
    pub(crate) fn add(&mut self, key: &[u8]) {
        match *key {
            [] => self.add_starts(b'"', b": \t\r\n"),
            [b'"' | b'\\' | ..b' ', ..] => self.add_starts(b'\\', br#""\bfnrtu"#),
            [first, ..] => {
                self.add_starts(first, &[*key.get(1).unwrap_or(&b'"'), b'\\']);
                self.add_starts(b'\\', if first == b'/' { b"u/" } else { b"u" });
            }
        }
    }

    fn add_starts(&mut self, first: u8, seconds: &[u8]) {
        self.first_bytes[usize::from(first % 16)] |= 1 << (first / 16 % 8);
        for hash in seconds.iter().map(|second| hash([first, *second])) {
            self.hashes[hash / 32] |= 1 << (hash % 32);
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn first_bytes(&self) -> &ByteSet {
        &self.first_bytes
    }

    #[inline(always)]
    pub(super) fn lets_through(&self, start: [u8; 2]) -> bool {
        let hash = hash(start);
        self.hashes[hash / 32] >> (hash % 32) & 1 == 1
    }
}

/// Nine bits.
#[inline(always)]
fn hash(start: [u8; 2]) -> usize {
    (u32::from(u16::from_le_bytes(start)).wrapping_mul(0x9e37_79b1) >> 23) as usize
}
