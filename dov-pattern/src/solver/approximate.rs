//! Approximates a term with one that the solver can read: no guards, wildcards, captures or optional parts.

use std::sync::Arc;

use dov_base::{
    Anchor, Elements, Kind, Piece, Position, Presence, Step, Strictness, TextOperator, TextTest, either_case, folded,
    glob,
};

use crate::form::{Guard, Letter, Letters};
use crate::terms::{Among, Op, Outline, Part, Parts, Sampling, Term, Test, lower};

/// The solver reads a key with at most this many names.
const MOST_COPIES: usize = 4;

/// Which way an approximation may err.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The approximation matches every value that the pattern matches, and perhaps more.
    Upper,
    /// The approximation matches only values that the pattern matches, and perhaps fewer.
    Lower,
}

#[derive(Clone, Copy)]
pub struct Approximation<'a> {
    pub strictness: Strictness,
    pub elements: Elements,
    /// The wildcards that mean `_`.
    pub lone: Letters,
    /// Wildcards that get one fixed value each. This narrows the pattern, which is safe on the lower side. On the upper
    /// side it can help to find a sample, but a failed search then proves nothing.
    pub values: &'a [(Letter, Term)],
    /// Whether to assume that the event is flat: each field of an EventBridge pattern holds one value and no array. The
    /// assumption helps to find a sample, but a failed search then proves nothing.
    pub is_flat: bool,
}

impl Approximation<'_> {
    pub fn new(root: &Term, strictness: Strictness, elements: Elements) -> Self {
        Self { strictness, elements, lone: lone_letters(root), values: &[], is_flat: false }
    }

    pub fn of(self, term: &Term, side: Side) -> Term {
        let inner = |term: &Term| Box::new(self.of(term, side));
        let unknown = || side.unknown();
        let looks_at_one = |sampling: &Sampling| sampling.under(self.elements) == Elements::First;
        Term::from(match &term.op {
            // An EventBridge guard normally checks that several tests hold in the same array element. A flat event has
            // no arrays.
            Op::Guard(_) if self.is_flat && term.source.is_in_eventbridge() => Op::Test(Test::ANY),
            Op::Guard(guard) => match side.stand_in_for(guard) {
                Some(shape) => return self.of(&shape, side),
                None => unknown(),
            },
            Op::Same(letter) if self.lone.contains(*letter) => Op::Test(Test::ANY),
            Op::Same(letter) => self
                .values
                .iter()
                .find(|(fixed, _)| fixed == letter)
                .map_or_else(unknown, |(_, value)| value.op.clone()),
            Op::Bind(binder) => return self.of(&binder.body, side),
            Op::Scope(scope) => return self.of(&scope.body, side),
            Op::Not(negated) => Op::Not(Box::new(self.of(negated, side.opposite()))),
            Op::Or(alternatives) => Op::Or(alternatives.iter().map(|term| self.of(term, side)).collect()),
            Op::And(sides) => Op::And(sides.iter().map(|term| self.of(term, side)).collect()),
            Op::Every(sampling, element) if looks_at_one(sampling) => empty_or_starting_with(self.of(element, side)),
            Op::Every(_, element) => Op::Every(Sampling::All, inner(element)),
            Op::Some(Among::Field(key), body) if self.is_flat => one_value_at(key, self.of(body, side)),
            Op::Some(among, element) => Op::Some(among.clone(), inner(element)),
            Op::Entries(sampling, _) if looks_at_one(sampling) && side == Side::Upper => {
                Op::Test(Test::kind(Kind::Object))
            }
            Op::Entries(_, pair) => {
                Op::Entries(Sampling::All, Box::new(pair.each_ref().map(|term| self.of(term, side))))
            }
            Op::Parts(parts) => self.parts(parts, side),
            Op::Test(Test::Text(test)) => Op::Test(as_folded_glob(test).unwrap_or_else(|| simplest(test))),
            Op::Test(test) => Op::Test(test.clone()),
        })
    }

    fn parts(self, parts: &Parts, side: Side) -> Op {
        let (mut each, mut choices) = (Vec::new(), Vec::new());
        for part in &parts.each {
            let present = self.of(&part.term, side);
            let term = match part.presence {
                Presence::Required => present,
                Presence::Optional => Op::Or(Box::new([Test::Absent.into(), present])).into(),
                Presence::Nullable => {
                    Op::Or(Box::new([Test::Absent.into(), Test::kind(Kind::Null).into(), present])).into()
                }
            };
            let Step::FirstKey(keys) = &part.step else {
                each.push(Part { step: part.step.clone(), presence: Presence::Required, term });
                continue;
            };
            // The term is copied for each name. So that would multiply, if it had such keys of its own.
            let is_simple = keys.len() <= MOST_COPIES && !part.term.any(&has_aliases);
            choices.push(if is_simple { under_first_key(keys, &term) } else { side.unknown().into() });
            let anything = || Op::Or(Box::new([Test::Absent.into(), Test::ANY.into()])).into();
            each.extend(keys.iter().map(|key| required(key, anything())));
        }
        let is_closed = parts.outline == Outline::Object && self.strictness == Strictness::Strict;
        let outline = if is_closed { Outline::ExactObject } else { parts.outline };
        let whole = Op::Parts(Box::new(Parts { outline, each: each.into() }));
        if choices.is_empty() { whole } else { Op::And([whole.into()].into_iter().chain(choices).collect()) }
    }
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }

    /// The term for the values of the guard's type, if it errs only to this side.
    pub fn stand_in_for(self, guard: &Guard) -> Option<Term> {
        guard.shape.as_ref().filter(|shape| self == Self::Upper || shape.is_exact).map(|shape| lower(&shape.node))
    }

    /// What stands for a term that the solver cannot read.
    fn unknown(self) -> Op {
        if self == Self::Upper { Op::Test(Test::ANY) } else { Op::Or(Box::default()) }
    }
}

