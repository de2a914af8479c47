//! Validates JSON on masks, with no branch for each token.
//!
//! A naive validator reads a token and branches on what may follow. Here each class of byte is a
//! *mask*, one bit a byte, and "the token after" is an addition: adding a bit just past a token to the
//! mask of white space carries it to the next token. The grammar is then a few rules on masks.
//!
//! ```text
//! text                 {"a": 1, "bc":[]}
//! in_string            .11......111.....   running parity of the quotes
//! in_object            .11111111111111.1   from the brackets, which alone need a stack
//! keys                 .1.......1.......   the token after `{` or `,`, where in an object
//! key_ends             ...1........1....   keys + in_string
//! after(key_ends)      ....1........1...   must be exactly the colons
//! ```
//!
//! There are three more rules. A `,` or `:` must follow the end of a value or key. The start of a value or key never
//! does. A closing bracket follows such an end, or an opening bracket.
//!
//! A *block* is the 64 bytes of one `u64` of mask, and a *chunk* is 64 blocks. A chunk goes through
//! short loops in turn: `strings`, `brackets`, `grammar`, `keys`, then its scalars one at a time. One
//! loop for all of it would run out of registers, and mispredict on most blocks. In separate loops, the rules
//! on masks can also take a vector of blocks at a time (`wide`).

mod brackets;
mod classify;
mod grammar;
mod keys;
mod simd;
mod skip;
mod strings;
mod wide;

use self::brackets::Nesting;
use self::classify::{BLOCK, Classifier};
use self::grammar::Grammar;
use self::keys::Keys;
pub(super) use self::simd::Vectors;
use self::strings::Strings;
use super::scalar::valid_scalar_len;
use crate::json::index::Indexer;
use crate::json::lexeme::skip_space;

const CHUNK_BLOCKS: usize = u64::BITS as usize;
const CHUNK: usize = CHUNK_BLOCKS * BLOCK;

/// One mask of a chunk.
type Row = [u64; CHUNK_BLOCKS];

/// What one loop leaves for the next. It is kept between scans, so that it need not be cleared.
#[derive(Debug)]
#[repr(C, align(64))]
pub(in crate::json) struct Workspace {
    /// The masks of [`classify::SETS`].
    sets: [Row; 3],
    /// Those that are not escaped.
    quote: Row,
    /// Those outside strings, once `grammar` is done.
    comma: Row,
    colon: Row,
    space: Row,
    /// At first, every rare byte.
    control: Row,
    /// Those outside strings, once `strings` is done.
    brackets: Row,
    /// It covers a string's opening quote, but not its closing one.
    in_string: Row,
    open: Row,
    /// Where the innermost container is of another kind than at the start of the block.
    turned: Row,
    scalar_starts: Row,
    keys: Row,
    /// Offsets within the chunk, with room to write past the last.
    listed: [u16; CHUNK + BLOCK],
}

impl Default for Workspace {
    fn default() -> Self {
        let row = [0; _];
        Self {
            sets: [row; _],
            quote: row,
            comma: row,
            colon: row,
            space: row,
            control: row,
            brackets: row,
            in_string: row,
            open: row,
            turned: row,
            scalar_starts: row,
            keys: row,
            listed: [0; _],
        }
    }
}

/// Whether `text` is JSON that serde_json reads the same way under all its features.
#[inline(always)]
fn scan<C: Classifier>(text: &[u8], workspace: &mut Workspace, indexer: &mut Indexer<'_>) -> bool {
    let Some(first) = text.get(skip_space(text, 0)) else { return false };
    let mut strings = Strings::default();
    let mut nesting = Nesting::new();
    let mut grammar = Grammar::<C>::new(matches!(first, b'[' | b'{'));
    let mut keys = Keys::new(text, indexer);
    let mut start = 0;
    while start < text.len() {
        let block_count = (text.len() - start).div_ceil(BLOCK).min(CHUNK_BLOCKS);
        let Some(with_brackets) = strings.read::<C>(text, start, block_count, workspace) else { return false };
        let Some(brackets) = brackets::read::<C>(&mut nesting, text, start, with_brackets, workspace) else {
            return false;
        };
        let Some(with_scalars) = grammar.read(block_count, brackets.in_object, workspace) else { return false };
        indexer.index.landmarks.extend(
            text.len(),
            &workspace.comma[..block_count],
            &workspace.open,
            &workspace.brackets,
        );
        if let Some(keys) = &mut keys {
            keys.read::<C>(text, start, &workspace.listed[..brackets.count], &workspace.keys, indexer);
        }
        for offset in list::<C>(&workspace.scalar_starts, with_scalars, &mut workspace.listed) {
            if valid_scalar_len(text, start + usize::from(*offset)).is_none() {
                return false;
            }
        }
        start += CHUNK;
    }
    nesting.is_closed() && strings.finish(text)
}

/// The offset of each bit in the `blocks` of `row`.
#[inline(always)]
fn list<'a, C: Classifier>(row: &Row, blocks: u64, listed: &'a mut [u16; CHUNK + BLOCK]) -> &'a [u16] {
    let mut count = 0;
    for block in each_bit(blocks) {
        let Some(room) = listed.get_mut(count..).and_then(<[u16]>::first_chunk_mut) else { break };
        C::list_bits(row[block], (block * BLOCK) as u16, room);
        count += row[block].count_ones() as usize;
    }
    &listed[..count]
}

/// The index of each set bit, from the lowest.
#[inline(always)]
fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
