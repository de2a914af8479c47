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

mod approximate;
mod arrays;
mod cells;
mod objects;
mod sample;
mod scalars;
mod solver;
mod strings;

pub(crate) use self::approximate::{Approximation, Side};
pub use self::sample::Sample;
pub(crate) use self::solver::{Claim, OutOfSteps, Room, Solver};
use crate::form::{Form, Node, TypeName, wildcards};

/// The smallest parts of `root` that nothing can match, whether dispatch is strict or not.
pub(crate) fn empty_parts(root: &Node) -> Vec<&Node> {
    let mut empty = Vec::new();
    if root.any(&can_be_empty) {
        collect_empty(root, wildcards::lone(root), &mut Solver::new(), &mut empty);
    }
    empty
}

/// Any other form is empty only if a part of it is.
fn can_be_empty(form: &Form) -> bool {
    matches!(form, Form::And(_) | Form::Not(_) | Form::Dict(_))
}

fn collect_empty<'a>(node: &'a Node, lone: wildcards::Letters, solver: &mut Solver, empty: &mut Vec<&'a Node>) {
    let before = empty.len();
    node.children().for_each(|child| collect_empty(child, lone, solver, empty));
    if empty.len() > before || !can_be_empty(&node.form) || solver.is_spent() {
        return;
    }
    let (part, kind) = match &node.form {
        Form::Dict(pair) => (&pair[0], Some(Node::from(Form::Type(TypeName::STR)))),
        _ => (node, None),
    };
    let is_empty = [false, true].into_iter().all(|strict| {
        let upper = Approximation { strict, first_only: false, lone, values: &[] }.of(part, Side::Upper);
        let claims: Vec<Claim<'_>> = kind.iter().chain([&upper]).map(Claim::holds).collect();
        matches!(solver.solve(&claims, Room::Arguments), Ok(None))
    });
    if is_empty {
        empty.push(node);
    }
}

/// Whether it is certain that nothing matches all of `nodes`.
pub fn is_contradiction(nodes: &[&Node]) -> bool {
    [false, true].into_iter().all(|strict| {
        let uppers: Vec<Node> =
            nodes.iter().map(|node| Approximation::for_pattern(node, strict, false).of(node, Side::Upper)).collect();
        let claims: Vec<Claim<'_>> = uppers.iter().map(Claim::holds).collect();
        matches!(Solver::new().solve(&claims, Room::Arguments), Ok(None))
    })
}
