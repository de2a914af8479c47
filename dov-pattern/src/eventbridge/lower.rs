//! Lowers an EventBridge pattern to a term of about the same size.
//!
//! Each key becomes "something in this field matches". `{"detail": {"state": ["on"], "note": [{"exists": false}]}}` is
//!
//! ```text
//! some(/detail[*]: and(not(some(/note[*]: a scalar)), some(/state[*]: "on")))
//! ```

use std::cell::{Cell, OnceCell};
use std::ops::Bound;
use std::sync::Arc;

use dov_base::{Kind, Kinds, Number, Range};

use super::{Check, EventPattern, Group, JointDemands, Leaf};
use crate::form::{Guard, GuardTest};
use crate::terms::{Among, FEWEST_IN_A_SET, Op, Source, Term, Test, TestSet};

/// Under `Copies::Limited`, lists become terms until their text adds up to twice the text of the pattern plus this many
/// bytes. A list that does not fit becomes a guard.
const SPARE_BYTES: usize = 4 << 10;

/// How to lower a list that `overrides.rs` has copied into many branches of an `$or`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Copies {
    /// Each branch gets its own terms.
    All,
    /// Past a limit, the branches share one guard that makes the checks. So the term stays about as large as the text.
    Limited,
}

struct Lists<'p> {
    pattern: &'p EventPattern,
    bytes_left: Cell<usize>,
    guards: Vec<OnceCell<Arc<Guard>>>,
}

pub(crate) fn lower_eventbridge(pattern: &EventPattern, source: Source, copies: Copies) -> Term {
    let most_bytes = if copies == Copies::All { usize::MAX } else { 2 * pattern.text.len() + SPARE_BYTES };
    let lists =
        Lists { pattern, bytes_left: Cell::new(most_bytes), guards: vec![OnceCell::new(); pattern.lists.len()] };
    let lowering = GroupLowering { source: Source { inside: 1, ..source }, lists: &lists };
    let (root, allows_missing) = lowering.group(&pattern.root);
    let is_object = allows_missing.then(|| lowering.test(Test::kind(Kind::Object)));
    let is_shared = pattern.shared_places();
    let in_one_element = is_shared.contains(&true).then(|| {
        let label = format!("eventbridge({})", pattern.text).into();
        let test = GuardTest::InOneElement(lowering.demands(&pattern.root, &is_shared));
        lowering.term(Op::Guard(Arc::new(Guard { label, test, shape: None })))
    });
    lowering.joined(is_object.into_iter().chain([root]).chain(in_one_element), Op::And)
}

#[derive(Clone, Copy)]
struct GroupLowering<'l> {
    source: Source,
    lists: &'l Lists<'l>,
}

