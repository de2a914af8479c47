//! Gets a sample value from the solver, and finds the rules whose routes the sample passes.

use std::ops::Range;

use dov_base::{Presence, Testable};

use super::{Analysis, Listed, Rank};
use crate::plan::Planner;
use crate::solver::{Claim, OutOfBudget, Sample, Solver};
use crate::terms::{Checked, Op, Term, Test};

/// A sample from the solver, and how well it represents the values that the claims describe.
pub(super) struct Probe {
    pub(super) sample: Sample,
    /// Whether the sample fails one of the claims. For example, the solver cannot always make a string that matches a
    /// regex.
    pub(super) is_only_a_guess: bool,
    /// Whether routes can be used to find the rules for this sample. It is false for a poor guess, which would
    /// miss relevant rules.
    is_fit_for_routes: bool,
}

impl<'r> Analysis<'r> {
    /// A sample for `claims`, which are about the values of `pattern` if there is one.
    pub(super) fn probe(
        self,
        solver: &mut Solver,
        claims: &[Claim<'_>],
        pattern: Option<&Checked>,
    ) -> Result<Option<Probe>, OutOfBudget> {
        let Some(sample) = solver.solve(claims, self.absence())? else { return Ok(None) };
        let is_a_guess = |sample: &Sample| !claims.iter().all(|claim| claim.is_true_of(sample));
        if !is_a_guess(&sample) {
            return Ok(Some(Probe { sample, is_only_a_guess: false, is_fit_for_routes: true }));
        }
        let fit = pattern.and_then(|pattern| {
            let mut alone = Planner::default();
            alone.add(&pattern.lowered());
            solver.guess_again(claims, self.absence(), 0).filter(|guess| alone.reaches(0, guess))
        });
        Ok(Some(match fit {
            Some(sample) => Probe { is_only_a_guess: is_a_guess(&sample), sample, is_fit_for_routes: true },
            None => Probe { sample, is_only_a_guess: true, is_fit_for_routes: false },
        }))
    }

    /// Tries `test` on the rules among `ranks` that the sample reaches, in order. See [`RuleVisitor`](super::RuleVisitor).
    pub(super) fn find_reached<R>(
        self,
        probe: &Probe,
        ranks: Range<Rank>,
        mut test: impl FnMut(Listed<'r>, &dyn Fn() -> bool) -> Result<Option<R>, OutOfBudget>,
    ) -> Result<Option<R>, OutOfBudget> {
        let mut found = Ok(None);
        let routed = probe.is_fit_for_routes.then_some((&probe.sample, self.strictness));
        self.rules.visit(ranks, routed, &mut |rule, plainly_misses| {
            if routed.is_some() || is_near(rule.pattern.kept_lowered(), &probe.sample) {
                found = test(rule, &|| !probe.is_only_a_guess && plainly_misses());
            }
            !matches!(found, Ok(None))
        });
        found
    }
}

/// Whether `guess` has the literals and the kinds that `term` asks for. Tests on text do not count, because those are
/// the tests that a guess gets wrong.
fn is_near(term: &Term, guess: &Sample) -> bool {
    match &term.op {
        _ if term.accepts_absent() => true,
        Op::Test(test) if !matches!(test, Test::Text(_)) => test.passes(guess),
        Op::And(_) | Op::Bind(_) | Op::Scope(_) => term.children().all(|side| is_near(side, guess)),
        Op::Or(_) => term.children().any(|side| is_near(side, guess)),
        Op::Parts(parts) => {
            let mut required = parts.each.iter().filter(|part| part.presence == Presence::Required);
            guess.is(term.kinds()) && required.all(|part| is_near(&part.term, &guess.step(&part.step)))
        }
        Op::Test(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
            guess.is(term.kinds())
        }
    }
}
