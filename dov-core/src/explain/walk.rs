//! Walks a term and a value together, and notes the failure that is best to report.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::wanted::{Wanted, is_literal};
use crate::context::Elements;
use crate::deserialize::{Misfit, Noted};
use crate::kind::Kind;
use crate::lowered::{Evaluator, Op, Outline, Parts, Term};
use crate::path::Step;
use crate::view::View;
use crate::words::push_pointer_segment;

/// Literals deeper than this count as being this deep.
const SCORED_DEPTHS: usize = 8;

/// For each depth, the number of literals that match, minus the number that do not.
pub(super) type Score = [i32; SCORED_DEPTHS];

pub(super) struct Failure {
    pub(super) pointer: String,
    pub(super) depth: usize,
    pub(super) expected: Expected,
    pub(super) found: Kind,
    pub(super) found_len: Option<usize>,
    /// Where the value there does not fit a type, if that is why it fails. Its pointer starts at that value.
    pub(super) misfit: Option<Box<Misfit>>,
}

#[derive(Clone, Copy)]
pub(super) enum Expected {
    Value(Wanted),
    Key(Wanted),
    Object,
    NoSuchKey,
    Condition,
}

/// A wrong literal says that the rule is for another kind of value, so it is the one to report.
pub(super) fn urgency(expected: Expected, depth: usize) -> Option<Reverse<usize>> {
    matches!(expected, Expected::Value(wanted) if wanted.literal_kinds.is_some()).then_some(Reverse(depth))
}

/// It recurses as deep as the pattern, so what is large stays on the heap or in functions that do not recurse.
#[derive(Default)]
pub(super) struct Walk {
    pub(super) pointer: String,
    pub(super) depth: usize,
    pub(super) score: Score,
    /// How many keys that the rule needs are not there.
    pub(super) missing_count: usize,
    pub(super) failure: Option<Box<Failure>>,
}

impl Walk {
    pub(super) fn fail(&mut self, expected: Expected, view: View<'_>) {
        if self.would_report(expected, self.depth) {
            let pointer = self.pointer.clone();
            let found_len = view.array_len();
            let found = view.kind();
            self.failure =
                Some(Box::new(Failure { pointer, depth: self.depth, expected, found, found_len, misfit: None }));
        }
    }

    /// Whether such a failure is more urgent than the one that is noted.
    pub(super) fn would_report(&self, expected: Expected, depth: usize) -> bool {
        self.failure.as_ref().is_none_or(|first| urgency(expected, depth) > urgency(first.expected, first.depth))
    }

    pub(super) fn fail_at(&mut self, term: &Term, view: View<'_>) {
        self.fail(Expected::Value(Wanted::of(term)), view);
    }

    /// As `fail_at`, with the cause if there is one.
    fn fail_with(&mut self, misfit: Option<Box<Misfit>>, term: &Term, view: View<'_>) {
        let is_first = self.failure.is_none();
        self.fail_at(term, view);
        if let Some(failure) = self.failure.as_mut().filter(|_| is_first) {
            failure.misfit = misfit;
        }
    }

    pub(super) fn below(&mut self, segment: &str, walk: impl FnOnce(&mut Self)) {
        let len = self.pointer.len();
        push_pointer_segment(&mut self.pointer, segment);
        self.depth += 1;
        walk(self);
        self.depth -= 1;
        self.pointer.truncate(len);
    }

