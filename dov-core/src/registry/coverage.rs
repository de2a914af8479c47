//! Searches for a value that a rule matches and no earlier rule takes. If there is no such value, the rule can never
//! win.
//!
//! Giving the solver every earlier rule would be slow, and most of them are irrelevant. So the solver starts with no
//! earlier rules. Each sample that it finds is looked up in the match tree. The rule that takes the sample becomes a
//! *blocker*, which the next sample must not match. The search ends with a sample that no rule takes, or with a proof
//! that no such sample exists.
//!
//! For `int` after `..5`, `"a"` and `5..`: the sample 0 adds the blocker `..5`, the sample 5 adds `5..`, and then no
//! sample is left. The rule `"a"` is never looked at.
//!
//! Some tables make every such search long: a value of `{"k99": absent}` must have 99 keys to get past the rules
//! `{"k0": absent}` to `{"k98": absent}`. So `lint` gives each rule a few solver steps of its own, and all rules share
//! a reserve of steps. If a rule runs out of steps, `lint` only checks whether a single earlier rule takes all its
//! values.

use super::hiding::{Givers, filled};
use super::near_misses::{Cover, Narrow, NearMisses};
use super::{Entry, Registry};
use crate::analysis::{Absence, Approximation, Claim, OutOfBudget, STEPS, Sample, Side, Solver};
use crate::context::Strictness;
use crate::form::literal;
use crate::form::wildcards::Letter;
use crate::lowered::{Op, Term, lower};
use crate::rule::Rule;
use crate::sorting;
use crate::tree::Rank;

/// A longer list of covering rules is reported as found, with no attempt to shorten it.
const MOST_TO_SHORTEN: usize = 16;

/// Each rule adds `STEPS_FOR_A_RULE` steps to the reserve, plus `STEPS_FOR_A_TERM` for each of its terms.
const STEPS_FOR_A_RULE: usize = 1000;
const STEPS_FOR_A_TERM: usize = 50;

/// The step budget and the near misses that all rules share during one `lint`.
pub(super) struct Reserve {
    steps: usize,
    near_misses: NearMisses,
}

impl Default for Reserve {
    fn default() -> Self {
        Self { steps: 2 * STEPS, near_misses: NearMisses::default() }
    }
}

/// Whether a value gets past some rules.
#[derive(Debug)]
pub enum Escape<'r> {
    /// This value gets past the rules, if their guards are false.
    By(Sample),
    /// No value gets past: together, these rules take every value.
    Blocked(Vec<&'r Rule>),
    /// The analysis could not tell.
    Unknown,
}

/// A rule, and a term for values that the rule is sure to take.
type Blocker<'r> = (&'r Entry, Term);

