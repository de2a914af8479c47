//! Reasoning about the sets of values that patterns match.
//!
//! Every question here has the same form: *is there a value that matches one list of patterns, and no pattern of a
//! second list?* A pattern is empty if no value matches it. A rule is dead if each value that matches it also matches
//! an earlier rule. A match is exhaustive if every value matches some arm.
//!
//! The solver cannot reason about guards and repeated wildcards, so `approximate` first replaces them. In a pattern
//! that must match, they become `_`. In a pattern that must not match, they become a term that matches nothing. Both
//! changes can only add solutions.
//!
//! The `Solver` then looks for a *sample*, which is a value that answers the question. If it says that there is none,
//! that is a proof. If it returns a sample, the sample is a guess, which can be wrong when a test such as a regex is
//! involved. Findings rest only on proofs, or on samples that the matcher has confirmed, so a live rule is never called
//! dead.
//!
//! The problem is NP-hard, so each question has a budget of steps, and no answer when that runs out.

mod approximate;
mod arrays;
mod budget;
mod cells;
mod containers;
mod fields;
mod fitting;
mod lengths;
mod objects;
mod sample;
mod sample_text;
mod scalars;
mod search;
mod strings;
#[cfg(test)]
mod tests;

use dov_base::{Elements, Kind, Reading, Strictness};

pub use self::approximate::{Approximation, Side};
pub(crate) use self::budget::{OutOfBudget, STEPS};
pub use self::sample::Sample;
pub(crate) use self::sample::SampleTest;
pub use self::search::{Absence, Claim, Solver};
use crate::form::Node;
use crate::terms::{Op, Source, Term, Test, lower};

const EITHER_STRICTNESS: [Strictness; 2] = [Strictness::Open, Strictness::Strict];

/// The smallest parts of `root` that nothing can match, whether dispatch is strict or not.
pub(crate) fn empty_parts(root: &Term) -> Vec<Source> {
    let mut empty = Vec::new();
    let approximation = Approximation::new(root, Strictness::Open, Elements::All);
    collect_empty(root, approximation, &mut Solver::default(), &mut empty);
    empty
}

fn collect_empty(term: &Term, approximation: Approximation<'_>, solver: &mut Solver, empty: &mut Vec<Source>) {
    // AWS accepts an EventBridge pattern even if nothing can match it, so dov does too. `lint` reports such a rule.
    if term.source.is_in_eventbridge() {
        return;
    }
    let before = empty.len();
    term.children().for_each(|child| collect_empty(child, approximation, solver, empty));
    // Any other term is empty only if a part of it is.
    let can_be_empty = matches!(term.op, Op::And(_) | Op::Not(_) | Op::Entries(..))
        || [Reading::Base64, Reading::Len].into_iter().any(|reading| term.as_read(reading).is_some());
    if empty.len() > before || !can_be_empty || solver.budget.is_spent() {
        return;
    }
    let string = Term::from(Test::kind(Kind::String));
    let (part, kind) = if let Op::Entries(_, pair) = &term.op { (&pair[0], Some(&string)) } else { (term, None) };
    let is_empty = EITHER_STRICTNESS.into_iter().all(|strictness| {
        let upper = Approximation { strictness, ..approximation }.of(part, Side::Upper);
        let claims: Vec<Claim<'_>> = kind.into_iter().chain([&upper]).map(Claim::holds).collect();
        matches!(solver.solve(&claims, Absence::OfArguments), Ok(None))
    });
    if is_empty {
        empty.push(term.source);
    }
}

/// Whether it is certain that nothing matches all of `nodes`.
pub fn is_contradiction(nodes: &[&Node]) -> bool {
    let terms: Vec<Term> = nodes.iter().copied().map(lower).collect();
    EITHER_STRICTNESS.into_iter().all(|strictness| {
        let upper = |term| Approximation::new(term, strictness, Elements::All).of(term, Side::Upper);
        let uppers: Vec<Term> = terms.iter().map(upper).collect();
        let claims: Vec<Claim<'_>> = uppers.iter().map(Claim::holds).collect();
        matches!(Solver::default().solve(&claims, Absence::OfArguments), Ok(None))
    })
}
