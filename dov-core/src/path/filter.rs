//! Turning unwanted keys away before they are read: a block at a time by each of their first two
//! bytes, and then one at a time by a hash of both.

/// A set of bytes, laid out for a vector shuffle: a byte's low four bits pick an entry, and the next
/// three a bit in it.
pub(crate) type ByteSet = [u8; 16];

/// How the text of a wanted key can go on after its opening quote.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyFilter {
    starts: [ByteSet; 2],
    hashes: [u32; 16],
}

impl KeyFilter {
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
        for start in seconds.iter().map(|second| [first, *second]) {
            for (set, byte) in self.starts.iter_mut().zip(start) {
                set[usize::from(byte % 16)] |= 1 << (byte / 16 % 8);
            }
            let hash = hash(start);
            self.hashes[hash / 32] |= 1 << (hash % 32);
        }
    }

    #[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
    #[inline(always)]
    pub(crate) fn starts(&self) -> &[ByteSet; 2] {
        &self.starts
    }

    #[inline(always)]
    pub(crate) fn lets_through(&self, start: [u8; 2]) -> bool {
        let hash = hash(start);
        self.hashes[hash / 32] >> (hash % 32) & 1 == 1
    }
}

/// Nine bits.
#[inline(always)]
fn hash(start: [u8; 2]) -> usize {
    (u32::from(u16::from_le_bytes(start)).wrapping_mul(0x9e37_79b1) >> 23) as usize
}