impl<T> Registry<T> {
    /// Whether some value of `rule` gets past the rules before it. If `rule` is `None`, whether any value gets past all
    /// the rules.
    pub(crate) fn escape(&self, rule: Option<&Rule>, strictness: Strictness) -> Escape<'_> {
        let entry = rule.and_then(|rule| Some(self.get(self.slot_of(rule.id)?)?.0));
        let wanted = rule.map(|rule| self.approximate_term(&filled(rule), strictness, Side::Upper));
        let wanted = wanted.as_ref().unwrap_or(&self.domain.term);
        let givers = entry.map(|own| Givers::of(own, &self.fillers())).unwrap_or_default();
        self.search_escape(entry, &givers, wanted, strictness, &mut Solver::default()).unwrap_or(Escape::Unknown)
    }

    /// As [`escape`](Self::escape), for one of many rules that share `reserve`.
    pub(super) fn escape_within(
        &self,
        own: &Entry,
        givers: &Givers<'_>,
        strictness: Strictness,
        reserve: &mut Reserve,
    ) -> Escape<'_> {
        let wanted = self.approximate_term(&filled(&own.rule), strictness, Side::Upper);
        let own_steps = STEPS_FOR_A_RULE + STEPS_FOR_A_TERM * wanted.size();
        reserve.steps += own_steps;
        let mut solver = Solver::with_steps(reserve.steps);
        let granted = solver.budget.steps;
        let escape = self.search_escape(Some(own), givers, &wanted, strictness, &mut solver);
        // A search that finds a dead rule is not charged, so that the reserve is left for finding the next one.
        if !matches!(escape, Ok(Escape::Blocked(_))) {
            reserve.steps -= granted - solver.budget.steps;
        }
        escape.unwrap_or_else(|OutOfBudget| {
            let narrow = Narrow { term: &wanted, strictness };
            let hider =
                self.single_hider(own, givers, &narrow, &mut reserve.near_misses, &mut Solver::with_steps(own_steps));
            hider.ok().flatten().map_or(Escape::Unknown, |hider| Escape::Blocked(vec![hider]))
        })
    }

    /// The first rule before `own` that by itself takes all the values of `own`.
    fn single_hider(
        &self,
        own: &Entry,
        givers: &Givers<'_>,
        narrow: &Narrow<'_>,
        near_misses: &mut NearMisses,
        solver: &mut Solver,
    ) -> Result<Option<&Rule>, OutOfBudget> {
        let Some(attempt) = self.attempt(solver, &self.claims(narrow.term, []), Some(&own.rule))? else {
            return Ok(None);
        };
        self.find_reached(&attempt, narrow.strictness, Rank::FIRST..own.rank, |entry| {
            let hides = givers.hides_by_tests(entry)
                && !self.plainly_misses(entry, &attempt, narrow.strictness)
                && matches!(self.cover(&entry.rule, narrow, near_misses, solver)?, Cover::Full);
            Ok(hides.then_some(&entry.rule))
        })
    }

    fn search_escape(
        &self,
        own: Option<&Entry>,
        givers: &Givers<'_>,
        wanted: &Term,
        strictness: Strictness,
        solver: &mut Solver,
    ) -> Result<Escape<'_>, OutOfBudget> {
        let mut blockers: Vec<Blocker<'_>> = Vec::new();
        // The solver cannot see that a pattern with repeated wildcards covers itself.
        let is_repeat = |entry: &Entry| {
            own.is_some_and(|own| own.rule.pattern == entry.rule.pattern)
                && !entry.rule.pattern.has_guards()
                && givers.hides_by_tests(entry)
        };
        loop {
            let claims = self.claims(wanted, blockers.iter().map(|(_, taken)| taken));
            let Some(attempt) = self.attempt(solver, &claims, own.map(|own| &own.rule))? else {
                return Ok(Escape::Blocked(self.shortened(wanted, blockers)));
            };
            let found =
                self.find_reached(&attempt, strictness, Rank::FIRST..own.map_or(Rank::LAST, |own| own.rank), |entry| {
                    if self.plainly_misses(entry, &attempt, strictness) && !is_repeat(entry) {
                        return Ok(None);
                    }
                    solver.spend(1)?;
                    let Some(taken) = givers.taken_by(entry) else { return Ok(None) };
                    let taken = self.taken_near(&taken, &attempt.sample, strictness, solver)?;
                    let is_new = || !blockers.iter().any(|(known, _)| known.rank == entry.rank);
                    let blocks = is_repeat(entry)
                        || if attempt.is_only_a_guess { is_new() } else { attempt.sample.matches(&taken) };
                    Ok(blocks.then_some((entry, taken)))
                });
            match found? {
                Some((entry, _)) if is_repeat(entry) => return Ok(Escape::Blocked(vec![&entry.rule])),
                Some(blocker) => blockers.push(blocker),
                None => return Ok(if attempt.is_only_a_guess { Escape::Unknown } else { Escape::By(attempt.sample) }),
            }
        }
    }

    /// The rules of `blockers` in rank order, without the rules that are not needed to cover `wanted`.
    fn shortened<'r>(&self, wanted: &Term, mut blockers: Vec<Blocker<'r>>) -> Vec<&'r Rule> {
        sorting::sort_by_key(&mut blockers, |(entry, _)| entry.rank);
        if blockers.len() <= MOST_TO_SHORTEN {
            for index in (0..blockers.len()).rev() {
                let spare = blockers.remove(index);
                if !matches!(self.solve(&self.claims(wanted, blockers.iter().map(|(_, taken)| taken))), Ok(None)) {
                    blockers.insert(index, spare);
                }
            }
        }
        blockers.dedup_by_key(|(entry, _)| entry.rank);
        blockers.into_iter().map(|(entry, _)| &entry.rule).collect()
    }

    /// Whether it is certain that no value matches `rule`.
    pub(super) fn matches_nothing(&self, rule: &Rule, strictness: Strictness) -> bool {
        matches!(self.solve(&self.claims(&self.approximate(rule, strictness, Side::Upper), [])), Ok(None))
    }

    /// A value that is sure to match both terms.
    pub(super) fn shared_value(&self, terms: [&Term; 2], strictness: Strictness) -> Option<Sample> {
        let both = Term::from(Op::And(terms.map(|term| self.approximate_term(term, strictness, Side::Lower)).into()));
        self.solve(&self.claims(&both, [])).ok()?.filter(|sample| sample.matches(&both))
    }

    pub(super) fn claims<'n>(&'n self, wanted: &'n Term, taken: impl IntoIterator<Item = &'n Term>) -> Vec<Claim<'n>> {
        [Claim::holds(&self.domain.term), Claim::holds(wanted)]
            .into_iter()
            .chain(taken.into_iter().map(Claim::fails))
            .collect()
    }

    pub(super) fn solve(&self, claims: &[Claim<'_>]) -> Result<Option<Sample>, OutOfBudget> {
        Solver::default().solve(claims, self.absence())
    }

    pub(super) fn absence(&self) -> Absence {
        if self.domain.has_arguments { Absence::OfArguments } else { Absence::OfValue }
    }

    pub(super) fn approximate(&self, rule: &Rule, strictness: Strictness, side: Side) -> Term {
        self.approximate_term(&rule.pattern.lowered(), strictness, side)
    }

    pub(super) fn approximate_term(&self, term: &Term, strictness: Strictness, side: Side) -> Term {
        Approximation::new(term, strictness, self.elements).of(term, side)
    }

    /// A term for values that are sure to match `root`, with each wildcard fixed to its value in `sample`.
    fn taken_near(
        &self,
        root: &Term,
        sample: &Sample,
        strictness: Strictness,
        solver: &mut Solver,
    ) -> Result<Term, OutOfBudget> {
        let context = self.context(strictness);
        let finders = if let Op::Scope(scope) = &root.op { &scope.finders[..] } else { &[] };
        let mut values: Vec<(Letter, Term)> = Vec::new();
        for (letter, finder) in finders {
            let value = sample.with_view(|view| literal(finder.find(view, &context).value(&context), 0));
            let Ok(value) = value.as_ref().map(lower) else { continue };
            // The value is copied to every occurrence of its wildcard, so charge the budget for all the copies.
            let copied_terms =
                count(&value, &|_| true) * count(root, &|op| matches!(op, Op::Same(own) if own == letter));
            solver.budget.spend_bytes(copied_terms.saturating_mul(size_of::<Term>()))?;
            values.push((*letter, value));
        }
        let approximation = Approximation::new(root, strictness, self.elements);
        Ok(Approximation { values: &values, ..approximation }.of(root, Side::Lower))
    }
}

/// How many terms in `term` pass `test`.
fn count(term: &Term, test: &impl Fn(&Op) -> bool) -> usize {
    usize::from(test(&term.op)) + term.children().map(|child| count(child, test)).sum::<usize>()
}
