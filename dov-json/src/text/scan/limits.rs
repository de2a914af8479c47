//! The scanner leaves a text to serde_json if it is nested too deeply, or if an object starts with a reserved key.

use crate::text::lexeme::{RESERVED_KEY_PREFIX, bytes_at, decoded_bytes, skip_space};

/// The deepest nesting that serde_json accepts.
pub(super) const MAX_DEPTH: usize = 127;

/// Whether the object that opens at `offset` starts with a key that serde_json reserves.
#[inline(always)]
pub(super) fn has_reserved_key(text: &[u8], offset: usize) -> bool {
    match bytes_at(text, offset + 1) {
        Some([b'"', first]) if !matches!(first, b'$' | b'\\') => false,
        _ => is_reserved(text, skip_space(text, offset + 1)),
    }
}

#[inline(never)]
fn is_reserved(text: &[u8], quote: usize) -> bool {
    // Keys such as `$type` and `$ref` are common.
    matches!(bytes_at(text, quote + 1), Some([b'\\', _] | [b'$', b's' | b'\\']))
        && decoded_bytes(text, quote).take(RESERVED_KEY_PREFIX.len()).eq(RESERVED_KEY_PREFIX.bytes())
}
