//! Finds a value of which some claims are true, one kind of value at a time.
//!
//! For `null`, `bool`s, numbers and string literals there are few values worth trying, and each is
//! tried. For the rest, `|`, `&` and `!` are split into cases until only plain claims remain, and
//! those go to `strings` or `containers`.

use dov_base::{Kind, Kinds, Testable};

use super::budget::Budget;
use super::{OutOfBudget, STEPS, Sample, scalars};
use crate::terms::{Among, Op, Term, Test};

/// How deep the search may recurse, which keeps it within a small stack.
const MAX_DEPTH: usize = 160;

/// The statement that a value matches an approximated pattern, or that it does not.
#[derive(Clone, Copy)]
pub struct Claim<'n> {
    pub(super) term: &'n Term,
    pub(super) holds: bool,
}

impl<'n> Claim<'n> {
    pub fn holds(term: &'n Term) -> Self {
        Self { term, holds: true }
    }

    pub fn fails(term: &'n Term) -> Self {
        Self { term, holds: false }
    }

    /// A claim about `term` that holds or fails as `self` does.
    pub(super) fn about(self, term: &'n Term) -> Self {
        Self { term, ..self }
    }

    pub(crate) fn is_true_of(self, sample: &Sample) -> bool {
        sample.matches(self.term) == self.holds
    }
}

/// What may be absent in the value that the solver looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    Nowhere,
    OfValue,
    /// The value or its elements may be absent, as for Rust arguments.
    OfArguments,
}

/// `None` is a proof that there is no such value.
pub(super) type Solved = Result<Option<Sample>, OutOfBudget>;

/// Solves plain claims for one kind of value. A plain claim has no `|`, `&` or `!` at its top.
type PlainSolver<'s, 'n> = &'s dyn Fn(&mut Solver, &[Claim<'n>]) -> Solved;

#[derive(Default)]
pub struct Solver {
    /// Selects which sample string of each regex goes into a guess. With `None`, guesses ignore regexes.
    pub(super) regex_variant: Option<usize>,
    pub(crate) budget: Budget,
    depth: usize,
}

impl Solver {
    pub(crate) fn with_steps(steps: usize) -> Self {
        let mut solver = Self::default();
        solver.budget.steps = steps.min(STEPS);
        solver
    }

