//! Gets a sample value from the solver, and finds the rules whose routes the sample passes.

use std::ops::Range;

use super::{Entry, Registry};
use crate::analysis::{Claim, OutOfBudget, Sample, Solver};
use crate::context::{Context, Strictness};
use crate::lowered::{Op, Presence, Term, Test};
use crate::rule::{Rule, RuleSlot};
use crate::tree::{Rank, Tree};
use crate::view::View;

/// A sample from the solver, and how well it represents the values that the claims describe.
pub(super) struct Attempt {
    pub(super) sample: Sample,
    /// Whether the sample fails one of the claims. For example, the solver cannot always make a string that matches a
    /// regex.
    pub(super) is_only_a_guess: bool,
    /// Whether the match tree can be used to find the rules for this sample. It is false for a poor guess, which would
    /// miss relevant rules.
    is_fit_for_the_tree: bool,
}

impl<T> Registry<T> {
    /// A sample for `claims`, which are about the values of `rule` if there is one.
    pub(super) fn attempt(
        &self,
        solver: &mut Solver,
        claims: &[Claim<'_>],
        rule: Option<&Rule>,
    ) -> Result<Option<Attempt>, OutOfBudget> {
        let Some(sample) = solver.solve(claims, self.absence())? else { return Ok(None) };
        let is_a_guess = |sample: &Sample| !claims.iter().all(|claim| claim.is_true_of(sample));
        if !is_a_guess(&sample) {
            return Ok(Some(Attempt { sample, is_only_a_guess: false, is_fit_for_the_tree: true }));
        }
        let fit = rule
            .and_then(|rule| solver.guess_again(claims, self.absence(), 0).filter(|guess| passes_a_route(guess, rule)));
        Ok(Some(match fit {
            Some(sample) => Attempt { is_only_a_guess: is_a_guess(&sample), sample, is_fit_for_the_tree: true },
            None => Attempt { sample, is_only_a_guess: true, is_fit_for_the_tree: false },
        }))
    }

    /// Tries `test` on the rules among `ranks` whose routes the sample passes, in order.
    pub(super) fn find_reached<'r, R>(
        &'r self,
        attempt: &Attempt,
        strictness: Strictness,
        ranks: Range<Rank>,
        mut test: impl FnMut(&'r Entry) -> Result<Option<R>, OutOfBudget>,
    ) -> Result<Option<R>, OutOfBudget> {
        let context = self.context(strictness);
        let found = attempt.sample.with_view(|view| {
            if attempt.is_fit_for_the_tree {
                let found = self.tree.search(view, &context, ranks.start, |candidate| {
                    if candidate.rank >= ranks.end {
                        return Some(None);
                    }
                    test(&self.entries[candidate.slot.index()]).transpose().map(Some)
                });
                return found.flatten();
            }
            self.ranked.range(ranks).find_map(|(_, slot)| {
                let entry = &self.entries[slot.index()];
                is_near(entry.rule.pattern.kept_lowered(), view, &context).then(|| test(entry).transpose())?
            })
        });
        found.transpose()
    }
}

fn passes_a_route(sample: &Sample, rule: &Rule) -> bool {
    let mut alone = Tree::default();
    alone.insert(&rule.pattern.lowered(), Rank::FIRST, RuleSlot(0));
    sample.with_view(|view| alone.search(view, &Context::default(), Rank::FIRST, Some).is_some())
}

/// Whether `guess` has the literals and the kinds that `term` asks for. Tests on text do not count, because those are
/// the tests that a guess gets wrong.
fn is_near(term: &Term, guess: View<'_>, context: &Context) -> bool {
    match &term.op {
        _ if term.accepts_absent() => true,
        Op::Test(test) if !matches!(test, Test::Text(_)) => test.passes(guess),
        Op::And(_) | Op::Bind(_) | Op::Scope(_) => term.children().all(|side| is_near(side, guess, context)),
        Op::Or(_) => term.children().any(|side| is_near(side, guess, context)),
        Op::Parts(parts) => {
            let mut required = parts.each.iter().filter(|part| part.presence == Presence::Required);
            guess.is(term.kinds()) && required.all(|part| is_near(&part.term, guess.step(&part.step, context), context))
        }
        Op::Test(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
            guess.is(term.kinds())
        }
    }
}
