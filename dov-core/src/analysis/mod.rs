//! Reasoning about the sets of values that patterns match.
//!
//! Every question here is one question: *is there a value that matches these patterns and not
//! those?* A pattern is empty if no value matches it. A rule is dead if no value matches it and none
//! of the earlier ones. A match is exhaustive if no value escapes every arm.
//!
//! Guards and repeated wildcards cannot be reasoned about, so `approximate` first replaces them: with
//! `_` in a pattern that must match, and with nothing in one that must not. Either way the change can
//! only add solutions. The `solver` then looks for a *sample*. Its "none" is a proof. Its sample is a
//! best guess, right unless a regex or the like is involved. Findings rest only on proofs, or on
//! samples that the matcher has confirmed, so a live rule is never called dead.
//!
//! The problem is NP-hard, so each question has a budget of steps, and no answer when that runs out.
//!
//! The solver also decides which patterns parse and which programs compile. If it grew stronger there, it
//! would refuse stored rules and released programs. So every refusal asks at [`Reach::Released`], whose
//! steps are pinned by tests, and new strength goes to [`Reach::Full`] only.

mod approximate;
mod arrays;
mod budget;
mod cells;
mod fields;
mod objects;
pub(crate) mod released_routes;
mod sample;
mod scalars;
mod solver;
mod strings;
#[cfg(test)]
mod tests;

pub(crate) use self::approximate::{Approximation, Side};
pub(crate) use self::budget::OutOfBudget;
pub use self::sample::Sample;
pub(crate) use self::solver::{Claim, Room, Solver};
use crate::context::{Elements, Strictness};
use crate::form::Node;
use crate::kind::Kind;
use crate::lowered::{Op, Source, Term, Test, lower};

const EITHER_STRICTNESS: [Strictness; 2] = [Strictness::Open, Strictness::Strict];

/// How much the analysis may prove.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reach {
    /// No more than dov 0.1.0 did. Only this may refuse a pattern or a program.
    Released,
    /// As much as it can. This is for `lint` and for the order of rules.
    #[default]
    Full,
}

/// The smallest parts of `root` that nothing can match, whether dispatch is strict or not.
pub(crate) fn empty_parts(root: &Term) -> Vec<Source> {
    let mut empty = Vec::new();
    let approximation = Approximation::new(root, Reach::Released, Strictness::Open, Elements::All);
    collect_empty(root, approximation, &mut Solver::default(), &mut empty);
    empty
}

fn collect_empty(term: &Term, approximation: Approximation<'_>, solver: &mut Solver, empty: &mut Vec<Source>) {
    // AWS takes such a pattern even if nothing can match it. `lint` reports that.
    if term.source.is_in_eventbridge() {
        return;
    }
    let before = empty.len();
    term.children().for_each(|child| collect_empty(child, approximation, solver, empty));
    // Any other term is empty only if a part of it is.
    let can_be_empty = matches!(term.op, Op::And(_) | Op::Not(_) | Op::Entries(..));
    if empty.len() > before || !can_be_empty || solver.budget.is_spent() {
        return;
    }
    let string = Term::from(Test::kind(Kind::String));
    let (part, kind) = if let Op::Entries(_, pair) = &term.op { (&pair[0], Some(&string)) } else { (term, None) };
    let is_empty = EITHER_STRICTNESS.into_iter().all(|strictness| {
        let upper = Approximation { strictness, ..approximation }.of(part, Side::Upper);
        let claims: Vec<Claim<'_>> = kind.into_iter().chain([&upper]).map(Claim::holds).collect();
        matches!(solver.solve(&claims, Room::Arguments), Ok(None))
    });
    if is_empty {
        empty.push(term.source);
    }
}

/// Whether it is certain that nothing matches all of `nodes`.
pub fn is_contradiction(nodes: &[&Node]) -> bool {
    let terms: Vec<Term> = nodes.iter().copied().map(lower).collect();
    EITHER_STRICTNESS.into_iter().all(|strictness| {
        let upper = |term| Approximation::new(term, Reach::Released, strictness, Elements::All).of(term, Side::Upper);
        let uppers: Vec<Term> = terms.iter().map(upper).collect();
        let claims: Vec<Claim<'_>> = uppers.iter().map(Claim::holds).collect();
        matches!(Solver::default().solve(&claims, Room::Arguments), Ok(None))
    })
}