impl GroupLowering<'_> {
    fn term(self, op: Op) -> Term {
        Term { op, source: self.source }
    }

    fn test(self, test: Test) -> Term {
        self.term(Op::Test(test))
    }

    fn not(self, inner: Term) -> Term {
        self.term(Op::Not(Box::new(inner)))
    }

    fn some(self, key: &str, body: Term) -> Term {
        self.term(Op::Some(Among::Field(key.into()), Box::new(body)))
    }

    fn joined(self, terms: impl IntoIterator<Item = Term>, join: fn(Box<[Term]>) -> Op) -> Term {
        match <[Term; 1]>::try_from(Vec::from_iter(terms)) {
            Ok([only]) => only,
            Err(terms) => self.term(join(terms.into())),
        }
    }

    /// The term of `group`, and whether the group also matches when the event has no value at its path.
    fn group(self, group: &Group) -> (Term, bool) {
        let leaves = group.leaves.iter().map(|(key, leaf)| (self.leaf(key, leaf), leaf.allows_missing));
        let nested = group.nested.iter().map(|(key, nested)| {
            let (body, allows_missing) = self.group(nested);
            let is_empty = allows_missing.then(|| self.not(self.some(key, self.test(Test::ANY))));
            (self.joined([self.some(key, body)].into_iter().chain(is_empty), Op::Or), allows_missing)
        });
        let choices = group.choices.iter().map(|branches| {
            let (terms, take_nothing): (Vec<Term>, Vec<bool>) =
                branches.iter().map(|branch| self.group(branch)).unzip();
            (self.joined(terms, Op::Or), take_nothing.contains(&true))
        });
        let (terms, take_nothing): (Vec<Term>, Vec<bool>) = leaves.chain(nested).chain(choices).unzip();
        (self.joined(terms, Op::And), !take_nothing.contains(&false))
    }

    fn demands(self, group: &Group, is_shared: &[bool]) -> JointDemands {
        let inner = |group: &Group| self.demands(group, is_shared);
        JointDemands {
            leaves: group.leaves.iter().map(|(key, leaf)| self.leaf(key, leaf)).collect(),
            nested: group.nested.iter().map(|(key, nested)| (key.clone(), inner(nested))).collect(),
            choices: group.choices.iter().map(|branches| branches.iter().map(inner).collect()).collect(),
            is_shared: is_shared[group.place],
        }
    }

    fn leaf(self, key: &str, leaf: &Leaf) -> Term {
        let this = Self { source: Source { inside: leaf.list as u32 + 2, ..self.source }, ..self };
        let has_one = (!leaf.checks.is_empty()).then(|| this.some(key, this.checks(leaf)));
        let has_none = leaf.allows_missing.then(|| this.not(this.some(key, this.check(&Check::Exists))));
        this.joined(has_one.into_iter().chain(has_none), Op::Or)
    }

    fn checks(self, leaf: &Leaf) -> Term {
        let Lists { pattern, bytes_left, guards } = self.lists;
        let place = pattern.lists[leaf.list].clone();
        if let Some(left) = bytes_left.get().checked_sub(place.len()) {
            bytes_left.set(left);
            return self.any_of(&leaf.checks);
        }
        let guard = guards[leaf.list].get_or_init(|| {
            let test = GuardTest::Checks(self.any_of(&leaf.checks));
            Arc::new(Guard { label: pattern.text[place].to_owned().into(), test, shape: None })
        });
        self.term(Op::Guard(Arc::clone(guard)))
    }

    fn any_of(self, checks: &[Check]) -> Term {
        let literal = |check: &Check| match check {
            Check::String(text) => Some(Test::String(Arc::clone(text))),
            Check::Number(number) => Some(Test::Number(*number)),
            _ => None,
        };
        let literals: Vec<Test> = checks.iter().filter_map(literal).collect();
        if literals.len() < FEWEST_IN_A_SET {
            return self.joined(checks.iter().map(|check| self.check(check)), Op::Or);
        }
        let set = self.test(Test::OneOf(Arc::new(TestSet::new(&literals))));
        let others = checks.iter().filter(|check| literal(check).is_none()).map(|check| self.check(check));
        self.term(Op::Or([set].into_iter().chain(others).collect()))
    }

    fn check(self, check: &Check) -> Term {
        self.test(match check {
            Check::Exists => Test::Kinds(Kinds::SCALAR),
            Check::Null => Test::kind(Kind::Null),
            Check::Bool(value) => Test::Bool(*value),
            Check::Number(number) => Test::Number(*number),
            Check::String(text) => Test::String(Arc::clone(text)),
            Check::Text(test) => Test::Text(Arc::clone(test)),
            Check::Numeric(lower, upper) => numeric(*lower, *upper).unwrap_or(Test::Kinds(Kinds::NONE)),
            Check::AnythingBut(excluded) => {
                return self.joined([self.check(&Check::Exists), self.not(self.any_of(excluded))], Op::And);
            }
        })
    }
}

/// The test for a `numeric` check, or `None` if no number is between the bounds.
fn numeric(lower: Bound<Number>, upper: Bound<Number>) -> Option<Test> {
    let start = match lower {
        Bound::Included(number) => Some(number),
        Bound::Excluded(number) => Some(number.next_up()?),
        Bound::Unbounded => None,
    };
    let end = if let Bound::Included(number) | Bound::Excluded(number) = upper { Some(number) } else { None };
    let range = Range { start, end, inclusive: matches!(upper, Bound::Included(_)) };
    match start {
        _ if range.keys().is_empty() => None,
        Some(only) if only.key() == *range.keys().end() => Some(Test::Number(only)),
        _ => Some(Test::Range(Box::new(range))),
    }
}
