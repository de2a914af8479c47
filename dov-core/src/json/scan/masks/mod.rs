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
//! does, and no bracket closes after a `,` or `:`.
//!
//! A *block* is the 64 bytes of one `u64` of mask, and a *chunk* is 64 blocks. A chunk goes through
//! short loops in turn: `strings`, its brackets, `grammar`, then its scalars and its keys one at a time. One
//! loop for all of it would run out of registers, and mispredict on most blocks. In separate loops, the rules
//! on masks can also take a vector of blocks at a time (`wide`).

mod classify;
mod grammar;
mod simd;
mod skip;
mod strings;
mod wide;

use std::ops::RangeInclusive;

use self::classify::{BLOCK, Classifier};
use self::grammar::Grammar;
pub(super) use self::simd::Vectors;
use self::strings::Strings;
use super::nesting::Nesting;
use super::scalar::valid_scalar_len;
use crate::json::index::Indexer;
use crate::json::lexeme::{byte_at, skip_space};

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
    /// The brackets after which the innermost container is of the other kind.
    turns: Row,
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
            turns: row,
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
    let mut nesting = Nesting::default();
    let mut grammar = Grammar::new(matches!(first, b'[' | b'{'));
    let mut start = 0;
    while start < text.len() {
        let block_count = (text.len() - start).div_ceil(BLOCK).min(CHUNK_BLOCKS);
        let Some(with_brackets) = strings.read::<C>(text, start, block_count, workspace) else { return false };
        if !read_brackets(&mut nesting, text, start, with_brackets, workspace) {
            return false;
        }
        let Some(with_scalars) = grammar.read::<C>(block_count, workspace) else { return false };
        for offset in list::<C>(&workspace.scalar_starts, with_scalars, &mut workspace.listed) {
            if valid_scalar_len(text, start + usize::from(*offset)).is_none() {
                return false;
            }
        }
        indexer.landmarks(&workspace.comma[..block_count], &workspace.brackets[..block_count]);
        if indexer.wants_keys() {
            index::<C>(text, start, with_brackets, workspace, indexer);
        }
        start += CHUNK;
    }
    nesting.is_closed() && strings.finish(text)
}

/// Checks the brackets of `blocks`, and fills in the masks that depend on them.
#[inline(always)]
fn read_brackets(nesting: &mut Nesting, text: &[u8], start: usize, blocks: u64, workspace: &mut Workspace) -> bool {
    for block in each_bit(blocks) {
        let mut open = 0;
        let mut turns = 0;
        for bit in each_bit(workspace.brackets[block]) {
            let offset = start + block * BLOCK + bit;
            let was_in_object = nesting.is_in_object();
            let byte = byte_at(text, offset);
            let is_open = matches!(byte, b'{' | b'[');
            if !(if is_open {
                nesting.open(text, offset, byte == b'{')
            } else {
                nesting.close(text, offset, byte == b'}')
            }) {
                return false;
            }
            open |= u64::from(is_open) << bit;
            turns |= u64::from(was_in_object != nesting.is_in_object()) << bit;
        }
        (workspace.open[block], workspace.turns[block]) = (open, turns);
    }
    true
}

/// Shows the indexer the brackets, which are in `blocks`, and the keys between them that it may want.
#[inline(always)]
fn index<C: Classifier>(text: &[u8], start: usize, blocks: u64, workspace: &mut Workspace, indexer: &mut Indexer<'_>) {
    let mut from = 0;
    for bracket in list::<C>(&workspace.brackets, blocks, &mut workspace.listed) {
        let bracket = usize::from(*bracket);
        index_keys::<C>(text, start, from..=bracket, &workspace.keys, indexer);
        indexer.bracket(start + bracket);
        from = bracket;
    }
    index_keys::<C>(text, start, from..=(text.len() - start).min(CHUNK) - 1, &workspace.keys, indexer);
}

/// Shows the indexer the keys that start as a wanted one does, in a `span` of the chunk that is all in one container.
#[inline(always)]
fn index_keys<C: Classifier>(
    text: &[u8],
    start: usize,
    span: RangeInclusive<usize>,
    keys: &Row,
    indexer: &mut Indexer<'_>,
) {
    let Some(filter) = indexer.filter() else { return };
    let ((from, to), [first_bytes, second_bytes]) = (span.into_inner(), *filter.starts());
    let mut in_span = !0 << (from % BLOCK);
    for block in from / BLOCK..to / BLOCK + 1 {
        let offset = start + block * BLOCK;
        let mut likely = keys[block % CHUNK_BLOCKS] & in_span;
        if let Some([_, bytes @ ..]) = text.get(offset..).and_then(<[u8]>::first_chunk::<{ BLOCK + 2 }>) {
            let ([firsts @ .., _], [_, seconds @ ..]) = (bytes, bytes);
            likely &= C::members(&first_bytes, firsts) & C::members(&second_bytes, seconds);
        }
        for quote in each_bit(likely).map(|bit| offset + bit).take_while(|quote| *quote <= start + to) {
            indexer.key(filter, quote);
        }
        in_span = !0;
    }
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
