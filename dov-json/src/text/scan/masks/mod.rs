//! Validates JSON with operations on bit masks, instead of a branch for each token.
//!
//! A naive validator reads a token and branches on what may follow. Here each class of byte is a *mask*, with one bit
//! for each byte. An addition finds the next token: set the bit just past a token and add it to the mask of white
//! space, and the carry stops at the first byte of the next token. The grammar is then a few rules on masks.
//!
//! ```text
//! text                 {"a": 1, "bc":[]}
//! in_string            .11......111.....   running parity of the quotes
//! in_object            .11111111111111.1   from matching the brackets with a stack
//! keys                 .1.......1.......   the token after `{` or `,`, inside an object
//! key_ends             ...1........1....   keys + in_string
//! after(key_ends)      ....1........1...   must be exactly the colons
//! ```
//!
//! There are three more rules. A `,` or `:` must follow the end of a value or key. The start of a value or key must not
//! follow such an end. A closing bracket must follow such an end, or an opening bracket.
//!
//! A *block* is 64 bytes of text, so each of its masks is one `u64`. A *chunk* is 64 blocks. A chunk goes through
//! several short loops in turn: `strings`, `brackets`, `grammar`, `members`, and then a loop that checks each scalar. A
//! single loop for all this work would run out of registers, and mispredict a branch on most blocks. With separate
//! loops, the rules on masks can also process a SIMD vector of blocks at a time (`wide`).

mod brackets;
mod grammar;
mod members;
mod strings;

use dov_base::Wanted;

use self::brackets::Nesting;
use self::grammar::Grammar;
use self::members::Recorder;
use self::strings::Strings;
use super::classify::{BLOCK, CHUNK, CHUNK_BLOCKS, Classifier, Job, Listed, Row};
use super::scalar::is_valid_scalar;
use crate::text::lexeme::skip_space;
use crate::text::record::Record;

/// The masks that each loop passes to the next loop. The workspace is reused between scans, and is never cleared.
#[derive(Debug)]
#[repr(C, align(64))]
pub(in crate::text) struct Workspace {
    /// The masks of `classify::SETS`.
    sets: [Row; 3],
    quote: Row,
    comma: Row,
    colon: Row,
    space: Row,
    /// The control characters. Until `strings` has split the rare bytes into classes, it marks every rare byte.
    control: Row,
    backslash: Row,
    /// The brackets. After the `strings` loops, it marks only the brackets outside strings.
    brackets: Row,
    /// The bytes inside strings, including the opening quote but not the closing quote.
    in_string: Row,
    open: Row,
    /// The bytes whose innermost container is of a different kind (array or object) than at the start of their block.
    turned: Row,
    scalar_starts: Row,
    member_starts: Row,
    pub(super) listed: Listed,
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
            backslash: row,
            brackets: row,
            in_string: row,
            open: row,
            turned: row,
            scalar_starts: row,
            member_starts: row,
            listed: [0; _],
        }
    }
}

pub(super) struct MaskScan<'a> {
    pub(super) text: &'a [u8],
    pub(super) wanted: &'a Wanted,
    pub(super) record: &'a mut Record,
    pub(super) workspace: &'a mut Workspace,
}

impl Job for MaskScan<'_> {
    /// Whether the text is JSON that serde_json reads the same way under all its features.
    type Output = bool;

    #[inline(always)]
    fn run<C: Classifier>(self) -> bool {
        scan::<C>(self.text, self.wanted, self.record, self.workspace)
    }
}

#[inline(always)]
fn scan<C: Classifier>(text: &[u8], wanted: &Wanted, record: &mut Record, workspace: &mut Workspace) -> bool {
    let root = skip_space(text, 0);
    let Some(first) = text.get(root) else { return false };
    let mut strings = Strings::default();
    let mut nesting = Nesting::new();
    let mut grammar = Grammar::<C>::new(matches!(first, b'[' | b'{'));
    let mut members = Recorder::new(wanted, record, root);
    let mut start = 0;
    while start < text.len() {
        let is_last = text.len() - start <= CHUNK;
        let block_count = (text.len() - start).div_ceil(BLOCK).min(CHUNK_BLOCKS);
        let Some(with_brackets) = strings.read::<C>(text, start, block_count, workspace) else { return false };
        let Some(brackets) = brackets::read::<C>(&mut nesting, text, start, with_brackets, workspace) else {
            return false;
        };
        let Some(with_scalars) = grammar.read(block_count, is_last, brackets.in_object, workspace) else {
            return false;
        };
        members.read::<C>(text, start, &workspace.listed[..brackets.count], &workspace.member_starts);
        for offset in list::<C>(&workspace.scalar_starts, with_scalars, &mut workspace.listed) {
            if !is_valid_scalar::<C>(text, start + usize::from(*offset)) {
                return false;
            }
        }
        start += CHUNK;
    }
    members.finish(grammar.has_escaped_keys());
    nesting.is_closed() && strings.finish(text)
}

/// Lists the offset of each set bit of `row`. It reads only the blocks whose bit is set in `blocks`.
#[inline(always)]
fn list<'a, C: Classifier>(row: &Row, blocks: u64, listed: &'a mut Listed) -> &'a [u16] {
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