fn has_aliases(op: &Op) -> bool {
    matches!(op, Op::Parts(parts) if parts.each.iter().any(|part| matches!(part.step, Step::FirstKey(_))))
}

fn required(key: &str, term: Term) -> Part {
    Part { step: Step::Key(key.into()), presence: Presence::Required, term }
}

/// `{"a" | "b": p}` as `{"a": p & _} | {"a": absent, "b": p}`.
fn under_first_key(keys: &[Box<str>], term: &Term) -> Term {
    let side = |index: usize| {
        let is_last = index + 1 == keys.len();
        let own = if is_last { term.clone() } else { Op::And(Box::new([term.clone(), Test::ANY.into()])).into() };
        let earlier = keys[..index].iter().map(|key| required(key, Test::Absent.into()));
        let each = earlier.chain([required(&keys[index], own)]).collect();
        Term::from(Op::Parts(Box::new(Parts { outline: Outline::Object, each })))
    };
    Op::Or((0..keys.len()).map(side).collect()).into()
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

fn one_value_at(key: &str, body: Term) -> Op {
    let no_array = Op::Not(Box::new(Test::kind(Kind::Array).into()));
    let term = Op::And(Box::new([no_array.into(), body])).into();
    Op::Parts(Box::new(Parts { outline: Outline::Object, each: Box::new([required(key, term)]) }))
}

fn empty_or_starting_with(first: Term) -> Op {
    let array = |outline: Outline, each: Box<[Part]>| Term::from(Op::Parts(Box::new(Parts { outline, each })));
    let first = Part { step: Step::Element(Position::FromStart(0)), presence: Presence::Required, term: first };
    let empty = array(Outline::Array { least: 0, most: Some(0) }, Box::default());
    Op::Or(Box::new([empty, array(Outline::Array { least: 1, most: None }, Box::new([first]))]))
}

/// The glob that is equivalent to `test`, if there is one. For example, `prefix("a")` is `glob("a*")`.
pub(super) fn as_glob(test: &TextTest) -> Option<Vec<Piece>> {
    let anchor = match test.operator {
        TextOperator::Glob => return Some(glob::pieces(&test.argument).collect()),
        TextOperator::Prefix => Anchor::Start,
        TextOperator::Suffix => Anchor::End,
        TextOperator::Substring => Anchor::Anywhere,
        TextOperator::EitherCase(anchor, _) if either_case::is_caseless(&test.argument) => anchor,
        _ => return None,
    };
    Some(anchor.glob_of(&test.argument))
}

pub(super) fn is_plain(glob: &[Piece]) -> bool {
    glob.iter().all(|piece| matches!(piece, Piece::Plain(_)))
}

/// Converts a `prefix`, `suffix`, `substring` or `glob` that ignores case to a glob that ignores case. The solver then
/// has only one form to compare.
fn as_folded_glob(test: &TextTest) -> Option<Test> {
    let plain = || test.argument.replace('\\', r"\\").replace('*', r"\*").replace('?', r"\?");
    let glob = match test.operator {
        TextOperator::Folded(Anchor::Start, _) => format!("{}*", plain()),
        TextOperator::Folded(Anchor::End, _) => format!("*{}", plain()),
        TextOperator::Folded(Anchor::Anywhere, _) => format!("*{}*", plain()),
        TextOperator::FoldedGlob(_) => test.argument.to_string(),
        _ => return None,
    };
    Some(if !glob.is_empty() && glob.bytes().all(|byte| byte == b'*') {
        Test::kind(Kind::String)
    } else {
        Test::of_text(TextOperator::FoldedGlob(folded(&glob).into()), glob.into())
    })
}

/// Simplifies a test that accepts exactly one string, or every string. For example, `glob("a")` becomes `"a"`, and
/// `prefix("")` becomes `str`.
fn simplest(test: &Arc<TextTest>) -> Test {
    match as_glob(test) {
        Some(pieces) if is_plain(&pieces) => Test::String(glob::plain_start(pieces.into_iter()).into()),
        Some(pieces) if pieces.iter().all(|piece| *piece == Piece::Run) => Test::kind(Kind::String),
        _ => Test::Text(Arc::clone(test)),
    }
}
