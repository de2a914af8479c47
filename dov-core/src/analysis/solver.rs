//! Finds a value of which some claims are true, one kind of value at a time.
//!
//! For `null`, `bool`s, numbers and string literals there are few values worth trying, and each is
//! tried. For the rest, `|`, `&` and `!` are split into cases until only plain claims remain, and
//! those go to `strings`, `arrays` or `objects`.

use super::Sample;
use crate::form::{Form, Node};
use crate::kind::Kind;

/// The steps that one question may take. Raising it may refuse patterns that users have stored.
const BUDGET: usize = 200_000;

/// How deep the search may recurse, which keeps it within a small stack.
const MAX_DEPTH: usize = 160;

/// That a value does, or does not, match an approximated pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim<'n> {
    pub(super) node: &'n Node,
    pub(super) holds: bool,
}

impl<'n> Claim<'n> {
    pub(crate) fn holds(node: &'n Node) -> Self {
        Self { node, holds: true }
    }

    pub(crate) fn fails(node: &'n Node) -> Self {
        Self { node, holds: false }
    }

    /// The claim about a part that goes with this one about the whole.
    pub(super) fn about(self, node: &'n Node) -> Self {
        Self { node, ..self }
    }

    pub(crate) fn is_true_of(self, sample: &Sample) -> bool {
        sample.matches(self.node) == self.holds
    }
}

/// What may be missing from the value sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Room {
    /// Nothing.
    Present,
    /// The value itself.
    MayBeAbsent,
    /// The value, or its elements.
    Arguments,
}

/// The budget ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfSteps;

/// `None` is a proof that there is no such value.
pub(super) type Solved = Result<Option<Sample>, OutOfSteps>;

/// Solves claims that are all of one kind and hold no `|`, `&` or `!` at their top.
type PlainSolver<'s, 'n> = &'s dyn Fn(&mut Solver, &[Claim<'n>]) -> Solved;

#[derive(Debug)]
pub(crate) struct Solver {
    steps_left: usize,
    depth: usize,
}

impl Solver {
    pub(crate) fn new() -> Self {
        Self { steps_left: BUDGET, depth: 0 }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.steps_left == 0
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.is_spent() { Err(OutOfSteps) } else { Ok(()) }
    }

    pub(super) fn deeper<T>(
        &mut self,
        search: impl FnOnce(&mut Self) -> Result<T, OutOfSteps>,
    ) -> Result<T, OutOfSteps> {
        self.spend(if self.depth == MAX_DEPTH { BUDGET } else { 1 })?;
        self.depth += 1;
        let found = search(self);
        self.depth -= 1;
        found
    }

    /// A value of which every claim is true.
    pub(crate) fn solve(&mut self, claims: &[Claim<'_>], room: Room) -> Solved {
        let mut leaves = Vec::new();
        claims.iter().for_each(|claim| collect_leaves(*claim, &mut leaves));
        self.spend(leaves.len() + 1)?;
        if room != Room::Present && claims.iter().all(|claim| claim.node.accepts_absent() == claim.holds) {
            return Ok(Some(Sample::One(None)));
        }
        let is_possible = |kind| claims.iter().all(|claim| truth(claim.node, kind) != Some(!claim.holds));
        for kind in [Kind::Null, Kind::Bool, Kind::Int, Kind::Float, Kind::String, Kind::Array, Kind::Object] {
            if !is_possible(kind) {
                continue;
            }
            for value in super::scalars::worth_trying(kind, &leaves) {
                self.spend(leaves.len())?;
                let sample = Sample::of(value);
                if claims.iter().all(|claim| claim.is_true_of(&sample)) {
                    return Ok(Some(sample));
                }
            }
            let found = match kind {
                Kind::String => self
                    .split(claims.to_vec(), Vec::new(), kind, &|solver, plain| solver.string(plain, claims, &leaves))?,
                Kind::Array => {
                    self.split(claims.to_vec(), Vec::new(), kind, &|solver, plain| solver.array(plain, room))?
                }
                Kind::Object => self.split(claims.to_vec(), Vec::new(), kind, &Self::object)?,
                _ => None,
            };
            if found.is_some() {
                return Ok(found);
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
            let known = if matches!(claim.node.form, Form::String(_)) { Some(false) } else { truth(claim.node, kind) };
            match (known, &claim.node.form, claim.holds) {
                (Some(truth), _, holds) if truth == holds => {}
                (Some(_), ..) => return Ok(None),
                (None, Form::Not(inner), holds) => pending.push(Claim { node: inner, holds: !holds }),
                (None, Form::And(parts), true) | (None, Form::Or(parts), false) => {
                    pending.extend(parts.iter().rev().map(|part| claim.about(part)))
                }
                (None, Form::And(_) | Form::Or(_), _) => choices.push(claim),
                _ => plain.push(claim),
            }
        }
        let Some((choice, other_choices)) = choices.split_first() else {
            return self.deeper(|solver| solve_plain(solver, &plain));
        };
        if !other_choices.is_empty() && self.deeper(|solver| solve_plain(solver, &plain))?.is_none() {
            return Ok(None);
        }
        for case in choice.node.children() {
            let pending = [&[choice.about(case)], other_choices].concat();
            if let Some(found) = self.deeper(|solver| solver.split(pending, plain.clone(), kind, solve_plain))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The claims under the `|`, `&` and `!` at the top of `claim`, each turned by the `!`s above it.
fn collect_leaves<'n>(claim: Claim<'n>, leaves: &mut Vec<Claim<'n>>) {
    match &claim.node.form {
        Form::Not(inner) => collect_leaves(Claim { node: inner, holds: !claim.holds }, leaves),
        Form::Or(parts) | Form::And(parts) => parts.iter().for_each(|part| collect_leaves(claim.about(part), leaves)),
        _ => leaves.push(claim),
    }
}

/// Whether `node` matches a value of `kind`, where the kind alone decides it.
fn truth(node: &Node, kind: Kind) -> Option<bool> {
    let fold = |parts: &[Node], decisive: bool| {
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
    match &node.form {
        Form::Not(inner) => truth(inner, kind).map(|truth| !truth),
        Form::Or(parts) => fold(parts, true),
        Form::And(parts) => fold(parts, false),
        _ if !node.kinds().contains(kind) => Some(false),
        Form::Any | Form::Null => Some(true),
        Form::Type(name) if name.range().is_none() => Some(true),
        _ => None,
    }
}
