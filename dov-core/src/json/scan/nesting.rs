//! The brackets, and the stack of containers that they open.

use crate::json::lexeme::{RESERVED_KEY_PREFIX, byte_at, decoded_bytes, is_space, skip_space};

/// As deep as serde_json goes.
const MAX_DEPTH: u32 = 127;

#[derive(Default)]
pub(super) struct Nesting {
    depth: u32,
    /// One bit for each open container, set for an object. The innermost is lowest.
    objects: u128,
}

impl Nesting {
    #[inline(always)]
    pub(super) fn is_in_object(&self) -> bool {
        self.objects & 1 == 1
    }

    #[inline(always)]
    pub(super) fn is_closed(&self) -> bool {
        self.depth == 0
    }

    /// Whether the bracket at `offset` may open here.
    #[inline(always)]
    pub(super) fn open(&mut self, text: &[u8], offset: usize, is_object: bool) -> bool {
        self.depth += 1;
        self.objects = self.objects << 1 | u128::from(is_object);
        self.depth <= MAX_DEPTH && !(is_object && has_reserved_key(text, offset))
    }

    /// Whether the bracket at `offset` may close here.
    #[inline(always)]
    pub(super) fn close(&mut self, text: &[u8], offset: usize, is_object: bool) -> bool {
        let follows_separator = matches!(text[..offset].iter().rfind(|byte| !is_space(**byte)), Some(b',' | b':'));
        if self.depth == 0 || is_object != self.is_in_object() || follows_separator {
            return false;
        }
        self.depth -= 1;
        self.objects >>= 1;
        self.depth > 0 || skip_space(text, offset + 1) == text.len()
    }
}

/// Whether the object that opens at `offset` starts with a key that serde_json reserves.
#[inline(always)]
fn has_reserved_key(text: &[u8], offset: usize) -> bool {
    let quote = skip_space(text, offset + 1);
    matches!(byte_at(text, quote + 1), b'$' | b'\\')
        && decoded_bytes(text, quote).take(RESERVED_KEY_PREFIX.len()).eq(RESERVED_KEY_PREFIX.bytes())
}
