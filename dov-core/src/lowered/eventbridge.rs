//! From an EventBridge pattern to a term of about its size.
//!
//! Each key becomes "something in this field matches". `{"detail": {"state": ["on"], "note": [{"exists": false}]}}` is
//!
//! ```text
//! some(/detail[*]: and(not(some(/note[*]: a scalar)), some(/state[*]: "on")))
//! ```

use std::ops::Bound;
use std::sync::Arc;

use super::lower::FEWEST_IN_A_SET;
use super::{Among, Literal, LiteralSet, Op, Source, Term, Test};
use crate::form::eventbridge::{Check, EventPattern, Group, Leaf};
use crate::form::{Guard, GuardTest};
use crate::kind::{Kind, Kinds};
use crate::matcher;
use crate::number::{Number, Range};

pub(super) fn lower(pattern: &Arc<EventPattern>, source: Source) -> Term {
    let lowering = Lowering(Source { inside: 1, ..source });
    let (root, takes_nothing) = lowering.group(&pattern.root);
    let is_object = takes_nothing.then(|| lowering.test(Test::kind(Kind::Object)));
    // Terms cannot say that an `$or` and its siblings look at one element. That is rare, and the naive matcher decides
    // it.
    let in_one_element = shares_places(&pattern.root).then(|| {
        let label = format!("eventbridge({})", pattern.text).into();
        let pattern = Arc::clone(pattern);
        let test = GuardTest::Closure(Box::new(move |view, context, _| {
            matcher::eventbridge::matches(&pattern, view.value(context))
        }));
        lowering.term(Op::Guard(Arc::new(Guard { label, test, deferred: false })))
    });
    lowering.joined(is_object.into_iter().chain([root]).chain(in_one_element), Op::And)
}

fn shares_places(group: &Group) -> bool {
    !group.shared.is_empty() || group.inner().any(shares_places)
}

/// It makes terms with this source.
#[derive(Clone, Copy)]
struct Lowering(Source);

impl Lowering {
    fn term(self, op: Op) -> Term {
        Term { op, source: self.0 }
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

    /// The term of `group`, and whether it holds where the event has nothing.
    fn group(self, group: &Group) -> (Term, bool) {
        let leaves = group.leaves.iter().map(|(key, leaf)| (self.leaf(key, leaf), leaf.takes_nothing));
        let nested = group.nested.iter().map(|(key, nested)| {
            let (body, takes_nothing) = self.group(nested);
            let is_empty = takes_nothing.then(|| self.not(self.some(key, self.test(Test::ANY))));
            (self.joined([self.some(key, body)].into_iter().chain(is_empty), Op::Or), takes_nothing)
        });
        let choices = group.choices.iter().map(|branches| {
            let (terms, take_nothing): (Vec<Term>, Vec<bool>) =
                branches.iter().map(|branch| self.group(branch)).unzip();
            (self.joined(terms, Op::Or), take_nothing.contains(&true))
        });
        let (terms, take_nothing): (Vec<Term>, Vec<bool>) = leaves.chain(nested).chain(choices).unzip();
        (self.joined(terms, Op::And), !take_nothing.contains(&false))
    }

    fn leaf(self, key: &str, leaf: &Leaf) -> Term {
        let this = Self(Source { inside: leaf.list as u32 + 2, ..self.0 });
        let has_one = (!leaf.checks.is_empty()).then(|| this.some(key, this.any_of(&leaf.checks)));
        let has_none = leaf.takes_nothing.then(|| this.not(this.some(key, this.check(&Check::Exists))));
        this.joined(has_one.into_iter().chain(has_none), Op::Or)
    }

    fn any_of(self, checks: &[Check]) -> Term {
        let literal = |check: &Check| match check {
            Check::String(text) => Some(Literal::String(Arc::clone(text))),
            Check::Number(number) => Some(Literal::Number(*number)),
            _ => None,
        };
        let literals: Vec<Literal> = checks.iter().filter_map(literal).collect();
        if literals.len() < FEWEST_IN_A_SET {
            return self.joined(checks.iter().map(|check| self.check(check)), Op::Or);
        }
        let set = self.test(Test::OneOf(Arc::new(LiteralSet::new(literals))));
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

/// `None` if no number is between the bounds.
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
