//! Searches for a value that a rule matches and no earlier rule takes. If there is no such value, the rule can never
//! win.
//!
//! Giving the solver every earlier rule would be slow, and most of them are irrelevant. So the solver starts with no
//! earlier rules. Each sample that it finds is looked up in the table. The rule that takes the sample becomes a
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

use dov_base::sorting;

use super::near_misses::Cover;
use super::{Analysis, Givers, Listed, NearMisses, Rank, RuleSlot};
use crate::form::Letter;
use crate::solver::{Approximation, OutOfBudget, STEPS, Sample, Side, Solver};
use crate::terms::{Op, Term};

/// A longer list of covering rules is reported as found, with no attempt to shorten it.
const MOST_TO_SHORTEN: usize = 16;

/// Each rule adds `STEPS_FOR_A_RULE` steps to the reserve, plus `STEPS_FOR_A_TERM` for each of its terms.
const STEPS_FOR_A_RULE: usize = 1000;
const STEPS_FOR_A_TERM: usize = 50;

/// The step budget and the near misses that all rules share during one `lint`.
pub struct Reserve {
    steps: usize,
    near_misses: NearMisses,
}

impl Default for Reserve {
    fn default() -> Self {
        Self { steps: 2 * STEPS, near_misses: NearMisses::default() }
    }
}

/// Whether a value gets past some rules.
pub enum Escape {
    /// This value gets past the rules, if their guards are false.
    By(Sample),
    /// No value gets past: together, these rules take every value.
    Blocked(Vec<RuleSlot>),
    Unknown,
}

/// A rule, and a term for values that the rule is sure to take.
type Blocker<'r> = (Listed<'r>, Term);

impl<'r> Analysis<'r> {
    /// Whether some value of `rule` gets past the rules before it. If `rule` is `None`, whether any value gets past all
    /// the rules.
    pub fn escape(self, rule: Option<Listed<'r>>) -> Escape {
        let wanted = rule.map(|rule| self.approximate(&rule.pattern.filled(), Side::Upper));
        let fillers = if rule.is_some() { self.fillers() } else { Vec::new() };
        let givers = rule.map(|own| Givers::of(own, &fillers)).unwrap_or_default();
        let wanted = wanted.as_ref().unwrap_or(&self.domain.term);
        self.search_escape(rule, &givers, wanted, &mut Solver::default()).unwrap_or(Escape::Unknown)
    }

    /// As [`escape`](Self::escape), for one of many rules that share `reserve`.
    pub fn escape_within(self, own: Listed<'r>, givers: &Givers<'_>, reserve: &mut Reserve) -> Escape {
        let wanted = self.approximate(&own.pattern.filled(), Side::Upper);
        let own_steps = STEPS_FOR_A_RULE + STEPS_FOR_A_TERM * wanted.size();
        reserve.steps += own_steps;
        let mut solver = Solver::with_steps(reserve.steps);
        let granted = solver.budget.steps;
        let escape = self.search_escape(Some(own), givers, &wanted, &mut solver);
        // A search that finds a dead rule is not charged, so that the reserve is left for finding the next one.
        if !matches!(escape, Ok(Escape::Blocked(_))) {
            reserve.steps -= granted - solver.budget.steps;
        }
        escape.unwrap_or_else(|OutOfBudget| {
            let hider =
                self.single_hider(own, givers, &wanted, &mut reserve.near_misses, &mut Solver::with_steps(own_steps));
            hider.ok().flatten().map_or(Escape::Unknown, |hider| Escape::Blocked(vec![hider]))
        })
    }

    /// The first rule before `own` that by itself takes all the `wanted` values.
    fn single_hider(
        self,
        own: Listed<'r>,
        givers: &Givers<'_>,
        wanted: &Term,
        near_misses: &mut NearMisses,
        solver: &mut Solver,
    ) -> Result<Option<RuleSlot>, OutOfBudget> {
        let Some(probe) = self.probe(solver, &self.claims(wanted, []), Some(own.pattern))? else { return Ok(None) };
        self.find_reached(&probe, Rank::FIRST..own.rank, |rule, plainly_misses| {
            let hides = givers.hides_by_tests(rule)
                && !plainly_misses()
                && matches!(self.cover(rule, wanted, near_misses, solver)?, Cover::Full);
            Ok(hides.then_some(rule.slot))
        })
    }

