//! A key that is prepared for a search in JSON text.

use crate::support::first_word;

/// A key, and its *head*: the first eight bytes of its text and its closing quote, padded with zeros. One comparison
/// with the head rejects most other keys, and is enough to accept a short one. Macros compute it at compile time.
#[derive(Clone, Copy)]
pub struct Key<'k>(pub &'k str, pub u64);

impl<'k> Key<'k> {
    #[inline(always)]
    pub fn new(text: &'k str) -> Self {
        // JSON text has such a key only with an escape. This head is not UTF-8, so no text has it.
        if has_quote(text.as_bytes()) {
            return Self(text, u64::MAX);
        }
        Self(text, first_word(text.as_bytes()) | u64::from(b'"').unbounded_shl(8 * text.len().min(8) as u32))
    }

    /// The bits of a word that the head has.
    #[inline(always)]
    pub fn mask(&self) -> u64 {
        u64::MAX >> (56 - 8 * self.0.len().min(7))
    }
}

#[inline(always)]
fn has_quote(text: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 0xff;
    let is_in = |word: u64| {
        let difference = word ^ (ONES * u64::from(b'"'));
        difference.wrapping_sub(ONES) & !difference & (ONES << 7) != 0
    };
    match text.last_chunk() {
        Some(last) => {
            is_in(u64::from_le_bytes(*last)) || text.as_chunks().0.iter().any(|word| is_in(u64::from_le_bytes(*word)))
        }
        None => is_in(first_word(text)),
    }
}