    pub(super) fn term<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>) {
        match &term.op {
            Op::Bind(binder) => self.term(evaluator, &binder.body, view),
            _ if term.source.is_in_eventbridge() => self.event_pattern(evaluator, term, view),
            Op::Scope(scope) => evaluator.enter(scope, view, |inside| self.term(inside, &scope.body, view)),
            _ if !view.is_present() || is_literal(term) => self.leaf(evaluator, term, view),
            Op::Test(_) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => self.leaf(evaluator, term, view),
            Op::And(sides) => sides.iter().for_each(|side| self.term(evaluator, side, view)),
            Op::Or(_) => self.alternatives(evaluator, term, view),
            _ if !view.is(term.kinds()) => self.fail_at(term, view),
            Op::Parts(parts) if matches!(parts.outline, Outline::Object | Outline::ExactObject) => {
                self.parts(evaluator, parts, view);
                self.other_keys(evaluator, parts, view);
            }
            Op::Parts(parts) if evaluator.has_outline(parts, view) => self.parts(evaluator, parts, view),
            Op::Parts(_) => self.fail_at(term, view),
            Op::Every(sampling, inner) => {
                self.elements(evaluator, sampling.under(evaluator.context.elements), inner, view)
            }
            Op::Entries(sampling, pair) => {
                self.entries(evaluator, sampling.under(evaluator.context.elements), pair, view)
            }
        }
    }

    pub(super) fn count_literal(&mut self, passes: bool) {
        self.score[self.depth.min(SCORED_DEPTHS - 1)] += if passes { 1 } else { -1 };
    }

    /// A walk from the same place, to try one of several ways.
    pub(super) fn fork(&self) -> Self {
        Self { failure: None, pointer: self.pointer.clone(), ..*self }
    }

    /// A guard may count on the tests before it, so it is not called once one has failed.
    fn must_skip(&self, term: &Term) -> bool {
        self.failure.is_some() && term.has_guards()
    }

    pub(super) fn leaf<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>) {
        self.missing_count += usize::from(!view.is_present() && !term.accepts_absent());
        if self.must_skip(term) {
            return;
        }
        if let Op::Guard(guard) = &term.op
            && view.is_present()
        {
            let noted = Noted::default();
            if !guard.passes_at(view, evaluator.context, noted.site()) {
                self.fail_with(noted.take(), term, view);
            }
            return;
        }
        let passes = evaluator.matches(term, view);
        if is_literal(term) {
            self.count_literal(passes);
        }
        if !passes {
            self.fail_at(term, view);
        }
    }

    fn parts<'a>(&mut self, evaluator: Evaluator<'_, 'a>, parts: &Parts, view: View<'a>) {
        evaluator.all_parts(parts, view, |part, found| {
            let walk_on = |walk: &mut Self| walk.term(evaluator, &part.term, found);
            match &part.step {
                Step::Key(key) => self.below(key, walk_on),
                Step::Element(position) => {
                    let index = view.array_len().and_then(|len| position.index(len)).unwrap_or_default();
                    self.below(&index.to_string(), walk_on);
                }
                Step::Json | Step::AnyElement | Step::AnyInField(_) => walk_on(self),
            }
            true
        });
    }

    fn other_keys<'a>(&mut self, evaluator: Evaluator<'_, 'a>, parts: &Parts, view: View<'a>) {
        if evaluator.has_outline(parts, view) {
            return;
        }
        let named: HashSet<&str> = parts.keys().collect();
        if let Some((key, value)) =
            listed_entries(view, Elements::All).into_iter().find(|(key, _)| !named.contains(key))
        {
            self.below(key, |walk| walk.fail(Expected::NoSuchKey, value));
        }
    }

    fn elements<'a>(&mut self, evaluator: Evaluator<'_, 'a>, elements: Elements, inner: &Term, view: View<'a>) {
        // A long collection must not outweigh the literals around it.
        let score = self.score;
        let mut index = 0_usize;
        view.all_elements(elements, |element| {
            self.below(&index.to_string(), |walk| walk.term(evaluator, inner, element));
            index += 1;
            self.failure.is_none()
        });
        self.score = score;
    }

    fn entries<'a>(&mut self, evaluator: Evaluator<'_, 'a>, elements: Elements, pair: &[Term; 2], view: View<'a>) {
        let [keys, values] = pair;
        let score = self.score;
        for (key, value) in listed_entries(view, elements) {
            if self.failure.is_some() {
                break;
            }
            self.below(key, |walk| {
                if evaluator.matches(keys, View::Str(key)) {
                    walk.term(evaluator, values, value)
                } else {
                    walk.fail(Expected::Key(Wanted::of(keys)), value)
                }
            });
        }
        self.score = score;
    }

    /// Follows the alternative that gets furthest, unless none gets past this place.
    pub(super) fn alternatives<'a>(&mut self, evaluator: Evaluator<'_, 'a>, choice: &Term, view: View<'a>) {
        if self.must_skip(choice) {
            return;
        }
        let mut best: Option<(Score, Box<Failure>)> = None;
        let mut misfit: Option<Box<Misfit>> = None;
        for alternative in choice.children() {
            let mut walk = self.fork();
            walk.term(evaluator, alternative, view);
            let Some(mut failure) = walk.failure else {
                self.score = walk.score;
                return;
            };
            if failure.depth == self.depth {
                misfit = misfit.or(failure.misfit.take().filter(|misfit| misfit.is_inside()));
            }
            if failure.depth > self.depth
                && best.as_ref().is_none_or(|(score, known)| (walk.score, failure.depth) > (*score, known.depth))
            {
                best = Some((walk.score, failure));
            }
        }
        match best {
            Some((score, failure)) => {
                self.score = score;
                self.missing_count += usize::from(failure.found == Kind::Absent);
                self.failure.get_or_insert(failure);
            }
            None => self.fail_with(misfit, choice, view),
        }
    }
}

/// The entries that are looked at, in the order of their keys. The iterator is too large to keep on the stack.
#[inline(never)]
fn listed_entries(view: View<'_>, elements: Elements) -> Vec<(&str, View<'_>)> {
    view.sorted_entries().into_iter().flatten().take(elements.limit()).collect()
}
