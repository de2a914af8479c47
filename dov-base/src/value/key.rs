//! A key that is prepared for a search in JSON text.

use crate::support::first_word;

/// A key, its *head*, and a mask of the bits that the head has. The head is the first eight bytes of the key's text and its
/// closing quote. One comparison with it rejects most other keys, and is enough to accept a short one. Macros compute all
/// this at compile time.
#[derive(Clone, Copy)]
pub struct Key<'k>(pub &'k str, pub u64, pub u64);

impl<'k> Key<'k> {
    #[inline(always)]
    pub fn new(text: &'k str) -> Self {
        let quote = u64::from(b'"').unbounded_shl(8 * text.len().min(8) as u32);
        // JSON text can have a quote in a key only as an escape. No text has the head of such a key, which is not UTF-8.
        let head = if has_quote(text.as_bytes()) { u64::MAX } else { first_word(text.as_bytes()) | quote };
        Self(text, head, u64::MAX >> (56 - 8 * text.len().min(7)))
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
