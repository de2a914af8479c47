//! The search that arrays and objects share.
//!
//! A *cell* is one member whose value is sought. A claim that the whole matches becomes claims on
//! cells. A claim that it does not becomes a *clause*: one of these cells must fail. The search gives
//! each cell a value, finds a clause that those values break, and tries each way to mend it.

use serde_json::Value;

use super::{Claim, OutOfBudget, Room, Sample, Solver};

/// One way to satisfy a clause: claims that all hold of one cell.
pub(super) type Way<'n> = (usize, Vec<Claim<'n>>);

/// How many of some claims must be true.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    All,
    One,
}

impl Need {
    /// A whole that holds needs all its parts to hold. One that fails needs one part to fail.
    pub(super) fn of(whole_holds: bool) -> Self {
        if whole_holds { Self::All } else { Self::One }
    }
}

#[derive(Default)]
pub(super) struct Cells<'n> {
    cells: Vec<Cell<'n>>,
    clauses: Vec<Vec<Way<'n>>>,
}

struct Cell<'n> {
    room: Room,
    claims: Vec<Claim<'n>>,
    value: Sample,
}

impl<'n> Cells<'n> {
    /// Adds a cell, and gives its number.
    pub(super) fn add(&mut self, room: Room) -> usize {
        self.cells.push(Cell { room, claims: Vec::new(), value: Sample::One(None) });
        self.cells.len() - 1
    }

    pub(super) fn require(&mut self, need: Need, claims: impl IntoIterator<Item = (usize, Claim<'n>)>) {
        if need == Need::All {
            claims.into_iter().for_each(|(cell, claim)| self.cells[cell].claims.push(claim));
        } else {
            self.require_one_of(claims.into_iter().map(|(cell, claim)| (cell, vec![claim])).collect());
        }
    }

    pub(super) fn require_one_of(&mut self, ways: Vec<Way<'n>>) {
        match <[Way<'n>; 1]>::try_from(ways) {
            Ok([(cell, claims)]) => self.cells[cell].claims.extend(claims),
            Err(ways) => self.clauses.push(ways),
        }
    }

    /// A value for each cell, or `None` if there are none that fit together.
    pub(super) fn solve(mut self, solver: &mut Solver) -> Result<Option<Vec<Option<Value>>>, OutOfBudget> {
        solver.spend(self.cells.len() + self.clauses.iter().map(Vec::len).sum::<usize>())?;
        for cell in &mut self.cells {
            let Some(value) = solver.solve(&cell.claims, cell.room)? else { return Ok(None) };
            cell.value = value;
        }
        self.clauses.sort_by_key(Vec::len);
        let is_solved = mend(solver, &mut self.cells, &self.clauses, &mut vec![false; self.clauses.len()])?;
        Ok(is_solved.then(|| self.cells.into_iter().map(|cell| cell.value.into_value()).collect()))
    }
}

/// `chosen` marks the clauses that the claims on the cells already satisfy.
fn mend<'n>(
    solver: &mut Solver,
    cells: &mut [Cell<'n>],
    clauses: &[Vec<Way<'n>>],
    chosen: &mut [bool],
) -> Result<bool, OutOfBudget> {
    solver.spend(clauses.iter().map(Vec::len).sum())?;
    let is_met = |(cell, claims): &Way<'n>| claims.iter().all(|claim| claim.is_true_of(&cells[*cell].value));
    let Some(broken) = (0..clauses.len()).find(|index| !chosen[*index] && !clauses[*index].iter().any(is_met)) else {
        return Ok(true);
    };
    chosen[broken] = true;
    for (index, claims) in &clauses[broken] {
        let cell = &mut cells[*index];
        let claim_count = cell.claims.len();
        cell.claims.extend(claims);
        if let Some(value) = solver.solve(&cell.claims, cell.room)? {
            cell.value = value;
            if solver.deeper(|solver| mend(solver, cells, clauses, chosen))? {
                return Ok(true);
            }
        }
        // The value may stay: it fits the fewer claims too.
        cells[*index].claims.truncate(claim_count);
    }
    chosen[broken] = false;
    Ok(false)
}
