//! Questions about a table of rules: which rule can never win, and where a more specific rule goes.
//!
//! A registry and a macro keep their rules in different ways. Each is a [`RuleSet`], so both get the same answers.

mod coverage;
mod domain;
mod generality;
mod hiding;
mod near_misses;
mod reached;

use std::ops::Range;

use dov_base::{Elements, Strictness};

pub use self::coverage::{Escape, Reserve};
pub use self::domain::Domain;
pub use self::generality::Generality;
pub use self::hiding::Givers;
pub use self::near_misses::NearMisses;
use crate::solver::{Absence, Approximation, Claim, Sample, Side, Solver};
use crate::terms::{Checked, Op, Term};

/// A rule's place in the order of rules. The lowest rank wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(pub u128);

impl Rank {
    pub const FIRST: Self = Self(0);
    pub const LAST: Self = Self(u128::MAX);

    /// The next rank, or `None` for the last rank.
    #[inline]
    pub fn next(self) -> Option<Self> {
        self.0.checked_add(1).map(Self)
    }
}
/// Where a table keeps a rule. The slot of a removed rule is used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleSlot(pub u32);

impl RuleSlot {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the analysis knows of a rule.
#[derive(Clone, Copy)]
pub struct Listed<'r> {
    pub slot: RuleSlot,
    pub rank: Rank,
    pub pattern: &'r Checked,
    /// The text of its `if`. Such a rule may refuse any value, so it covers none.
    pub condition: Option<&'r str>,
}

impl Listed<'_> {
    /// Whether `later` has all the tests of this rule, and so gets its turn. The `if` counts only if it has run.
    pub fn gives_turn_to(self, later: Listed<'_>, has_passed_if: bool) -> bool {
        (!has_passed_if || self.condition.is_none() || self.condition == later.condition)
            && later.pattern.root.has_tests_of(&self.pattern.root)
    }
}

/// It gets a rule, and a test of whether one cheap match shows that the rule misses the sample. It returns `true` to end
/// the search.
pub type RuleVisitor<'v, 'r> = &'v mut dyn FnMut(Listed<'r>, &dyn Fn() -> bool) -> bool;

pub trait RuleSet {
    /// Visits the rules among `ranks`, in order. With a `sample`, it visits only those whose routes the sample passes.
    fn visit<'r>(&'r self, ranks: Range<Rank>, sample: Option<(&Sample, Strictness)>, visitor: RuleVisitor<'_, 'r>);
}

/// A table of rules, and how it is dispatched.
#[derive(Clone, Copy)]
pub struct Analysis<'r> {
    pub rules: &'r dyn RuleSet,
    pub domain: &'r Domain,
    pub strictness: Strictness,
    pub elements: Elements,
}

impl<'r> Analysis<'r> {
    fn approximate(self, term: &Term, side: Side) -> Term {
        Approximation::new(term, self.strictness, self.elements).of(term, side)
    }

    /// The claims that a value which can be dispatched matches `wanted`, and none of `taken`.
    fn claims<'n>(self, wanted: &'n Term, taken: impl IntoIterator<Item = &'n Term>) -> Vec<Claim<'n>>
    where
        'r: 'n,
    {
        let mut claims = vec![Claim::holds(&self.domain.term), Claim::holds(wanted)];
        claims.extend(taken.into_iter().map(Claim::fails));
        claims
    }

    fn absence(self) -> Absence {
        if self.domain.has_arguments { Absence::OfArguments } else { Absence::OfValue }
    }

    /// Whether it is certain that no value fits `claims`.
    fn is_impossible(self, claims: &[Claim<'_>]) -> bool {
        matches!(Solver::default().solve(claims, self.absence()), Ok(None))
    }

    /// Whether it is certain that no value matches `pattern`.
    pub fn matches_nothing(self, pattern: &Checked) -> bool {
        self.is_impossible(&self.claims(&self.approximate(&pattern.lowered(), Side::Upper), []))
    }

    /// A value that is sure to match both terms.
    pub fn shared_value(self, terms: [&Term; 2]) -> Option<Sample> {
        let both = Term::from(Op::And(terms.map(|term| self.approximate(term, Side::Lower)).into()));
        Solver::default().solve(&self.claims(&both, []), self.absence()).ok()?.filter(|sample| sample.matches(&both))
    }
}
