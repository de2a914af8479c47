//! Which values get past which rules.
//!
//! Handing the solver every earlier rule would be slow, and most have no bearing. So it starts with
//! none. Each sample that it finds is looked up in the match tree, and the rule that takes the sample
//! joins the question. That ends with a sample that no rule takes, or with a proof that there is none.
//!
//! For `int` after `..5`, `"a"` and `5..`: the sample 0 brings in `..5`, the sample 5 brings in `5..`,
//! and then there is no sample. `"a"` is never looked at.

use super::{Entry, Registry};
use crate::analysis::{Approximation, Claim, OutOfBudget, Reach, Room, Sample, Side, Solver};
use crate::context::Strictness;
use crate::form::literal;
use crate::form::wildcards::Letter;
use crate::lowered::{Op, Term, lower};
use crate::rule::Rule;
use crate::tree::Rank;

/// A longer list of covering rules is reported as found, with no attempt to shorten it.
const MOST_TO_SHORTEN: usize = 16;

/// Whether a value gets past some rules.
#[derive(Debug)]
pub enum Escape<'r> {
    /// This one does, if their guards are false.
    By(Sample),
    /// None does: these rules take them all.
    Blocked(Vec<&'r Rule>),
    /// The analysis could not tell.
    Unknown,
}

/// A rule, and values that it is sure to take.
type Blocker<'r> = (&'r Entry, Term);

impl<T> Registry<T> {
    /// Whether a value of `rule` gets past the rules before it. Without a rule: any value, and all rules.
    pub(crate) fn escape(&self, rule: Option<&Rule>, strictness: Strictness) -> Escape<'_> {
        let entry = rule.map(|rule| &self.entries[rule.id.slot.index()]);
        let wanted = rule.map(|rule| self.approximate(rule, strictness, Side::Upper));
        self.search_escape(entry, wanted.as_ref().unwrap_or(&self.domain.term), strictness).unwrap_or(Escape::Unknown)
    }

    fn search_escape(
        &self,
        own: Option<&Entry>,
        wanted: &Term,
        strictness: Strictness,
    ) -> Result<Escape<'_>, OutOfBudget> {
        let mut solver = Solver::default();
        let mut blockers: Vec<Blocker<'_>> = Vec::new();
        // The solver cannot see that a pattern with repeated wildcards covers itself.
        let is_repeat = |entry: &Entry| {
            own.is_some_and(|own| own.rule.pattern == entry.rule.pattern) && !entry.rule.pattern.has_guards()
        };
        loop {
            let claims = self.claims(wanted, blockers.iter().map(|(_, taken)| taken));
            let Some(attempt) = self.attempt(&mut solver, &claims, own.map(|own| &own.rule))? else {
                return Ok(Escape::Blocked(self.shortened(wanted, blockers)));
            };
            let found =
                self.find_reached(&attempt, strictness, Rank::FIRST..own.map_or(Rank::LAST, |own| own.rank), |entry| {
                    // A proof that a match is exhaustive refuses nothing, so it may have more steps than it had.
                    solver.spend(usize::from(own.is_some() || self.reach == Reach::Full))?;
                    let Some(taken) = self.taken_near(&entry.rule, &attempt.sample, strictness, &mut solver)? else {
                        return Ok(None);
                    };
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

    /// The rules of `blockers` that are needed, in order.
    fn shortened<'r>(&self, wanted: &Term, mut blockers: Vec<Blocker<'r>>) -> Vec<&'r Rule> {
        blockers.sort_by_key(|(entry, _)| entry.rank);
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

    /// A value that both rules are sure to match.
    pub(super) fn shared_value(&self, rules: [&Rule; 2], strictness: Strictness) -> Option<Sample> {
        let both = Term::from(Op::And(rules.map(|rule| self.approximate(rule, strictness, Side::Lower)).into()));
        let sample = self.solve(&self.claims(&both, [])).ok()??;
        (rules.iter().all(|rule| rule.condition().is_none()) && sample.matches(&both)).then_some(sample)
    }

    pub(super) fn claims<'n>(&'n self, wanted: &'n Term, taken: impl IntoIterator<Item = &'n Term>) -> Vec<Claim<'n>> {
        [Claim::holds(&self.domain.term), Claim::holds(wanted)]
            .into_iter()
            .chain(taken.into_iter().map(Claim::fails))
            .collect()
    }

    pub(super) fn solve(&self, claims: &[Claim<'_>]) -> Result<Option<Sample>, OutOfBudget> {
        Solver::default().solve(claims, self.room())
    }

    pub(super) fn room(&self) -> Room {
        if self.domain.has_arguments { Room::Arguments } else { Room::MayBeAbsent }
    }

    pub(super) fn approximate(&self, rule: &Rule, strictness: Strictness, side: Side) -> Term {
        let term = rule.pattern.lowered();
        Approximation::new(&term, self.reach, strictness, self.elements).of(&term, side)
    }

    /// Values that `rule` is sure to take, with its wildcards fixed at what they are in `sample`.
    fn taken_near(
        &self,
        rule: &Rule,
        sample: &Sample,
        strictness: Strictness,
        solver: &mut Solver,
    ) -> Result<Option<Term>, OutOfBudget> {
        if rule.condition().is_some() {
            return Ok(None);
        }
        let root = rule.pattern.lowered();
        let context = self.context(strictness);
        let finders = if let Op::Scope(scope) = &root.op { &scope.finders[..] } else { &[] };
        let mut values: Vec<(Letter, Term)> = Vec::new();
        for (letter, finder) in finders {
            let value = sample.with_view(|view| literal(finder.find(view, &context).value(&context), 0));
            let Ok(value) = value.as_ref().map(lower) else { continue };
            // The value is copied to each place of its letter.
            let copied_terms =
                count(&value, &|_| true) * count(&root, &|op| matches!(op, Op::Same(own) if own == letter));
            solver.budget.spend_bytes(copied_terms.saturating_mul(size_of::<Term>()))?;
            values.push((*letter, value));
        }
        let approximation = Approximation::new(&root, self.reach, strictness, self.elements);
        Ok(Some(Approximation { values: &values, ..approximation }.of(&root, Side::Lower)))
    }
}

/// How many terms in `term` pass `test`.
fn count(term: &Term, test: &impl Fn(&Op) -> bool) -> usize {
    usize::from(test(&term.op)) + term.children().map(|child| count(child, test)).sum::<usize>()
}
