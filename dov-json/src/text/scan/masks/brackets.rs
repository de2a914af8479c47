//! The loop that matches brackets. It is the only part of validation that needs a stack.

use super::list;
use crate::text::lexeme::skip_space;
use crate::text::scan::Workspace;
use crate::text::scan::classify::{BLOCK, CHUNK_BLOCKS, Classifier};
use crate::text::scan::limits::{MAX_DEPTH, has_reserved_key};

/// The stack of open containers. Each is stored as its opening bracket.
pub(super) struct Nesting {
    depth: usize,
    /// The bracket of the innermost container. At the top level it is `[`, as if the whole text were inside an array.
    innermost: u8,
    /// The brackets of the enclosing containers, outermost first.
    outer: [u8; MAX_DEPTH],
}

impl Nesting {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { depth: 0, innermost: b'[', outer: [0; _] }
    }

    #[inline(always)]
    pub(super) fn is_closed(&self) -> bool {
        self.depth == 0
    }
}

/// What is known of a chunk once its brackets are checked.
pub(super) struct Brackets {
    /// The number of brackets in the chunk. Their offsets are in `Workspace::listed`.
    pub(super) count: usize,
    /// A bit for each block at whose start the innermost container is an object.
    pub(super) in_object: u64,
}

/// Checks the brackets of `blocks`, and fills in the masks that depend on them.
#[inline(always)]
pub(super) fn read<C: Classifier>(
    nesting: &mut Nesting,
    text: &[u8],
    start: usize,
    blocks: u64,
    workspace: &mut Workspace,
) -> Option<Brackets> {
    let Nesting { mut depth, mut innermost, ref mut outer } = *nesting;
    // A bit for each block that starts in a different kind of container (array or object) than the previous block. The
    // running parity of these bits is `in_object`.
    let mut turns = u64::from(is_curly(innermost));
    let chunk = text.get(start..)?;
    // List all brackets first, and loop over them once. Similar JSON objects then repeat a sequence of branches, which
    // the branch predictor learns.
    let listed = list::<C>(&workspace.brackets, blocks, &mut workspace.listed);
    for offset in listed.iter().map(|offset| usize::from(*offset)) {
        let (byte, before) = (*chunk.get(offset)?, innermost);
        if is_opening(byte) {
            *outer.get_mut(depth)? = innermost;
            (depth, innermost) = (depth + 1, byte);
            if is_curly(byte) && has_reserved_key(chunk, offset) {
                return None;
            }
            workspace.open[offset / BLOCK % CHUNK_BLOCKS] |= 1 << (offset % BLOCK);
        } else {
            depth = depth.wrapping_sub(1);
            innermost = *outer.get(depth).filter(|_| byte == closing(before))?;
            if depth == 0 && skip_space(chunk, offset + 1) != chunk.len() {
                return None;
            }
        }
        if is_curly(innermost ^ before) {
            let block = offset / BLOCK % CHUNK_BLOCKS;
            workspace.turned[block] ^= !1 << (offset % BLOCK);
            turns ^= 2 << block;
        }
    }
    (nesting.depth, nesting.innermost) = (depth, innermost);
    let in_object = [1, 2, 4, 8, 16, 32].into_iter().fold(turns, |parity, distance| parity ^ parity << distance);
    Some(Brackets { count: listed.len(), in_object })
}

/// In ASCII, each closing bracket stands two places after its opening one.
#[inline(always)]
fn closing(opening: u8) -> u8 {
    opening + (b']' - b'[')
}

/// For a byte that is known to be a bracket, whether it is `[` or `{`.
#[inline(always)]
pub(super) fn is_opening(bracket: u8) -> bool {
    bracket & 2 != 0
}

/// For a byte that is known to be a bracket, whether it is `{` or `}`.
#[inline(always)]
pub(super) fn is_curly(bracket: u8) -> bool {
    bracket & 0x20 != 0
}
