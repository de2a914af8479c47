//! From a term to one that the solver can read: no guards, wildcards, captures or optional parts.

use std::sync::Arc;

use super::Reach;
use crate::context::{Elements, Strictness};
use crate::form::wildcards::{Letter, Letters};
use crate::kind::Kind;
use crate::lowered::{Op, Outline, Part, Parts, Presence, Sampling, Term, Test};
use crate::path::{Position, Step};
use crate::text::glob::{self, Piece};
use crate::text::{TextOperator, TextTest};

/// Which way an approximation may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// It matches all that the pattern does, and perhaps more.
    Upper,
    /// It matches only what the pattern does, and perhaps less.
    Lower,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximation<'a> {
    pub(crate) reach: Reach,
    pub(crate) strictness: Strictness,
    pub(crate) elements: Elements,
    /// The wildcards that mean `_`.
    pub(crate) lone: Letters,
    /// Wildcards that get one fixed value each. This narrows the pattern, so only the lower side may use it.
    pub(crate) values: &'a [(Letter, Term)],
}

impl Approximation<'_> {
    pub(crate) fn new(root: &Term, reach: Reach, strictness: Strictness, elements: Elements) -> Self {
        Self { reach, strictness, elements, lone: lone_letters(root), values: &[] }
    }

    pub(crate) fn of(self, term: &Term, side: Side) -> Term {
        let inner = |term: &Term| Box::new(self.of(term, side));
        let unknown = || if side == Side::Upper { Op::Test(Test::ANY) } else { Op::Or(Box::default()) };
        let looks_at_one = |sampling: &Sampling| sampling.under(self.elements) == Elements::First;
        Term::from(match &term.op {
            Op::Guard(_) => unknown(),
            Op::Same(letter) if self.lone.contains(*letter) => Op::Test(Test::ANY),
            Op::Same(letter) => self
                .values
                .iter()
                .find(|(fixed, _)| fixed == letter)
                .map_or_else(unknown, |(_, value)| value.op.clone()),
            Op::Bind(binder) => return self.of(&binder.body, side),
            Op::Scope(scope) => return self.of(&scope.body, side),
            Op::Not(negated) => {
                Op::Not(Box::new(self.of(negated, if side == Side::Upper { Side::Lower } else { Side::Upper })))
            }
            Op::Or(alternatives) => self.choice(alternatives, side),
            Op::And(sides) => Op::And(sides.iter().map(|term| self.of(term, side)).collect()),
            Op::Every(sampling, element) if looks_at_one(sampling) => empty_or_starting_with(self.of(element, side)),
            Op::Every(_, element) => Op::Every(Sampling::All, inner(element)),
            Op::Some(among, element) => Op::Some(among.clone(), inner(element)),
            Op::Entries(sampling, _) if looks_at_one(sampling) && side == Side::Upper => {
                Op::Test(Test::kind(Kind::Object))
            }
            Op::Entries(_, pair) => {
                Op::Entries(Sampling::All, Box::new(pair.each_ref().map(|term| self.of(term, side))))
            }
            Op::Parts(parts) => self.parts(parts, side),
            Op::Test(Test::Text(test)) => Op::Test(simplest(test)),
            Op::Test(test) => Op::Test(test.clone()),
        })
    }

    fn choice(self, alternatives: &[Term], side: Side) -> Op {
        let mut terms = Vec::with_capacity(alternatives.len());
        for alternative in alternatives {
            if let (Some(Test::OneOf(set)), Reach::Released) = (alternative.as_test(), self.reach) {
                terms.extend(set.written().iter().map(|literal| Term::from(literal.test())));
            } else {
                terms.push(self.of(alternative, side));
            }
        }
        Op::Or(terms.into())
    }

    fn parts(self, parts: &Parts, side: Side) -> Op {
        let each = parts.each.iter().map(|part| {
            let present = self.of(&part.term, side);
            let term = match part.presence {
                Presence::Required => present,
                Presence::Optional => Op::Or(Box::new([Test::Absent.into(), present])).into(),
                Presence::Nullable => {
                    Op::Or(Box::new([Test::Absent.into(), Test::kind(Kind::Null).into(), present])).into()
                }
            };
            Part { step: part.step.clone(), presence: Presence::Required, term }
        });
        let is_closed = parts.outline == Outline::Object && self.strictness == Strictness::Strict;
        let outline = if is_closed { Outline::ExactObject } else { parts.outline };
        Op::Parts(Box::new(Parts { outline, each: each.collect() }))
    }
}

/// The letters that are never compared with anything, and so mean `_`.
fn lone_letters(root: &Term) -> Letters {
    fn count(term: &Term, repeats: bool, seen: &mut Letters, again: &mut Letters) {
        if let Op::Same(letter) = term.op {
            if repeats || seen.contains(letter) {
                *again = again.or(Letters::only(letter));
            }
            *seen = seen.or(Letters::only(letter));
        }
        let repeats = repeats || matches!(term.op, Op::Every(..) | Op::Entries(..));
        term.children().for_each(|child| count(child, repeats, seen, again));
    }
    let mut seen = Letters::NONE;
    let mut again = Letters::NONE;
    count(root, false, &mut seen, &mut again);
    seen.without(again)
}

fn empty_or_starting_with(first: Term) -> Op {
    let array = |outline: Outline, each: Box<[Part]>| Term::from(Op::Parts(Box::new(Parts { outline, each })));
    let first = Part { step: Step::Element(Position::FromStart(0)), presence: Presence::Required, term: first };
    let empty = array(Outline::Array { least: 0, most: Some(0) }, Box::default());
    Op::Or(Box::new([empty, array(Outline::Array { least: 1, most: None }, Box::new([first]))]))
}

/// A test as a glob, if it is one in all but name.
pub(super) fn as_glob(test: &TextTest) -> Option<Vec<Piece>> {
    let (open_start, open_end) = match test.operator {
        TextOperator::Glob => return Some(glob::pieces(&test.argument).collect()),
        TextOperator::Prefix => (false, true),
        TextOperator::Suffix => (true, false),
        TextOperator::Substring => (true, true),
        _ => return None,
    };
    Some(
        open_start
            .then_some(Piece::Run)
            .into_iter()
            .chain(test.argument.chars().map(Piece::Plain))
            .chain(open_end.then_some(Piece::Run))
            .collect(),
    )
}

/// Sees through the tests that take one string, or all.
fn simplest(test: &Arc<TextTest>) -> Test {
    match as_glob(test) {
        Some(pieces) if pieces.iter().all(|piece| matches!(piece, Piece::Plain(_))) => {
            Test::String(glob::plain_start(pieces.into_iter()).into())
        }
        Some(pieces) if pieces.iter().all(|piece| *piece == Piece::Run) => Test::kind(Kind::String),
        _ => Test::Text(Arc::clone(test)),
    }
}
