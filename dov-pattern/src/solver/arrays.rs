//! Solves claims about an array by trying one length at a time.

use dov_base::{Position, Step};

use super::cells::{Cells, Need};
use super::search::Solved;
use super::{Absence, Claim, Sample, Solver};
use crate::terms::{Op, Outline, Part};

impl Solver {
    /// Finds an array that satisfies `claims`. `lengths` are the claims about its number of elements.
    pub(super) fn array(&mut self, claims: &[Claim<'_>], lengths: &[Claim<'_>], absence: Absence) -> Solved {
        let longest = longest_worth_trying(claims);
        // Above `longest`, only `len(..)` can tell one length from another. So it is enough to try one such length that
        // satisfies `lengths`.
        let longer = if lengths.is_empty() { None } else { self.length(lengths, longest + 1)? };
        for len in (0..=longest).chain(longer) {
            self.spend(claims.len() + lengths.len())?;
            if !lengths.iter().all(|claim| claim.is_true_of(&Sample::of_len(len))) {
                continue;
            }
            if claims
                .iter()
                .any(|claim| claim.holds && claim.term.as_parts().is_some_and(|array| !array.outline.admits_len(len)))
            {
                continue;
            }
            self.spend((claims.len() + lengths.len()).saturating_mul(len))?;
            let element_room = if absence == Absence::OfArguments { Absence::OfValue } else { Absence::Nowhere };
            if let Some(elements) = elements(claims, len, element_room).solve(self)? {
                let sample = if absence == Absence::OfArguments { Sample::Arguments } else { Sample::Array };
                return Ok(Some(sample(elements)));
            }
        }
        Ok(None)
    }
}

/// The greatest length that the solver must try. A longer array would have a middle element that no claim reads, and
/// removing that element would change no claim.
fn longest_worth_trying(claims: &[Claim<'_>]) -> usize {
    let mut past_fixed = 0;
    let mut heads = 0;
    let mut tails = 0;
    for array in claims.iter().filter_map(|claim| claim.term.as_parts()) {
        if let Outline::Array { most: Some(most), .. } = array.outline {
            past_fixed = past_fixed.max(most + 1);
        } else {
            let head =
                array.each.iter().filter(|part| matches!(part.step, Step::Element(Position::FromStart(_)))).count();
            heads = heads.max(head);
            tails = tails.max(array.each.len() - head);
        }
    }
    let needs_an_element =
        |claim: &&Claim<'_>| matches!((&claim.term.op, claim.holds), (Op::Some(..), true) | (Op::Every(..), false));
    past_fixed.max(heads + tails + claims.iter().filter(needs_an_element).count())
}

fn elements<'n>(claims: &[Claim<'n>], len: usize, absence: Absence) -> Cells<'n> {
    let mut cells = Cells::default();
    let indices: Vec<usize> = (0..len).map(|_| cells.add(absence)).collect();
    for claim in claims {
        let on_each = |element| indices.iter().map(move |index| (*index, claim.about(element)));
        let on_its_own = |part: &'n Part| {
            let Step::Element(position) = part.step else { return None };
            Some((position.index(len)?, claim.about(&part.term)))
        };
        if let Some(array) = claim.term.as_parts().filter(|array| array.outline.admits_len(len)) {
            cells.require(Need::of(claim.holds), array.each.iter().filter_map(on_its_own));
        } else if let Op::Every(_, element) = &claim.term.op {
            cells.require(Need::of(claim.holds), on_each(element));
        } else if claim.term.as_anywhere().is_some() {
            cells.require(Need::All, on_each(claim.term));
        } else if let Op::Some(_, element) = &claim.term.op {
            cells.require(Need::of(!claim.holds), on_each(element));
        }
    }
    cells
}
