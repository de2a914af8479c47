//! The order of the tokens, as rules on masks.

use crate::text::scan::Workspace;
use crate::text::scan::wide::Lanes;

/// The state that is carried from one vector to the next.
pub(super) struct Grammar<L> {
    is_in_container: bool,
    in_scalar: L,
    in_key: u32,
    /// Whether the latest vector has ended in white space.
    has_carry: bool,
    after_end: After<L>,
    after_open: After<L>,
    after_comma: After<L>,
    after_key: After<L>,
    /// Not zero if a key has had a backslash.
    escapes_in_keys: L,
}

/// Finds the first token after each mark.
#[derive(Clone, Copy)]
struct After<L> {
    marks_before: L,
    /// 1 if the vector before has ended in white space that follows a mark.
    carry: u32,
}

impl<L: Lanes> After<L> {
    /// The first byte after each mark that is not white space. `marks` must not include white space. `space` may be
    /// `None` only if no token follows white space in the vector, and `carry` is 0.
    #[inline(always)]
    fn tokens(&mut self, marks: L, space: Option<L>) -> L {
        let next = marks.shifted(&mut self.marks_before);
        let Some(space) = space else { return next };
        space.sum(next, &mut self.carry) & !space
    }
}

impl<L: Lanes> Grammar<L> {
    /// `is_in_container` is false for a text that is a lone scalar or string.
    #[inline(always)]
    pub(super) fn new(is_in_container: bool) -> Self {
        let none = L::from_bits(0);
        let after = After { marks_before: none, carry: 0 };
        Self {
            is_in_container,
            in_scalar: none,
            in_key: 0,
            has_carry: false,
            after_end: after,
            after_open: after,
            after_comma: after,
            after_key: after,
            escapes_in_keys: none,
        }
    }

    /// Checks a chunk, which may be the last of the text. `in_object` has a bit for each block that starts in an object.
    /// Returns a bit for each block in which a scalar starts, or `None` if the chunk breaks the grammar.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        block_count: usize,
        is_last: bool,
        in_object: u64,
        workspace: &mut Workspace,
    ) -> Option<u64> {
        let mut found = ChunkMarks { faults: L::from_bits(0), commas: L::from_bits(0), with_scalars: 0 };

        for first in (0..block_count).step_by(L::COUNT) {
            let in_object = L::from_bits((in_object >> first) as u32) ^ L::load(&workspace.turned, first);
            let space = L::load(&workspace.space, first) & !L::load(&workspace.in_string, first);
            // JSON from programs usually has no white space, and then a shift by one bit finds the next token. No token
            // follows the spaces that fill up the last vector.
            let has_gaps = match space.nonzero_bits() {
                0 => false,
                _ if is_last && first + L::COUNT >= block_count => {
                    (space.shifted(&mut L::from_bits(0)) & !space).nonzero_bits() != 0
                }
                _ => true,
            };
            if has_gaps || self.has_carry {
                self.read_vector(first, in_object, (space, Some(space)), workspace, &mut found);
                self.has_carry = space.top_bits() >> (L::COUNT - 1) != 0;
            } else {
                self.read_vector(first, in_object, (space, None), workspace, &mut found);
            }
        }
        let ChunkMarks { faults, commas, with_scalars } = found;
        (faults.nonzero_bits() == 0 && (self.is_in_container || commas.nonzero_bits() == 0)).then_some(with_scalars)
    }

    #[inline(always)]
    fn read_vector(
        &mut self,
        first: usize,
        in_object: L,
        (all_space, space): (L, Option<L>),
        workspace: &mut Workspace,
        found: &mut ChunkMarks<L>,
    ) {
        let quote = L::load(&workspace.quote, first);
        let in_string = L::load(&workspace.in_string, first);
        let brackets = L::load(&workspace.brackets, first);
        let open = L::load(&workspace.open, first);
        let comma = L::load(&workspace.comma, first) & !in_string;
        let colon = L::load(&workspace.colon, first) & !in_string;
        let string_starts = quote & in_string;
        let string_ends = quote & !in_string;
        let close = brackets ^ open;
        // Every byte that belongs to no other token counts as part of a scalar.
        let in_scalar = !(in_string | quote | comma | colon | brackets | all_space);
        let scalar_starts = in_scalar & !in_scalar.shifted(&mut self.in_scalar);

        let after_end = self.after_end.tokens(string_ends | close | in_scalar, space);
        let after_open = self.after_open.tokens(open, space);
        let member_starts = after_open & !close | self.after_comma.tokens(comma, space);
        let keys = member_starts & in_object;
        // The sum clears the bits of each key, and carries to its closing quote.
        let past_keys = in_string.sum(keys & string_starts, &mut self.in_key);
        let key_ends = past_keys & string_ends;
        self.escapes_in_keys = self.escapes_in_keys | L::load(&workspace.backslash, first) & !past_keys;
        found.commas = found.commas | comma;
        found.faults = found.faults
            | (comma | colon | close & !after_open) & !after_end
            | (string_starts | open | scalar_starts) & after_end
            | keys & !string_starts
            | colon ^ self.after_key.tokens(key_ends, space);
        found.with_scalars |= u64::from(scalar_starts.nonzero_bits()) << first;
        scalar_starts.store(&mut workspace.scalar_starts, first);
        member_starts.store(&mut workspace.member_starts, first);
    }

    #[inline(always)]
    pub(super) fn has_escaped_keys(&self) -> bool {
        self.escapes_in_keys.nonzero_bits() != 0
    }
}

/// What the vectors of a chunk have shown so far.
struct ChunkMarks<L> {
    faults: L,
    commas: L,
    /// A bit for each block.
    with_scalars: u64,
}