    fn search_escape(
        self,
        own: Option<Listed<'r>>,
        givers: &Givers<'_>,
        wanted: &Term,
        solver: &mut Solver,
    ) -> Result<Escape, OutOfBudget> {
        let mut blockers: Vec<Blocker<'r>> = Vec::new();
        // The solver cannot see that a pattern with repeated wildcards covers itself.
        let is_repeat = |rule: Listed<'_>| {
            own.is_some_and(|own| own.pattern.root == rule.pattern.root)
                && !rule.pattern.has_guards()
                && givers.hides_by_tests(rule)
        };
        loop {
            let claims = self.claims(wanted, blockers.iter().map(|(_, taken)| taken));
            let Some(probe) = self.probe(solver, &claims, own.map(|own| own.pattern))? else {
                return Ok(Escape::Blocked(self.needed(wanted, blockers)));
            };
            let earlier = Rank::FIRST..own.map_or(Rank::LAST, |own| own.rank);
            let found = self.find_reached(&probe, earlier, |rule, plainly_misses| {
                if plainly_misses() && !is_repeat(rule) {
                    return Ok(None);
                }
                solver.spend(1)?;
                let Some(taken) = givers.taken_by(rule) else { return Ok(None) };
                let taken = self.taken_near(&taken, &probe.sample, solver)?;
                let is_new = || !blockers.iter().any(|(known, _)| known.rank == rule.rank);
                let blocks =
                    is_repeat(rule) || if probe.is_only_a_guess { is_new() } else { probe.sample.matches(&taken) };
                Ok(blocks.then_some((rule, taken)))
            });
            match found? {
                Some((rule, _)) if is_repeat(rule) => return Ok(Escape::Blocked(vec![rule.slot])),
                Some(blocker) => blockers.push(blocker),
                None => return Ok(if probe.is_only_a_guess { Escape::Unknown } else { Escape::By(probe.sample) }),
            }
        }
    }

    /// The rules of `blockers` in rank order, without the rules that are not needed to cover `wanted`.
    fn needed(self, wanted: &Term, mut blockers: Vec<Blocker<'r>>) -> Vec<RuleSlot> {
        sorting::sort_by_key(&mut blockers, |(rule, _)| rule.rank);
        if blockers.len() <= MOST_TO_SHORTEN {
            for index in (0..blockers.len()).rev() {
                let spare = blockers.remove(index);
                if !self.is_impossible(&self.claims(wanted, blockers.iter().map(|(_, taken)| taken))) {
                    blockers.insert(index, spare);
                }
            }
        }
        let mut slots: Vec<RuleSlot> = blockers.iter().map(|(rule, _)| rule.slot).collect();
        slots.dedup();
        slots
    }

    /// A term for values that are sure to match `root`, with each wildcard fixed to its value in `sample`.
    fn taken_near(self, root: &Term, sample: &Sample, solver: &mut Solver) -> Result<Term, OutOfBudget> {
        let values = sample.wildcards(root, self.elements);
        for (letter, value) in &values {
            // The value is copied to every occurrence of its wildcard, so charge the budget for all the copies.
            let copied_terms = value.size() * occurrences(root, *letter);
            solver.budget.spend_bytes(copied_terms.saturating_mul(size_of::<Term>()))?;
        }
        Ok(Approximation { values: &values, ..Approximation::new(root, self.strictness, self.elements) }
            .of(root, Side::Lower))
    }
}

fn occurrences(term: &Term, letter: Letter) -> usize {
    usize::from(matches!(term.op, Op::Same(own) if own == letter))
        + term.children().map(|child| occurrences(child, letter)).sum::<usize>()
}