    /// Like [`solve`](Self::solve), but also tries to make the sample match the regexes in `claims`. Each `variant` may
    /// give a different sample.
    pub fn guess_again(&mut self, claims: &[Claim<'_>], absence: Absence, variant: usize) -> Option<Sample> {
        self.regex_variant = Some(variant);
        let sample = self.solve(claims, absence);
        self.regex_variant = None;
        sample.ok()?
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        self.budget.spend(steps)
    }

    pub(super) fn deeper<T>(
        &mut self,
        search: impl FnOnce(&mut Self) -> Result<T, OutOfBudget>,
    ) -> Result<T, OutOfBudget> {
        self.spend(if self.depth == MAX_DEPTH { STEPS } else { 1 })?;
        self.depth += 1;
        let found = search(self);
        self.depth -= 1;
        found
    }

    /// A value of which every claim is true.
    pub fn solve(&mut self, claims: &[Claim<'_>], absence: Absence) -> Solved {
        let mut leaves = Vec::new();
        claims.iter().for_each(|claim| collect_leaves(*claim, &mut leaves));
        self.spend(leaves.len() + 1)?;
        if absence != Absence::Nowhere && claims.iter().all(|claim| claim.term.accepts_absent() == claim.holds) {
            return Ok(Some(Sample::Absent));
        }
        let is_possible = |kind| claims.iter().all(|claim| truth(claim.term, kind) != Some(!claim.holds));
        for kind in [Kind::Null, Kind::Bool, Kind::Int, Kind::Float, Kind::String, Kind::Array, Kind::Object] {
            if !is_possible(kind) {
                continue;
            }
            if let Some(sample) = self.scalar(kind, claims, &leaves)? {
                return Ok(Some(sample));
            }
            let solve_plain: PlainSolver<'_, '_> = match kind {
                Kind::String => &|solver, plain| solver.string(plain, claims, &leaves),
                Kind::Array | Kind::Object => &|solver, plain| solver.container(plain, kind, absence),
                _ => continue,
            };
            let found = self.split(claims.to_vec(), Vec::new(), kind, solve_plain)?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Tries the few scalars that represent all values of `kind`.
    #[inline(never)]
    fn scalar(&mut self, kind: Kind, claims: &[Claim<'_>], leaves: &[Claim<'_>]) -> Solved {
        let of_leaves = scalars::worth_trying(kind, leaves).into_iter().map(|value| (value, false));
        for (sample, is_from_a_set) in of_leaves.chain(scalars::near_sets(kind, leaves).map(|value| (value, true))) {
            if is_from_a_set { self.budget.spend_lookups(leaves.len()) } else { self.spend(leaves.len()) }?;
            let len = sample.as_str().map_or(0, str::len);
            if claims.iter().all(|claim| claim.is_true_of(&sample)) {
                return self.budget.spend_bytes(len).map(|()| Some(sample));
            }
        }
        Ok(None)
    }

    /// Solves `pending` and `plain` together, for a value of `kind`.
    fn split<'n>(
        &mut self,
        mut pending: Vec<Claim<'n>>,
        mut plain: Vec<Claim<'n>>,
        kind: Kind,
        solve_plain: PlainSolver<'_, 'n>,
    ) -> Solved {
        self.spend(pending.len() + plain.len())?;
        let mut choices = Vec::new();
        pending.reverse();
        while let Some(claim) = pending.pop() {
            self.spend(1)?;
            // `scalar` has tried every literal that could be a solution. So the value is now none of the literals.
            let is_literal = matches!(claim.term.op, Op::Test(Test::String(_) | Test::OneOf(_)));
            if let Some(truth) = if is_literal { Some(false) } else { truth(claim.term, kind) } {
                if truth != claim.holds {
                    return Ok(None);
                }
            } else if let Op::Not(inner) = &claim.term.op {
                pending.push(Claim { term: inner, holds: !claim.holds });
            } else if let (Op::And(parts), true) | (Op::Or(parts), false) = (&claim.term.op, claim.holds) {
                pending.extend(parts.iter().rev().map(|part| claim.about(part)));
            } else if matches!(claim.term.op, Op::And(_) | Op::Or(_)) {
                choices.push(claim);
            } else if let Some(inner) = claim.term.as_anywhere() {
                // On a string, `anywhere(p)` is the same as `p`. On a container, `anywhere(p)` fails only if `p` fails
                // for the container itself and for everything inside it.
                pending.extend((kind == Kind::String || !claim.holds).then(|| claim.about(inner)));
                plain.extend((kind != Kind::String).then_some(claim));
            } else {
                plain.push(claim);
            }
        }
        let Some((choice, other_choices)) = choices.split_first() else {
            return self.deeper(|solver| solve_plain(solver, &plain));
        };
        if !other_choices.is_empty() && self.deeper(|solver| solve_plain(solver, &plain))?.is_none() {
            return Ok(None);
        }
        for case in choice.term.children() {
            let pending = [&[choice.about(case)], other_choices].concat();
            if let Some(found) = self.deeper(|solver| solver.split(pending, plain.clone(), kind, solve_plain))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// Collects the claims under the `|`, `&`, `!` and `anywhere` at the top of `claim`. Each `!` inverts the claims below
/// it.
fn collect_leaves<'n>(claim: Claim<'n>, leaves: &mut Vec<Claim<'n>>) {
    match &claim.term.op {
        Op::Not(inner) => collect_leaves(Claim { term: inner, holds: !claim.holds }, leaves),
        Op::Or(parts) | Op::And(parts) => parts.iter().for_each(|part| collect_leaves(claim.about(part), leaves)),
        Op::Some(Among::Anywhere, inner) => collect_leaves(claim.about(inner), leaves),
        Op::Test(_)
        | Op::Parts(_)
        | Op::Every(..)
        | Op::Entries(..)
        | Op::Some(..)
        | Op::Bind(_)
        | Op::Same(_)
        | Op::Scope(_)
        | Op::Guard(_) => leaves.push(claim),
    }
}

/// Whether `term` matches a value of `kind`, or `None` if the kind alone does not decide.
fn truth(term: &Term, kind: Kind) -> Option<bool> {
    let fold = |parts: &[Term], decisive: bool| {
        let mut verdict = Some(!decisive);
        for part in parts {
            match truth(part, kind) {
                Some(truth) if truth == decisive => return Some(decisive),
                Some(_) => {}
                None => verdict = None,
            }
        }
        verdict
    };
    match &term.op {
        Op::Not(inner) => truth(inner, kind).map(|truth| !truth),
        Op::Or(parts) => fold(parts, true),
        Op::And(parts) => fold(parts, false),
        Op::Some(Among::Anywhere, inner) => truth(inner, kind).filter(|truth| *truth || Kinds::SCALAR.contains(kind)),
        _ if !term.kinds().contains(kind) => Some(false),
        Op::Test(Test::Kinds(_)) => Some(true),
        Op::Test(_)
        | Op::Parts(_)
        | Op::Every(..)
        | Op::Entries(..)
        | Op::Some(..)
        | Op::Bind(_)
        | Op::Same(_)
        | Op::Scope(_)
        | Op::Guard(_) => None,
    }
}
