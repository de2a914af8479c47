//! Finds the commas and the end of one container, a block at a time, in text that is known to be valid.
//!
//! Only quotes and brackets matter here, so this is several times as fast as the scan that validates.

use super::classify::{BLOCK, Classes, Classifier, padded};
use super::each_bit;
use crate::json::lexeme::byte_at;

/// As [`Backend::walk`](crate::json::Backend::walk).
#[inline(always)]
pub(super) fn walk<C: Classifier>(text: &[u8], start: usize, mut on_comma: impl FnMut(usize)) -> usize {
    let mut offset = start + 1;
    // How many containers are open inside this one.
    let mut depth: usize = 0;
    // All ones if the block starts inside a string.
    let mut in_string: u64 = 0;
    let mut starts_escaped = false;
    while let Some(rest) = text.get(offset..) {
        let last_block;
        let block = match rest.first_chunk() {
            Some(block) => block,
            None => {
                last_block = padded(rest);
                &last_block
            }
        };
        let classes = Classes::new(C::sets(block));
        let mut quotes = classes.quote;
        if classes.rare != 0 || starts_escaped {
            quotes &= !escaped(C::rare_classes(block).backslash, &mut starts_escaped);
        }
        let strings = C::running_parity_of(quotes) ^ in_string;
        in_string = (strings.cast_signed() >> (BLOCK - 1)).cast_unsigned();
        let mut commas = classes.comma & !strings;
        for bit in each_bit(classes.brackets & !strings) {
            let before = (1 << bit) - 1;
            if depth == 0 {
                each_bit(commas & before).for_each(|bit| on_comma(offset + bit));
            }
            commas &= !before;
            match (byte_at(block, bit), depth) {
                (b'[' | b'{', _) => depth += 1,
                (_, 0) => return offset + bit + 1,
                _ => depth -= 1,
            }
        }
        if depth == 0 {
            each_bit(commas).for_each(|bit| on_comma(offset + bit));
        }
        offset += BLOCK;
    }
    text.len()
}

/// The bytes of a block that follow the backslash of an escape. `carry` says that of the first byte, and then of the
/// first byte of the next block.
#[inline(always)]
fn escaped(backslashes: u64, carry: &mut bool) -> u64 {
    let mut escaped = u64::from(std::mem::take(carry));
    for bit in each_bit(backslashes) {
        let starts_escape = !escaped & (1 << bit);
        escaped |= starts_escape << 1;
        *carry = starts_escape >> (BLOCK - 1) != 0;
    }
    escaped
}
