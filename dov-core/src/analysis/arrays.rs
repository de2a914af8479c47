//! Arrays, one length at a time.

use serde_json::Value;

use super::cells::Cells;
use super::solver::Solved;
use super::{Claim, Room, Sample, Solver};
use crate::form::Form;

impl Solver {
    pub(super) fn array(&mut self, claims: &[Claim<'_>], room: Room) -> Solved {
        for len in 0..=longest_worth_trying(claims) {
            self.spend(claims.len())?;
            if claims
                .iter()
                .any(|claim| claim.holds && matches!(&claim.node.form, Form::Array(array) if !array.admits(len)))
            {
                continue;
            }
            self.spend(claims.len() * len)?;
            let element_room = if room == Room::Arguments { Room::MayBeAbsent } else { Room::Present };
            if let Some(elements) = elements(claims, len, element_room).solve(self)? {
                return Ok(Some(if room == Room::Arguments {
                    Sample::Arguments(elements)
                } else {
                    Sample::of(Value::from(elements))
                }));
            }
        }
        Ok(None)
    }
}

/// A longer array has an element in its middle that no claim needs, and fits as well without it.
fn longest_worth_trying(claims: &[Claim<'_>]) -> usize {
    let (mut past_fixed, mut heads, mut tails, mut needed) = (0, 0, 0, 0);
    for claim in claims {
        match (&claim.node.form, claim.holds) {
            (Form::Array(array), _) if array.rest.is_none() => past_fixed = past_fixed.max(array.items.len() + 1),
            (Form::Array(array), _) => (heads, tails) = (heads.max(array.ends().0), tails.max(array.ends().1)),
            (Form::Contains(_), true) | (Form::AllSame(_), false) => needed += 1,
            _ => {}
        }
    }
    past_fixed.max(heads + tails + needed)
}

fn elements<'n>(claims: &[Claim<'n>], len: usize, room: Room) -> Cells<'n> {
    let mut cells = Cells::default();
    let indices: Vec<usize> = (0..len).map(|_| cells.add(room)).collect();
    for claim in claims {
        let on_each = |element| indices.iter().map(move |index| (*index, claim.about(element)));
        match &claim.node.form {
            Form::Array(array) if array.admits(len) => {
                cells.require(
                    claim.holds,
                    array.positioned().filter_map(|(position, item)| Some((position.index(len)?, claim.about(item)))),
                );
            }
            Form::AllSame(element) => cells.require(claim.holds, on_each(element)),
            Form::Contains(element) => cells.require(!claim.holds, on_each(element)),
            _ => {}
        }
    }
    cells
}
