//! The search that arrays and objects share.
//!
//! A *cell* is one member of the container, for which the search needs a value. A claim that the container matches
//! becomes claims on its cells. A claim that the container does not match becomes a *clause*: at least one of several
//! cells must fail. For example, "`[1, 2]` fails" becomes "cell 0 is not 1, or cell 1 is not 2".
//!
//! The search gives each cell a value, finds a clause that the values break, and tries each way to satisfy that clause.

use dov_base::sorting;

use super::{Absence, Claim, OutOfBudget, Sample, Solver};

/// One way to satisfy a clause: the index of a cell, and the claims that must all be true of that cell.
pub(super) type Way<'n> = (usize, Vec<Claim<'n>>);

/// How many of some claims must be true.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    All,
    One,
}

impl Need {
    /// For a container to match, all its parts must match. For a container to fail, one part must fail.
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
    absence: Absence,
    claims: Vec<Claim<'n>>,
    value: Sample,
}

impl<'n> Cells<'n> {
    pub(super) fn add(&mut self, absence: Absence) -> usize {
        self.cells.push(Cell { absence, claims: Vec::new(), value: Sample::Absent });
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

    /// A value for each cell, or `None` if no values satisfy all the claims and clauses together.
    pub(super) fn solve(mut self, solver: &mut Solver) -> Result<Option<Vec<Sample>>, OutOfBudget> {
        solver.spend(self.cells.len() + self.clauses.iter().map(Vec::len).sum::<usize>())?;
        for cell in &mut self.cells {
            let Some(value) = solver.solve(&cell.claims, cell.absence)? else { return Ok(None) };
            cell.value = value;
        }
        sorting::sort_by_key(&mut self.clauses, Vec::len);
        let is_solved = mend(solver, &mut self.cells, &self.clauses, &mut vec![false; self.clauses.len()])?;
        Ok(is_solved.then(|| self.cells.into_iter().map(|cell| cell.value).collect()))
    }
}

/// Changes the values of the cells until every clause is satisfied, and returns whether it succeeded. `chosen` marks
/// the clauses that are already satisfied by claims added to the cells.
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
        if let Some(value) = solver.solve(&cell.claims, cell.absence)? {
            cell.value = value;
            if solver.deeper(|solver| mend(solver, cells, clauses, chosen))? {
                return Ok(true);
            }
        }
        // The cell can keep its new value, because the value also satisfies the shorter list of claims.
        cells[*index].claims.truncate(claim_count);
    }
    chosen[broken] = false;
    Ok(false)
}
