//! The order of the tokens, as rules on masks.

use super::Workspace;
use super::wide::Lanes;

/// Its numbers are the carries from one vector to the next.
#[derive(Default)]
pub(super) struct Grammar {
    is_in_container: bool,
    in_object: u32,
    in_scalar: u32,
    in_key: u32,
    after_end: [u32; 2],
    after_open_or_comma: [u32; 2],
    after_key: [u32; 2],
}

/// The first token after each of `marks`, which must hold no space.
#[inline(always)]
fn after<L: Lanes>(marks: L, space: L, [shifted, added]: &mut [u32; 2]) -> L {
    space.sum(marks.shifted(shifted), added) & !space
}

impl Grammar {
    /// `is_in_container` is false for a text that is a lone scalar or string.
    #[inline(always)]
    pub(super) fn new(is_in_container: bool) -> Self {
        Self { is_in_container, ..Self::default() }
    }

    /// Checks a chunk. Gives the blocks that have scalars.
    #[inline(always)]
    pub(super) fn read<L: Lanes>(&mut self, block_count: usize, workspace: &mut Workspace) -> Option<u64> {
        let mut faults = L::from_bits(0);
        let mut commas = L::from_bits(0);
        let mut with_scalars = 0;
        for first in (0..block_count).step_by(L::COUNT) {
            let quote = L::load(&workspace.quote, first);
            let in_string = L::load(&workspace.in_string, first);
            let brackets = L::load(&workspace.brackets, first);
            let open = L::load(&workspace.open, first);
            let outside = !(in_string | quote);
            let comma = L::load(&workspace.comma, first) & outside;
            let colon = L::load(&workspace.colon, first) & outside;
            let space = L::load(&workspace.space, first) & outside;
            let string_starts = quote & in_string;
            let string_ends = quote & !in_string;
            let close = brackets ^ open;
            // Whatever is no other token counts as a scalar.
            let in_scalar = outside & !(comma | colon | space | brackets);
            let scalar_starts = in_scalar & !in_scalar.shifted(&mut self.in_scalar);
            let turns = L::load(&workspace.turns, first);
            let in_object = turns.running_parity(&mut self.in_object) ^ turns;

            let after_end = after(string_ends | close | in_scalar, space, &mut self.after_end);
            let keys = after(open | comma, space, &mut self.after_open_or_comma) & in_object & !close;
            let key_ends = in_string.sum(keys & string_starts, &mut self.in_key) & string_ends;
            commas = commas | comma;
            faults = faults
                | (comma | colon) & !after_end
                | (string_starts | open | scalar_starts) & after_end
                | keys & !string_starts
                | colon ^ after(key_ends, space, &mut self.after_key);
            scalar_starts.store(&mut workspace.scalar_starts, first);
            comma.store(&mut workspace.comma, first);
            keys.store(&mut workspace.keys, first);
            with_scalars |= u64::from(scalar_starts.nonzero_bits()) << first;
        }
        (faults.nonzero_bits() == 0 && (self.is_in_container || commas.nonzero_bits() == 0)).then_some(with_scalars)
    }
}
